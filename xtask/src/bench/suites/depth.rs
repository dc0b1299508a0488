//! Shows that no operation takes time linear in the tree's depth or in the length of its repeats.

use super::growth::ratios;
use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::Series;
use crate::bench::table::Table;
use crate::bench::workload::key;
use anyhow::Result;
use wee_benches::{Figure, Job, SplitMix64, measure, texts};
use wee_cst::{Node, SuffixTree};

const QUERIES: usize = 1_000;
const LONGER_LEN: usize = 2_000_000;

pub fn run(options: &Options, _: &Inputs, report: &mut Report) -> Result<()> {
    let (queries, longer_len) = (options.queries.unwrap_or(QUERIES), options.prefix.unwrap_or(LONGER_LEN));
    for (name, generate) in [("a^n", texts::run as fn(_) -> _), ("fibonacci", texts::fibonacci)] {
        for &profile in options.profiles() {
            for len in [longer_len / 10, longer_len] {
                let builder = SuffixTree::builder().profile(profile).tree_depths(true).node_ids(true);
                let figures = operations(&builder.build(generate(len))?, queries);
                report.add(Series::new(&format!("{name}-{len}"), profile, queries, figures))?;
            }
        }
    }
    Ok(())
}

/// The arguments of one query of every kind. Depths and lengths are uniform up to the greatest that is legal.
struct Query {
    node: Node,
    other: Node,
    offset: usize,
    level: usize,
    symbol: u8,
    id: usize,
    positions: (usize, usize),
}

fn draw(tree: &SuffixTree, random: &mut SplitMix64) -> Query {
    let rows = tree.leaf_count();
    let [node, other] = [(); 2].map(|()| tree.parent(tree.leaf(random.below(rows))).unwrap_or(tree.root()));
    let (a, b) = (random.below(rows), random.below(rows));
    Query {
        node,
        other,
        offset: random.below(tree.string_depth(node).max(1)),
        level: random.below(tree.tree_depth(node) + 1),
        symbol: b"ab"[random.below(2)],
        id: random.below(tree.node_count()),
        positions: (a.min(b), a.max(b)),
    }
}

fn operations(tree: &SuffixTree, count: usize) -> Vec<Figure> {
    let mut random = SplitMix64(1);
    let queries = Vec::from_iter((0..count).map(|_| draw(tree, &mut random)));
    let queries = &Vec::from_iter(&queries);
    let answer = |node: Option<Node>| node.map_or(0, key);
    let times = measure(&[
        Job::each("parent", queries, |q| answer(tree.parent(q.node))),
        Job::each("first_child", queries, |q| answer(tree.first_child(q.node))),
        Job::each("next_sibling", queries, |q| answer(tree.next_sibling(q.node))),
        Job::each("previous_sibling", queries, |q| answer(tree.previous_sibling(q.node))),
        Job::each("nth_child", queries, |q| answer(tree.nth_child(q.node, 1))),
        Job::each("child", queries, |q| answer(tree.child(q.node, q.symbol))),
        Job::each("lca", queries, |q| key(tree.lca(q.node, q.other))),
        Job::each("string_depth", queries, |q| tree.string_depth(q.node)),
        Job::each("tree_depth", queries, |q| tree.tree_depth(q.node)),
        Job::each("ancestor_at_string_depth", queries, |q| answer(tree.ancestor_at_string_depth(q.node, q.offset))),
        Job::each("ancestor_at_tree_depth", queries, |q| answer(tree.ancestor_at_tree_depth(q.node, q.level))),
        Job::each("suffix_link", queries, |q| answer(tree.suffix_link(q.node))),
        Job::each("suffix_link_by", queries, |q| answer(tree.suffix_link_by(q.node, q.offset))),
        Job::each("weiner_link", queries, |q| answer(tree.weiner_link(q.node, q.symbol))),
        Job::each("letter", queries, |q| tree.letter(q.node, q.offset).map_or(0, usize::from)),
        Job::each("lce", queries, |q| tree.lce(q.positions.0, q.positions.1)),
        Job::each("find_substring", queries, |q| answer(tree.find_substring(q.positions.0..q.positions.1))),
        Job::each("node_id", queries, |q| tree.node_id(q.node)),
        Job::each("node_by_id", queries, |q| answer(tree.node_by_id(q.id))),
    ]);
    [vec![Figure::size("size", tree.space().bytes(), tree.leaf_count())], times].concat()
}

pub fn summary(all: &[Series]) -> Table {
    ratios("Each figure on the longer text over that on a tenth of it. Linear time would give 10.", all)
}
