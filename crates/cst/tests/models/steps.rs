//! Theorem 2's bound on time, by counting steps. `docs/paper.md` gives the settings.

use crate::texts::{below, fibonacci, narrow, random, seeded};
use wee_csa::internal::FmIndex;
use wee_cst::{Error, LcpCoding, Node, Profile, SuffixTree, SuffixTreeBuilder, WeeParams};

const DNA: [u32; 4] = [0, 1, 2, 3];

/// The settings for a text of `len` symbols, and b · (t + s), to which the steps of an operation are proportional.
fn theorem_2(len: usize) -> (SuffixTreeBuilder, usize) {
    let log_n = (len as f64).log2();
    let rate = ((log_n * log_n.log2()) as usize).next_power_of_two();
    let block_len = (log_n.cbrt().ceil() as usize).next_power_of_two();
    let builder = SuffixTree::builder().profile(Profile::Small).sample_levels(2).sample_rate(rate);
    let builder = builder.lcp_coding(LcpCoding::Wee(WeeParams::from_delta(0.5))).minima_block_len(block_len);
    let lookup = 2.0 * (rate as f64).sqrt();
    (builder, block_len * (lookup + log_n.sqrt()).ceil() as usize)
}

/// The most steps that any of the theorem's operations takes, on some hundred nodes.
fn most_steps(tree: &SuffixTree) -> usize {
    let g = &mut seeded(0);
    let operations: [&dyn Fn(Node, Node) -> Option<Node>; 10] = [
        &|node, _| tree.parent(node),
        &|node, _| tree.first_child(node),
        &|node, _| tree.next_sibling(node),
        &|node, _| tree.previous_sibling(node),
        &|node, _| tree.suffix_link(node),
        &|node, _| tree.suffix_link_by(node, 100),
        &|node, _| tree.weiner_link(node, 0),
        &|node, _| tree.child(node, 1),
        &|node, other| Some(tree.lca(node, other)),
        &|node, _| tree.ancestor_at_string_depth(node, 40),
    ];
    let mut most = 0;
    for _ in 0..200 {
        let row = below(g, tree.leaf_count());
        let node = tree.ancestors(tree.leaf(row)).take(1 + below(g, 5)).last().unwrap();
        let other = tree.leaf((row + below(g, 100)) % tree.leaf_count());
        for operation in operations {
            let before = FmIndex::steps_taken();
            operation(node, other);
            most = most.max(FmIndex::steps_taken() - before);
        }
    }
    most
}

#[test]
fn theorem_2_bounds_the_steps_of_every_move_and_the_default_does_not() {
    /// A move reads a few blocks, and a value takes a few lookups.
    const FACTOR: usize = 10;
    let mut most_by_default = 0;
    for len in [1 << 11, 1 << 16] {
        let g = &mut seeded(len as u64);
        let mut copies = random(g, len / 64, &DNA).repeat(64);
        (0..len / 200).for_each(|_| copies[below(g, len)] = 0);
        let (builder, unit) = theorem_2(len);
        for text in [random(g, len, &DNA), copies, fibonacci(len), vec![0; len]].map(|text| narrow::<u8>(&text)) {
            let steps = most_steps(&builder.build(&text).unwrap());
            let by_default = most_steps(&SuffixTree::builder().profile(Profile::Small).build(&text).unwrap());
            println!("{len} symbols: {steps} steps for a unit of {unit}, and {by_default} by default");
            assert!(0 < steps && steps <= FACTOR * unit);
            most_by_default = most_by_default.max(by_default);
        }
    }
    assert!(most_by_default > 4 * FACTOR * theorem_2(1 << 16).1, "the bound tells the settings apart");
}

#[test]
fn a_block_of_minima_is_a_small_power_of_two() {
    for len in [0, 1, 3, 256, usize::MAX] {
        let builder = SuffixTree::builder().profile(Profile::Small).minima_block_len(len);
        assert!(builder.estimate_memory("banana").least() > 0);
        let error = builder.build("banana").unwrap_err();
        assert!(matches!(error, Error::InvalidParameter { name: "minima_block_len", .. }), "{len}: {error}");
    }
}
