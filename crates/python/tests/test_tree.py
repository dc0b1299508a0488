"""Navigation and the algorithms of one tree."""

import xml.etree.ElementTree as xml

import numpy as np
import pytest

import wee
from naive import ALPHABETS, PROFILES, models, shared


@pytest.mark.parametrize("profile", PROFILES)
def test_every_node_agrees_with_the_suffixes_below_it(profile):
    for number, model in enumerate(models()):
        tree = model.tree(profile=profile, node_ids=number % 2 == 0, tree_depths=number % 4 < 2)
        nodes = list(tree.root.preorder())
        assert (tree.profile, tree.dtype, tree.leaf_count) == (profile, model.dtype, len(model.suffixes))
        assert sorted(node.id for node in nodes) == list(range(tree.node_count))
        assert tree.nodes().tolist() == [(node.rows.start, node.leaf_count, node.string_depth) for node in nodes]
        assert list(tree.root.postorder()) == sorted(nodes, key=lambda node: (node.rows.stop, node.leaf_count))
        for node in nodes:
            check_node(model, tree, node)
        check_batches(tree, nodes)


def check_batches(tree, nodes):
    for move in ["parent", "first_child", "suffix_link", "string_depth"]:
        assert list(getattr(tree, f"{move}_batch")(iter(nodes))) == [getattr(node, move) for node in nodes]
    symbols = [node.letter(0) or 0 for node in reversed(nodes)]
    assert tree.child_batch(nodes, symbols) == list(map(wee.Node.child, nodes, symbols))
    assert tree.weiner_link_batch(nodes, symbols) == list(map(wee.Node.weiner_link, nodes, symbols))
    assert tree.lca_batch(nodes, nodes[::-1]) == list(map(tree.lca, nodes, nodes[::-1]))


def test_a_batch_refuses_what_does_not_fit():
    tree, other = wee.SuffixTree("abab"), wee.SuffixTree("abab")
    assert tree.child_batch([tree.root] * 2, "bc") == [tree.find("b"), None]
    with pytest.raises(ValueError, match="another tree"):
        tree.parent_batch([tree.root, other.root])
    with pytest.raises(ValueError, match="cannot be paired"):
        tree.child_batch([tree.root], "ab")
    with pytest.raises(TypeError):
        tree.parent_batch([0])


def test_the_text_chooses_the_profile_and_the_log_says_why(caplog):
    caplog.set_level("INFO", "wee")
    tree = wee.SuffixTree("GATTACA" * 20_000)
    assert (tree.profile, wee.SuffixTree("GATTACA").profile) == ("repetitive", "balanced")
    assert [message.partition(", since the text repeats")[0] for message in caplog.messages] == [
        "profile repetitive",
        "profile balanced",
    ]
    assert (tree.suffix_array() == wee.SuffixTree("GATTACA" * 20_000, profile="small").suffix_array()).all()


def check_node(model, tree, node):
    positions = model.order[node.rows.start : node.rows.stop]
    first, last = model.suffixes[positions[0]], model.suffixes[positions[-1]]
    depth = shared(first, last)
    label = first[: depth - node.is_leaf]
    assert (node.positions.tolist(), node.position) == (positions, positions[0] if node.is_leaf else None)
    assert (node.string_depth, tuple(node.path_label)) == (depth, label)
    assert [node.letter(offset) for offset in range(len(label) + 1)] == [*label, None]
    assert tree.node(node.rows.start, node.leaf_count) == tree.node_by_id(node.id) == node

    children = node.children
    assert (node.degree, node.first_child) == (len(children), children[0] if children else None)
    assert [node.nth_child(number) for number in range(len(children) + 1)] == [*children, None]
    for before, child, after in zip([None, *children], children, [*children[1:], None]):
        assert (child.parent, child.previous_sibling, child.next_sibling) == (node, before, after)
        assert (*label, *child.edge_label) == tuple(child.path_label)
        assert node.is_ancestor_of(child) and not child.is_ancestor_of(node)
        assert child.ancestors() == [child, *node.ancestors()] and child.tree_depth == node.tree_depth + 1
        assert child.ancestor_at_tree_depth(node.tree_depth) == child.ancestor_at_string_depth(depth) == node
    if children:
        assert tree.lca(children[0], children[-1]) == node
        assert node.suffix_link == node.suffix_link_by(1) == (tree.find(label[1:]) if label else None)
        for symbol in ALPHABETS[model.dtype]:
            assert node.child(symbol) == tree.find((*label, symbol))
            assert node.weiner_link(symbol) == tree.find((symbol, *label))


def test_arrays_and_positions():
    for model in models():
        tree, count = model.tree(), len(model.suffixes)
        in_order = [model.suffixes[position] for position in model.order]
        lcp = [0, *map(shared, in_order, in_order[1:])]
        rows = np.arange(count)[::-1].copy()
        assert tree.suffix_array().tolist() == tree.suffix_array(rows)[::-1].tolist() == model.order
        assert (
            tree.lcp_array().tolist() == tree.lcp_array(rows)[::-1].tolist() == list(map(tree.lcp, range(count))) == lcp
        )
        assert [tree.leaf_at(position) for position in model.order] == list(map(tree.leaf, range(count)))
        places = [(document, start) for document, start, _ in model.spans(())]
        assert tree.locations(range(count)).tolist() == list(map(tree.location, range(count))) == places
        for position, suffix in enumerate(model.suffixes[1:], 1):
            assert tree.lce(0, position) == shared(model.suffixes[0], suffix)
            assert tree.find_substring(position, position + len(suffix) - 1) == tree.find(suffix[:-1])
        for pattern in model.patterns():
            assert tree.locate(pattern).tolist() == model.positions(pattern)
            assert tree.locate(pattern, limit=2).tolist() == model.positions(pattern)[:2]


def test_a_walk_can_leave_subtrees_out_and_outlives_its_tree():
    walk, frequent = wee.SuffixTree("banana").root.preorder(), []
    for node in walk:
        walk.skip_subtree() if node.leaf_count < 3 else frequent.append(node.path_label)
    assert frequent == [b"", b"a"]
    tree = wee.SuffixTree("banana")
    assert tree.nodes(min_count=3).tolist() == [(0, 7, 0), (1, 3, 1)]
    assert tree.nodes(tree.find("a"), max_depth=2).tolist() == [(1, 3, 1), (1, 1, 2)]


def test_repeats_and_common_substrings():
    tree = wee.SuffixTree(["uvw123", "123uvw", "w1"])

    def labels(table):
        return [tree.node(row, count).path_label for _, _, count, row in table]

    assert labels(tree.longest_repeats()) == labels(tree.longest_common_substrings(2)) == [b"123", b"uvw"]
    assert labels(tree.longest_common_substrings()) == [b"1", b"w"]
    assert sorted(labels(tree.maximal_repeats(2))) == [b"123", b"uvw", b"w1"]
    for position, length, count, row in tree.maximal_repeats(1):
        assert tree.find_substring(position, position + length) == tree.node(row, count)
    assert wee.SuffixTree("no, no, no! aaaaa").top_repeats(1, 3)[["length", "count", "covered"]].tolist() == [
        (6, 2, 10)
    ]


def test_maximal_matches():
    tree, query = wee.SuffixTree("GATTACA-GATC-CCCC"), "TTAC+GAT+CCCC+CCCC"
    assert tree.maximal_matches(query[:8], 3).tolist() == [(0, 2, 4), (5, 8, 3), (5, 0, 3)]
    assert tree.maximal_matches(query, 3, unique="text").tolist() == [(0, 2, 4), (9, 13, 4), (14, 13, 4)]
    assert tree.maximal_matches(query, 3, unique="both").tolist() == [(0, 2, 4)]


def test_a_small_tree_draws_itself():
    drawing = xml.fromstring(wee.SuffixTree("<a&\n<a é")._repr_svg_())
    texts = [element.text for element in drawing if element.tag.endswith("text")]
    assert {"<a", "&\\n<a␣é$", "\\xa9$", "9"} <= set(texts)
    assert "7 8$" in wee.SuffixTree([7, 8])._repr_svg_()
    assert wee.SuffixTree("ab" * 100)._repr_svg_() is None
    assert 'label="na"' in wee.SuffixTree("banana").root.to_dot()
