"""What the comparisons through Python share: timing, tables, and infini-gram's index."""

import importlib
import pathlib
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeVar

import numpy as np

ROUNDS = 3

Query = TypeVar("Query")


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def microseconds(calls: Sequence[Callable[[Query], Any]], queries: Sequence[Query]) -> list[float]:
    """The mean time of each call, as the median of rounds in which they take turns."""

    def one_round(call: Callable[[Query], Any]) -> float:
        start = time.perf_counter()
        for query in queries:
            call(query)
        return (time.perf_counter() - start) * 1e6 / len(queries)

    rounds = [[one_round(call) for call in calls] for _ in range(ROUNDS)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def print_row(label: str, figures: Sequence[float]) -> None:
    cells = [f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}" for figure in figures]
    print(f"| {label} | {' | '.join(cells).replace('nan', '-')} |", flush=True)


def size_of(folder: pathlib.Path) -> int:
    return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())


def infini_gram(folder: pathlib.Path, documents: list[bytes], dtype: Literal["u8", "u16"]) -> Any:
    """An engine in memory. Its indexer takes text, but skips to the sorting if it finds the tokens."""
    separator = b"\xff" if dtype == "u8" else b"\xff\xff"
    folder.mkdir()
    (folder / "tokenized.0").write_bytes(b"".join(separator + document for document in documents))
    np.cumsum([0, *(len(separator) + len(document) for document in documents[:-1])], dtype="<u8").tofile(
        folder / "offset.0"
    )
    command = [sys.executable, "-m", "infini_gram.indexing", "--data_dir", folder, "--save_dir", folder]
    options = ["--mem", "8", "--ulimit", "1024", "--token_dtype", dtype]
    subprocess.run([*map(str, command), *options], check=True, capture_output=True)
    vocabulary = 256 ** len(separator) - 1
    return importlib.import_module("infini_gram.engine").InfiniGramEngine(
        str(folder), eos_token_id=vocabulary - 1, vocab_size=vocabulary, token_dtype=dtype, load_to_ram=True
    )
