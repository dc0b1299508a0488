"""Files, and how to read them."""

import os
from collections.abc import Sequence
from typing import TypedDict

from wee import _native
from wee._tokenizer import TokenizerLike, as_tokenizer
from wee._types import Format, Paths


class InputOptions(TypedDict, total=False):
    """The keywords that say how to read files. `build` explains them."""

    format: Format
    text_field: str | Sequence[str] | None
    name_field: str | None
    skip_invalid: bool
    separator: int | None
    encoding: str | None
    unpack: bool | None
    tokenizer: TokenizerLike | None
    mask_stray: bool
    drop_gaps: bool
    keep_descriptions: bool


def text_fields(options: InputOptions) -> list[str]:
    """The fields that `text_field` names."""
    fields = options.get("text_field")
    return [fields] if isinstance(fields, str) else list(fields or ())


def native_inputs(paths: Paths, options: InputOptions) -> _native.Inputs:
    """Checks the options, and reads nothing."""
    if unknown := options.keys() - InputOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return _native.Inputs(
        [paths] if isinstance(paths, str | os.PathLike) else list(paths),
        options.get("format", "auto"),
        text_fields(options),
        options.get("name_field"),
        options.get("skip_invalid", False),
        options.get("separator"),
        options.get("encoding"),
        options.get("unpack"),
        as_tokenizer(options.get("tokenizer")),
        options.get("mask_stray", False),
        options.get("drop_gaps", False),
        options.get("keep_descriptions", False),
    )
