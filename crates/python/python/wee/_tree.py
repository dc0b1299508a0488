"""One suffix tree: its nodes, its arrays, and the algorithms that need all of the text in one."""

from collections.abc import Iterable, Mapping
from typing import Literal

from wee import _drawing, _native
from wee._documents import as_text
from wee._native import Node
from wee._searchable import Searchable
from wee._tokenizer import TokenizerLike, as_tokenizer
from wee._types import Data, Integers, Numbers, Path, Pattern, Profile, Progress, Size, Table, columns
from wee._warnings import log_profile

_SUBSTRINGS = columns("position length count row")


class SuffixTree(Searchable):
    """A compressed suffix tree. It replaces its text, and takes a few bits a symbol.

    A `str` is indexed as UTF-8, so positions and lengths count its bytes; `char_offsets` gives characters.

    Each document ends in a terminator, which no match crosses. *Positions* run through all documents and their
    terminators, so in a single document they are offsets. A *row* is an index into the suffix array.

    >>> tree = SuffixTree("mississippi", profile="fast")
    >>> node = tree.find("iss")
    >>> node.string_depth, node.positions.tolist(), node.suffix_link == tree.find("ssi")
    (4, [4, 1], True)

    Args:
        text: One document: a `str`, `bytes`, or a sequence or array of tokens. Or many: an iterable of those, a matrix
            with one in each row, a mapping from their names, or any other batch of patterns. Arrays of `uint8` count as
            bytes and those of `uint16` keep their type; other tokens become `uint32`.
        profile: The trade between space and query time. It changes no answer. By default the text chooses, as in `build`.
        tokenizer: Index the tokens of each `str`, and take later patterns as text; see `Tokenizer`.
        sample_rate: The distance between the positions that are stored, in place of the profile's.
        tree_depths: Store 4 to 6 bits a symbol, so that `Node.tree_depth` need not climb.
        node_ids: Store a bit a symbol, so that `Node.id` and `node_count` need not walk the tree.
        document_index, memory, threads, progress: As for `build`.
        scratch_dir: Where to put what does not fit in memory. The default is the temporary folder.

    Raises:
        MemoryError: If the build does not fit in `memory`.
    """

    def __init__(
        self,
        text: Pattern | Data | Mapping[str, Pattern],
        *,
        profile: Profile | None = None,
        tokenizer: TokenizerLike | None = None,
        sample_rate: int | None = None,
        tree_depths: bool = False,
        node_ids: bool = False,
        document_index: bool = False,
        memory: Size | None = None,
        scratch_dir: Path | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        tokenizer = as_tokenizer(tokenizer)
        parts = _native.TreeOptions(sample_rate, tree_depths, node_ids, document_index, tokenizer)
        options = _native.BuildOptions(profile=profile, memory=memory, scratch_dir=scratch_dir, threads=threads)
        given = as_text(text) if tokenizer is None else as_text(text).tokenized(tokenizer)
        documents = given.documents[0] if given.names is None else zip(given.names, given.documents, strict=False)
        self._engine = _native.build_tree(documents, given.names is None, given.width(), parts, options, progress)
        if profile is None:
            log_profile(self._engine)

    @classmethod
    def load(cls, path: Path) -> "SuffixTree":
        """Reads a saved tree into memory, and checks all of it. `open(path).tree` maps the file instead."""
        return cls._of(_native.load(path))

    def save(self, path: Path) -> None:
        """Saves it for `load`, `open` and the `wee` program. A file at `path` is replaced only by a whole new one."""
        self._engine.save(path)

    def _repr_svg_(self) -> str | None:
        return _drawing.svg(self.root) if self.leaf_count <= _drawing.MOST_LEAVES else None

    @property
    def root(self) -> Node:
        """The root."""
        return _native.root(self._engine)

    @property
    def leaf_count(self) -> int:
        """The number of leaves, of rows and of positions: one for each symbol and each terminator."""
        return self.symbol_count + self.document_count

    @property
    def node_count(self) -> int:
        """The number of nodes, leaves included. It walks the tree, unless that was built with `node_ids=True`."""
        return _native.node_count(self._engine)

    def find(self, pattern: Pattern) -> Node | None:
        """The highest node whose label starts with `pattern`, or `None` if that does not occur."""
        return _native.find(self._engine, pattern)

    def locate(self, pattern: Pattern, *, limit: int | None = None) -> Numbers:
        """The positions of `pattern` in the order of rows, at most `limit` of them. In a `str`, they count UTF-8 bytes.

        It costs a lookup for each. For a pattern that is not literal, or a sample, use `locate_batch`.
        """
        return _native.find_positions(self._engine, pattern, limit)

    def location(self, position: int) -> tuple[int, int]:
        """The document that has `position`, and the offset in it."""
        return _native.location(self._engine, position)

    def locations(self, positions: Integers) -> Table:
        """A table of the `document` and the `offset` of each position."""
        return _native.locations(self._engine, positions).view(columns("document offset"))

    def find_substring(self, start: int, end: int) -> Node | None:
        """What `find` gives for the symbols between two positions, in time independent of their number.

        It is `None` if they hold a terminator.
        """
        return _native.find_substring(self._engine, start, end)

    def leaf(self, row: int) -> Node:
        """The leaf of a row."""
        return _native.leaf(self._engine, row)

    def leaf_at(self, position: int) -> Node:
        """The leaf of the suffix that starts at `position`."""
        return _native.leaf_at(self._engine, position)

    def node(self, row: int, count: int) -> Node:
        """The node of the `count` leaves from `row` on, as tables give them. Raises `ValueError` if there is none."""
        return _native.node_of_rows(self._engine, row, count)

    def node_by_id(self, id: int) -> Node:
        """The inverse of `Node.id`, at the same cost."""
        return _native.node_by_id(self._engine, id)

    def nodes(self, top: Node | None = None, *, min_count: int = 1, max_depth: int | None = None) -> Table:
        """The nodes in preorder, as a table of their first `row`, their `count` of leaves, and their `string_depth`.

        Args:
            top: List only this node's subtree.
            min_count: Leave out nodes with fewer leaves, without visiting them all.
            max_depth: Likewise those of a greater string depth.
        """
        walked = _native.walk(self._engine, self.root if top is None else top, min_count, max_depth)
        return walked.view(columns("row count string_depth"))

    def lca(self, a: Node, b: Node) -> Node:
        """The lowest common ancestor. Raises `ValueError` for a node of another tree."""
        return _native.lca(self._engine, a, b)

    def parent_batch(self, nodes: Iterable[Node]) -> list[Node | None]:
        """`Node.parent` of each node. A batch waits for the memory of many nodes at once, and so beats a loop."""
        return _native.parent_batch(self._engine, nodes)

    def first_child_batch(self, nodes: Iterable[Node]) -> list[Node | None]:
        """`Node.first_child` of each node."""
        return _native.first_child_batch(self._engine, nodes)

    def suffix_link_batch(self, nodes: Iterable[Node]) -> list[Node | None]:
        """`Node.suffix_link` of each node."""
        return _native.suffix_link_batch(self._engine, nodes)

    def string_depth_batch(self, nodes: Iterable[Node]) -> Numbers:
        """`Node.string_depth` of each node."""
        return _native.string_depth_batch(self._engine, nodes)

    def child_batch(self, nodes: Iterable[Node], symbols: Iterable[int | str | bytes]) -> list[Node | None]:
        """`Node.child` of each node, with the symbol at the same index. Raises `ValueError` if their numbers differ."""
        return _native.child_batch(self._engine, nodes, symbols)

    def weiner_link_batch(self, nodes: Iterable[Node], symbols: Iterable[int | str | bytes]) -> list[Node | None]:
        """`Node.weiner_link` of each node, with symbols as in `child_batch`."""
        return _native.weiner_link_batch(self._engine, nodes, symbols)

    def lca_batch(self, a: Iterable[Node], b: Iterable[Node]) -> list[Node]:
        """`lca` of the two nodes at each index. Raises `ValueError` if their numbers differ."""
        return _native.lca_batch(self._engine, a, b)

    def lce(self, a: int, b: int) -> int:
        """The longest common extension: how many symbols match from two positions on."""
        return _native.lce(self._engine, a, b)

    def lcp(self, row: int) -> int:
        """The length of the common prefix of the suffixes of `row - 1` and `row`; zero for row 0."""
        return _native.lcp(self._engine, row)

    def lcp_array(self, rows: Integers | None = None) -> Numbers:
        """`lcp` for each of `rows`, or for all."""
        return _native.lcp_array(self._engine, rows)

    def suffix_array(self, rows: Integers | None = None) -> Numbers:
        """The position of each of `rows`, or of all."""
        return _native.suffix_array(self._engine, rows)

    def maximal_matches(
        self, query: Pattern, min_length: int, *, unique: Literal["text", "both"] | None = None
    ) -> Table:
        """Every pair of equal stretches of `query` and of the text that can be lengthened at neither end (MEMs).

        Args:
            query: Another genome, or any other text.
            min_length: Leave out shorter matches.
            unique: Keep only those whose string occurs once in the `"text"`, or once in `"both"` (MUMs).

        Returns:
            A table of `query_offset`, `position` and `length`, by query offset.
        """
        matches = _native.maximal_matches(self._engine, query, min_length, unique)
        return matches.view(columns("query_offset position length"))

    def maximal_repeats(self, min_length: int) -> Table:
        """The strings that occur twice or more, and lose an occurrence if lengthened at either end.

        Returns:
            A table of one `position`, the `length`, the `count` and the first `row` of each. `node(row, count)` has
            its label and all its positions.
        """
        return _native.maximal_repeats(self._engine, min_length).view(_SUBSTRINGS)

    def longest_repeats(self) -> Table:
        """The longest strings that occur twice or more, all that tie, in the table of `maximal_repeats`."""
        return _native.longest_repeats(self._engine).view(_SUBSTRINGS)

    def longest_common_substrings(self, min_documents: int | None = None) -> Table:
        """The longest strings that occur in `min_documents` documents, or in all, in the table of `maximal_repeats`."""
        wanted = self.document_count if min_documents is None else min_documents
        return _native.longest_common_substrings(self._engine, wanted).view(_SUBSTRINGS)

    def top_repeats(self, count: int, min_length: int = 1) -> Table:
        """The `count` maximal repeats that cover the most text, the greatest first.

        Returns:
            A table of one `position`, the `length` and the `count` of each, and the symbols `covered` by it.
        """
        return _native.top_repeats(self._engine, count, min_length).view(columns("position length count covered"))
