"""Writes the test files of this folder with the libraries that users write theirs with.

Needs numpy, pyarrow and datasets. Megatron itself needs PyTorch, so its files are packed here by its layout.
"""

import bz2
import io
import lzma
import shutil
import struct
import tarfile
from pathlib import Path

import datasets
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent
TEXTS = ["fig", "", "café au lait, and a fig", "fig"]
TOKENS = [464, 3290, 7, 464, 3290, 50256]
LISTS = [TOKENS[:3], [], TOKENS[3:], [7]]


def table() -> pa.Table:
    return pa.table(
        {
            "id": pa.array([10, 20, 30, 2**32 - 1], pa.uint32()),
            "text": TEXTS,
            "large": pa.array(TEXTS, pa.large_string()),
            "view": pa.array(TEXTS, pa.string_view()),
            "coded": pa.array(TEXTS).dictionary_encode(),
            "meta": [{"url": f"u{row}", "body": text} for row, text in enumerate(TEXTS)],
            "holes": ["a", None, "c", None],
            "input_ids": pa.array(LISTS, pa.list_(pa.int32())),
            "short": pa.array(LISTS, pa.large_list(pa.uint16())),
            "pairs": pa.array([[1, 70000], [3, 4], [5, 6], [7, 8]], pa.list_(pa.int64(), 2)),
            "labels": [None, [1, None], [-100], [9]],
            "score": [0.5] * 4,
            "day": pa.array([1, 2, 3, 4], pa.date32()),
        }
    )


def write_parquet() -> None:
    brief = {"store_schema": False, "write_statistics": False}
    pq.write_table(table(), HERE / "table.parquet", row_group_size=3, **brief)
    pq.write_table(pa.table({"text": ["fig"] * 1000}), HERE / "figs.parquet", row_group_size=300, **brief)
    texts = table().select(["text"])
    for codec in ["none", "gzip", "brotli", "lz4", "zstd"]:
        pq.write_table(texts, HERE / f"{codec}.parquet", compression=codec, write_page_checksum=True, **brief)
    delta = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY", "data_page_version": "2.0"}
    pq.write_table(texts, HERE / "delta.parquet", **delta, **brief)
    long = pa.table({"text": ["a" * 1_000_000] * 40})
    for name, rows in [("long-page", 40), ("many-pages", 1)]:
        pages = {"use_dictionary": False, "write_batch_size": rows, "data_page_size": rows * 1_000_000}
        pq.write_table(long, HERE / f"{name}.parquet", compression="zstd", **pages, **brief)


def write_arrow() -> None:
    texts = table().select(["text"])
    for name, new, data, codec in [
        ("table.arrows", pa.ipc.new_stream, table(), None),
        ("table.feather", pa.ipc.new_file, table(), "lz4"),
        ("zstd.arrows", pa.ipc.new_stream, texts, "zstd"),
        ("long-batch.arrows", pa.ipc.new_stream, pa.table({"text": ["a" * 40_000_000]}), "zstd"),
    ]:
        with new(HERE / name, data.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as writer:
            writer.write_table(data, max_chunksize=3)
    shutil.rmtree(HERE / "saved", ignore_errors=True)
    splits = datasets.DatasetDict(train=datasets.Dataset.from_dict({"text": TEXTS, "input_ids": LISTS}))
    splits.save_to_disk(HERE / "saved", num_shards={"train": 2})


def write_numpy() -> None:
    for name, dtype in [("u2", "<u2"), ("i4-big", ">i4"), ("i8", "<i8"), ("f4", "<f4")]:
        np.save(HERE / f"{name}.npy", np.array(TOKENS, dtype))
    matrix = np.array(TOKENS, "<u4").reshape(2, 3)
    np.save(HERE / "rows.npy", matrix)
    with open(HERE / "columns.npy", "wb") as file:
        np.lib.format.write_array(file, np.asfortranarray(matrix.astype(">u8")), version=(3, 0))
    np.save(HERE / "i1.npy", np.array([1, 127, -1], "i1"))
    np.save(HERE / "cube.npy", np.zeros((1, 2, 3), "u1"))
    np.savez(HERE / "arrays.npz", matrix)


def write_megatron(name: str, dtype: str, code: int, lengths: list[int], boundaries: list[int]) -> None:
    tokens = np.array(TOKENS, dtype)
    offsets = np.cumsum([0, *lengths[:-1]], dtype="<i8") * tokens.itemsize
    header = b"MMIDIDX\0\0" + struct.pack("<QBQQ", 1, code, len(lengths), len(boundaries))
    tables = np.array(lengths, "<i4").tobytes() + offsets.tobytes() + np.array(boundaries, "<i8").tobytes()
    (HERE / name).mkdir(exist_ok=True)
    tokens.tofile(HERE / name / "c.bin")
    (HERE / name / "c.idx").write_bytes(header + tables)


def tar(files: dict[str, bytes], form: int = tarfile.PAX_FORMAT) -> bytes:
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=form) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            if content.startswith(b"-> "):
                member.type, member.linkname = tarfile.SYMTYPE, content[3:].decode()
            else:
                member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def write_archives() -> None:
    first, second = b">a\nACGTACGT\n", b">b\nTTGA\n"
    (HERE / "two-streams.bz2").write_bytes(bz2.compress(first) + bz2.compress(second))
    long_name = "g/" + "b" * 120 + ".fa.bz2"
    genome = {"./g/a.fa": first, "g/._a.fa": b"\0\5", "g/link.fa": b"-> a.fa", long_name: bz2.compress(second)}
    (HERE / "g.tar.xz").write_bytes(lzma.compress(tar(genome)))
    (HERE / "g.tar.bz2").write_bytes(bz2.compress(tar(genome, tarfile.GNU_FORMAT)))
    for folder in ["saved", "megatron"]:
        paths = sorted((path for path in (HERE / folder).rglob("*") if path.is_file()), key=lambda path: path.name)
        files = {str(path.relative_to(HERE)): path.read_bytes() for path in paths}
        (HERE / f"{folder}.tar.xz").write_bytes(lzma.compress(tar(files)))


def write_odd_tables() -> None:
    chats = [[{"role": "user", "content": "hi"}, {"role": "assistant", "content": "ho"}], []]
    table = pa.table({"messages": chats, "q": ["q", "r"], "a": ["a", "b"], "void": pa.nulls(2)})
    pq.write_table(table, HERE / "chat.parquet")
    options = pa.ipc.IpcWriteOptions(use_legacy_format=True, metadata_version=pa.ipc.MetadataVersion.V4)
    with pa.ipc.new_stream(HERE / "chat-legacy.arrows", table.schema, options=options) as stream:
        stream.write_table(table)
    pq.write_table(pa.table({"text": pa.nulls(2)}), HERE / "nulls.parquet")

    # pyarrow has no integers of 128 bits, so the schema of a 64-bit column is changed.
    table, sink = pa.table({"wide": pa.array([1], pa.int64()), "text": ["fig"]}), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_table(table)
    (HERE / "wide.arrows").write_bytes(sink.getvalue().to_pybytes().replace(b"\x01@\0\0\0", b"\x01\x80\0\0\0", 1))


def write_odd_archive() -> None:
    label, file, link = tarfile.TarInfo("label"), tarfile.TarInfo("a"), tarfile.TarInfo("b")
    label.type, file.size, link.type, link.linkname = b"V", 3, tarfile.LNKTYPE, "a"
    # GNU tar leaves the numbers of a label blank.
    header = bytearray(label.tobuf(tarfile.GNU_FORMAT))
    header[100:136], header[148:156], header[257:265] = bytes(36), b" " * 8, bytes(8)
    header[148:155] = b"%06o\0" % sum(header)
    members = file.tobuf(tarfile.GNU_FORMAT) + b"fig".ljust(512, b"\0") + link.tobuf(tarfile.GNU_FORMAT)
    (HERE / "linked.tar.xz").write_bytes(lzma.compress(bytes(header) + members + bytes(1024)))


if __name__ == "__main__":
    write_parquet()
    write_arrow()
    write_numpy()
    write_megatron("megatron", "<u2", 8, [3, 3], [0, 1, 2])
    write_megatron("sentences", "<i4", 4, [1, 2, 3], [0, 2, 2, 3])
    write_archives()
    write_odd_tables()
    write_odd_archive()
