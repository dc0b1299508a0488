"""Every way to spell an argument, and the exception for each bad one."""

import array

import numpy as np
import pytest

import wee

TEXT, TOKENS, WIDE = wee.SuffixTree("mississippi"), wee.SuffixTree(np.array([7, 8, 7], np.uint16)), wee.SuffixTree([7])


class Tensor:
    def __array__(self, dtype=None, copy=None):
        return np.array([7, 8])


def test_patterns_and_texts_of_any_kind():
    unaligned = np.frombuffer(b"\0\7\0\10\0", np.uint16, offset=1)
    arrays = [np.array([7, 8], kind) for kind in [*"bBhHiIlLqQ", ">u2", ">i8"]]
    for tokens in [
        [7, 8],
        (7, 8),
        range(7, 9),
        [np.int8(7), 8],
        array.array("H", [7, 8]),
        unaligned,
        Tensor(),
        *arrays,
    ]:
        assert TOKENS.count(tokens) == 1
        assert list(wee.SuffixTree(tokens).extract()) == [7, 8]
    for text in ["ss", b"ss", bytearray(b"ss"), memoryview(b"ss"), np.frombuffer(b"ss", np.uint8)]:
        assert TEXT.count(text) == 2
        assert wee.SuffixTree(text).extract() == b"ss"
    for many in [["ss", b"pp"], iter(["ss", "pp"]), np.array(["ss", "pp"]), np.array([b"ss", b"pp"])]:
        assert TEXT.count_batch(many).tolist() == [2, 1]
    for many in [
        ["ss", b"pp"],
        iter(["ss", "pp"]),
        np.array(["ss", "pp"]),
        {"a": "ss", "b": "pp"},
        np.eye(2, dtype=int),
    ]:
        assert wee.SuffixTree(many).document_lengths().tolist() == [2, 2]
    assert wee.SuffixTree({"a": "ss", "b": "pp"}).document_name(1) == "b"
    assert TOKENS.count_batch(np.zeros((0, 3), int)).tolist() == TOKENS.count_batch([]).tolist() == []
    assert TOKENS.count_batch(np.zeros((2, 0), int)).tolist() == [4, 4]
    assert wee.SuffixTree("").root.is_leaf and TEXT.locate("s", limit=10**30).size == 4


BAD = {
    ValueError: [
        lambda: TEXT.lca(TEXT.root, wee.SuffixTree("mississippi").root),
        lambda: TEXT.root.is_ancestor_of(TOKENS.root),
        lambda: TEXT.nodes(TOKENS.root),
        lambda: TEXT.node(1, 2),
        lambda: TEXT.count([256]),
        lambda: TEXT.count("\ud800"),
        lambda: TOKENS.count([-1]),
        lambda: TOKENS.count([65_536]),
        lambda: TOKENS.count(np.array([-1])),
        lambda: WIDE.count([2**32]),
        lambda: WIDE.count([10**40]),
        lambda: WIDE.count(np.array([2**64 - 1], np.uint64)),
        lambda: WIDE.root.child(-1),
        lambda: TEXT.root.child("é"),
        lambda: TEXT.root.weiner_link(""),
        lambda: TOKENS.count(np.arange(6)[::2]),
        lambda: TOKENS.count(np.zeros((2, 2), int)),
        lambda: TOKENS.count_batch(np.zeros((2, 3), int).T),
        lambda: TOKENS.count([7], both_strands=True),
        lambda: TEXT.count("s", anchor="middle"),
        lambda: TEXT.locate("s", limit=-1),
        lambda: TEXT.root.letter(-1),
        lambda: TEXT.repeated_ranges(-(10**30)),
        lambda: TEXT.maximal_matches("s", 1, unique="query"),
        lambda: TEXT.to_chars(TEXT.super_maximal_matches("ss")),
        lambda: wee.SuffixTree([]),
        lambda: wee.SuffixTree([1, -2]),
        lambda: wee.SuffixTree(np.arange(6)[::2]),
        lambda: wee.SuffixTree(np.zeros((2, 2, 2), int)),
        lambda: wee.SuffixTree("a", profile="tiny"),
        lambda: wee.SuffixTree("a", sample_rate=0),
        lambda: wee.SuffixTree("a", memory="much"),
        lambda: wee.SuffixTree("a", threads=0),
        lambda: wee.build(__file__, "index", shard_size=-1),
        lambda: TEXT.dedup(2, "clean", text_field="body"),
        lambda: wee.build([], "index"),
        lambda: wee.build(__file__, "index", format="pdf"),
        lambda: wee.build(__file__, "index", encoding="klingon"),
        lambda: wee.build(__file__, "index", separator=-1),
    ],
    TypeError: [
        lambda: TEXT.count(None),
        lambda: TEXT.count("s", mismatch=1),
        lambda: TEXT.count("s", edits=0.5),
        lambda: TEXT.documents(["ss", "pp"]),
        lambda: TEXT.count(7),
        lambda: TEXT.count({1, 2}),
        lambda: TEXT.count(["ss"]),
        lambda: TEXT.count_batch("ss"),
        lambda: TEXT.lca(TEXT.root, None),
        lambda: TEXT.leaf(1.0),
        lambda: TOKENS.count("text"),
        lambda: TOKENS.count(b"\7\0"),
        lambda: TOKENS.count([7.0]),
        lambda: TOKENS.count(np.array([7.0])),
        lambda: TOKENS.count(np.array([True])),
        lambda: TOKENS.count_batch([7, 8]),
        lambda: TOKENS.to_chars(TOKENS.repeated_ranges(1)),
        lambda: wee.SuffixTree(None),
        lambda: wee.SuffixTree({"a", "b"}),
        lambda: wee.SuffixTree(np.zeros(3)),
        lambda: wee.SuffixTree(["a", [1]]),
        lambda: wee.SuffixTree("a", progress="yes"),
        lambda: wee.read(__file__, text_feild="body"),
        lambda: wee.char_offsets("a", [0.5]),
        lambda: wee.Node(),
    ],
    IndexError: [
        lambda: TEXT.leaf(12),
        lambda: TEXT.leaf(-1),
        lambda: TEXT.leaf_at(10**30),
        lambda: TEXT.lce(0, 12),
        lambda: TEXT.lcp(12),
        lambda: TEXT.lcp_array([12]),
        lambda: TEXT.suffix_array(np.array([-1])),
        lambda: TEXT.location(12),
        lambda: TEXT.locations([12]),
        lambda: TEXT.find_substring(3, 2),
        lambda: TEXT.find_substring(0, 12),
        lambda: TEXT.node(11, 2),
        lambda: TEXT.node(0, 0),
        lambda: TEXT.node_by_id(99),
        lambda: TEXT.node_by_id(-1),
        lambda: TEXT.extract(1),
        lambda: TEXT.extract(0, 5, 4),
        lambda: TEXT.extract(0, 0, 12),
        lambda: TEXT.context(0, 12, 12, 1),
        lambda: TEXT.document_name(-1),
        lambda: wee.char_offsets("é", [3]),
    ],
    MemoryError: [lambda: wee.SuffixTree(bytes(100_000), memory=1000)],
    FileNotFoundError: [
        lambda: wee.open("absent"),
        lambda: wee.SuffixTree.load("absent"),
        lambda: wee.build("absent", "index"),
        lambda: TEXT.save("absent/index"),
    ],
}


@pytest.mark.parametrize(
    "kind, call",
    [pytest.param(kind, call, id=f"line {call.__code__.co_firstlineno}") for kind in BAD for call in BAD[kind]],
)
def test_a_bad_argument_raises_the_usual_exception(kind, call, folder):
    with pytest.raises(kind) as raised:
        call()
    # That is what a panic would become.
    assert not isinstance(raised.value, wee.InvalidIndexError)
    assert not list(folder.iterdir())


def test_any_length_or_limit_is_legal():
    for number in [0, 10**30]:
        for call in [TEXT.maximal_repeats, TEXT.repeated_ranges, TEXT.longest_common_substrings, TEXT.top_repeats]:
            assert call(number).size <= 5
        assert TEXT.maximal_matches("mi", number).size == (4 if number == 0 else 0)
        assert TEXT.super_maximal_matches("mi", number, positions=number).size == (number == 0)
        assert TEXT.overlap(["mi"], number)["covered"].tolist() == [2 if number == 0 else 0]
        assert TEXT.next_symbols("i", top=number)[0].size == min(number, 2)
        assert TEXT.context(0, 4, 5, number)[1] == (b"mississippi" if number else b"i")
        node = TEXT.find("i")
        for move in [node.suffix_link_by, node.nth_child, node.ancestor_at_string_depth, node.ancestor_at_tree_depth]:
            assert (move(number) is None) == (number > 0)
