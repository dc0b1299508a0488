"""Builds shards as tasks. The driver holds the folder's lock, and writes the manifest."""

import contextlib
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import ray

from wee import _native
from wee._files import open_and_advise, tokenizer_to_append_with
from wee._index import Index
from wee._inputs import InputOptions, listed_paths, native_inputs
from wee._spool import columns_read
from wee._tokenizer import as_tokenizer
from wee._types import Path, Paths, Profile, Progress, Size
from wee._warnings import warn
from wee.ray._repeats import temporary_folder
from wee.ray._tasks import WORKER_BYTES, Ref, Tasks, with_warnings, working_in

if TYPE_CHECKING:
    from ray.data import Dataset
    from typing_extensions import Unpack

# A shard builds at full speed in this many times its text.
_MEMORY_PER_TEXT = 8
# A task starts within these seconds, and then indexes at least these bytes in each.
_START_SECONDS, _SLOWEST_SPEED = 10, 1_000_000


class _Job(NamedTuple):
    folder: str
    reading: InputOptions
    options: dict[str, Any]

    def run(self, step: str) -> tuple[list[str], list[str]]:
        reading, options = native_inputs([], self.reading), _native.BuildOptions(**self.options)
        return with_warnings(_native.run_step, step, reading, self.folder, options)


def _plan(job: _Job, paths: list[Path]) -> tuple[list[str], list[str]]:
    options = _native.BuildOptions(**job.options)
    return with_warnings(_native.plan_build, native_inputs(paths, job.reading), job.folder, options)


def _index_files(job: _Job, step: str) -> tuple[list[str], list[str]]:
    return job.run(step)


def _with_plain_lists(table: Any) -> Any:
    """Makes lists of the tensors that Ray makes of NumPy's rows. Their type can differ from block to block."""
    import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]

    for number, column in enumerate(table.columns):
        if "tensor" in getattr(column.type, "extension_name", "") and column.num_chunks:
            chunks = [chunk.storage for chunk in column.chunks]
            rows = pa.chunked_array(it.field("data") if pa.types.is_struct(it.type) else it for it in chunks)
            lists = rows.cast(pa.large_list(rows.type.value_type))
            table = table.set_column(number, table.column_names[number], lists)
    return table


def _index_rows(job: _Job, scratch_dir: str, earlier_rows: int, *blocks: Any) -> tuple[list[str], list[str]]:
    import pyarrow as pa
    from ray.data.block import BlockAccessor

    tables = (_with_plain_lists(BlockAccessor.for_block(block).to_arrow()) for block in blocks)
    table = pa.concat_tables(tables, promote_options="permissive").unify_dictionaries()
    # As a file, the rows go through the same reader as any others.
    with temporary_folder(scratch_dir) as folder, working_in(folder):
        with pa.ipc.new_stream("dataset", table.schema) as stream:
            stream.write_table(table)
        return job.run(_native.step_for_part("dataset", earlier_rows))


def _with_fields_only(dataset: Any, reading: InputOptions) -> Any:
    """Drops the columns that are not read, so that the size of a block is that of its text."""
    columns = dataset.columns() or []
    wanted = columns_read(columns, reading)
    return dataset if wanted == columns else dataset.select_columns(wanted)


def _groups_of_blocks(dataset: Any, shard_size: int) -> Iterator[tuple[int, list[Ref]]]:
    """Consecutive blocks that fit in one shard, and the number of rows before them. No block is fetched."""
    execution = dataset.context.execution_options
    was_ordered, execution.preserve_order = execution.preserve_order, True
    try:
        group: list[Ref] = []
        earlier_rows = rows = size = 0
        for bundle in dataset.iter_internal_ref_bundles():
            for block, metadata in zip(bundle.block_refs, bundle.metadata, strict=True):
                if group and size + metadata.size_bytes > shard_size:
                    yield earlier_rows, group
                    group, earlier_rows, size = [], rows, 0
                if metadata.num_rows:
                    group.append(block)
                    rows, size = rows + metadata.num_rows, size + metadata.size_bytes
        if group:
            yield earlier_rows, group
    finally:
        execution.preserve_order = was_ordered


def _paths_unless_dataset(inputs: Any) -> list[Path] | None:
    if hasattr(inputs, "iter_internal_ref_bundles"):
        return None
    paths = [inputs] if hasattr(inputs, "column_names") or hasattr(inputs, "columns") else listed_paths(inputs)
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise TypeError("expected paths or a Dataset of Ray, which ray.data makes of other data")
    return paths


def build(
    inputs: "Paths | Dataset",
    output: Path,
    *,
    shard_size: Size = 500_000_000,
    profile: Profile | None = None,
    append: bool = False,
    force: bool = False,
    document_index: bool = False,
    normalize: bool = False,
    memory: Size | None = None,
    scratch_dir: Path | None = None,
    threads: int = 1,
    progress: Progress = None,
    **reading: "Unpack[InputOptions]",
) -> Index:
    """Builds a folder of shards as `wee.build` does, with a task for each shard or so, and opens it.

    The index has the same documents and names, though its shards may be cut elsewhere. No text passes through the
    driver. If the build stops, the old index stays, and the same call builds only the shards that are missing.

    Args:
        inputs: Files or folders; or a Dataset with a column of text or of token lists, whose rows keep their order.
        output: The folder.
        shard_size: The most bytes of text in a shard.
        profile, append, force, document_index, normalize, progress: As for `wee.build`.
        memory: What each task declares to Ray, and stays within. The default is eight times `shard_size` and 200 MB
            more, or all that the largest worker has.
        scratch_dir: A folder that each node has, for all scratch files. The default is `output`.
        threads: The cores of each task.
        reading: `format`, `text_field`, `tokenizer` and the other options of `wee.build` that say how to read.

    Raises:
        ValueError, MemoryError, OSError: As `wee.build` does. The error of a task is a `RayTaskError` too.
    """
    tokenizer = reading.get("tokenizer")
    reading["tokenizer"] = as_tokenizer(tokenizer_to_append_with(output) if append and tokenizer is None else tokenizer)
    remembered = native_inputs([], reading)
    shard_size, folder = _native.size_in_bytes(shard_size), os.path.abspath(output)
    paths = _paths_unless_dataset(inputs)
    is_dataset = paths is None
    with Tasks(threads, progress) as tasks:
        wanted = _MEMORY_PER_TEXT * shard_size + WORKER_BYTES
        memory = tasks.affordable(wanted) if memory is None else _native.size_in_bytes(memory)
        options: dict[str, Any] = {"profile": profile, "shard_size": shard_size, "append": append, "force": force}
        options |= {"memory": memory, "scratch_dir": scratch_dir and os.path.abspath(scratch_dir)}
        options |= {"document_index": document_index, "normalize": normalize, "omit_files": is_dataset}
        with contextlib.closing(_native.ShardWriter(folder, _native.BuildOptions(**options), remembered)) as writer:
            job, messages = ray.put(_Job(folder, reading, options)), []
            if is_dataset:
                # An append may read fields that only the index remembers.
                dataset = inputs if append else _with_fields_only(inputs, reading)
                # What a killed worker leaves there goes too.
                with temporary_folder(folder) as shared:
                    scratch = options["scratch_dir"] or shared
                    results = _index_dataset(tasks, job, dataset, scratch, shard_size, memory)
            else:
                steps, messages = ray.get(tasks.start(_plan, job, paths))
                started = [tasks.start(_index_files, job, step, memory=memory) for step in steps]
                results = tasks.results("building shards", started)
            for message in dict.fromkeys(messages + [message for _, more in results for message in more]):
                warn(message)
            records = [record for of_step, _ in results for record in of_step]
            if not records:
                raise ValueError("there is nothing to index: the inputs hold no document")
            writer.commit(records)
    return open_and_advise(output, profile)


def _index_dataset(tasks: Tasks, job: Ref, dataset: Any, scratch_dir: str, shard_size: int, memory: int) -> list[Any]:
    started: list[Ref] = []
    ended_when_stalled = None
    for earlier_rows, blocks in _groups_of_blocks(dataset, shard_size):
        started.append(tasks.start(_index_rows, job, scratch_dir, earlier_rows, *blocks, memory=memory))
        # Waiting keeps the Dataset from piling up in the object store. But its actors may hold every core until all of
        # it is read. So if the tasks stall, reading goes on until one has ended.
        if tasks.ended(started) != ended_when_stalled:
            keeps_up = tasks.keep_up("building shards", started, _START_SECONDS + shard_size / _SLOWEST_SPEED)
            ended_when_stalled = None if keeps_up else tasks.ended(started)
    return tasks.results("building shards", started)
