//! The queries of `docs/workload.md`, drawn exactly as `benches/peers/sdsl_bench.cpp` draws them.

use wee_benches::{Figure, Job, SplitMix64, measure};
use wee_cst::{Node, SuffixArray, SuffixTree};

/// The figures that a speed-up is the mean of.
pub const OPERATIONS: [&str; 10] = [
    "sa",
    "lcp",
    "parent",
    "string_depth",
    "first_child",
    "suffix_link",
    "lca",
    "child",
    "count",
    "matching_statistics",
];

pub const PATTERN_LEN: usize = 20;
const PIECE_LEN: usize = 100;
const MOST_SUBTREE_LEAVES: usize = 1000;

/// A node as an answer.
#[inline]
pub fn key(node: Node) -> usize {
    3 * node.rows().start + node.rows().end - 1
}

/// Any rows but the terminator's.
pub fn random_rows(random: &mut SplitMix64, count: usize, rows: usize) -> Vec<usize> {
    (0..count).map(|_| 1 + random.below(rows - 1)).collect()
}

/// Pieces of `text`, with a twentieth of the symbols redrawn.
pub fn noisy_pieces(random: &mut SplitMix64, text: &[u8], len: usize) -> Vec<u8> {
    let mut query = random.pieces(text, len.div_ceil(PIECE_LEN), PIECE_LEN).concat();
    query.truncate(len);
    for symbol in &mut query {
        if random.below(20) == 0 {
            *symbol = text[random.below(text.len())];
        }
    }
    query
}

pub struct Queries<'a> {
    rows: Vec<usize>,
    nodes: Vec<Node>,
    /// Each node, and the symbol that leads to its leaf unless that is the terminator.
    edges: Vec<(Node, Option<u8>)>,
    pairs: Vec<(Node, Node)>,
    patterns: Vec<&'a [u8]>,
    pieces: Vec<u8>,
    subtrees: Vec<Node>,
}

impl<'a> Queries<'a> {
    pub fn draw(tree: &SuffixTree, text: &'a [u8], count: usize) -> Self {
        let (mut random, last_row) = (SplitMix64(1), tree.leaf_count() - 1);
        let rows = random_rows(&mut random, count, tree.leaf_count());
        let above = |&row| {
            let below_root = tree.ancestors(tree.leaf(row)).skip(1).take_while(|&node| node != tree.root());
            below_root.take(1 + random.below(4)).last().unwrap_or(tree.root())
        };
        let nodes: Vec<Node> = rows.iter().map(above).collect();
        let edge = |(&node, position): (&Node, usize)| (node, text.get(position + tree.string_depth(node)).copied());
        let edges = nodes.iter().zip(tree.suffix_array().position_batch(&rows)).map(edge).collect();
        let pair = |&row| {
            let reach = 1 << random.below(20);
            (tree.leaf(row), tree.leaf(last_row.min(row + 1 + random.below(reach))))
        };
        let pairs = rows.iter().map(pair).collect();
        let patterns = random.pieces(text, count, PATTERN_LEN);
        let pieces = noisy_pieces(&mut random, text, count);

        let (mut subtrees, mut covered) = (Vec::new(), 0);
        while covered < count {
            let leaf = tree.leaf(1 + random.below(last_row));
            let top = tree.ancestors(leaf).take_while(|node| node.leaf_count() <= MOST_SUBTREE_LEAVES).last();
            let top = top.unwrap_or(leaf);
            covered += top.leaf_count();
            subtrees.push(top);
        }
        Self { rows, nodes, edges, pairs, patterns, pieces, subtrees }
    }

    /// The jobs of [`OPERATIONS`].
    pub fn operations(&'a self, tree: &'a SuffixTree) -> [Job<'a>; 10] {
        let or_root = |node: Option<Node>| key(node.unwrap_or(tree.root()));
        [
            Job::each("sa", &self.rows, |row| tree.suffix_array().position(row)),
            Job::each("lcp", &self.rows, |row| tree.lcp(row)),
            Job::each("parent", &self.nodes, move |node| or_root(tree.parent(node))),
            Job::each("string_depth", &self.nodes, |node| tree.string_depth(node)),
            Job::each("first_child", &self.nodes, move |node| or_root(tree.first_child(node))),
            Job::each("suffix_link", &self.nodes, move |node| or_root(tree.suffix_link(node))),
            Job::each("lca", &self.pairs, |(a, b)| key(tree.lca(a, b))),
            Job::each("child", &self.edges, move |(node, symbol)| {
                or_root(symbol.map_or_else(|| tree.first_child(node), |symbol| tree.child(node, symbol)))
            }),
            Job::each("count", &self.patterns, |pattern| tree.count(pattern)),
            Job::new("matching_statistics", || tree.matching_statistics(&self.pieces).into_iter().rev().collect()),
        ]
    }

    /// The same queries in batches. Matching statistics are a batch already.
    fn batches(&'a self, tree: &'a SuffixTree) -> [Job<'a>; 9] {
        let keys = |nodes: Vec<Option<Node>>| nodes.into_iter().map(|node| key(node.unwrap_or(tree.root()))).collect();
        let by_symbol = Vec::from_iter(self.edges.iter().filter_map(|&(node, symbol)| Some((node, symbol?))));
        [
            Job::new("sa_batch", || tree.suffix_array().position_batch(&self.rows).into_iter().collect()),
            Job::new("lcp_batch", || tree.lcp_batch(&self.rows).into_iter().collect()),
            Job::new("parent_batch", move || keys(tree.parent_batch(&self.nodes))),
            Job::new("string_depth_batch", || tree.string_depth_batch(&self.nodes).into_iter().collect()),
            Job::new("first_child_batch", move || keys(tree.first_child_batch(&self.nodes))),
            Job::new("suffix_link_batch", move || keys(tree.suffix_link_batch(&self.nodes))),
            Job::new("lca_batch", || tree.lca_batch(&self.pairs).into_iter().map(key).collect()),
            Job::new("child_batch", move || {
                let mut found = tree.child_batch(&by_symbol).into_iter();
                let child = |&(node, symbol): &(Node, Option<u8>)| {
                    symbol.map_or_else(|| tree.first_child(node), |_| found.next()?)
                };
                keys(self.edges.iter().map(child).collect())
            }),
            Job::new("count_batch", || tree.suffix_array().count_batch(&self.patterns).into_iter().collect()),
        ]
    }
}

/// Pre-order walks below each of `tops`, without and with string depths.
fn walks<'a>(name: &str, tree: &'a SuffixTree, tops: &'a [Node]) -> [Job<'a>; 2] {
    [
        Job::new(name, || tops.iter().flat_map(|&top| tree.preorder(top)).map(key).collect()),
        Job::new(format!("{name}_depths"), || {
            let nodes = tops.iter().flat_map(|&top| tree.preorder(top).with_string_depths());
            nodes.map(|(node, depth)| key(node) + depth).collect()
        }),
    ]
}

pub fn sizes(tree: &SuffixTree) -> [Figure; 3] {
    let space = tree.space();
    let part = |name| space.part(name).expect("a tree has this part").bytes();
    [("size", space.bytes()), ("size_csa", part("suffix_array")), ("size_lcp", part("lcp"))]
        .map(|(name, bytes)| Figure::size(name, bytes, tree.leaf_count()))
}

pub fn run(tree: &SuffixTree, text: &[u8], count: usize, walks_whole_tree: bool) -> Vec<Figure> {
    let (queries, root) = (Queries::draw(tree, text, count), [tree.root()]);
    let mut jobs = Vec::from(queries.operations(tree));
    jobs.extend(queries.batches(tree));
    jobs.extend(walks("subtree_walk", tree, &queries.subtrees));
    if walks_whole_tree {
        jobs.extend(walks("walk", tree, &root));
    }
    measure(&jobs)
}
