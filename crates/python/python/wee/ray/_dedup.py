"""Writes a corpus without its repeats: a task for each part of the output, and one that joins them."""

import bisect
import itertools
import os
import tempfile
import warnings
from typing import Any, NamedTuple

import ray

import wee
from wee import _native
from wee._inputs import InputOptions, listed_paths, native_inputs
from wee._searchable import DedupReport, dedup_options
from wee._types import Format, Numbers, Path, Paths, Progress
from wee.ray._repeats import Wanted, memory_for_file, path_of, ranges_by_shard, temporary_folder
from wee.ray._tasks import Tasks


class _Job(NamedTuple):
    path: str
    # None for an index of one file.
    snapshot: _native.Snapshot | None
    originals: list[Path] | None
    options: dict[str, Any]

    def open(self, shards: range = range(1), verify: bool = False) -> _native.Engine:
        return (
            self.snapshot.open(shards.start, shards.stop, verify) if self.snapshot else _native.open(self.path, verify)
        )

    def destination(self, path: str) -> _native.DedupOutput:
        engine = self.open()
        return _native.DedupOutput(engine, path, dedup_options(engine, originals=self.originals, **self.options))


class _Part(NamedTuple):
    documents: tuple[int, int]
    original: str | None
    path: str


def _fresh(path: str) -> str:
    """A path of the same name in a new folder, so that two runs of a task never meet."""
    folder, name = os.path.split(path)
    return os.path.join(tempfile.mkdtemp(dir=folder), name)


def _dedup_file(job: _Job, path: str) -> tuple[str, list[int]]:
    engine, path = job.open(), _fresh(path)
    return path, _native.dedup(engine, path, dedup_options(engine, originals=job.originals, **job.options), False)


def _count(original: str, reading: InputOptions) -> int:
    with warnings.catch_warnings():
        # The build has warned of the same records.
        warnings.simplefilter("ignore", _native.InputWarning)
        return _native.count_documents(native_inputs(original, reading)) if os.path.getsize(original) else 0


def _cut(job: _Job, part: _Part, shards: range, *ranges: Numbers) -> tuple[str, list[int]]:
    engine, path = job.open(shards, True), _fresh(part.path)
    options = dedup_options(engine, originals=part.original, **job.options)
    return path, _native.cut(engine, part.documents, ranges, path, options)


def _join(job: _Job, parts: list[str], path: str) -> str:
    path = _fresh(path)
    job.destination(path).join(parts)
    return path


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
    whole_words: bool = False,
    both_strands: bool = False,
    mask_n: bool = False,
    separator: int | None = None,
    force: bool = False,
    originals: Paths | None = None,
    format: Format = "auto",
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
    reading["format"] = format
    options: dict[str, Any] = {"min_length": min_length, "drop_shorter_than": drop_shorter_than, "reading": reading}
    options |= {"whole_words": whole_words, "both_strands": both_strands, "mask_n": mask_n}
    options |= {"separator": separator, "force": force, "scratch_dir": scratch_dir}
    if originals is not None:
        originals = listed_paths(originals)
    job = _Job(path, _native.Snapshot(path) if os.path.isdir(path) else None, originals, options)
    destination = job.destination(output)

    # Tasks write into a hidden folder. Only the driver, which runs once, moves anything to the output.
    with Tasks(threads, progress) as tasks, temporary_folder(os.path.dirname(os.path.realpath(output))) as folder:
        draft = os.path.join(folder, "output" if destination.is_folder else os.path.basename(output))
        if job.snapshot is None:
            task = tasks.start(_dedup_file, job, draft, memory=memory_for_file(tasks, path))
            written = tasks.results("deduplicating", [task])
        else:
            wanted = Wanted(min_length, True, both_strands, mask_n)
            written = _cut_shards(tasks, job, job.snapshot, destination, wanted, draft)
        parts = [part for part, _ in written]
        if job.snapshot and destination.is_folder and destination.copies:
            destination.join(parts)
        elif len(parts) > 1:
            destination.place(tasks.results("joining", [tasks.start(_join, job, parts, draft)])[0])
        else:
            destination.place(parts[0])
    return DedupReport(*map(sum, zip(*(report for _, report in written), strict=True)))


def _cut_shards(
    tasks: Tasks, job: _Job, snapshot: _native.Snapshot, destination: _native.DedupOutput, wanted: Wanted, draft: str
) -> list[tuple[str, list[int]]]:
    """The path and the report of each part."""
    firsts, copies = [0, *itertools.accumulate(snapshot.document_counts)], destination.copies
    bounds = [0, firsts[-1]] if destination.is_folder or copies else firsts
    if len(copies) > 1:
        counting = [tasks.start(_count, original, job.options["reading"]) for original, _ in copies]
        bounds = [0, *itertools.accumulate(tasks.results("counting", counting))]
        if bounds[-1] != firsts[-1]:
            raise ValueError(f"the originals hold {bounds[-1]} documents, and the index {firsts[-1]}")
    with ranges_by_shard(tasks, job.path, snapshot, wanted, job.options["scratch_dir"]) as (ranges, _):
        shared, cuts = ray.put(job), []
        for number, documents in enumerate(itertools.pairwise(bounds)):
            original, copy = copies[number] if copies else (None, None)
            # The name's ending decides on the format and the compression.
            path = os.path.join(os.path.dirname(draft), copy.name) if copy and destination.is_folder else draft
            shards, part = _shards_of(documents, firsts), _Part(documents, original, path)
            cuts.append(tasks.start(_cut, shared, part, shards, *ranges[shards.start : shards.stop]))
        return tasks.results("writing", cuts)
