"""A saved index: one file, or a folder of shards that answer as one."""

import pathlib

from wee import _native
from wee._searchable import Searchable
from wee._tree import SuffixTree
from wee._types import Anchor, Path, Pattern, Table, columns


class Index(Searchable):
    """A saved index, mapped into memory. It is what `open` returns, and takes the same arguments.

    Its answers do not depend on how the documents are split into shards. It pickles as its path and a hash of its
    contents.
    """

    def __init__(self, path: Path, *, verify: bool = False) -> None:
        self._engine = _native.open(path, verify)

    @property
    def path(self) -> pathlib.Path | None:
        """Where it was opened."""
        return self._engine.path

    @property
    def format(self) -> str:
        """The format that the documents were read from; `"u16"` or `"u32"` for any tokens."""
        return self._engine.format

    @property
    def ignores_case(self) -> bool:
        """Whether the text and all patterns are put in upper case, as they are for FASTA and FASTQ."""
        return self._engine.folds_case

    @property
    def shard_count(self) -> int:
        """The number of shards. A file is one."""
        return self._engine.shard_count

    @property
    def tree(self) -> SuffixTree:
        """The suffix tree of all documents. Raises `ValueError` if they are in several shards."""
        if self.shard_count > 1:
            raise ValueError(f"the {self.shard_count} shards are separate trees: pick one with shard(number)")
        return SuffixTree._of(self._engine)

    def shard(self, number: int) -> SuffixTree:
        """The suffix tree of a shard, which numbers its own documents from zero."""
        return SuffixTree._of(self._engine.shard(number))

    def locate(
        self, pattern: Pattern, *, limit: int | None = None, both_strands: bool = False, anchor: Anchor | None = None
    ) -> Table:
        """Where `pattern` occurs, as a table of `document`, `start` and `end` in the order of the text.

        In text, offsets count UTF-8 bytes; `to_chars` gives characters.

        Args:
            pattern: What to search for, literally.
            limit: Stop at this many occurrences: any, found without looking at the others.
            both_strands: Search its reverse complement too, and add a column `strand`, which is 1 or -1.
            anchor: Keep only occurrences at the `"start"` of a document, at its `"end"`, or at `"both"`.
        """
        hits = _native.locate(self._engine, pattern, both_strands, anchor, limit)
        return hits.view(columns("document start end", both_strands))


def open(path: Path, *, verify: bool = False) -> Index:
    """Maps an index file or a folder of shards, of any symbol type. Pages are read when queries need them.

    No program may write into the files meanwhile. Building or appending to the index is fine: this one stays as it was.

    Args:
        path: What `build`, `SuffixTree.save` or the `wee` program wrote.
        verify: Check all of it for damage. A file of up to 32 MiB or a folder of up to 256 MiB always is.

    Raises:
        InvalidIndexError: If it is no index, is damaged, or comes from a later release.
        OSError: If it cannot be read.
    """
    return Index(path, verify=verify)
