"""Files, and how to read them."""

import os
from typing import TypedDict

from wee import _native
from wee._tokenizer import TokenizerLike, as_tokenizer
from wee._types import Format, Paths


class InputOptions(TypedDict, total=False):
    """The keywords that say how to read files. `build` explains them."""

    format: Format
    text_field: str | None
    name_field: str | None
    skip_invalid: bool
    separator: int | None
    encoding: str | None
    unpack: bool | None
    tokenizer: TokenizerLike | None


def native_inputs(paths: Paths, options: InputOptions) -> _native.Inputs:
    """Checks the options, and reads nothing."""
    if unknown := options.keys() - InputOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return _native.Inputs(
        [paths] if isinstance(paths, str | os.PathLike) else list(paths),
        options.get("format", "auto"),
        options.get("text_field"),
        options.get("name_field"),
        options.get("skip_invalid", False),
        options.get("separator"),
        options.get("encoding"),
        options.get("unpack"),
        as_tokenizer(options.get("tokenizer")),
    )
