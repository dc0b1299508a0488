"""The types of arguments and results."""

import functools
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, Protocol, SupportsBytes, TypeAlias

import numpy as np
from numpy.typing import NDArray


class ArrowTable(Protocol):
    """A table of Arrow, or of any library that can give one."""

    def __arrow_c_stream__(self) -> object: ...


Integers: TypeAlias = Sequence[int] | NDArray[np.integer[Any]]
Pattern: TypeAlias = str | bytes | Integers | SupportsBytes
# A pattern with a name or with other fields.
Record: TypeAlias = tuple[str, bytes | Integers] | Mapping[str, Any]
Data: TypeAlias = Iterable[Pattern | Record] | ArrowTable
Patterns: TypeAlias = Iterable[Pattern | Record] | NDArray[np.integer[Any]]
Tokens: TypeAlias = NDArray[np.unsignedinteger[Any]]
Symbols: TypeAlias = bytes | Tokens
Numbers: TypeAlias = NDArray[np.int64]
Buffer: TypeAlias = NDArray[np.uint8]
Table: TypeAlias = NDArray[np.void]

Anchor: TypeAlias = Literal["start", "end", "both"]
Profile: TypeAlias = Literal["small", "balanced", "fast", "repetitive"]
Format: TypeAlias = Literal[
    "auto",
    "raw",
    "lines",
    "fasta",
    "fastq",
    "jsonl",
    "parquet",
    "arrow",
    "u16",
    "u32",
    "csv",
    "tsv",
    "json",
    "genbank",
    "embl",
    "sam",
    "wet",
]
Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Size: TypeAlias = int | str
Progress: TypeAlias = bool | Callable[[str, int, int], object] | None


@functools.cache
def columns(names: str, both_strands: bool = False) -> np.dtype[np.void]:
    """The type of a table's rows, through which the native module's flat numbers are viewed."""
    return np.dtype([(name, np.int64) for name in names.split() + ["strand"] * bool(both_strands)])
