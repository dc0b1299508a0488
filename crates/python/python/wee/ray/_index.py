"""An index whose shards are spread over actors."""

import bisect
import itertools
import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import ray

import wee
from wee import _native
from wee._foreign import as_batch
from wee._queries import Kind, Queries, SearchOptions
from wee._types import Numbers, Path, Pattern, Patterns, Symbols, Table, Tokens
from wee._warnings import warn
from wee.ray._repeats import path_of
from wee.ray._tasks import with_warnings

if TYPE_CHECKING:
    from typing_extensions import Unpack

# How often a query is sent again when its actor has been lost.
_RETRIES = 3


class _Server:
    """Some consecutive shards. They are opened by the first call, so that a fault is the error of that call."""

    def __init__(self, source: _native.Snapshot | str, shards: range, verify: bool) -> None:
        self._source, self._shards, self._verify = source, shards, verify
        self._opened: dict[range, wee.Index] = {}

    def _open(self, shards: range, verify: bool) -> wee.Index:
        if shards not in self._opened and isinstance(self._source, _native.Snapshot):
            self._opened[shards] = wee.Index._of(self._source.open(shards.start, shards.stop, verify))
        elif shards not in self._opened:
            self._opened[shards] = wee.open(str(self._source), verify=verify)
        return self._opened[shards]

    def call(self, name: str, /, *arguments: Any, **options: Any) -> Any:
        member = getattr(self._open(self._shards, self._verify), name)
        return member(*arguments, **options) if callable(member) else member

    def within_region(self, shards: range, *arguments: Any) -> tuple[tuple[int, int, int], list[str]]:
        """What a name means can depend on every other name, so it is looked up in all `shards`."""
        return with_warnings(self._open(shards, False)._within_region, *arguments)


_RemoteServer: Any = ray.remote(_Server)


def _sendable(patterns: Patterns) -> Any:
    """Generators and tables as lists. Whatever is no batch is left for the actors to refuse."""
    batch = as_batch(patterns)
    is_lazy = isinstance(batch, Iterable) and not isinstance(batch, str | bytes | np.ndarray)
    return [list(it) if isinstance(it, Iterator) else it for it in batch] if is_lazy else batch


class Index(Queries):
    """A saved index on a cluster. It is what `wee.ray.open` returns, and takes the same arguments.

    Each method answers as that of `wee.Index` does. A call visits every actor and takes a millisecond or more, so ask
    in batches. Where `wee.Index` picks any occurrences, this may pick others. It can be passed to tasks.

    Attributes:
        symbol_count: The number of symbols in all documents.
        document_count: The number of documents.
        shard_count: The number of shards.
    """

    symbol_count: int
    document_count: int
    shard_count: int

    def __init__(self, index: Path | wee.Index, *, actors: int | None = None, verify: bool = False) -> None:
        if actors is not None and operator.index(actors) < 1:
            raise ValueError("actors must be at least 1")
        path = path_of(index)
        snapshot = _native.Snapshot(path) if os.path.isdir(path) else None
        self.shard_count = len(snapshot.text_bytes) if snapshot else 1
        if not ray.is_initialized():
            ray.init()
        nodes: Any = ray.nodes
        count = min(actors or sum(node["Alive"] for node in nodes()), self.shard_count)
        # An idle actor must not keep a core from tasks.
        server = _RemoteServer.options(
            num_cpus=0, scheduling_strategy="SPREAD", max_restarts=-1, max_task_retries=_RETRIES
        )
        bounds = itertools.pairwise(self.shard_count * number // count for number in range(count + 1))
        self._servers = [server.remote(snapshot or path, range(*shards), verify) for shards in bounds]
        self._firsts = [0, *itertools.accumulate(self._call_all("document_count"))]
        self.symbol_count, self.document_count = sum(self._call_all("symbol_count")), self._firsts[-1]
        self._dtype: np.dtype[np.uint8 | np.uint16 | np.uint32] = self._call_all("dtype")[0]

    def __repr__(self) -> str:
        return (
            f"<wee.ray.Index: {self.symbol_count} symbols in {self.shard_count} shards on {len(self._servers)} actors>"
        )

    def __enter__(self) -> "Index":  # noqa: PYI034
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the actors. That also happens when the last reference to the index is gone."""
        while self._servers:
            ray.kill(self._servers.pop())

    def _open_servers(self) -> list[Any]:
        if not self._servers:
            raise ValueError("the index is closed")
        return self._servers

    def _call_all(self, name: str, **arguments: Any) -> list[Any]:
        return list(ray.get([server.call.remote(name, **arguments) for server in self._open_servers()]))

    def _call_owner(self, name: str, document: int, *arguments: Any) -> Any:
        if not 0 <= operator.index(document) < self.document_count:
            raise IndexError(f"document {document} is out of range(0, {self.document_count})")
        server = self._open_servers()[bisect.bisect_right(self._firsts, document) - 1]
        return ray.get(server.call.remote(name, document, *arguments))

    def document_name(self, document: int) -> str:
        """The name of a document."""
        return str(self._call_owner("document_name", document))

    def extract(self, document: int | str = 0, start: int = 0, end: int | None = None) -> Symbols:
        """The symbols of a document from `start` to `end`. For a name or a region, one actor reads all names."""
        if isinstance(document, str):
            found = self._open_servers()[0].within_region.remote(range(self.shard_count), document, start, end)
            (document, start, end), messages = ray.get(found)
            for message in messages:
                warn(message)
        symbols: Symbols = self._call_owner("extract", document, start, end)
        return symbols

    @property
    def dtype(self) -> "np.dtype[np.uint8 | np.uint16 | np.uint32]":
        """The type of a symbol."""
        return self._dtype

    def _ask(self, kind: Kind, patterns: Patterns, options: Mapping[str, object]) -> Numbers:
        # The patterns are stored once, and not sent with each call.
        parts = self._call_all("_ask_in_part", kind=kind, options=options, patterns=ray.put(_sendable(patterns)))
        return _native.merge(kind, parts, options)

    def locate(
        self,
        pattern: Pattern,
        *,
        limit: int | None = None,
        sample: int | None = None,
        seed: int = 0,
        **options: "Unpack[SearchOptions]",
    ) -> Table:
        """Where `pattern` occurs, as a table of `document`, `start` and `end`."""
        return self._hits("document start end", ("hits", False, limit, sample, seed), (pattern,), options)

    def next_symbols(self, context: Pattern, *, top: int | None = None) -> tuple[Tokens, Numbers]:
        """The symbols that follow `context`, and how often each does."""
        table = self.next_symbols_batch([context], top=top)
        return table["symbol"].astype(self._dtype), table["count"].copy()

    def longest_occurring_suffix(self, context: Pattern) -> Symbols:
        """The longest suffix of `context` that occurs."""
        symbols: Symbols = ray.get(self._open_servers()[0].call.remote("encode", context))
        return symbols[len(symbols) - int(self._ask(("longest_occurring_suffix",), (symbols,), {})[0]) :]


def open(index: Path | wee.Index, *, actors: int | None = None, verify: bool = False) -> Index:
    """Spreads the shards of an index over actors. An actor that is lost starts again on another node.

    Args:
        index: An index, or its path.
        actors: How many; by default one for each node. Each maps its shards, and answers a batch on all cores.
        verify: Check all shards for damage.

    Raises:
        InvalidIndexError, OSError: As `wee.open` does.
    """
    return Index(index, actors=actors, verify=verify)
