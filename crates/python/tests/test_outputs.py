"""What `dedup` writes is read with the library that users would."""

import gzip
import json
import pathlib

import datasets
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import tokenizers
from Bio import SeqIO

import wee

TEXTS, LEFT = ['say "café au lait"', "", "un café au lait!"], ['say "café au lait"', "", "un !"]


@pytest.fixture
def index(folder):
    return wee.build([{"text": text} for text in TEXTS], "index")


def test_records(index):
    rows = [{"document": str(at + 1), "text": text} for at, text in enumerate(LEFT)]
    index.dedup(8, "out.parquet")
    index.dedup(8, "out.jsonl.gz")
    assert pq.read_table("out.parquet").to_pylist() == rows
    with gzip.open("out.jsonl.gz") as file:
        assert list(map(json.loads, file)) == rows
    assert pd.read_json("out.jsonl.gz", lines=True, dtype=False).to_dict("records") == rows
    assert datasets.Dataset.from_parquet("out.parquet", cache_dir="cache").to_list() == rows
    assert datasets.Dataset.from_json("out.jsonl.gz", cache_dir="cache").to_list() == rows
    for name in ["out.csv", "out.jsonl.zst", "out.fa"]:
        with pytest.raises(ValueError, match=name):
            index.dedup(8, name)
        assert not pathlib.Path(name).exists()
    index.dedup(8, "none.parquet", drop_shorter_than=99)
    assert pq.read_table("none.parquet").shape == (0, 2)


def test_cuts_can_keep_to_words(folder):
    wee.build([{"text": "xone two threex"}, {"text": "yone two threey"}], "index").dedup(
        5, "out.jsonl", whole_words=True
    )
    assert pd.read_json("out.jsonl", lines=True)["text"][1].split() == ["yone", "threey"]


@pytest.mark.parametrize("dtype", [np.uint16, np.uint32])
def test_tokens(folder, dtype):
    most = int(np.iinfo(dtype).max)
    tree = wee.SuffixTree([np.array(row, dtype) for row in [[1, 2, most], [1, 2], [7, 1, 2]]])
    tree.dedup(2, "out.parquet")
    assert pq.read_table("out.parquet")["tokens"].to_pylist() == [[1, 2, most], [], [7]]
    tree.dedup(2, "out.bin", separator=0)
    assert np.fromfile("out.bin", dtype).tolist() == [1, 2, most, 0, 0, 7, 0]


def test_sequences_and_raw_files(folder):
    (folder / "in.fa").write_text(">a\nGATTACA\n>b\nCGATTACAC\n")
    wee.build("in.fa", "index").dedup(5, "out.fa.gz")
    with gzip.open("out.fa.gz", "rt") as file:
        assert [(it.id, it.seq) for it in SeqIO.parse(file, "fasta")] == [("a", "GATTACA"), ("b", "CC")]

    (folder / "a.txt.gz").write_bytes(gzip.compress(b"to be or not"))
    (folder / "b.txt").write_bytes(b"\xff to be or")
    raw = wee.build(["a.txt.gz", "b.txt"], "index", format="raw")
    raw.dedup(5, "out")
    assert gzip.decompress((folder / "out/a.txt.gz").read_bytes()) == b"to be or not"
    raw.dedup(5, "out.parquet")
    assert pq.read_table("out.parquet")["text"].to_pylist() == [b"to be or not", b"\xff "]


@pytest.mark.parametrize("kind", ["list", "tensor", "struct"])
def test_lists_of_a_fixed_size_become_lists(folder, kind):
    fixed = pa.array([[1, 2, 3], [9, 1, 2], [1, 2, 3]], pa.list_(pa.int32(), 3))
    text = {
        "list": fixed,
        "tensor": pa.ExtensionArray.from_storage(pa.fixed_shape_tensor(pa.int32(), [3]), fixed),
        "struct": pa.StructArray.from_arrays([fixed], ["ids"]),
    }[kind]
    others = pa.table({"vector": fixed, "time": pa.array([1, 2, 3], pa.timestamp("ms", "Asia/Tokyo"))})
    pq.write_table(others.append_column("text", text), "in.parquet")
    field = "text.ids" if kind == "struct" else "text"
    wee.build("in.parquet", "index", text_field=field).dedup(2, "out.parquet", originals="in.parquet", text_field=field)
    copy = pq.read_table("out.parquet")
    assert copy.flatten()[field].to_pylist() == [[1, 2, 3], [9], []]
    assert copy.drop_columns("text") == others


def test_a_logical_type_that_is_new_is_carried_over(index):
    pq.write_table(pa.table({"text": TEXTS, "novel": ["x", "y", "z"]}), "in.parquet", store_schema=False)
    # After its name, the converted type and the logical type STRING give way to the logical type 99.
    known, unknown = b"novel\x25\x00\x4c\x1c\x00\x00", b"novel\x6c\x0c\xc6\x01\x00\x00"
    original = pathlib.Path("in.parquet").read_bytes()
    assert original.count(known) == 1
    pathlib.Path("in.parquet").write_bytes(original.replace(known, unknown))
    index.dedup(8, "out.parquet", originals="in.parquet")
    assert unknown in pathlib.Path("out.parquet").read_bytes()
    assert pq.read_table("out.parquet").to_pydict() == {"text": LEFT, "novel": [b"x", b"y", b"z"]}
    with pytest.raises(ValueError, match="the copy of in.parquet is parquet"):
        index.dedup(8, "out.jsonl", originals="in.parquet")


def lowering_tokenizer(texts):
    """One whose tokens do not decode to the text."""
    words = sorted({word for text in texts for word in text.lower().split()})
    model = {"type": "WordLevel", "vocab": {word: at for at, word in enumerate(["?", *words])}, "unk_token": "?"}
    steps = {"normalizer": {"type": "Lowercase"}, "pre_tokenizer": {"type": "WhitespaceSplit"}}
    return tokenizers.Tokenizer.from_str(json.dumps({"version": "1.0", "added_tokens": [], "model": model, **steps}))


@pytest.mark.parametrize("is_lossless", [True, False])
def test_an_index_of_tokens_cuts_the_text_that_they_came_from(folder, is_lossless):
    texts = ["So The 🔬 saw  a dog run", "Then The 🔬 saw  a dog sit. The 🔬 saw  a dog", "É ok"]
    left = [texts[0], "Then sit.", texts[2]]
    tokenizer = "openai-community/gpt2" if is_lossless else lowering_tokenizer(texts)
    (folder / "in.jsonl").write_text("".join(json.dumps({"text": text, "n": 1}) + "\n" for text in texts))
    (folder / "in.txt").write_text("\n".join(texts), encoding="utf-8")
    pq.write_table(pa.table({"text": texts}), "in.parquet")
    index = wee.build("in.jsonl", "index", tokenizer=tokenizer)

    index.dedup(5, "out.jsonl", originals="in.jsonl")
    assert list(map(json.loads, (folder / "out.jsonl").read_bytes().splitlines())) == [
        {"text": it, "n": 1} for it in left
    ]
    index.dedup(5, "out.parquet", originals="in.parquet")
    assert pq.read_table("out.parquet")["text"].to_pylist() == left
    index.dedup(5, "out.txt", originals="in.txt", format="lines")
    assert (folder / "out.txt").read_text(encoding="utf-8").splitlines() == left
    with pytest.raises(ValueError, match="its text is not that of"):
        index.dedup(5, "whole.txt", originals="in.txt")


def test_a_cut_within_a_character_of_several_tokens_keeps_it(folder):
    (folder / "in").write_text("a b c d 🔬\nx a b c d 🔭 y\na b c d 🔭\n", encoding="utf-8")
    index = wee.build("in", "index", format="lines", tokenizer="openai-community/gpt2")
    index.dedup(4, "out", originals="in", format="lines")
    assert (folder / "out").read_text(encoding="utf-8") == "a b c d 🔬\nx a🔭 y\n\n"
