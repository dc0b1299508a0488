"""Counts and lists the documents that hold a pattern, beside the FM-index of Lance and infini-gram.

Usage: documents.py TEXT, with a release build of wee, pylance and infini-gram installed.
"""

import argparse
import importlib
import math
import pathlib
import tempfile
from collections.abc import Callable
from typing import Any

from harness import infini_gram, microseconds, print_row, size_of, timed

import wee

PATTERNS = ["e", "the ", "return", "malloc", "Copyright", "spinlock", "Fibonacci"]
# infini-gram starts a thread for each document that it draws.
DRAWN_AT_ONCE = 500
SECONDS_FOR_A_ROUND = 0.2
# A call that takes longer than this is timed once.
SLOW_SECONDS = 1.0
# Lance's time follows the occurrences, and it takes minutes for more than these.
MOST_FOR_LANCE = 350_000


def lance_search(folder: pathlib.Path, documents: list[str]) -> Callable[[str], list[int]]:
    table = importlib.import_module("pyarrow").table({"text": documents})
    dataset = importlib.import_module("lance").write_dataset(table, folder)
    dataset.create_scalar_index("text", "FM")

    def search(pattern: str) -> list[int]:
        found = dataset.to_table(columns=[], with_row_id=True, filter=f"contains(text, '{pattern}')")
        return sorted(found["_rowid"].to_pylist())

    return search


def draw(engine: Any, pattern: str, count: int) -> None:
    """The least that could name `count` documents: as many occurrences, drawn at random. It may miss some."""
    for start in range(0, count, DRAWN_AT_ONCE):
        engine.search_docs(list(pattern.encode()), maxnum=min(DRAWN_AT_ONCE, count - start), max_disp_len=1)


def time_of(call: Callable[[str], Any], pattern: str) -> float:
    seconds = timed(lambda: call(pattern))[0]
    if seconds > SLOW_SECONDS:
        return seconds * 1e6
    return microseconds([call], [pattern] * max(1, int(SECONDS_FOR_A_ROUND / seconds)))[0]


def compare(index: wee.Index, lance: Callable[[str], list[int]], engine: Any, pattern: str, holding: list[int]) -> None:
    asks_lance = index.count(pattern) <= MOST_FOR_LANCE
    if index.documents(pattern).tolist() != holding or (asks_lance and lance(pattern) != holding):
        raise SystemExit(f"the documents that hold {pattern!r} differ")
    if index.count_documents(pattern) != len(holding):
        raise SystemExit(f"the documents that hold {pattern!r} are miscounted")
    calls: list[Callable[[str], Any]] = [
        index.count,
        index.count_documents,
        lambda pattern: index.locate(pattern, sample=len(holding)),
        index.documents,
        lambda pattern: draw(engine, pattern, len(holding)),
    ]
    count, counting, locating, listing, drawing = (time_of(call, pattern) for call in calls)
    searching = time_of(lance, pattern) if asks_lance else math.nan
    ratios = [counting / count, listing / locating, searching / listing, drawing / listing]
    print_row(f"`{pattern}`", [index.count(pattern), len(holding), counting, listing, *ratios])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=pathlib.Path, help="a file that is cut into documents of equal length")
    parser.add_argument("--bytes", type=int, default=200_000_000, help="how much of it to use")
    parser.add_argument("--documents", type=int, default=20_000)
    parser.add_argument("--profile", default="balanced")
    arguments = parser.parse_args()
    with arguments.text.open("rb") as file:
        text = file.read(arguments.bytes)
    length = len(text) // arguments.documents
    documents = [text[k * length : (k + 1) * length].decode(errors="ignore") for k in range(arguments.documents)]

    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        wee.SuffixTree(documents, profile=arguments.profile, document_index=True).save(folder / "wee")
        index, lance = wee.open(folder / "wee"), lance_search(folder / "lance", documents)
        engine = infini_gram(folder / "infini-gram", [document.encode() for document in documents], "u8")
        sizes = [
            (folder / "wee").stat().st_size,
            size_of(folder / "lance" / "_indices"),
            size_of(folder / "infini-gram"),
        ]
        print("| | wee | Lance's index | infini-gram |\n|---|--:|--:|--:|")
        print_row("Size, bits a byte", [8 * size / len(text) for size in sizes])
        columns = "Counting, µs | Listing, µs | Counting over `count` | Listing over locating | Speed-up over Lance"
        print(f"\n| Pattern | Occurrences | Documents | {columns} | Over infini-gram |\n|---|{'--:|' * 8}")
        for pattern in PATTERNS:
            holding = [number for number, document in enumerate(documents) if pattern in document]
            if holding:
                compare(index, lance, engine, pattern, holding)


if __name__ == "__main__":
    main()
