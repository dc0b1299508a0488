"""The three rounds of a search for repeats across shards, as tasks."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import ray

import wee
from wee import _native
from wee._types import Buffer, Numbers, Path, Progress
from wee.ray._tasks import WORKER_BYTES, Ref, Tasks

if TYPE_CHECKING:
    from ray.data import Dataset

# The driver keeps a few kilobytes for each object, and there are two for each pair of a shard and a part.
_MOST_PAIRS = 250_000
# A step holds up to four times a shard's text in buffers, and about five batches of it.
_BUFFERS_PER_TEXT, _BATCHES, _BATCH_BYTES = 4, 5, 64 << 20
# So many shards tell whether an index is of nucleotides.
_SAMPLE = 64


class Wanted(NamedTuple):
    """Which repeats to look for."""

    min_length: int
    after_first: bool
    both_strands: bool
    mask_n: bool

    def native(self) -> _native.RepeatOptions:
        return _native.RepeatOptions(*self)


class _Search(NamedTuple):
    snapshot: _native.Snapshot
    wanted: Wanted
    # Where the steps exchange files, unless they exchange buffers.
    folder: str | None
    index_folder: str

    def native(self) -> _native.RepeatSearch:
        # The temporary folder is often small, or in memory.
        scratch = self.index_folder if os.access(self.index_folder, os.W_OK) else tempfile.gettempdir()
        return _native.RepeatSearch(self.snapshot, self.wanted.native(), self.folder or scratch)


def _check(search: _Search) -> None:
    search.wanted.native().check(search.snapshot.open(0, min(len(search.snapshot.text_bytes), _SAMPLE), False))


def _scatter(search: _Search, shard: int) -> list[Buffer]:
    return search.native().scatter(shard, search.folder is None)


def _compare(search: _Search, part: int, *pieces: Buffer) -> list[Buffer] | Buffer:
    marks = search.native().compare(part, pieces or None)
    return marks[0] if len(marks) == 1 else marks


def _gather(search: _Search, shard: int, *marks: Buffer) -> Numbers:
    return search.native().ranges(shard, marks or None)


def _search_file(path: str, wanted: Wanted, scratch_dir: Path | None) -> Numbers:
    return _native.repeated_ranges(_native.open(path, False), wanted.native(), scratch_dir, False)


def _as_block(ranges: Numbers) -> Any:
    import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]

    return pa.table({name: ranges[column::3] for column, name in enumerate(["document", "start", "end"])})


def path_of(index: Path | wee.Index) -> str:
    """The absolute path of the argument `index`."""
    path = index.path if isinstance(index, wee.Index) else index
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected the path of an index or a wee.Index, not {type(index).__name__}")
    return os.path.abspath(path)


def memory_for_file(tasks: Tasks, path: str) -> int:
    """What a task declares that works on all of an index of one file."""
    index = wee.open(path)
    return tasks.affordable(WORKER_BYTES + _BUFFERS_PER_TEXT * index.symbol_count * index.dtype.itemsize)


@contextlib.contextmanager
def temporary_folder(within: Path) -> Iterator[str]:
    """A hidden folder that is deleted afterwards."""
    folder = tempfile.mkdtemp(prefix=".wee-", dir=os.path.abspath(within))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextlib.contextmanager
def ranges_by_shard(
    tasks: Tasks, path: str, snapshot: _native.Snapshot, wanted: Wanted, scratch_dir: Path | None
) -> Iterator[tuple[list[Ref], bool]]:
    """Starts the search. Each result is the flat table of one shard's ranges.

    It also says whether Ray can make a lost one again after the `with` block, which it cannot from deleted files.
    """
    search, largest = _Search(snapshot, wanted, None, path), max(snapshot.text_bytes)
    shards, parts = range(len(snapshot.text_bytes)), range(search.native().part_count)
    memory = tasks.affordable(WORKER_BYTES + _BUFFERS_PER_TEXT * largest + _BATCHES * min(largest, _BATCH_BYTES))
    if wanted.both_strands or wanted.mask_n:
        ray.get(tasks.start(_check, search))
    if scratch_dir is None and len(shards) * len(parts) <= _MOST_PAIRS:
        shared = ray.put(search)
        pieces = [tasks.start_many(len(parts) + 1, _scatter, shared, shard, memory=memory) for shard in shards]
        marks = [
            tasks.start_many(len(shards), _compare, shared, part, *(of[part] for of in pieces), memory=memory)
            for part in parts
        ]
        inboxes = ([*(of[shard] for of in marks), pieces[shard][-1]] for shard in shards)
        ranges = [tasks.start(_gather, shared, shard, *inbox, memory=memory) for shard, inbox in enumerate(inboxes)]
        rounds = {"scattering": [of[-1] for of in pieces], "comparing": [of[-1] for of in marks]}
        # Ray frees a buffer when nothing refers to it any more.
        del pieces, marks, inboxes
        for stage, started in rounds.items():
            tasks.wait(stage, started)
        yield ranges, True
        return
    with temporary_folder(scratch_dir or path) as folder:
        shared = ray.put(search._replace(folder=folder))
        tasks.results("scattering", [tasks.start(_scatter, shared, shard, memory=memory) for shard in shards])
        tasks.results("comparing", [tasks.start(_compare, shared, part, memory=memory) for part in parts])
        yield [tasks.start(_gather, shared, shard, memory=memory) for shard in shards], False


def repeated_ranges(
    index: Path | wee.Index,
    min_length: int,
    *,
    after_first: bool = False,
    both_strands: bool = False,
    mask_n: bool = False,
    scratch_dir: Path | None = None,
    threads: int = 1,
    progress: Progress = None,
) -> "Dataset":
    """The ranges of `wee.Index.repeated_ranges`, as a Dataset of `document`, `start` and `end`.

    It has a block for each shard, in order. An index of one file is searched by a single task.

    Args:
        index: An index, or its path.
        min_length, after_first, both_strands, mask_n, progress: As on one machine.
        scratch_dir: A shared folder in which the tasks exchange files. By default they exchange buffers through Ray's
            object store, or files in the index's folder if there would be more than half a million buffers.
        threads: The cores of each task.
    """
    from ray.data import from_arrow_refs

    path, wanted = path_of(index), Wanted(min_length, after_first, both_strands, mask_n)
    wanted.native()
    with Tasks(threads, progress) as tasks, contextlib.ExitStack() as stack:
        if os.path.isdir(path):
            ranges, lasts = stack.enter_context(
                ranges_by_shard(tasks, path, _native.Snapshot(path), wanted, scratch_dir)
            )
        else:
            memory, lasts = memory_for_file(tasks, path), True
            ranges = [tasks.start(_search_file, path, wanted, scratch_dir, memory=memory)]
        blocks = [tasks.start(_as_block, of_shard) for of_shard in ranges]
        tasks.wait("gathering", blocks)
        # What lies on the driver's node is lost only with the driver.
        kept: list[Ref] = blocks if lasts else [ray.put(ray.get(block)) for block in blocks]
        return from_arrow_refs(kept)
