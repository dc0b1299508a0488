"""Removing documents from a folder, and joining its shards."""

import json
import pathlib
import pickle

import pytest

import wee

FILES = {f"{file}.jsonl": {f"d{file}{at}": f"Text {file} {'ab' * at}" for at in range(3)} for file in range(5)}
ALL = {name: text.lower().encode() for texts in FILES.values() for name, text in texts.items()}


def documents(index):
    return [(index.document_name(at), index.extract(at)) for at in range(index.document_count)]


@pytest.fixture
def index(folder):
    """A shard for each file. The files are gone, and the appends were told no option."""
    options = {"name_field": "id", "shard_size": 1000, "document_index": True, "normalize": True}
    for file, texts in FILES.items():
        (folder / file).write_text("".join(json.dumps({"id": it, "text": texts[it]}) + "\n" for it in texts))
        index, options = wee.build(file, "index", **options), {"append": True}
        (folder / file).unlink()
    return index


def test_removing(index):
    before = pickle.dumps(index)
    after = wee.remove("index", iter(["d00", "d42"]), files="2.jsonl", threads=1)
    gone = {"d00", "d42", *FILES["2.jsonl"]}
    assert documents(after) == [it for it in ALL.items() if it[0] not in gone]
    assert documents(index) == list(ALL.items())
    assert (after.count("Text 2"), after.has_document_index, after.is_normalized) == (0, True, True)
    assert [file for file, _ in after.files()] == ["0.jsonl", "1.jsonl", "3.jsonl", "4.jsonl"]
    assert len(list(pathlib.Path("index").glob("*.wee"))) == after.shard_count == 4
    assert before != pickle.dumps(after) == pickle.dumps(wee.open("index"))
    assert wee.remove("index", "d01").document_name(0) == "d02"


def test_compacting(index):
    before, stages = pickle.dumps(index), []
    fewer = wee.compact("index", shard_size=70, progress=lambda stage, *_: stages.append(stage))
    one = wee.compact("index", shard_size="1M")
    assert (index.shard_count, fewer.shard_count, one.shard_count) == (5, 3, 1)
    assert (documents(one), one.files(), one.has_document_index) == (list(ALL.items()), index.files(), True)
    assert len({before, pickle.dumps(fewer), pickle.dumps(one)}) == 3
    assert stages


def test_what_is_refused_changes_nothing(index):
    wee.SuffixTree(["a", "b"]).save("file")
    for call, cause in [
        (lambda: wee.remove("index", ["d00", "d99"]), 'no document is named "d99"'),
        (lambda: wee.remove("index", files=FILES), "every document"),
        (lambda: wee.remove("file", "1"), "shard_size="),
        (lambda: wee.compact("file"), "only a folder"),
        (lambda: wee.compact("index", shard_size=0), "more than zero"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()
    assert pickle.dumps(wee.open("index")) == pickle.dumps(index)


def test_data_that_is_appended_is_not_named_after_its_scratch_file(folder):
    wee.build([("a", b"fig")], "index", shard_size=99)
    assert wee.build([("b", b"yam")], "index", append=True).document_name(1) == "b"
    (folder / "a.jsonl").write_text('{"text": "fig"}\n')
    (folder / "b.jsonl").write_text('{"text": "fig"}\n')
    wee.build(["a.jsonl", "b.jsonl"], "two", shard_size=99)
    assert ".wee-" not in wee.build([{"text": "yam"}], "two", append=True).document_name(2)
