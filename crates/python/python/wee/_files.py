"""From files to an index, or to documents."""

import functools
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from wee import _native
from wee._index import Index
from wee._inputs import InputOptions, native_inputs
from wee._spool import as_files
from wee._tokenizer import TokenizerLike
from wee._types import Data, Format, Path, Paths, Profile, Progress, Size, Symbols
from wee._warnings import log_profile, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack


def build(
    inputs: Paths | Data,
    output: Path,
    *,
    profile: Profile | None = None,
    shard_size: Size | None = None,
    append: bool = False,
    force: bool = False,
    document_index: bool = False,
    normalize: bool = False,
    format: Format = "auto",
    text_field: str | Sequence[str] | None = None,
    name_field: str | None = None,
    skip_invalid: bool = False,
    separator: int | None = None,
    encoding: str | None = None,
    unpack: bool | None = None,
    tokenizer: TokenizerLike | None = None,
    mask_stray: bool = False,
    drop_gaps: bool = False,
    keep_descriptions: bool = False,
    memory: Size | None = None,
    scratch_dir: Path | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Index:
    """Indexes files as `wee build` does, and opens the result. An old index is replaced only by a whole new one.

    It takes time linear in the inputs, and stays within `memory`.

    Args:
        inputs: Files or folders. gzip, bzip2, zstd, xz and tar are unpacked. Or data, which goes through a scratch file:
            a Hugging Face dataset, a table or array of Arrow, a data frame, or an iterable of dicts, of lists of tokens,
            of Biopython's sequences, or of what `read` gives. A `str` is always a path.
        output: Where to save the index.
        profile: The trade between space and query time. It changes no answer. By default the text of each shard chooses
            `"repetitive"` if that is smaller, and otherwise `"balanced"`; the logger `wee` says which and why, at the
            level `INFO`. An append keeps a profile that was named for the last shard.
        shard_size: Make a folder of shards with at most this many bytes of text each, or a size such as `"500M"`. The
            memory then follows one shard, and a build that was stopped resumes.
        append: Add the documents to the folder `output` as new shards, with its tokenizer if it has one. The options of
            reading that are left out are those of the first build.
        force: Replace `output` even if it is no index, or build in a folder that holds other files.
        document_index: Store up to 4.5 bits a symbol, so that `documents` and `count_documents` need not visit every
            occurrence. An append follows the index.
        normalize: Index text with ASCII letters in lower case, no ASCII punctuation, and one space for each run of white
            space. Patterns and queries are then treated alike, and offsets count in that text. An append follows the
            index.
        format: What the inputs hold. By default, their content and extensions tell.
        text_field: The field or column of the text or of a list of tokens, in place of `text`. `a.b` is `b` in `a`.
            Several are joined, with a line feed between texts. So are the messages of a chat.
        name_field: The field or column that names a document, in place of its number from 1.
        skip_invalid: Leave out records that give no document, with one `InputWarning`. The others keep their names.
        separator: Cut tokens into documents at this token, and drop it.
        encoding: That of text without a byte-order mark, such as `"windows-1252"`. `"bytes"` takes it as it is.
        unpack: Whether to unpack files. By default all are, except bzip2 and tar under `format="raw"`.
        tokenizer: Index the tokens of the text, and take later patterns as text; see `Tokenizer`.
        mask_stray: Read a character that cannot be part of a sequence as `N`, or as `X` in a protein.
        drop_gaps: Drop `-` and `.`, the gaps of aligned sequences.
        keep_descriptions: Name a sequence by its whole header, not the first word.
        memory: The most bytes to use, or a size such as `"8G"`. The default is what the machine allows.
        scratch_dir: Where to put what does not fit in memory. The default is beside `output`.
        threads: How many threads to use, in place of what `set_threads` says.
        progress: `True` shows a line on standard error, and `False` none. By default one appears after a second, in a
            terminal or a notebook. A function is called with the stage, the work done in it, and all its work or 0.

    Raises:
        ValueError: If an input is invalid, the options contradict it, or `output` would replace something else.
        MemoryError: If the build does not fit in `memory`.
        OSError: If a file cannot be read or written.
    """
    if append and tokenizer is None:
        tokenizer = tokenizer_to_append_with(output)
    reading = InputOptions(
        format=format,
        text_field=text_field,
        name_field=name_field,
        skip_invalid=skip_invalid,
        separator=separator,
        encoding=encoding,
        unpack=unpack,
        tokenizer=tokenizer,
        mask_stray=mask_stray,
        drop_gaps=drop_gaps,
        keep_descriptions=keep_descriptions,
    )
    options = functools.partial(
        _native.BuildOptions,
        profile=profile,
        shard_size=shard_size,
        append=append,
        force=force,
        document_index=document_index,
        normalize=normalize,
        memory=memory,
        scratch_dir=scratch_dir,
        threads=threads,
    )
    # A bad option is refused before a generator is used up.
    options()
    beside_output = os.path.dirname(os.path.abspath(output))
    with as_files(inputs, reading, scratch_dir or beside_output, append) as (paths, reading, are_scratch):
        _native.build(native_inputs(paths, reading), output, options(omit_files=are_scratch), progress)
    return open_and_advise(output, profile)


def open_and_advise(output: Path, profile: Profile | None) -> Index:
    """Opens what was just built, and warns if another profile would be much smaller."""
    index = Index(output)
    if profile is None:
        log_profile(index._engine)
    if advice := index._engine.profile_advice():
        warn(advice)
    return index


def tokenizer_to_append_with(folder: Path) -> TokenizerLike | None:
    """That of the index in `folder`. If there is no index, the build will say so."""
    return Index(folder).tokenizer if os.path.exists(os.path.join(folder, "manifest.json")) else None


def read(
    inputs: Paths | Data, *, progress: Progress = None, **options: "Unpack[InputOptions]"
) -> list[tuple[str, Symbols]]:
    """The name and the symbols of each document that `build` would index, such as reads to match or a test set.

    It holds them all in memory. The errors are those of `build`.
    """
    with as_files(inputs, options, None) as (paths, reading, _):
        return _native.read(native_inputs(paths, reading), progress)
