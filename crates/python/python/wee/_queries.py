"""The questions that are asked alike of an index here and of one on a cluster."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypedDict

import numpy as np

from wee._foreign import is_sequence
from wee._types import Anchor, Numbers, Pattern, Patterns, Symbols, Table, columns

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The name of a kind of answer, and its arguments.
Kind: TypeAlias = tuple[object, ...]


class SearchOptions(TypedDict, total=False):
    """The keywords that say how a pattern matches. Without any, it is taken literally.

    A literal takes a step for each of its symbols. Any other pattern takes from that to about two passes over the text,
    the more the less selective it is. A call raises `ValueError` for keywords that contradict each other or the index,
    an invalid expression, or a pattern that would match everywhere. It gives an `InputWarning`, once for each reason,
    if a pattern does not occur and looks mistaken.

    Attributes:
        both_strands: Search its reverse complement too. One that is its own occurs twice.
        anchor: Match only at the `"start"` of a document, at its `"end"`, or at `"both"`.
        mismatches: Allow up to this many substituted symbols.
        edits: Allow up to this many substituted, inserted or deleted symbols. Of the stretches that overlap at one
            site, the closest is the hit.
        exact_start, exact_end: Allow no error in this many of the pattern's first or last symbols.
        iupac: Let IUPAC codes in the pattern stand for their bases. An `N` in the text is a mismatch.
        ignore_case: Let a letter match in any case, by Unicode's simple folding.
        mask_n: Let an `N` match nothing, not even an `N`.
        regex: Take the pattern for a regular expression, in the syntax of Rust's `regex` crate. Its matches do not
            overlap. It is not normalized.
    """

    both_strands: bool
    anchor: Anchor | None
    mismatches: int | None
    edits: int | None
    exact_start: int
    exact_end: int
    iupac: bool
    ignore_case: bool
    mask_n: bool
    regex: bool


class MatchedString(NamedTuple):
    """A string of the text that matches a pattern.

    Attributes:
        symbols: The string, as it reads on the pattern's strand.
        distance: Its mismatches or edits.
        hits: How many hits are this string.
    """

    symbols: Symbols
    distance: int
    hits: int


class Queries:
    """Names the arguments of each kind of answer, and the columns of its table."""

    @property
    def dtype(self) -> "np.dtype[np.uint8 | np.uint16 | np.uint32]":
        """The type of a symbol."""
        raise NotImplementedError

    def _ask(self, kind: Kind, patterns: Patterns, options: Mapping[str, object]) -> Numbers:
        raise NotImplementedError

    def _hits(self, names: str, kind: Kind, patterns: Patterns, options: SearchOptions) -> Table:
        hits = self._ask(kind, patterns, options)
        if options.get("mismatches") is not None or options.get("edits") is not None:
            names += " distance"
        return hits.view(columns(names, options.get("both_strands", False)))

    def count(self, pattern: Pattern, **options: "Unpack[SearchOptions]") -> int:
        """How often `pattern` occurs, overlaps included. `SearchOptions` has the keywords."""
        return int(self._ask(("count",), (pattern,), options)[0])

    def count_batch(self, patterns: Patterns, **options: "Unpack[SearchOptions]") -> Numbers:
        """`count` for each pattern, in parallel."""
        return self._ask(("count",), patterns, options)

    def count_by_match(self, pattern: Pattern, **options: "Unpack[SearchOptions]") -> list[MatchedString]:
        """Each distinct string that matches `pattern`, the closest and commonest first. It locates nothing."""
        numbers, strings, start = self._ask(("strings",), (pattern,), options), [], 0
        while start < len(numbers):
            distance, hits, length = numbers[start : start + 3].tolist()
            start += 3 + length
            symbols = numbers[start - length : start].astype(self.dtype)
            strings.append(MatchedString(symbols.tobytes() if symbols.itemsize == 1 else symbols, distance, hits))
        return strings

    def locate_batch(
        self,
        patterns: Patterns,
        *,
        limit: int | None = None,
        sample: int | None = None,
        seed: int = 0,
        **options: "Unpack[SearchOptions]",
    ) -> Table:
        """`Index.locate` for each pattern, in parallel, as one table with a first column `pattern`: its number."""
        return self._hits("pattern document start end", ("hits", True, limit, sample, seed), patterns, options)

    def documents(
        self,
        *patterns: Pattern,
        any: bool = False,
        without: Iterable[Pattern] = (),
        invert: bool = False,
        limit: int | None = None,
        **options: "Unpack[SearchOptions]",
    ) -> Numbers:
        """The numbers of the documents that hold all `patterns`, in order.

        With a document index, the time follows the number of documents that hold the rarest pattern; without one, the
        number of its occurrences. Raises `ValueError` if there is no pattern at all.

        Args:
            patterns: What they must hold. `SearchOptions` has the keywords that say how.
            any: One of the patterns will do.
            without: Patterns that they must not hold.
            invert: Give the other documents instead.
            limit: Stop after this many.
        """
        excluded = _listed(without)
        return self._ask(("documents", any, len(excluded), invert, limit), [*patterns, *excluded], options)

    def count_documents(
        self,
        *patterns: Pattern,
        any: bool = False,
        without: Iterable[Pattern] = (),
        invert: bool = False,
        **options: "Unpack[SearchOptions]",
    ) -> int:
        """How many `documents` there are. For one exact pattern, a document index tells that in constant time."""
        excluded = _listed(without)
        return int(self._ask(("document_count", any, len(excluded), invert), [*patterns, *excluded], options)[0])

    def documents_containing(self, pattern: Pattern, **options: "Unpack[SearchOptions]") -> Table:
        """A table of each `document` that has `pattern`, and the `count` there. It finds every occurrence."""
        return self._ask(("counts_by_document",), (pattern,), options).view(columns("document count"))

    def next_symbols_batch(self, contexts: Patterns, *, top: int | None = None) -> Table:
        """`next_symbols` for each context, in parallel, as a table of `context` (its number), `symbol` and `count`."""
        return self._ask(("next_symbols", top), contexts, {}).view(columns("context symbol count"))

    def scores(self, text: Pattern) -> Table:
        """How well an n-gram model with no bound on n predicts each symbol of `text`, in linear time.

        Returns:
            A row for each symbol: the `context_length` of the longest context before it that occurs, that
            `context_count`, and the `next_count` of the context with the symbol.
        """
        return self._ask(("scores",), (text,), {}).view(columns("context_length context_count next_count"))

    def matching_statistics(self, query: Pattern, *, both_strands: bool = False, mask_n: bool = False) -> Numbers:
        """For each offset of `query`, the length of the longest string that starts there and occurs. Linear time."""
        return self._ask(("matching_statistics",), (query,), _bases(both_strands, mask_n))

    def matching_statistics_batch(
        self, queries: Patterns, *, both_strands: bool = False, mask_n: bool = False
    ) -> Numbers:
        """The `matching_statistics` of all queries end to end, in parallel. A matrix gives a matrix."""
        lengths = self._ask(("matching_statistics",), queries, _bases(both_strands, mask_n))
        # Normalizing can shorten some rows.
        if isinstance(queries, np.ndarray) and queries.ndim == 2 and queries.size == lengths.size:
            return lengths.reshape(queries.shape)
        return lengths

    def super_maximal_matches(
        self,
        query: Pattern,
        min_length: int = 1,
        *,
        positions: int | None = 1,
        both_strands: bool = False,
        mask_n: bool = False,
    ) -> Table:
        """The stretches of `query` that occur and lie in no longer one that does (SMEMs), by their start.

        It takes time linear in the query, and a lookup for each position.

        Args:
            query: A read, or any other text.
            min_length: Leave out shorter matches.
            positions: Give a row for each of up to this many occurrences, or for all if it is `None`. With 0, there is
                one row for each match, of its first three columns.
            both_strands: Search the reverse complement too.
            mask_n: Let an `N` match nothing, not even an `N`.

        Returns:
            A table of `start` and `end` in the query, `count`, `document` and `document_start`; with `both_strands`
            also `strand`, which is 1 or -1.
        """
        matches = self._ask(
            ("super_maximal_matches", False, min_length, positions), (query,), _bases(both_strands, mask_n)
        )
        return matches.view(_match_columns("start end count", positions, both_strands))

    def super_maximal_matches_batch(
        self,
        queries: Patterns,
        min_length: int = 1,
        *,
        positions: int | None = 1,
        both_strands: bool = False,
        mask_n: bool = False,
    ) -> Table:
        """`super_maximal_matches` for each query, far faster than a loop, with a first column `query`: its number."""
        matches = self._ask(
            ("super_maximal_matches", True, min_length, positions), queries, _bases(both_strands, mask_n)
        )
        return matches.view(_match_columns("query start end count", positions, both_strands))

    def overlap(self, queries: Patterns, min_length: int, *, both_strands: bool = False) -> Table:
        """How much of each query occurs: the check of a test set for contamination.

        The time is linear in the queries. They are texts, not paths. For those in a file, pass `wee.read(path)`.

        Returns:
            A row for each query: its `length`, and the symbols `covered` by shared stretches of `min_length` or more.
            Then the `start` and `end` of the longest in the query, and one source: `document` and `document_start`,
            which are -1 if nothing is shared. With `both_strands` also `strand`, which is 1, -1 or then 0.
        """
        overlaps = self._ask(("overlaps", min_length), queries, {"both_strands": both_strands})
        return overlaps.view(columns("length covered start end document document_start", both_strands))

    def sharing_documents(self, queries: Patterns, min_length: int, *, both_strands: bool = False) -> Table:
        """A table of each `query` (its number) and every `document` that shares `min_length` symbols or more with it.

        It costs `overlap`, and a lookup for each place that a query shares. `write_without` takes the second column.
        """
        shared = self._ask(("sharing_documents", min_length), queries, {"both_strands": both_strands})
        return shared.view(columns("query document"))


def _listed(patterns: Any) -> list[Pattern]:
    """A string is one pattern, not one for each of its letters."""
    return [patterns] if isinstance(patterns, str | bytes | bytearray) or is_sequence(patterns) else list(patterns)


def _bases(both_strands: bool, mask_n: bool) -> SearchOptions:
    return {"both_strands": both_strands, "mask_n": mask_n}


def _match_columns(names: str, positions: int | None, both_strands: bool) -> np.dtype[np.void]:
    return columns(names) if positions == 0 else columns(f"{names} document document_start", both_strands)
