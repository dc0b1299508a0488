"""wee beside tokengrams and infini-gram, all through Python: size, build, count and next tokens.

Usage: compare.py TOKENS.u16, with a release build of wee, tokengrams and infini-gram installed.
"""

import argparse
import importlib
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import wee

VOCABULARY = 50_257
ROUNDS = 3
# For each length of a query, how many are asked.
COUNTED = {1: 2000, 5: 2000, 100: 2000}
CONTINUED = {1: 30, 5: 200}

Query = list[int]


@dataclass
class Contender:
    name: str
    build_seconds: float
    stored_bytes: int
    count: Callable[[Query], int]
    # The call that is timed, and how often each token follows according to its result, unless that is an estimate.
    next_tokens: Callable[[Query], Any]
    as_counts: Callable[[Any], dict[int, int] | None]


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def build_wee(tokens: pathlib.Path, folder: pathlib.Path, profile: Any) -> Contender:
    seconds, index = timed(lambda: wee.build(tokens, folder / profile, format="u16", profile=profile, progress=False))
    size = (folder / profile).stat().st_size
    return Contender(
        f"wee `{profile}`", seconds, size, index.count, index.next_symbols, lambda pair: dict(zip(*pair, strict=True))
    )


def build_tokengrams(tokens: pathlib.Path, folder: pathlib.Path) -> Contender:
    build = importlib.import_module("tokengrams").MemmapIndex.build
    seconds, index = timed(lambda: build(str(tokens), str(folder / "table"), vocab=VOCABULARY))

    def as_counts(counts: list[int]) -> dict[int, int]:
        return {token: count for token, count in enumerate(counts) if count}

    size = tokens.stat().st_size + (folder / "table").stat().st_size
    return Contender("tokengrams", seconds, size, index.count, index.count_next, as_counts)


def build_infini_gram(tokens: pathlib.Path, folder: pathlib.Path) -> Contender:
    """Its indexer takes text, but skips to the sorting if it finds the tokens, here those of one document."""
    folder.mkdir()
    (folder / "tokenized.0").write_bytes(b"\xff\xff" + tokens.read_bytes())
    (folder / "offset.0").write_bytes(bytes(8))
    command = [sys.executable, "-m", "infini_gram.indexing", "--data_dir", folder, "--save_dir", folder]
    options = ["--mem", "8", "--ulimit", "1024"]
    seconds, _ = timed(lambda: subprocess.run([*map(str, command), *options], check=True, capture_output=True))
    # By default it estimates a distribution from 1,000 occurrences, which favours it. Asked for an exact one after a
    # frequent token, it starts threads until the system refuses.
    engine = importlib.import_module("infini_gram.engine").InfiniGramEngine(
        str(folder), eos_token_id=VOCABULARY - 1, load_to_ram=True
    )

    def as_counts(result: Any) -> dict[int, int] | None:
        counts = {token: entry["cont_cnt"] for token, entry in result["result_by_token_id"].items()}
        return None if result["approx"] else counts

    size = sum(file.stat().st_size for file in folder.iterdir())
    return Contender("infini-gram", seconds, size, lambda query: engine.count(query)["count"], engine.ntd, as_counts)


def microseconds(calls: list[Callable[[Query], Any]], queries: list[Query]) -> list[float]:
    """The mean time of each call, as the median of rounds in which they take turns."""

    def one_round(call: Callable[[Query], Any]) -> float:
        start = time.perf_counter()
        for query in queries:
            call(query)
        return (time.perf_counter() - start) * 1e6 / len(queries)

    rounds = [[one_round(call) for call in calls] for _ in range(ROUNDS)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def check_agreement(answers: list[list[Any]]) -> None:
    if any(answer not in (None, ours) for ours, *others in zip(*answers, strict=True) for answer in others):
        raise SystemExit("the contenders give different answers")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tokens", type=pathlib.Path, help="little-endian tokens of GPT-2")
    path = parser.parse_args().tokens.resolve()
    tokens, rng = np.fromfile(path, "<u2"), np.random.default_rng(1)

    def sample(length: int, count: int) -> list[Query]:
        return [tokens[start : start + length].tolist() for start in rng.integers(len(tokens) - length, size=count)]

    def print_row(label: str, figures: list[float]) -> None:
        cells = [f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}" for figure in figures]
        print(f"| {label} | {' | '.join(cells)} |", flush=True)

    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        field = [build_wee(path, folder, profile) for profile in ("small", "balanced", "fast")]
        field += [build_tokengrams(path, folder), build_infini_gram(path, folder / "infini-gram")]
        print(f"| {len(tokens):,} tokens | {' | '.join(one.name for one in field)} |\n|---|{'--:|' * len(field)}")
        print_row("Size, bits a token", [8 * one.stored_bytes / len(tokens) for one in field])
        print_row("Build, s", [one.build_seconds for one in field])
        for length, count in COUNTED.items():
            queries = sample(length, count)
            check_agreement([[one.count(query) for query in queries] for one in field])
            print_row(f"Count of {length}, µs", microseconds([one.count for one in field], queries))
        for length, count in CONTINUED.items():
            queries = sample(length, count)
            check_agreement([[one.as_counts(one.next_tokens(query)) for query in queries[:20]] for one in field])
            print_row(f"Next tokens after {length}, µs", microseconds([one.next_tokens for one in field], queries))


if __name__ == "__main__":
    main()
