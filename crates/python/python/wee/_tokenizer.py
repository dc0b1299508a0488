"""Hugging Face tokenizers, as an index records and uses them."""

import functools
import importlib
import json
import os
from collections.abc import Sequence
from typing import Any, TypeAlias

from wee._types import Integers

# A `Tokenizer`, or whatever makes one.
TokenizerLike: TypeAlias = object


def _library() -> Any:
    try:
        return importlib.import_module("tokenizers")
    except ImportError as error:
        raise ImportError("a tokenizer needs the package tokenizers: pip install 'wee-index[tokenizers]'") from error


class Tokenizer:
    """A Hugging Face tokenizer that pads nothing, cuts nothing off and adds no special token.

    `source` is a `tokenizers.Tokenizer`, a fast tokenizer of `transformers`, the path of a `tokenizer.json`, or the name
    of a model on the Hugging Face Hub. An object that is passed in is copied, and stays as it is.

    Attributes:
        definition: The contents of its `tokenizer.json`, which an index records.
    """

    definition: str

    def __init__(self, source: TokenizerLike) -> None:
        kind = _library().Tokenizer
        if isinstance(source, os.PathLike) or isinstance(source, str) and source.endswith(".json"):
            with open(source, encoding="utf-8") as file:
                source = kind.from_str(file.read())
        elif isinstance(source, str):
            source = kind.from_pretrained(source)
        loaded: Any = getattr(source, "backend_tokenizer", source)
        if not hasattr(loaded, "to_str"):
            raise TypeError(f"expected a tokenizers.Tokenizer, a path or a name, not {type(source).__name__}")
        # In one spelling, since an index that grows compares definitions.
        fields = json.loads(loaded.to_str()) | {"padding": None, "truncation": None}
        self._load(json.dumps(fields, ensure_ascii=False, separators=(",", ":")))

    def _load(self, definition: str) -> None:
        loaded = _library().Tokenizer.from_str(definition)
        self.definition = definition
        # From version 1.0 on, a tokenizer is compiled before it encodes.
        self._backend = loaded.compile() if hasattr(loaded, "compile") else loaded

    def __reduce__(self) -> tuple[Any, ...]:
        return recorded, (self.definition,)

    @functools.cached_property
    def greatest_token(self) -> int:
        """The greatest token of the vocabulary."""
        return int(max(self._backend.get_vocab().values(), default=0))

    def encode(self, text: str) -> list[int]:
        """The tokens of `text`."""
        tokens: list[int] = self._backend.encode(text, add_special_tokens=False).ids
        return tokens

    def encode_batch(self, texts: Sequence[str]) -> list[list[int]]:
        """The tokens of each text."""
        encode = getattr(self._backend, "encode_batch_fast", self._backend.encode_batch)
        return [encoding.ids for encoding in encode(list(texts), add_special_tokens=False)]

    def decode(self, tokens: Integers) -> str:
        """The text of `tokens`, special ones included."""
        return str(self._backend.decode([int(token) for token in tokens], skip_special_tokens=False))


def as_tokenizer(source: TokenizerLike | None) -> Tokenizer | None:
    """What the argument `tokenizer` asks for."""
    return source if source is None or isinstance(source, Tokenizer) else Tokenizer(source)


@functools.lru_cache(maxsize=4)
def recorded(definition: str | None) -> Tokenizer:
    """The tokenizer of an index, for a query that came as text."""
    if definition is None:
        raise TypeError("the index holds tokens and records no tokenizer: pass tokens, or build it with tokenizer=")
    version, tokenizer = _library().__version__, Tokenizer.__new__(Tokenizer)
    try:
        tokenizer._load(definition)
    except Exception as error:  # Before version 1.0, tokenizers raises nothing more specific.
        raise ValueError(f"tokenizers {version} cannot load the index's tokenizer, so upgrade it: {error}") from error
    return tokenizer
