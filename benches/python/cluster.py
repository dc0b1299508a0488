"""The same build and search for repeats with Ray and without, on this machine's cores; and the bytes exchanged.

Usage: cluster.py TEXT, with a release build of wee and the extra `ray`. Ray probes for an outside address as it starts,
so run this in a network namespace that has only loopback, as test.sh does.
"""

import argparse
import logging
import os
import pathlib
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from typing import Any

os.environ["RAY_USAGE_STATS_ENABLED"] = "0"

import ray

import wee
import wee.ray
from wee import _native

FILES, SHARDS, MIN_LENGTH = 160, 10, 100


def timed(call: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call(*arguments, progress=False, **options)
    return time.perf_counter() - start, result


def split(text: bytes, folder: pathlib.Path) -> int:
    """Writes the text as equal files, and returns the size of a shard."""
    length = -(-len(text) // FILES)
    folder.mkdir()
    for number in range(FILES):
        (folder / f"{number:03}").write_bytes(text[number * length : (number + 1) * length])
    return length * FILES // SHARDS


def exchanged_bytes(index: pathlib.Path) -> int:
    """The size of all buffers between the rounds, which Ray's object store would carry."""
    snapshot = _native.Snapshot(index)
    search = _native.RepeatSearch(snapshot, _native.RepeatOptions(MIN_LENGTH, True, False, False), index)
    pieces = [search.scatter(shard, True) for shard in range(len(snapshot.text_bytes))]
    marks = [search.compare(part, [of_shard[part] for of_shard in pieces]) for part in range(search.part_count)]
    return sum(buffer.nbytes for of_step in pieces + marks for buffer in of_step)


def one_round(text: pathlib.Path, index: pathlib.Path, shard_size: int) -> list[float]:
    """The seconds of the build and of the search: without Ray, and then with it."""
    shutil.rmtree(index, ignore_errors=True)
    build, opened = timed(wee.build, text, index, format="raw", shard_size=shard_size)
    search, expected = timed(opened.repeated_ranges, MIN_LENGTH, after_first=True)
    shutil.rmtree(index)
    ray_build, _ = timed(wee.ray.build, text, index, format="raw", shard_size=shard_size)
    ray_search, dataset = timed(wee.ray.repeated_ranges, index, MIN_LENGTH, after_first=True)
    blocks: list[Any] = ray.get(dataset.to_arrow_refs())
    if [tuple(row.values()) for block in blocks for row in block.to_pylist()] != expected.tolist():
        raise SystemExit("the ranges differ")
    return [build, search, ray_build, ray_search]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=pathlib.Path)
    parser.add_argument("--rounds", type=int, default=3, help="each time is the median of this many")
    arguments = parser.parse_args()
    ray.init(include_dashboard=False, logging_level=logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        text, index = pathlib.Path(folder, "text"), pathlib.Path(folder, "index")
        shard_size = split(arguments.text.read_bytes(), text)
        rounds = [one_round(text, index, shard_size) for _ in range(arguments.rounds)]
        build, search, ray_build, ray_search = map(statistics.median, zip(*rounds, strict=True))
        print("| Seconds | Without Ray | With Ray | Ratio |\n|---|--:|--:|--:|")
        rows = [("Build", build, ray_build), ("Repeats", search, ray_search)]
        for name, alone, with_ray in [*rows, ("Both", build + search, ray_build + ray_search)]:
            print(f"| {name} | {alone:.1f} | {with_ray:.1f} | {with_ray / alone:.2f} |")
        length, index_bytes = arguments.text.stat().st_size, wee.open(index).nbytes
        exchanged = exchanged_bytes(index)
        print(f"\nFor each byte of text: {exchanged / length:.2f} exchanged, {index_bytes / length:.2f} of index")


if __name__ == "__main__":
    main()
