use crate::shared::{LEN, TEXT, bench_random};
use criterion::Criterion;
use std::cell::LazyCell;
use wee_benches::SplitMix64;
use wee_cst::{Node, Profile, SuffixTree};

const NODES: usize = 100_000;

pub fn bench(c: &mut Criterion) {
    // Nodes are the same in every profile, and `Fast` finds them soonest.
    let nodes: LazyCell<Vec<Node>> = LazyCell::new(|| {
        let tree = SuffixTree::builder().profile(Profile::Fast).build(&*TEXT).unwrap();
        SplitMix64(1).many_below(NODES, LEN).into_iter().map(|row| tree.parent(tree.leaf(row)).unwrap()).collect()
    });
    for &profile in Profile::ALL {
        let (builder, name) =
            (SuffixTree::builder().profile(profile), |operation| format!("cst/{profile}/{operation}"));
        c.bench_function(&name("build"), |bencher| bencher.iter(|| builder.build(&TEXT[..LEN / 10]).unwrap()));
        let both = LazyCell::new(|| (builder.build(&*TEXT).unwrap(), &nodes[..]));
        bench_random(c, &name("parent"), &both, NODES, |(tree, nodes), k| tree.parent(nodes[k]));
        bench_random(c, &name("first_child"), &both, NODES, |(tree, nodes), k| tree.first_child(nodes[k]));
        bench_random(c, &name("string_depth"), &both, NODES, |(tree, nodes), k| tree.string_depth(nodes[k]));
        bench_random(c, &name("suffix_link"), &both, NODES, |(tree, nodes), k| tree.suffix_link(nodes[k]));
        bench_random(c, &name("child"), &both, NODES, |(tree, nodes), k| tree.child(nodes[k], TEXT[k]));
        bench_random(c, &name("lca"), &both, LEN - 1000, |(tree, _), row| {
            tree.lca(tree.leaf(row), tree.leaf(row + 1000))
        });
        bench_random(c, &name("matching_statistics_100"), &both, LEN - 100, |(tree, _), at| {
            let backwards = Vec::from_iter(TEXT[at..at + 100].iter().rev().copied());
            tree.matching_statistics(&backwards)
        });
    }
}
