"""The suite `tokens` of `cargo xtask bench`, on tokengrams: tokengrams_bench.py TOKENS INDEX [QUERIES]

Without QUERIES, it builds INDEX. With them, it prints rows of figure, value, unit and checksum, by the rules of
docs/workload.md. QUERIES is JSON: a list of pairs of a figure's name and its queries.
"""

import array
import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

from tokengrams import InMemoryIndex  # type: ignore[import-not-found, unused-ignore]

EVICTION_BYTES = 128 << 20
CACHE_LINE = 64

Query = list[int]


def nanoseconds(ask: Callable[[Query], object], queries: list[Query]) -> float:
    """The processor time of one query: the median of up to five passes, each with cold caches."""
    ballast = b"\1" * EVICTION_BYTES
    seconds: list[float] = []
    while not seconds or len(seconds) < (5 if seconds[0] < 0.2 else 3 if seconds[0] < 1 else 1):
        ballast[::CACHE_LINE].count(0)
        start = time.process_time()
        for query in queries:
            ask(query)
        seconds.append(time.process_time() - start)
    return statistics.median_high(seconds) * 1e9 / len(queries)


def checksum(answers: list[int]) -> str:
    folded = 0
    for answer in answers:
        folded = (folded * 31 + answer) % 2**64
    return f"{folded:016x}"


def weight(counts: list[int]) -> int:
    return sum(token * count for token, count in enumerate(counts, start=1) if count)


def main(token_path: str, index_path: str, query_path: str | None = None) -> None:
    tokens = array.array("H", Path(token_path).read_bytes())
    # The least that will do, since `count_next` returns a list of this length.
    vocab = max(tokens) + 1
    if query_path is None:
        InMemoryIndex.from_token_file(token_path, vocab=vocab).save_index(index_path)
        return
    index = InMemoryIndex.from_disk(token_path, index_path, vocab=vocab)
    size = sum(Path(path).stat().st_size for path in (token_path, index_path))
    print(f"size\t{8 * size / len(tokens):.3f}\tbits/symbol\t-")
    for name, queries in json.loads(Path(query_path).read_text()):
        is_count = name.startswith("count")
        answers = [index.count(query) if is_count else weight(index.count_next(query)) for query in queries]
        each = nanoseconds(index.count if is_count else index.count_next, queries)
        print(f"{name}\t{each:.1f}\tns\t{checksum(answers)}")
    # What `count_next` costs when nothing follows: mostly the making of its list.
    print(f"next_none\t{nanoseconds(index.count_next, [tokens[-100:].tolist()] * 300):.1f}\tns\t-")


if __name__ == "__main__":
    main(*sys.argv[1:])
