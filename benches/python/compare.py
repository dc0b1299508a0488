"""wee beside tokengrams and infini-gram, all through Python: size, build, count and next tokens.

Usage: compare.py TOKENS.u16, with a release build of wee, tokengrams and infini-gram installed.
"""

import argparse
import importlib
import pathlib
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from harness import infini_gram, microseconds, print_row, size_of, timed

import wee

VOCABULARY = 50_257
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
    seconds, engine = timed(lambda: infini_gram(folder, [tokens.read_bytes()], "u16"))

    def as_counts(result: Any) -> dict[int, int] | None:
        counts = {token: entry["cont_cnt"] for token, entry in result["result_by_token_id"].items()}
        return None if result["approx"] else counts

    # By default it estimates a distribution from 1,000 occurrences, which favours it. Asked for an exact one after a
    # frequent token, it starts threads until the system refuses.
    size = size_of(folder)
    return Contender("infini-gram", seconds, size, lambda query: engine.count(query)["count"], engine.ntd, as_counts)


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
