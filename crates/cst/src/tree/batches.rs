//! Moves for many nodes at once. Each goes through the stages of the single move, with all nodes in each stage.

use super::child::Bisection;
use crate::forks::{Direct, lowest_depths, overlapped};
use crate::{Node, SuffixTree};
use wee_csa::Symbol;

/// The queries that go through the stages together. What one stage loads is still in the cache for the next.
const AT_ONCE: usize = 512;

/// The answers to all `queries`, from those to a few hundred at a time.
fn in_chunks<Q, A>(queries: &[Q], answer: impl Fn(&[Q]) -> Vec<A>) -> Vec<A> {
    let mut answers = Vec::with_capacity(queries.len());
    queries.chunks(AT_ONCE).for_each(|queries| answers.append(&mut answer(queries)));
    answers
}

/// # Moving in batches
///
/// A single move waits for one cache miss after another. These methods give the same answers in the same order, and wait
/// for the misses of many nodes at once. That gains most in `Fast`, and on a tree that is larger than the cache. Each
/// costs at most what the single calls do, and beside its result holds a few words for each of 512 queries.
/// Each panics where its single call would.
///
/// ```
/// let tree = wee_cst::SuffixTree::new("mississippi")?;
/// let nodes = [&b"ssi"[..], b"p"].map(|pattern| tree.find(pattern).unwrap());
/// assert_eq!(tree.string_depth_batch(&nodes), [3, 1]);
/// assert_eq!(tree.suffix_link_batch(&nodes), [tree.find(b"si"), Some(tree.root())]);
/// assert_eq!(tree.child_batch(&[(nodes[0], b'p'), (nodes[1], b's')]), [tree.find(b"ssip"), None]);
/// # Ok::<(), wee_cst::Error>(())
/// ```
impl<S: Symbol> SuffixTree<S> {
    #[inline]
    fn each_move<Q, A>(&self, queries: &[Q], rows: impl Fn(&Q) -> Node, answer: impl FnMut(&Q) -> A) -> Vec<A> {
        // A move on direct codes is so short that a call for its prefetch would show.
        match self.lcp.direct() {
            Some(depths) => overlapped(&Direct::whole(depths), queries, rows, answer),
            None => self.with_forks(|forks| overlapped(forks, queries, rows, answer)),
        }
    }

    /// [`parent`](Self::parent) of each node.
    pub fn parent_batch(&self, nodes: &[Node]) -> Vec<Option<Node>> {
        self.each_move(nodes, |&node| node, |&node| self.parent(node))
    }

    /// [`first_child`](Self::first_child) of each node.
    pub fn first_child_batch(&self, nodes: &[Node]) -> Vec<Option<Node>> {
        self.each_move(nodes, |&node| node, |&node| self.first_child(node))
    }

    /// [`lca`](Self::lca) of each pair.
    pub fn lca_batch(&self, pairs: &[(Node, Node)]) -> Vec<Node> {
        self.each_move(pairs, |&(a, b)| a.with(b), |&(a, b)| self.lca(a, b))
    }

    /// [`string_depth`](Self::string_depth) of each node.
    pub fn string_depth_batch(&self, nodes: &[Node]) -> Vec<usize> {
        if self.lcp.direct().is_some() && !nodes.iter().any(|node| node.is_leaf()) {
            return self.each_move(nodes, |&node| node, |&node| self.string_depth(node));
        }
        in_chunks(nodes, |nodes| {
            let mut positions = Vec::from_iter(nodes.iter().filter(|node| node.is_leaf()).map(|leaf| leaf.start));
            self.index().positions(&mut positions);
            let mut of_leaves = positions.into_iter().map(|position| self.documents().remaining(position) + 1);
            let inner = Vec::from_iter(nodes.iter().copied().filter(|node| !node.is_leaf()));
            let mut of_inner = self.with_forks(|forks| lowest_depths(forks, &inner)).into_iter();
            nodes.iter().filter_map(|node| if node.is_leaf() { of_leaves.next() } else { of_inner.next() }).collect()
        })
    }

    /// [`suffix_link`](Self::suffix_link) of each node.
    pub fn suffix_link_batch(&self, nodes: &[Node]) -> Vec<Option<Node>> {
        in_chunks(nodes, |nodes| {
            let mut ends = Vec::from_iter(nodes.iter().map(|node| [node.start, node.end - 1]));
            let mut differ = vec![false; nodes.len()];
            self.index().psi_pairs(&mut ends, &mut differ);
            // The ends differ only in the root and in the leaves of terminators, which take no move.
            let rows = nodes.iter().zip(ends).zip(differ).map(|((&node, [first, last]), differs)| {
                if differs { (node, true) } else { (Node::new(first..last + 1), false) }
            });
            let link = |&(rows, differs): &(Node, bool)| match differs {
                true => self.suffix_link(rows),
                false => Some(self.with_forks(|forks| forks.enclosing(rows))),
            };
            self.each_move(&Vec::from_iter(rows), |&(rows, _)| rows, link)
        })
    }

    /// [`weiner_link`](Self::weiner_link) of each node and symbol.
    pub fn weiner_link_batch(&self, queries: &[(Node, S)]) -> Vec<Option<Node>> {
        let code = |&(_, symbol): &(Node, S)| self.index().code(symbol.into());
        in_chunks(queries, |queries| {
            let (codes, mut ranges): (Vec<_>, Vec<_>) =
                queries.iter().filter_map(|it| Some((code(it)?, it.0.rows()))).unzip();
            self.index().prepend_codes(&codes, &mut ranges);
            let mut links = ranges.into_iter().map(|rows| (!rows.is_empty()).then(|| Node::new(rows)));
            queries.iter().map(|query| code(query).and_then(|_| links.next()?)).collect()
        })
    }

    /// [`child`](Self::child) of each node and symbol. It holds the labels or the children of 512 nodes.
    pub fn child_batch(&self, queries: &[(Node, S)]) -> Vec<Option<Node>> {
        in_chunks(queries, |queries| {
            let asked = queries.iter().enumerate().filter(|(_, (node, _))| !node.is_leaf());
            let asked = Vec::from_iter(
                asked.filter_map(|(slot, &(node, it))| Some((slot, node, self.index().code(it.into())?))),
            );
            let depths = self.string_depth_batch(&Vec::from_iter(asked.iter().map(|&(_, node, _)| node)));
            let (mut by_label, mut by_tests) = (Vec::new(), Vec::new());
            for ((slot, node, code), depth) in asked.into_iter().zip(depths) {
                let edge = Edge { slot, node, depth, code };
                match self.bisection(node, depth) {
                    Some(search) => by_tests.push((edge, search)),
                    None => by_label.push(edge),
                }
            }
            let mut children = vec![None; queries.len()];
            self.spell_together(&by_label, &mut children);
            self.bisect_together(by_tests, &mut children);
            children
        })
    }

    /// Reads the label of each node, and searches for it with the code after it.
    fn spell_together(&self, edges: &[Edge], children: &mut [Option<Node>]) {
        let mut labels = Vec::from_iter(edges.iter().map(|edge| vec![edge.code; edge.depth + 1]));
        let mut unread = Vec::from_iter(labels.iter_mut().zip(edges).map(|(label, edge)| &mut label[..edge.depth]));
        self.index().prefix_many(&Vec::from_iter(edges.iter().map(|edge| edge.node.start)), &mut unread);
        let found = self.index().find_many_codes(&mut labels.iter().map(Vec::as_slice));
        edges.iter().zip(found).for_each(|(edge, rows)| children[edge.slot] = rows.map(Node::new));
    }

    fn bisect_together(&self, mut searches: Vec<(Edge, Bisection)>, children: &mut [Option<Node>]) {
        while !searches.is_empty() {
            let tests = searches.iter().map(|(edge, search)| (search.next_row().expect("it is open"), edge.depth));
            let (mut rows, depths): (Vec<_>, Vec<_>) = tests.unzip();
            self.index().advance_each(&mut rows, &depths);
            for ((edge, search), row) in searches.iter_mut().zip(rows) {
                self.narrow(search, edge.depth, self.index().first_code(row).cmp(&edge.code));
                children[edge.slot] = search.found();
            }
            searches.retain(|(_, search)| search.next_row().is_some());
        }
    }
}

/// A query of [`SuffixTree::child_batch`], and its place there.
struct Edge {
    slot: usize,
    node: Node,
    depth: usize,
    code: u32,
}
