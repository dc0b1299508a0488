"""Makes the table of a whole index from the tables of its parts, which come in the order of their documents."""

import numpy as np
from numpy.typing import NDArray

from wee._types import Numbers, Table


def _starts_group(table: Table, *keys: str) -> NDArray[np.bool_]:
    """Whether each row differs in `keys` from the one before."""
    starts: NDArray[np.bool_] = np.arange(len(table)) == 0
    for key in keys:
        starts[1:] |= table[key][1:] != table[key][:-1]
    return starts


def _first_of_each(table: Table, limit: int | None, *keys: str) -> Table:
    """Up to `limit` rows of each run of equal `keys`."""
    if limit is None:
        return table
    rows = np.arange(len(table))
    first_rows = np.maximum.accumulate(np.where(_starts_group(table, *keys), rows, 0))
    kept: Table = table[rows - first_rows < min(limit, len(table))]
    return kept


def hits(tables: list[Table], limit: int | None) -> Table:
    """For `locate_batch`."""
    table = np.concatenate(tables)
    return _first_of_each(table[np.argsort(table["pattern"], kind="stable")], limit, "pattern")


def continuations(tables: list[Table], top: int | None) -> Table:
    """For `next_symbols_batch`. Each table has all symbols, since a rare one there may be frequent in the whole."""
    table = np.concatenate(tables)
    table = table[np.lexsort((table["symbol"], table["context"]))]
    firsts = np.flatnonzero(_starts_group(table, "context", "symbol"))
    counts, table = np.add.reduceat(table["count"], firsts), table[firsts]
    table["count"] = counts
    if top is not None:
        table = table[np.lexsort((-counts, table["context"]))]
    return _first_of_each(table, top, "context")


def _end_before(table: Table) -> Numbers:
    """The greatest `end` among the earlier rows of the same `query`, or a number below zero."""
    offsets = table["query"] * (table["end"].max(initial=0) + 1)
    ends: Numbers = np.maximum.accumulate(np.concatenate([[-1], offsets + table["end"]]))[:-1] - offsets
    return ends


def matches(tables: list[Table], positions: int | None) -> Table:
    """For `super_maximal_matches_batch`. A match that is super-maximal in the whole is so in each part that has it."""
    table = np.concatenate(tables)
    # A part repeats its count in the row of each occurrence.
    shares = table["count"] * np.concatenate([_starts_group(part, "query", "start") for part in tables])
    order = np.lexsort((-table["end"], table["start"], table["query"]))
    table, shares = table[order], shares[order]
    starts = _starts_group(table, "query", "start", "end")
    firsts, groups = np.flatnonzero(starts), np.cumsum(starts) - 1
    table["count"] = np.add.reduceat(shares, firsts)[groups]
    is_outermost = (table["end"] > _end_before(table))[firsts]
    return _first_of_each(table[is_outermost[groups]], 1 if positions == 0 else positions, "query", "start")


def overlaps(tables: list[Table], of_whole: Table) -> Table:
    """For `overlap`, given the super-maximal matches `of_whole` index, with a row each."""
    table = tables[0].copy()
    for other in tables[1:]:
        longer = (other["end"] - other["start"]) - (table["end"] - table["start"])
        is_better = (longer > 0) | (longer == 0) & (other["start"] < table["start"])
        table[is_better] = other[is_better]
    table["covered"] = 0
    np.add.at(
        table["covered"], of_whole["query"], of_whole["end"] - np.maximum(of_whole["start"], _end_before(of_whole))
    )
    return table
