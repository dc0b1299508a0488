"""Answers by document, against brute force."""

import itertools
import json
import pathlib
import random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from Bio.Seq import Seq

import wee
from naive import PROFILES, reverse_complement, strains

DRAW = random.Random(1)
TEXTS = [" ".join(DRAW.choices(["fig", "pear", "plum", "yam"], [9, 5, 2, 1], k=DRAW.randrange(7))) for _ in range(90)]
FILES = {"in/a.jsonl": range(20), "in/b.jsonl": range(20, 70), "c.jsonl": range(70, 90)}


@pytest.fixture
def inputs(folder):
    (folder / "in").mkdir()
    for file, numbers in FILES.items():
        lines = (json.dumps({"id": f"d{at}", "text": TEXTS[at]}) + "\n" for at in numbers)
        (folder / file).write_text("".join(lines))
    return ["in", "c.jsonl"]


@pytest.mark.parametrize("document_index", [False, True])
@pytest.mark.parametrize("profile", PROFILES)
def test_documents(inputs, profile, document_index):
    parts = {"profile": profile, "document_index": document_index}
    for index in [wee.SuffixTree(TEXTS, **parts), wee.build(inputs, "index", shard_size=400, **parts)]:
        assert index.has_document_index == document_index
        held = [["fig"], ["fig", "yam"], ["pear plum", "kiwi"], ["g", "m p", "yam"], []]
        for patterns, without, some, invert in itertools.product(held, [[], ["plum", "yam"]], *[[False, True]] * 2):
            if not patterns and not without:
                continue
            join, options = any if some and patterns else all, {"any": some, "without": without, "invert": invert}
            holds = (join(it in text for it in patterns) and not any(it in text for it in without) for text in TEXTS)
            expected = [number for number, is_held in enumerate(holds) if is_held != invert]
            assert index.documents(*patterns, **options).tolist() == expected
            assert index.documents(*patterns, limit=30, **options).tolist() == expected[:30]
            assert index.count_documents(*patterns, **options) == len(expected)


def test_one_pattern_to_leave_out_is_not_taken_letter_by_letter():
    tree = wee.SuffixTree(["GATT", "TAG"])
    for without in ["GA", b"GA", Seq("GA"), iter(["GA"])]:
        assert tree.documents("T", without=without).tolist() == [1]
    with pytest.raises(ValueError, match="no pattern"):
        tree.documents()


@pytest.mark.parametrize("shard_size", [None, 400])
def test_documents_by_name_and_by_file(inputs, shard_size):
    index = wee.build(inputs, "index", name_field="id", shard_size=shard_size)
    assert index.files() == list(FILES.items())
    counts = {file: sum("yam" in TEXTS[at] for at in numbers) for file, numbers in FILES.items()}
    assert index.count_by_file(index.documents("yam")) == counts
    assert index.count_by_file([]) == dict.fromkeys(FILES, 0)
    assert index.find_documents("d71").tolist() == [71]
    assert index.find_documents(iter(["d80", "d3"]), files=pathlib.Path("in")).tolist() == [*range(70), 80]
    with pytest.raises(ValueError, match='no document is named "d90"'):
        index.find_documents(["d1", "d90"])
    with pytest.raises(ValueError, match="no document came from"):
        index.find_documents(files="a.jsonl")
    with pytest.raises(IndexError, match="document 90"):
        index.count_by_file([90])
    with pytest.raises(TypeError, match="find_documents"):
        index.count_by_file(["d1"])


@pytest.mark.parametrize("shard_size", [None, 400])
def test_data_in_memory_leaves_no_trace_of_its_scratch_file(folder, shard_size):
    index = wee.build([{"text": "fig", "id": "x"}], "index", name_field="id", shard_size=shard_size)
    with pytest.raises(ValueError, match="does not record the file"):
        index.files()
    assert not any(b".wee-" in path.read_bytes() for path in folder.rglob("*") if path.is_file())


def markers(texts, first, second, min_share=1.0, max_share=0.0, min_length=1, max_length=12, both_strands=False):
    def substrings(text):
        ends = itertools.combinations(range(len(text) + 1), 2)
        return {text[start:end] for start, end in ends if min_length <= end - start <= max_length}

    held = [substrings(text) | substrings(reverse_complement(text) * both_strands) for text in texts]
    counts = {it: [sum(it in held[at] for at in group) for group in [first, second]] for it in set().union(*held)}
    fit = {it for it, (a, b) in counts.items() if a / len(first) >= min_share and b / len(second) <= max_share}
    least = [it for it in fit if substrings(it) & fit == {it} and not (both_strands and reverse_complement(it) < it)]
    return [wee.Marker(it.encode(), *counts[it]) for it in sorted(least, key=lambda it: (len(it), it))]


@pytest.mark.parametrize("shard_size", [None, 250])
def test_markers(folder, shard_size):
    texts = [text.replace("N", "A") for text in strains()]
    index = wee.build(map(Seq, texts), "index", shard_size=shard_size)
    for first, second, options in [
        ([0], [1, 2, 9], {}),
        ([6, 7], None, {"min_length": 5}),
        ([0, 1, 2], [3, 4, 5, 6], {"min_share": 0.6, "max_share": 0.25}),
        ([0, 1, 6], None, {"min_share": 0.3, "max_share": 0.2, "both_strands": True}),
    ]:
        expected = markers(texts, first, second or [at for at in range(10) if at not in first], **options)
        assert index.markers(iter(first), second, max_length=12, **options) == expected != []
    for arguments, options, cause in [
        ([[]], {}, "no document"),
        ([range(10)], {}, "second group has no document"),
        ([[0], [0]], {}, "both groups"),
        ([[0]], {"min_share": 2}, "min_share"),
        ([[0]], {"min_length": 5, "max_length": 4}, "max_length is below"),
    ]:
        with pytest.raises(ValueError, match=cause):
            index.markers(*arguments, **options)
    with pytest.raises(IndexError):
        index.markers([0], [-1])


@pytest.mark.parametrize("shard_size", [None, 400])
def test_the_documents_that_share_text_are_left_out(inputs, shard_size):
    index = wee.build(inputs, "index", name_field="id", shard_size=shard_size)
    queries = ["a plum yam fig pear", "kiwi", "yam pear pear plum"]
    expected = [
        (query, number)
        for query, text in enumerate(queries)
        for number, document in enumerate(TEXTS)
        if any(text[start : start + 10] in document for start in range(len(text) - 9))
    ]
    shared = index.sharing_documents(queries, 10)
    assert shared.tolist() == expected != []

    left = [at for at in range(90) if at not in shared["document"]]
    report = index.write_without(shared["document"], "clean", originals=inputs)
    assert (report.documents, report.documents_dropped, report.documents_changed) == (90, 90 - len(left), 0)
    lines = [line for path in pathlib.Path("clean").rglob("*.jsonl") for line in path.read_text().splitlines()]
    assert {it["id"]: it["text"] for it in map(json.loads, lines)} == {f"d{at}": TEXTS[at] for at in left}
    index.write_without(shared["document"], "clean.parquet")
    assert pq.read_table("clean.parquet")["text"].to_pylist() == [TEXTS[at] for at in left]
    with pytest.raises(IndexError):
        index.write_without([90], "other.jsonl")


def test_originals_of_parquet_lose_whole_rows(folder):
    table = pa.table({"text": TEXTS, "n": range(90)})
    pq.write_table(table, "in.parquet", row_group_size=40)
    wee.build("in.parquet", "index", normalize=True).write_without(range(30, 85), "out.parquet", originals="in.parquet")
    assert pq.read_table("out.parquet") == table.take([*range(30), *range(85, 90)])
