"""Changes a folder of shards without its inputs."""

from collections.abc import Iterable

from wee import _native
from wee._index import Index
from wee._inputs import listed_names, listed_paths
from wee._types import Path, Paths, Progress, Size


def remove(
    folder: Path,
    names: str | Iterable[str] = (),
    *,
    files: Paths = (),
    shard_size: Size | None = None,
    memory: Size | None = None,
    scratch_dir: Path | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Index:
    """Takes documents out of a folder of shards, as `wee remove` does, and opens the result.

    It costs a build of each shard that loses a document; the old shards are deleted. The other documents keep their
    order and names, but not their numbers. An index that is open stays as it was. If the call is stopped, repeat it.

    Args:
        folder: What `build` made with `shard_size`.
        names, files: The documents to remove, as for `Index.find_documents`.
        shard_size: The most bytes of text in a new shard, in place of the index's size.
        memory, scratch_dir, threads, progress: As for `build`.

    Raises:
        ValueError: If a name or file has no document, no document would be left, the index is a single file, or
            another call is writing to it. The index is then as it was.
        InvalidIndexError, MemoryError, OSError: As `open` and `build` do.
    """
    options = _native.BuildOptions(shard_size=shard_size, memory=memory, scratch_dir=scratch_dir, threads=threads)
    _native.remove(folder, listed_names(names), listed_paths(files), options, progress)
    return Index(folder)


def compact(
    folder: Path,
    *,
    shard_size: Size | None = None,
    memory: Size | None = None,
    scratch_dir: Path | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Index:
    """Joins neighbouring shards of up to half the shard size, as `wee compact` does, and opens the result.

    Queries get faster, and no answer changes. It costs a build of the joined shards. The arguments, the guarantees and
    the errors are those of `remove`.
    """
    options = _native.BuildOptions(shard_size=shard_size, memory=memory, scratch_dir=scratch_dir, threads=threads)
    _native.compact(folder, options, progress)
    return Index(folder)
