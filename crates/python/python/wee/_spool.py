"""Writes data that is in memory to a scratch file, so that it goes through the same reader as any file."""

import contextlib
import importlib
import itertools
import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from wee._foreign import as_document, column_names, is_named, is_sequence
from wee._inputs import InputOptions, text_fields
from wee._types import Path

# The rows of a dataset that are held at a time.
_BATCH = 1000


@contextlib.contextmanager
def as_files(
    inputs: Any, reading: InputOptions, scratch_dir: Path | None, append: bool = False
) -> Iterator[tuple[list[Path], InputOptions, bool]]:
    """The paths that stand for `inputs` in the `with` block, how to read them, and whether they are scratch files."""
    if isinstance(inputs, str | os.PathLike):
        yield [inputs], reading, False
        return
    is_table = column_names(inputs) is not None or hasattr(inputs, "to_pylist") or hasattr(inputs, "with_format")
    if not is_table:
        items = iter([inputs] if is_sequence(inputs) else inputs)
        first = list(itertools.islice(items, 1))
        if not first or isinstance(first[0], str | os.PathLike):
            try:
                yield [*first, *items], reading, False
            except OSError as error:
                if not first or not isinstance(first[0], str) or os.path.exists(first[0]):
                    raise
                raise type(error)(f"{error}; a string is a path, so pass a text as {{'text': ...}}") from None
            return
    with tempfile.TemporaryDirectory(prefix=".wee-", dir=scratch_dir) as folder:
        path = os.path.join(folder, "dataset")
        if is_table:
            _write_table(inputs, reading, path, append)
        elif is_sequence(first[0]):
            _write_sequences(itertools.chain(first, items), path)
        else:
            if is_named(first[0]):
                reading = reading | {"name_field": "document"}
            _write_records(itertools.chain(first, items), reading, path)
        yield [path], reading, True


def columns_read(names: Iterable[str], reading: InputOptions) -> list[str]:
    """The columns that are read. All, if a field is missing: it may be a chat."""
    names, fields = list(names), [*(text_fields(reading) or ["text"]), reading.get("name_field")]
    wanted = [field if field in names else field.partition(".")[0] for field in fields if field]
    return list(dict.fromkeys(wanted)) if set(wanted) <= set(names) else names


def _write_table(table: Any, reading: InputOptions, path: str, append: bool) -> None:
    pa = importlib.import_module("pyarrow")
    if hasattr(table, "with_format"):
        batches = table.with_format("arrow").iter(_BATCH)
    elif column_names(table) is None:
        batches = [pa.table({(text_fields(reading) or ["text"])[0]: table})]
    else:
        batches = pa.table(table).to_batches(_BATCH)
    with contextlib.ExitStack() as stack:
        stream = None
        for batch in batches:
            # An append may read fields that only the index remembers.
            chosen = batch if append else batch.select(columns_read(batch.column_names, reading))
            stream = stream or stack.enter_context(pa.ipc.new_stream(path, chosen.schema))
            stream.write(chosen)
        if stream is None:
            raise ValueError("there is nothing to index: the table has no row")


def _write_sequences(sequences: Iterable[Any], path: str) -> None:
    with open(path, "wb") as file:
        for number, sequence in enumerate(sequences, 1):
            name, description = str(getattr(sequence, "id", number)), getattr(sequence, "description", "")
            header = description if description.startswith(name) else name
            file.write(b">%b\n%b\n" % (" ".join(header.split()).encode(), as_document(sequence)))


def _for_json(value: Any) -> Any:
    plain = as_document(value)
    if isinstance(plain, bytes | bytearray):
        return plain.decode()
    # A column that is not read can hold anything.
    return plain.tolist() if hasattr(plain, "tolist") else None if plain is value else plain


def _write_records(items: Iterable[Any], reading: InputOptions, path: str) -> None:
    field = (text_fields(reading) or ["text"])[0]
    with open(path, "w", encoding="ascii") as file:
        for item in items:
            if isinstance(item, Mapping):
                record = dict(item)
            elif isinstance(item, tuple) and len(item) == 2 and isinstance(item[0], str):
                record = {"document": item[0], field: item[1]}
            else:
                record = {field: item}
            file.write(json.dumps(record, default=_for_json) + "\n")
