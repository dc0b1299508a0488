"""Writes a corpus without its repeats: a task for each part of the output, and one that joins them."""

import bisect
import itertools
import os
import pathlib
import warnings
from typing import Any, NamedTuple

import ray

import wee
from wee import _native
from wee._inputs import InputOptions, native_inputs
from wee._searchable import DedupReport, dedup_options
from wee._types import Numbers, Path, Paths, Progress
from wee.ray._repeats import memory_for_file, path_of, ranges_by_shard, temporary_folder
from wee.ray._tasks import Tasks


class _Job(NamedTuple):
    snapshot: _native.Snapshot
    output: str
    originals: list[Path] | None
    options: dict[str, Any]

    def destination(self) -> _native.DedupOutput:
        options = dedup_options(originals=self.originals, **self.options)
        return _native.DedupOutput(self.snapshot.open(0, 1, False), self.output, options)


class _Part(NamedTuple):
    documents: tuple[int, int]
    original: str | None
    path: str


def _dedup_file(path: str, output: str, originals: list[Path] | None, options: dict[str, Any]) -> list[int]:
    return _native.dedup(_native.open(path, False), output, dedup_options(originals=originals, **options), False)


def _check_output(job: _Job) -> tuple[bool, list[tuple[str, pathlib.Path]]]:
    destination = job.destination()
    return destination.is_folder, destination.copies


def _count(original: str, reading: InputOptions) -> int:
    with warnings.catch_warnings():
        # The build has warned of the same records.
        warnings.simplefilter("ignore", _native.InputWarning)
        return _native.count_documents(native_inputs(original, reading)) if os.path.getsize(original) else 0


def _cut(job: _Job, part: _Part, shards: range, *ranges: Numbers) -> list[int]:
    # A task that is run again replaces its own part.
    arguments: dict[str, Any] = job.options | {"force": True}
    options = dedup_options(originals=part.original, **arguments)
    return _native.cut(job.snapshot.open(shards.start, shards.stop, True), part.documents, ranges, part.path, options)


def _join(job: _Job, parts: list[str]) -> None:
    job.destination().join(parts)


def _shards_of(documents: tuple[int, int], firsts: list[int]) -> range:
    """The shards that hold the documents, and at least one. `firsts` ends with the number of all documents."""
    first = min(bisect.bisect_right(firsts, documents[0]), len(firsts) - 1) - 1
    return range(first, max(bisect.bisect_left(firsts, documents[1]), first + 1))


def dedup(
    index: Path | wee.Index,
    min_length: int,
    output: Path,
    *,
    drop_shorter_than: int = 0,
    separator: int | None = None,
    force: bool = False,
    originals: Paths | None = None,
    text_field: str | None = None,
    name_field: str | None = None,
    skip_invalid: bool = False,
    encoding: str | None = None,
    scratch_dir: Path | None = None,
    threads: int = 1,
    progress: Progress = None,
) -> DedupReport:
    """Writes what `wee.Index.dedup` does, which explains the arguments. The output appears only when it is whole.

    A task writes the copy of each of the `originals`. Without them, a task writes each shard's documents and one more
    joins those into one file; so for a very large corpus, give `originals`. A single task writes a folder of raw
    documents, or the output for an index of one file.

    Args:
        index: An index, or its path.
        scratch_dir, threads: As for `wee.ray.repeated_ranges`.
    """
    path, output = path_of(index), os.fspath(output)
    if output == "-":
        raise ValueError("tasks cannot write to standard output: name a file")
    reading = InputOptions(text_field=text_field, name_field=name_field, skip_invalid=skip_invalid, encoding=encoding)
    options: dict[str, Any] = {"min_length": min_length, "drop_shorter_than": drop_shorter_than, "reading": reading}
    options |= {"separator": separator, "force": force}
    if originals is not None:
        originals = [originals] if isinstance(originals, str | os.PathLike) else list(originals)
    dedup_options(originals=originals, **options)

    with Tasks(threads, progress) as tasks:
        if not os.path.isdir(path):
            task = tasks.start(_dedup_file, path, output, originals, options, memory=memory_for_file(path))
            return DedupReport(*tasks.results("deduplicating", [task])[0])
        snapshot = _native.Snapshot(path)
        job = ray.put(_Job(snapshot, output, originals, options))
        is_folder, copies = ray.get(tasks.start(_check_output, job))
        firsts = [0, *itertools.accumulate(snapshot.document_counts)]
        bounds = [0, firsts[-1]] if is_folder or copies else firsts
        if len(copies) > 1:
            counts = tasks.results("counting", [tasks.start(_count, original, reading) for original, _ in copies])
            bounds = [0, *itertools.accumulate(counts)]
            if bounds[-1] != firsts[-1]:
                raise ValueError(f"the originals hold {bounds[-1]} documents, and the index {firsts[-1]}")
        with (
            temporary_folder(os.path.dirname(os.path.realpath(output))) as folder,
            ranges_by_shard(tasks, path, snapshot, min_length, True, scratch_dir) as ranges,
        ):
            is_written_whole, parts, cuts = is_folder and not copies, [], []
            for number, documents in enumerate(itertools.pairwise(bounds)):
                original, copy = copies[number] if copies else (None, None)
                # The name's ending decides on the compression.
                name = f"{number}-{copy.name if copy and is_folder else os.path.basename(output)}"
                parts.append(output if is_written_whole else os.path.join(folder, name))
                shards = _shards_of(documents, firsts)
                part = _Part(documents, original, parts[-1])
                cuts.append(tasks.start(_cut, job, part, shards, *ranges[shards.start : shards.stop]))
            reports = tasks.results("writing", cuts)
            if not is_written_whole:
                tasks.results("joining", [tasks.start(_join, job, parts)])
    return DedupReport(*map(sum, zip(*reports, strict=True)))
