"""Tells one document from many, and bytes from tokens."""

import itertools
import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from wee._foreign import as_batch, as_document, column_names, is_named, is_sequence
from wee._tokenizer import Tokenizer

_STRINGS = (str, bytes, bytearray)
_PLAIN = (*_STRINGS, list, np.ndarray)
# The documents that a tokenizer gets at a time.
_BATCH = 1024


class Text(NamedTuple):
    """Documents, with their names unless the text is a single one."""

    documents: list[Any]
    names: Iterable[str] | None

    def width(self) -> int:
        """The bytes of a symbol."""
        return max(map(_width, self.documents))

    def tokenized(self, tokenizer: Tokenizer) -> "Text":
        """The same documents as tokens."""
        if not all(isinstance(document, str) for document in self.documents):
            raise TypeError("a tokenizer takes documents that are str")
        dtype = np.uint16 if tokenizer.greatest_token < 1 << 16 else np.uint32
        batches = (self.documents[start : start + _BATCH] for start in range(0, len(self.documents), _BATCH))
        encoded = itertools.chain.from_iterable(map(tokenizer.encode_batch, batches))
        return Text([np.array(tokens, dtype) for tokens in encoded], self.names)


def _width(document: object) -> int:
    if isinstance(document, _STRINGS):
        return 1
    dtype = getattr(document, "dtype", None)
    return min(dtype.itemsize, 4) if isinstance(dtype, np.dtype) and dtype.kind == "u" else 4


def _numbers() -> Iterator[str]:
    return map(str, itertools.count(1))


def as_text(text: Any) -> Text:
    """What the first argument of `SuffixTree` holds."""
    if isinstance(text, _STRINGS):
        return Text([text], None)
    if is_sequence(text):
        return Text([as_document(text)], None)
    if column_names(text) is not None:
        text = as_batch(text)
    if isinstance(text, memoryview) or hasattr(text, "__array__") and not isinstance(text, Mapping):
        text = np.asarray(text)
        if text.dtype.kind not in "OSTU" and text.ndim != 2:
            return Text([text], None)
    if isinstance(text, set | frozenset) or not isinstance(text, Iterable):
        raise TypeError(f"expected a str, bytes, tokens or a list of documents, not {type(text).__name__}")

    documents = list(text.values() if isinstance(text, Mapping) else text)
    if not documents:
        raise ValueError("there is no document to index")
    first, names = documents[0], _numbers()
    if isinstance(text, Mapping):
        names = map(str, text)
    elif isinstance(first, numbers.Number):
        return Text([documents], None)
    elif is_named(first):
        names, documents = iter([name for name, _ in documents]), [symbols for _, symbols in documents]
    elif is_sequence(first) and hasattr(first, "id"):
        names = iter([record.id for record in documents])
    return Text([it if isinstance(it, _PLAIN) else as_document(it) for it in documents], names)
