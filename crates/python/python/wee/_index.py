"""A saved index: one file, or a folder of shards that answer as one."""

import pathlib
from typing import TYPE_CHECKING

from wee import _native
from wee._queries import SearchOptions
from wee._searchable import Searchable
from wee._tree import SuffixTree
from wee._types import Path, Pattern, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack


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
    def is_normalized(self) -> bool:
        """Whether it was built with `normalize=True`, so that patterns and queries are normalized too."""
        return self._engine.is_normalized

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
        self,
        pattern: Pattern,
        *,
        limit: int | None = None,
        sample: int | None = None,
        seed: int = 0,
        **options: "Unpack[SearchOptions]",
    ) -> Table:
        """Where `pattern` occurs, as a table of `document`, `start` and `end` in the order of the text.

        With `mismatches` or `edits` a column `distance` follows, and with `both_strands` a column `strand`, which is 1
        or -1. In text, offsets count UTF-8 bytes; `to_chars` gives characters.

        It costs `count`, and a lookup for each hit that is returned. The errors are those of `SearchOptions`.

        Args:
            pattern: What to search for. `SearchOptions` has the keywords that say how it matches.
            limit: Stop at this many occurrences: any, found without looking at the others.
            sample: Draw this many occurrences, each as likely as any other.
            seed: The same seed draws the same sample.
        """
        return self._hits("document start end", ("hits", False, limit, sample, seed), (pattern,), options)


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
