"""The queries of trees and indexes alike."""

import collections
import random

import numpy as np
import pytest

import wee
from naive import models


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    """Each model with its saved index, which is a folder of shards for some."""
    opened = []
    for model in models():
        folder = tmp_path_factory.mktemp("case")
        if model.dtype == np.uint8 or model.random.random() < 0.5:
            model.tree().save(folder / "index")
        else:
            files = [folder / f"{number}.npy" for number in range(len(model.documents))]
            for file, document in zip(files, model.documents):
                np.save(file, np.array(document, model.dtype))
            wee.build(files, folder / "index", shard_size=40)
        opened.append((model, wee.open(folder / "index")))
    assert max(index.shard_count for _, index in opened) > 1
    return opened


def test_counts_and_places(cases):
    for model, index in cases:
        patterns = model.patterns()
        found = [model.spans(pattern) for pattern in patterns]
        assert index.count_batch(patterns).tolist() == list(map(index.count, patterns)) == list(map(len, found))
        assert index.locate_batch(patterns).tolist() == [(k, *span) for k, spans in enumerate(found) for span in spans]
        for pattern, spans in zip(patterns, found):
            assert (index.locate(pattern).tolist(), pattern in index) == (spans, bool(spans))
            some = index.locate(pattern, limit=2).tolist()
            assert len(some) == min(2, len(spans)) and set(some) <= set(spans)
            assert dict(index.documents_containing(pattern).tolist()) == collections.Counter(s[0] for s in spans)
            assert index.locate(pattern, anchor="start").tolist() == [span for span in spans if span[1] == 0]
            assert index.count(pattern, anchor="end") == sum(end == len(model.documents[d]) for d, _, end in spans)


def test_documents(cases):
    for model, index in cases:
        assert index.document_lengths().tolist() == list(map(len, model.documents))
        assert index.symbol_count == sum(map(len, model.documents))
        for number, document in enumerate(model.documents):
            assert index.find_document(index.document_name(number)) == number
            assert tuple(index.extract(number)) == document
            assert tuple(index.extract(number, len(document) // 2)) == document[len(document) // 2 :]


def test_continuations(cases):
    for model, index in cases:
        contexts = [(), *model.patterns()]
        table = [(number, *pair) for number, context in enumerate(contexts) for pair in model.following(context)]
        assert index.next_symbols_batch(contexts).tolist() == table
        for context in contexts:
            following = model.following(context)
            assert index.next_symbols(context)[0].dtype == model.dtype
            assert list(zip(*index.next_symbols(context))) == following
            assert list(zip(*index.next_symbols(context, top=2))) == sorted(following, key=lambda pair: -pair[1])[:2]
            assert index.draw_next_symbol(context) in (dict(following) or [None])
            suffix = next(context[start:] for start in range(len(context) + 1) if model.spans(context[start:]))
            assert tuple(index.longest_occurring_suffix(context)) == suffix


def test_scores(cases):
    for model, index in cases:
        text, expected = model.string(8) + model.documents[0][:9], []
        for end in range(len(text)):
            context = next(text[start:end] for start in range(end + 1) if model.spans(text[start:end]))
            count = len(model.spans(context)) if context else index.symbol_count
            expected.append((len(context), count, len(model.spans((*context, text[end])))))
        assert index.scores(text).tolist() == expected
        assert index.scores([]).dtype.names == ("context_length", "context_count", "next_count")


@pytest.mark.parametrize("rng", [random.Random(1), np.random.default_rng(1)])
def test_symbols_are_drawn_as_often_as_they_follow(rng):
    tree = wee.SuffixTree("xaxaxaxb")
    assert 700 < [tree.draw_next_symbol("x", rng) for _ in range(1000)].count(ord("a")) < 800


def test_matches(cases):
    for model, index in cases:
        queries = [model.string(12) for _ in range(3)]
        statistics = [model.matching_statistics(query) for query in queries]
        assert index.matching_statistics_batch(np.array(queries)).tolist() == statistics
        rows = []
        for number, (query, lengths, overlap) in enumerate(zip(queries, statistics, index.overlap(queries, 2))):
            assert index.matching_statistics(query).tolist() == lengths
            matches = [(k, k + n) for k, n in enumerate(lengths) if n >= 2 and (k == 0 or lengths[k - 1] <= n)]
            counted = [(start, end, len(model.spans(query[start:end]))) for start, end in matches]
            assert index.super_maximal_matches(query, 2, positions=0).tolist() == counted
            rows += [(number, *row, *span[:2]) for row in counted for span in model.spans(query[row[0] : row[1]])]

            length, covered, start, end, document, at = overlap
            assert (length, covered) == (12, len({offset for match in matches for offset in range(*match)}))
            assert (start, end) == max(matches, key=lambda match: match[1] - match[0], default=(0, 0))
            assert (document, at, at + end - start) in (model.spans(query[start:end]) if matches else [(-1, -1, -1)])
        assert index.super_maximal_matches_batch(queries, 2, positions=None).tolist() == rows


def test_both_strands(folder):
    (folder / "g.fa").write_text(">a\nACGTACGTAC\nGATTACA\n")
    index = wee.build("g.fa", "g.wee")
    assert [index.count("tgtaatc"), index.count("tgtaatc", both_strands=True)] == [0, 1]
    assert index.locate("TGTAATC", both_strands=True).tolist() == [(0, 10, 17, -1)]
    assert index.locate_batch(["GATT", "AATC"], both_strands=True)["strand"].tolist() == [1, -1]
    assert index.super_maximal_matches("TGTAATC", both_strands=True).tolist() == [(0, 7, 1, 0, 10, -1)]
    assert index.overlap(["TGTAATC", "GG"], 5, both_strands=True)["strand"].tolist() == [-1, 0]
    assert index.matching_statistics("AATN", both_strands=True).tolist() == [3, 2, 1, 0]
    assert index.tree.root.child("g") == index.tree.find("G")


def test_a_batch_longer_than_one_chunk_keeps_its_order():
    tree, patterns = wee.SuffixTree("abb"), np.full((2200, 1000), ord("c"), np.uint8)
    patterns[[5, 2150], :2] = list(b"bb")
    assert tree.super_maximal_matches_batch(patterns, 2).tolist() == [(5, 0, 2, 1, 0, 1), (2150, 0, 2, 1, 0, 1)]
    assert tree.locate_batch([*patterns, "a"]).tolist() == [(2200, 0, 0, 1)]
    assert tree.count_batch([*patterns, "b"]).tolist() == [0] * 2200 + [2]


def test_offsets_count_bytes_and_can_be_turned_into_characters():
    texts = ["abéabè", "🔬 café, café"]
    tree = wee.SuffixTree(texts)
    spans = tree.repeated_ranges(3)
    assert spans.tolist() == [(0, 0, 3), (0, 4, 7), (1, 4, 10), (1, 11, 17)]
    assert [texts[document][start:end] for document, start, end in tree.to_chars(spans)] == [
        "abé",
        "abè",
        " café",
        " café",
    ]
    assert tree.repeated_ranges(3, after_first=True).tolist() == spans[1::2].tolist()
    assert tree.to_chars(spans[:0]).tolist() == []
    assert tree.context(1, 5, 6, 2) == (4, b" caf")

    text = "aé€🔬" * 250_000
    offsets = [2_500_000, 0, 1 << 20, 3, (1 << 20) + 4, 2]
    assert wee.char_offsets(text, offsets).tolist() == [1_000_000, 0, 419_431, 2, 419_432, 2]
