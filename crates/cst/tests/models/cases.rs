//! Inputs with known answers, deep trees, and bad arguments.

use crate::trees::PROFILES;
use quickcheck::Gen;
use std::panic::{AssertUnwindSafe, catch_unwind};
use wee_cst::{Collection, Error, LcpCoding, Node, SuffixTree, Text, WeeParams};

fn trees<'a>(text: impl Into<Text<'a>>) -> [SuffixTree; 4] {
    let text = text.into();
    PROFILES.map(|profile| SuffixTree::builder().profile(profile).build(&text).unwrap())
}

#[test]
fn the_example_of_the_paper() {
    for tree in trees("CACAACCAC") {
        assert_eq!(tree.positions(tree.root()), [9, 3, 7, 1, 4, 8, 2, 6, 0, 5]);
        assert!((0..10).map(|row| tree.lcp(row)).eq([0, 0, 1, 2, 2, 0, 1, 2, 3, 1]));
    }
}

#[test]
fn the_root_of_the_empty_text_is_its_only_leaf() {
    for tree in trees("") {
        let root = tree.root();
        assert_eq!((root.is_leaf(), tree.node_count(), tree.string_depth(root)), (true, 1, 1));
        assert_eq!([tree.parent(root), tree.first_child(root), tree.suffix_link(root)], [None; 3]);
    }
}

#[test]
fn children_with_equal_lcp_values() {
    for tree in trees("xaxbxc") {
        let x = tree.find(b"x").unwrap();
        assert_eq!(x.rows(), 4..7);
        assert!(tree.children(x).map(Node::rows).eq([4..5, 5..6, 6..7]));
    }
}

#[test]
fn nothing_matches_across_documents() {
    for tree in trees(Collection::from_iter(["pq", "rs", "pq", "rs"].map(|document| ("", document)))) {
        assert_eq!((tree.count(b"qr"), tree.lce(0, 6), tree.find_substring(1..4)), (0, 2, None));
        assert_eq!(tree.matching_statistics(b"pqrs"), [2, 1, 2, 1]);
        assert_eq!((0..tree.leaf_count()).map(|row| tree.lcp(row)).max(), Some(2));
    }
}

/// `Fast` matches a long query in pieces. The matches here end before, at and many pieces past their borders.
#[test]
fn matching_statistics_of_long_queries() {
    let mut g = Gen::from_size_and_seed(1, 0);
    let text = Vec::from_iter((0..1500).map(|_| *g.choose(b"ACGT").unwrap()));
    let trees = trees(&text);
    for (len, spacing) in [(1024, 2000), (1025, 256), (1500, 255), (1500, 257), (3000, 700), (20_000, 90)] {
        let changed = |offset: usize| if offset % (2 * spacing) == spacing { b'N' } else { b'A' };
        let symbol = |offset: usize| if offset.is_multiple_of(spacing) { changed(offset) } else { text[offset % 1500] };
        let query = Vec::from_iter((0..len).map(symbol));
        // For each position of the text, its match with the query from the current offset on.
        let (mut matches, mut expected) = (vec![0; text.len() + 1], vec![0; len]);
        for (longest, symbol) in expected.iter_mut().zip(&query).rev() {
            (0..text.len()).for_each(|k| matches[k] = if text[k] == *symbol { matches[k + 1] + 1 } else { 0 });
            *longest = *matches.iter().max().unwrap();
        }
        trees.iter().for_each(|tree| assert_eq!(tree.matching_statistics(&query), expected, "{len} by {spacing}"));
    }
}

#[test]
fn many_readers_get_the_answers_of_one() {
    for tree in trees("abracadabra, cadabra, abra".repeat(5)) {
        let read = || Vec::from_iter(tree.preorder(tree.root()).map(|node| (tree.parent(node), tree.path_label(node))));
        let alone = read();
        std::thread::scope(|scope| {
            [(); 4]
                .map(|()| scope.spawn(read))
                .into_iter()
                .for_each(|reader| assert_eq!(reader.join().unwrap(), alone));
        });
    }
}

/// In the tree of a^n, the node a^k has the rows from k on and is k edges deep. The values pass 2^16.
#[test]
fn a_tree_far_deeper_than_the_stack() {
    const LEN: usize = 100_000;
    for profile in PROFILES {
        let builder = SuffixTree::builder().profile(profile).tree_depths(true).node_ids(true);
        let tree = builder.build(vec![b'a'; LEN]).unwrap();
        let run = |len| tree.find_substring(0..len).unwrap();
        for len in [1000, 65_535, 65_536, LEN - 1] {
            let node = run(len);
            assert_eq!((node.rows(), tree.string_depth(node), tree.tree_depth(node)), (len..LEN + 1, len, len));
            assert_eq!([tree.parent(node), tree.suffix_link(node)], [Some(run(len - 1)); 2]);
            assert_eq!([tree.child(node, b'a'), tree.weiner_link(node, b'a')], [Some(run(len + 1)); 2]);
            assert_eq!(
                [tree.ancestor_at_tree_depth(node, 500), tree.suffix_link_by(node, len - 500)],
                [Some(run(500)); 2]
            );
            assert_eq!((tree.lce(0, LEN - len), tree.node_by_id(tree.node_id(node))), (len, Some(node)));
        }
        assert_eq!((tree.node_count(), tree.postorder(tree.root()).count()), (2 * LEN + 1, 2 * LEN + 1));
    }
}

#[test]
fn invalid_options_are_named() {
    let builder = SuffixTree::builder;
    for (builder, expected) in [
        (builder().sample_rate(0), "sample_rate"),
        (builder().sample_rate(12).sample_levels(2), "sample_rate"),
        (builder().sample_levels(0), "sample_levels"),
        (builder().lcp_coding(LcpCoding::Sparse(0)), "step"),
        (builder().lcp_coding(LcpCoding::Wee(WeeParams::new(0, 8))), "miniblock_len"),
    ] {
        for result in [builder.build("abc"), builder.build_from(SuffixTree::new("abc").unwrap().suffix_array())] {
            assert!(matches!(result, Err(Error::InvalidParameter { name, .. }) if name == expected), "{builder:?}");
        }
    }
}

#[test]
fn a_bad_index_panics() {
    let queries: [fn(&SuffixTree); 10] = [
        |tree| _ = tree.leaf(6),
        |tree| _ = tree.leaf_at(6),
        |tree| _ = tree.lcp(6),
        |tree| _ = tree.lcp_batch(&[0, 6]),
        |tree| _ = tree.lce(0, 6),
        |tree| _ = tree.lce(6, 6),
        |tree| _ = tree.find_substring(3..6),
        |tree| _ = tree.extract(3..6),
        |tree| _ = tree.extract(1..3),
        |tree| _ = tree.extract_document(2),
    ];
    for tree in trees(Collection::from_iter([("", "pq"), ("", "rs")])) {
        for (number, query) in queries.iter().enumerate() {
            assert!(catch_unwind(AssertUnwindSafe(|| query(&tree))).is_err(), "query {number}");
        }
    }
}
