"""A normalized index answers as a plain one does for text that the model has normalized."""

import json

import numpy as np
import pytest

import wee
from naive import normalized

TEXTS = ["What is the Capital of France?\n\nParis.", "the capital,  of\N{NO-BREAK SPACE}FRANCE — École", "?!"]
QUERY = "Name THE capital -- of: France!"


@pytest.fixture(params=[None, 30])
def index(request, folder):
    (folder / "in.jsonl").write_text("".join(json.dumps({"text": text}) + "\n" for text in TEXTS))
    return wee.build("in.jsonl", "index", normalize=True, shard_size=request.param)


def test_every_pattern_and_query_is_normalized(index):
    plain = wee.build([{"text": normalized(text)} for text in TEXTS], "plain")
    assert (index.is_normalized, plain.is_normalized) == (True, False)
    assert [index.extract(at).decode() for at in range(3)] == list(map(normalized, TEXTS))
    assert index.count("Capital, Of") == 2

    def check(name, argument, *more, **options):
        prepared = normalized(argument) if isinstance(argument, str) else list(map(normalized, argument))
        ours, theirs = (
            getattr(index, name)(argument, *more, **options),
            getattr(plain, name)(prepared, *more, **options),
        )
        assert repr(ours) == repr(theirs), name

    for name in ["count", "locate", "count_by_match", "documents", "count_documents", "documents_containing"]:
        check(name, "Capital, Of")
        check(name, "Kapital, Of", edits=1)
    for name in ["encode", "scores", "matching_statistics", "longest_occurring_suffix", "next_symbols"]:
        check(name, QUERY)
        check(name, "...")
    for name in ["count_batch", "locate_batch", "next_symbols_batch", "matching_statistics_batch"]:
        check(name, ["Of  Fr.", "", "PARIS"])
    check("super_maximal_matches_batch", [QUERY, "!"], 9, positions=None)
    check("sharing_documents", ["!", QUERY], 9)
    assert index.overlap([QUERY], 9)["covered"].tolist() == [len(" the capital of france")]
    assert index.draw_next_symbol("Of Fr.") == ord("a")
    assert index.documents("Capital", without="PARIS!").tolist() == [1]
    assert index.matching_statistics_batch(np.array([list(b"O,F")], np.uint8)).tolist() == [2, 1]


def test_the_tree_normalizes_too(index):
    tree = index.shard(0)
    assert tree.find("Capital, Of") == tree.find("capital of") is not None
    assert tree.locate("WHAT").tolist() == [0]
    assert (tree.root.child("W"), tree.root.child(",")) == (tree.find("w"), None)
    assert tree.maximal_matches("What, is", 7).tolist() == [(0, 0, 7)]


def test_an_expression_stays_as_it_is_written(index):
    assert index.count(r"capital\s[a-z]{2}\b", regex=True) == 2


def test_a_pattern_that_vanishes_is_refused(index):
    for call in [index.count, index.locate, index.documents, index.shard(0).find, lambda it: index.count_batch([it])]:
        with pytest.raises(ValueError, match="all punctuation"):
            call("?!")


def test_only_the_originals_can_be_written(index, folder):
    with pytest.raises(ValueError, match="originals="):
        index.write_without([0], "out.jsonl")
    with pytest.raises(ValueError, match="normalize"):
        index.dedup(5, "out.jsonl", originals="in.jsonl")
    index.write_without([0], "out.jsonl", originals="in.jsonl")
    assert [text.decode() for _, text in wee.read("out.jsonl")] == TEXTS[1:]


def test_tokens_are_refused(folder):
    with pytest.raises(ValueError, match="normalize=True is for text"):
        wee.build([[1, 2]], "index", normalize=True)
