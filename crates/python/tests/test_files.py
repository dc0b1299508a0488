"""Building from files, opening, and damage."""

import gzip
import json
import pathlib
import pickle

import numpy as np
import pytest

import wee


def write_records(path, records):
    pathlib.Path(path).write_text("".join(json.dumps(record) + "\n" for record in records))


def test_the_options_of_reading(folder, root):
    write_records("a.jsonl", [{"body": "fig", "id": "x"}, {"id": "y"}, {"body": "a fig", "id": "z"}])
    with pytest.raises(ValueError, match="a.jsonl: line 2: .*skip_invalid=True"):
        wee.build("a.jsonl", "index", text_field="body")
    with pytest.warns(wee.InputWarning, match="invalid records skipped: 1") as warned:
        index = wee.build("a.jsonl", "index", text_field="body", name_field="id", skip_invalid=True, profile="small")
    assert warned[0].filename == __file__
    assert (index.format, index.profile, index.path, index.document_name(1)) == (
        "jsonl",
        "small",
        folder / "index",
        "z",
    )

    index = wee.build([root / "crates/cli/tests/cli/datasets/figs.parquet"], folder / "index", threads=1, memory="1G")
    assert (index.document_count, index.count("fig")) == (1000, 1000)

    np.array([464, 7, 3290, 464], "<u2").tofile("t.bin")
    with pytest.warns(wee.InputWarning, match='format="u16" or format="u32" reads tokens'):
        wee.build("t.bin", "index")
    assert [list(tokens) for _, tokens in wee.read("t.bin", format="u16", separator=7)] == [[464], [3290, 464]]

    packed = gzip.compress(b"caf\xe9\n")
    (folder / "old").write_bytes(packed)
    assert wee.read("old", format="lines", encoding="windows-1252") == [("1", "café".encode())]
    assert wee.read("old", format="raw", unpack=False) == [("old", packed)]


def test_nothing_else_is_overwritten(folder):
    (folder / "in").write_text("banana")
    (folder / "notes").write_text("keep me")
    with pytest.raises(ValueError, match="force=True"):
        wee.build("in", "notes")
    with pytest.raises(ValueError, match="also an input"):
        wee.build("in", "in", force=True)
    assert (folder / "notes").read_text() == "keep me"
    assert wee.build("in", "notes", force=True).count("ana") == 2


def test_a_folder_grows_and_is_deduplicated(folder):
    write_records("a.jsonl", [{"body": "to be or not", "id": 1}, {"body": "é, or not é", "id": 2}])
    write_records("b.jsonl", [{"body": "be or", "id": 3}])
    first = wee.build("a.jsonl", "index", shard_size=16, text_field="body", profile="fast")
    index = wee.build("b.jsonl", "index", append=True, text_field="body")
    assert (first.count("or"), index.count("or"), index.shard_count, index.profile) == (2, 3, 3, "fast")
    assert pickle.loads(pickle.dumps(index.shard(2))).extract() == b"be or"
    with pytest.raises(ValueError, match="separate trees"):
        _ = index.tree

    report = index.dedup(5, "clean", drop_shorter_than=1, originals=["a.jsonl", "b.jsonl"], text_field="body")
    assert report == wee.DedupReport(3, documents_changed=1, documents_dropped=1, symbols=30, symbols_removed=12)
    assert json.loads((folder / "clean/a.jsonl").read_bytes().splitlines()[1]) == {"body": "é, é", "id": 2}
    with pytest.raises(ValueError, match="force=True"):
        index.dedup(5, "b.jsonl")
    index.dedup(5, "b.jsonl", force=True)
    assert [text for _, text in wee.read("b.jsonl")] == [b"to be or not", "é, é".encode(), b""]

    shard = min((folder / "index").glob("*.wee"))
    shard.unlink()
    with pytest.raises((FileNotFoundError, wee.InvalidIndexError), match=shard.name):
        wee.open("index")


def test_indexes_of_the_first_release_open(root):
    for name, dtype in [("u8", np.uint8), ("u16", np.uint16), ("u32", np.uint32)]:
        path = root / f"crates/cst/tests/fixtures/v1/tree-{name}-fast.wee"
        for tree in [wee.open(path).tree, wee.SuffixTree.load(path)]:
            assert tree.dtype == dtype and tree.count(tree.extract()) >= 1


def test_a_damaged_file_is_refused(folder):
    wee.SuffixTree("mississippi" * 50).save("index")
    whole = (folder / "index").read_bytes()
    middle = len(whole) // 2
    for damaged in [b"", b"text", whole[:-1], whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]]:
        (folder / "damaged").write_bytes(damaged)
        for read in [wee.open, wee.SuffixTree.load]:
            with pytest.raises(wee.InvalidIndexError, match="damaged"):
                read("damaged")


def test_damage_that_was_not_checked_for_raises_no_panic(folder):
    """As in a file too large to be verified when it is opened."""
    wee.SuffixTree(np.random.default_rng(1).bytes(20_000)).save("index")
    tree = wee.open("index").tree
    size = (folder / "index").stat().st_size
    with open("index", "r+b") as file:
        file.seek(size // 4)
        file.write(b"\xff" * (size // 2))
    with pytest.raises(wee.InvalidIndexError, match="checksum"):
        tree.verify()
    for query in [tree.suffix_array, lambda: [tree.leaf(row).suffix_link for row in range(20_000)]]:
        with pytest.raises(wee.InvalidIndexError, match="verify"):
            query()


def test_progress(folder, capsys):
    (folder / "in").write_text("to be or not to be " * 1000)
    calls = []
    wee.build("in", "index", progress=lambda *call: calls.append(call))
    assert calls[-1] == ("saving", 0, 0)
    wee.build("in", "index")
    wee.build("in", "index", progress=False)
    assert capsys.readouterr().err == ""
    wee.read("in", progress=True)
    shown = capsys.readouterr().err
    assert "wee: reading [########################] 100%" in shown and shown.endswith(" \r")


def test_tables_sequences_and_regions(tmp_path):
    (tmp_path / "t.csv").write_text("q,a\nfig,pear\n")
    assert wee.read(tmp_path / "t.csv", text_field=["q", "a"]) == [("1", b"fig\npear")]
    (tmp_path / "g.fa").write_text(">c one\nGA-TT_ACA\n")
    with pytest.raises(ValueError, match="mask_stray=True"):
        wee.read(tmp_path / "g.fa")
    with pytest.warns(wee.InputWarning, match="unknown residues: 1"):
        index = wee.build(tmp_path / "g.fa", tmp_path / "g", mask_stray=True, drop_gaps=True, keep_descriptions=True)
    assert (index.extract("c one"), index.extract("c:2-5"), index.extract("c", 5)) == (b"GATTNACA", b"ATTN", b"ACA")
    with pytest.raises(ValueError, match="no document is named"):
        index.extract("d")
    with pytest.raises(IndexError):
        index.extract("c:2-5", 0, 5)
