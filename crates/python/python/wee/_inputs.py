"""Files, and how to read them."""

import os
from collections.abc import Iterable, Sequence
from typing import TypedDict

from wee import _native
from wee._tokenizer import TokenizerLike, as_tokenizer
from wee._types import Format, Path, Paths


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


def listed_paths(paths: Paths) -> list[Path]:
    """A string is one path, not one for each of its letters."""
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def listed_names(names: str | Iterable[str] | None) -> list[str]:
    """Likewise for names."""
    return [names] if isinstance(names, str) else [] if names is None else list(names)


def text_fields(options: InputOptions) -> list[str]:
    """The fields that `text_field` names."""
    return listed_names(options.get("text_field"))


def native_inputs(paths: Paths, options: InputOptions) -> _native.Inputs:
    """Checks the options, and reads nothing."""
    if unknown := options.keys() - InputOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return _native.Inputs(
        listed_paths(paths),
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
