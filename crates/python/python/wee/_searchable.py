"""The queries that a tree and an index have in common."""

import contextlib
import random
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from wee import _native
from wee._inputs import InputOptions, listed_names, listed_paths, native_inputs
from wee._offsets import char_offsets
from wee._queries import Kind, Queries, SearchOptions
from wee._tokenizer import Tokenizer
from wee._types import Format, Numbers, Path, Paths, Pattern, Patterns, Progress, Size, Symbols, Table, Tokens, columns

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Random(Protocol):
    """A `random.Random` or a `numpy.random.Generator`."""

    def random(self) -> float: ...


class DedupReport(NamedTuple):
    """How much `dedup` has cut, or `write_without` has left out.

    Attributes:
        documents: The documents before it.
        documents_changed: Those that were written with something cut.
        documents_dropped: Those that were left out.
        symbols: The symbols before it.
        symbols_removed: Those that were cut, or went with a dropped document.
    """

    documents: int
    documents_changed: int
    documents_dropped: int
    symbols: int
    symbols_removed: int


class Marker(NamedTuple):
    """A string that sets one group of documents apart from another.

    Attributes:
        symbols: The string.
        in_first: How many documents of the first group have it.
        in_second: How many of the second do.
    """

    symbols: Symbols
    in_first: int
    in_second: int


def set_threads(threads: int | None) -> None:
    """Sets how many threads later calls use. `None` is the default: `RAYON_NUM_THREADS`, or one for each core."""
    _native.set_threads(threads)


class Searchable(Queries):
    """The base of `SuffixTree` and `Index`: documents that can be searched. It is immutable, and threads may share it.

    A pattern is a `str`, `bytes`, or a sequence or contiguous array of integers. A batch of patterns is an iterable of
    those, or a matrix with one in each row. Sequences of Biopython, arrays of Arrow, what `read` gives, and datasets
    with a column `text` do too. A table is a structured array whose columns are all `int64`.

    Documents are numbered from zero. Offsets and lengths count symbols, which for a `str` are UTF-8 bytes.
    """

    _engine: _native.Engine

    @classmethod
    def _of(cls, engine: _native.Engine) -> "Self":
        wrapper = cls.__new__(cls)
        wrapper._engine = engine
        return wrapper

    def __repr__(self) -> str:
        documents = f"{self.document_count} document{'s' * (self.document_count != 1)}"
        return f"<wee.{type(self).__name__}: {self.symbol_count} {self.dtype} symbols in {documents}, {self.profile}>"

    def __contains__(self, pattern: Pattern) -> bool:
        """Whether `pattern` occurs."""
        return self.count(pattern) > 0

    @property
    def symbol_count(self) -> int:
        """The number of symbols in all documents."""
        return self._engine.symbol_count

    @property
    def document_count(self) -> int:
        """The number of documents."""
        return self._engine.document_count

    @property
    def dtype(self) -> "np.dtype[np.uint8 | np.uint16 | np.uint32]":
        """The type of a symbol: `uint8` for text and sequences, and `uint16` or `uint32` for tokens."""
        return np.dtype(f"u{self._engine.width}")

    @property
    def profile(self) -> str:
        """The trade between space and time that it was built with. In a folder, it is that of the first shard."""
        return self._engine.profile

    @property
    def has_document_index(self) -> bool:
        """Whether all of it was built with `document_index=True`."""
        return self._engine.has_document_index

    @property
    def nbytes(self) -> int:
        """The bytes that queries need."""
        return self._engine.nbytes

    @property
    def tokenizer(self) -> Tokenizer | None:
        """The tokenizer that it was built with, if any. Patterns that are `str` go through it."""
        return None if self._engine.tokenizer_definition() is None else self._engine.tokenizer()

    def encode(self, pattern: Pattern) -> Symbols:
        """The symbols that are searched for `pattern`: `bytes`, normalized if the text is, or an array of tokens."""
        return self._engine.symbols(pattern)

    def verify(self) -> None:
        """Checks all of a mapped index for damage, and raises `InvalidIndexError` if there is any."""
        self._engine.verify()

    def document_name(self, document: int) -> str:
        """The name of a document. Those without one of their own are named by their number from 1."""
        return self._engine.document_name(document)

    def find_document(self, name: str) -> int | None:
        """The first document of this name, or `None`. It reads the names in order."""
        return self._engine.find_document(name)

    def find_documents(self, names: str | Iterable[str] = (), *, files: Paths = ()) -> Numbers:
        """The numbers of all documents that have one of `names` or came from one of `files`, in order.

        Files are spelled as the build was given them, and a folder stands for all in it. With `names`, it reads the
        names of all documents once. Raises `ValueError` if a name or file has no document.
        """
        return _native.find_documents(self._engine, listed_names(names), listed_paths(files))

    def files(self) -> list[tuple[str, range]]:
        """Each input file of the build, with the numbers of its documents, in time linear in the files.

        Raises `ValueError` if a document's file is not known, as for data that was in memory.
        """
        return [(file, range(first, end)) for file, first, end in _native.files(self._engine)]

    def count_by_file(self, documents: Iterable[int]) -> dict[str, int]:
        """For each of the `files`, how many of `documents` came from it. It costs a binary search for each.

        Raises `IndexError` if there is no such document, and `ValueError` as `files` does.
        """
        return dict(_native.count_by_file(self._engine, documents))

    def document_lengths(self) -> Numbers:
        """The number of symbols in each document."""
        return self._engine.document_lengths()

    def extract(self, document: int | str = 0, start: int = 0, end: int | None = None) -> Symbols:
        """The symbols of a document from `start` to `end`: `bytes`, or an array of tokens.

        `document` is a number, a name, or a region as samtools writes it: `"chr1:100-200"` counts from 1 and includes
        both ends. Finding a name reads all names, so in a loop use the number that `find_document` gives.

        Raises `IndexError` unless there is such a number and the range lies in the document or region, and `ValueError`
        unless exactly one document has the name.
        """
        if isinstance(document, str):
            document, start, end = self._within_region(document, start, end)
        return self._engine.extract(document, start, end)

    def _within_region(self, region: str, start: int, end: int | None) -> tuple[int, int, int]:
        document, first, last = self._engine.find_region(region)
        end = last - first if end is None else end
        if not 0 <= start <= end <= last - first:
            raise IndexError(f"{start} to {end} is no range within the length {last - first}")
        return document, first + start, first + end

    def context(self, document: int, start: int, end: int, margin: int) -> tuple[int, Symbols]:
        """As `extract`, with up to `margin` symbols on either side; and first, the offset where that starts.

        It stays in the document and splits no UTF-8 character.
        """
        return self._engine.context(document, start, end, margin)

    def to_chars(self, spans: Table) -> Table:
        """A copy of a table of `document`, `start` and `end` in which offsets count characters, not UTF-8 bytes.

        It extracts each of those documents once, up to its last offset. See `char_offsets`.
        """
        if self._engine.width > 1:
            raise TypeError("the index holds tokens, which have no offsets in characters")
        if "document_start" in (spans.dtype.names or ()):
            raise ValueError("the offsets of these matches lie in the query: use char_offsets(query, offsets)")
        result = spans.copy()
        order = np.argsort(spans["document"], kind="stable")
        documents, firsts = np.unique(spans["document"][order], return_index=True)
        for document, rows in zip(documents, np.split(order, firsts[1:]), strict=False):
            offsets = np.stack([spans["start"][rows], spans["end"][rows]])
            text = bytes(self.extract(document, 0, offsets.max()))
            result["start"][rows], result["end"][rows] = char_offsets(text, offsets)
        return result

    def _ask(self, kind: Kind, patterns: Patterns, options: Mapping[str, object]) -> Numbers:
        return _native.ask(self._engine, kind, patterns, options)

    def _ask_in_part(self, kind: Kind, patterns: Patterns, options: Mapping[str, object]) -> bytes:
        return _native.ask_in_part(self._engine, kind, patterns, options)

    def count(self, pattern: Pattern, **options: "Unpack[SearchOptions]") -> int:
        """How often `pattern` occurs, overlaps included. `SearchOptions` has the keywords.

        For an exact pattern, the time follows its length, not the count.
        """
        return super().count(pattern, **options) if options else _native.count(self._engine, pattern)

    def next_symbols(self, context: Pattern, *, top: int | None = None) -> tuple[Tokens, Numbers]:
        """The symbols that follow `context`, in order, and how often each does. The end of a document is none.

        With `top`, only that many of the most frequent, by falling count.
        """
        return _native.next_symbols(self._engine, context, top)

    def draw_next_symbol(self, context: Pattern, rng: Random | None = None) -> int | None:
        """A symbol that follows `context`, as likely as it is frequent there, or `None`. It does not list the others.

        `rng` is a `numpy.random.Generator` or a `random.Random`; the default is the module `random`.
        """
        return _native.draw_next_symbol(self._engine, context, (rng or random).random())

    def longest_occurring_suffix(self, context: Pattern) -> Symbols:
        """The longest suffix of `context` that occurs, which may be empty: `bytes`, or an array of tokens."""
        return _native.longest_occurring_suffix(self._engine, context)

    def markers(
        self,
        first: Iterable[int],
        second: Iterable[int] | None = None,
        *,
        min_share: float = 1.0,
        max_share: float = 0.0,
        min_length: int = 1,
        max_length: int | None = None,
        both_strands: bool = False,
        memory: Size | None = None,
        scratch_dir: Path | None = None,
        progress: Progress = None,
    ) -> list[Marker]:
        """The shortest strings that set the `first` documents apart from the `second`, by length and then sorted.

        No marker holds another. It takes one pass over the tree. With several shards or both strands, it builds a tree
        of the two groups first.

        Args:
            first: The numbers of some documents, such as `find_documents` gives.
            second: Those of others. The default is all the rest.
            min_share: The least share of the first group that has a marker, from 0 to 1.
            max_share: The greatest share of the second group that has it.
            min_length, max_length: The symbols that a marker has at least, and at most.
            both_strands: Let a document have a string if it has its reverse complement. Of the two, the one that sorts
                first is returned.
            memory, scratch_dir, progress: As for `SuffixTree`.

        Raises:
            IndexError: If there is no such document.
            ValueError: If a group is empty, the groups share a document, or a share or length is out of range.
            MemoryError: If the tree of the groups does not fit in `memory`.
        """
        shares, lengths = (min_share, max_share), (min_length, max_length)
        options = _native.BuildOptions(memory=memory, scratch_dir=scratch_dir)
        found = _native.markers(self._engine, first, second, shares, lengths, both_strands, options, progress)
        return [Marker(*fields) for fields in found]

    def repeated_ranges(
        self,
        min_length: int,
        *,
        after_first: bool = False,
        both_strands: bool = False,
        mask_n: bool = False,
        scratch_dir: Path | None = None,
        progress: Progress = None,
    ) -> Table:
        """What strings of `min_length` or more that occur twice cover, as a table of `document`, `start` and `end`.

        Ranges are in order, and merged where they touch. In UTF-8, one may begin or end inside a character. It takes
        time linear in the text, and raises `ValueError` if `both_strands` or `mask_n` is asked of what is no DNA or RNA.

        Args:
            min_length: The symbols that a repeat has at least.
            after_first: Leave out the first occurrence of each, so that the ranges are what to cut.
            both_strands: Count a stretch of nucleotides as a repeat of its reverse complement too.
            mask_n: Let `N` match nothing, so that no repeat holds an unknown base.
            scratch_dir: Where batches of the text wait. The default is the folder of shards, or the temporary one.
            progress: As for `build`.
        """
        options = _native.RepeatOptions(min_length, after_first, both_strands, mask_n)
        ranges = _native.repeated_ranges(self._engine, options, scratch_dir, progress)
        return ranges.view(columns("document start end"))

    def dedup(
        self,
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
        progress: Progress = None,
    ) -> DedupReport:
        """Writes the documents with their repeats cut and the first copy kept, as `wee dedup` does.

        It cuts what `repeated_ranges` gives with `after_first`, but never part of a UTF-8 character. It costs that
        call and one pass over the text. The output appears only when it is whole.

        Args:
            min_length: The symbols that a repeat has at least.
            output: A file in the format that its name says, such as `.jsonl.gz`, `.parquet` or `.fa`, and otherwise in
                that of the index; a new folder for several files. A name that cannot be kept to is refused at once.
            drop_shorter_than: Leave out every document of which fewer symbols are left.
            whole_words: Shrink cuts so that they neither split nor join words, which white space parts.
            separator: Write an index of tokens as bare tokens, with this one after each document.
            force: Replace `output` if it is a file.
            originals: Write copies of these JSON Lines or Parquet inputs of the build, with all their other fields.
                If the index has a tokenizer, they lose the text of the repeated tokens, and can be plain text too.
            format, text_field, name_field, skip_invalid, encoding: How the build read the `originals`.
            both_strands, mask_n, scratch_dir, progress: As for `repeated_ranges`.

        Raises:
            ValueError: If `output` would replace something or cannot have the format of its name, the `originals` are
                not those of the index, or the index is normalized.
            OSError: If a file cannot be read or written.
        """
        reading = InputOptions(
            format=format, text_field=text_field, name_field=name_field, skip_invalid=skip_invalid, encoding=encoding
        )
        options = dedup_options(
            self._engine,
            min_length,
            originals,
            reading,
            drop_shorter_than=drop_shorter_than,
            whole_words=whole_words,
            both_strands=both_strands,
            mask_n=mask_n,
            separator=separator,
            force=force,
            scratch_dir=scratch_dir,
        )
        return DedupReport(*_native.dedup(self._engine, output, options, progress))

    def write_without(
        self,
        documents: Iterable[int],
        output: Path,
        *,
        separator: int | None = None,
        force: bool = False,
        originals: Paths | None = None,
        format: Format = "auto",
        text_field: str | None = None,
        name_field: str | None = None,
        skip_invalid: bool = False,
        encoding: str | None = None,
        scratch_dir: Path | None = None,
        progress: Progress = None,
    ) -> DedupReport:
        """Writes all documents but those with these numbers, such as the `sharing_documents` of a test set.

        It takes one pass over the text, and leaves the index as it is. The other arguments and the errors are those of
        `dedup`, but a normalized index will do if it is given the `originals`. Raises `IndexError` if there is no such
        document.
        """
        reading = InputOptions(
            format=format, text_field=text_field, name_field=name_field, skip_invalid=skip_invalid, encoding=encoding
        )
        options = dedup_options(
            self._engine,
            1,
            originals,
            reading,
            leaving_out=_native.document_numbers(self._engine, documents),
            separator=separator,
            force=force,
            scratch_dir=scratch_dir,
        )
        return DedupReport(*_native.dedup(self._engine, output, options, progress))


def dedup_options(
    engine: _native.Engine, min_length: int, originals: Paths | None, reading: InputOptions, **options: Any
) -> _native.DedupOptions:
    """Checks the arguments of `dedup`, and reads nothing."""
    if originals is None:
        if any(value and (name, value) != ("format", "auto") for name, value in reading.items()):
            raise ValueError(
                "format, text_field, name_field, skip_invalid and encoding describe originals=, which is missing"
            )
        return _native.DedupOptions(min_length, originals=None, **options)
    if engine.tokenizer_definition() is not None:
        # Originals that hold the tokens need no tokenizer, and those of text are refused without one.
        with contextlib.suppress(ImportError):
            reading = reading | {"tokenizer": engine.tokenizer()}
    return _native.DedupOptions(min_length, originals=native_inputs(originals, reading), **options)
