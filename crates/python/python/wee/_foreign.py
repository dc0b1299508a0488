"""Makes strings, lists and arrays of other libraries' objects. They are told by their methods, so none is imported."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np


def is_sequence(item: object) -> bool:
    """Whether it is a `Seq` or a `SeqRecord` of Biopython."""
    return hasattr(item, "reverse_complement")


def is_named(item: object) -> bool:
    """Whether it is a pair of a name and a document, as `read` gives."""
    return isinstance(item, tuple) and len(item) == 2 and isinstance(item[0], str) and not isinstance(item[1], str)


def column_names(table: Any) -> list[Any] | None:
    """Those of a table of Arrow or pandas, or of a Hugging Face dataset. `None` for anything else."""
    names = getattr(table, "column_names", None)
    names = getattr(table, "columns", None) if names is None else names
    if isinstance(names, Mapping):
        raise TypeError(f"this holds several datasets: pick one of {list(names)}")
    return None if names is None else list(names)


def _without_text(what: str, names: Any) -> TypeError:
    return TypeError(f"{what} has no column 'text': pass the one of {list(names)} that holds the texts")


def as_document(item: Any) -> Any:
    """The text or the tokens of a sequence, a record, a value of Arrow or a generator. Anything else as it is."""
    if is_sequence(item):
        return bytes(getattr(item, "seq", item))
    if hasattr(item, "as_py"):
        return as_document(item.as_py())
    if isinstance(item, Mapping):
        if "text" not in item:
            raise _without_text("a record", item)
        return as_document(item["text"])
    return list(item) if isinstance(item, Iterator) else item


def as_batch(items: Any) -> Any:
    """The column `text` of a table, and an array of Arrow as a list. Anything else as it is."""
    if is_sequence(items):
        raise TypeError(f"expected a list of patterns, not {type(items).__name__}")
    names = column_names(items)
    if names is not None and "text" in names:
        items = items["text"]
    elif names is not None and not (hasattr(items, "__array__") and np.asarray(items).dtype.kind in "iu"):
        raise _without_text("the table", names)
    return items.to_pylist() if hasattr(items, "type") and hasattr(items, "to_pylist") else items
