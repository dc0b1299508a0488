//! A suffix tree with a record for each node.

use crate::naive::Naive;
use crate::texts::Sample;
use std::ops::Range;

pub struct NaiveNode {
    pub rows: Range<usize>,
    pub string_depth: usize,
    pub tree_depth: usize,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
}

/// A node is its index in pre-order.
pub struct NaiveTree {
    pub sample: Sample,
    pub array: Naive,
    pub nodes: Vec<NaiveNode>,
    /// By row.
    pub leaves: Vec<usize>,
}

impl NaiveTree {
    pub fn new(sample: Sample) -> Self {
        let (array, mut nodes, mut leaves) = (Naive::new(&sample), Vec::<NaiveNode>::new(), Vec::new());
        let mut waiting = vec![(0..array.row_count(), None::<usize>)];
        while let Some((rows, parent)) = waiting.pop() {
            let (id, forks) = (nodes.len(), rows.start + 1..rows.end);
            let string_depth = if let Some(&depth) = array.lcp[forks.clone()].iter().min() {
                let mut end = rows.end;
                for start in forks.rev().filter(|&row| array.lcp[row] == depth).chain([rows.start]) {
                    waiting.push((start..std::mem::replace(&mut end, start), Some(id)));
                }
                depth
            } else {
                leaves.push(id);
                array.remaining(array.positions[rows.start]) + 1
            };
            parent.into_iter().for_each(|parent| nodes[parent].children.push(id));
            let tree_depth = parent.map_or(0, |parent| nodes[parent].tree_depth + 1);
            nodes.push(NaiveNode { rows, string_depth, tree_depth, parent, children: Vec::new() });
        }
        Self { sample, array, nodes, leaves }
    }

    pub fn rows(&self, id: usize) -> Range<usize> {
        self.nodes[id].rows.clone()
    }

    /// From the node itself to the root.
    pub fn ancestors(&self, id: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(id), |&id| self.nodes[id].parent)
    }

    pub fn lca(&self, a: usize, b: usize) -> usize {
        let inner = self.rows(b);
        self.ancestors(a).find(|&id| self.rows(id).start <= inner.start && inner.end <= self.rows(id).end).unwrap()
    }

    /// Where the label first occurs in the order of rows.
    pub fn position(&self, id: usize) -> usize {
        self.array.positions[self.nodes[id].rows.start]
    }

    pub fn label(&self, id: usize) -> Vec<u32> {
        let (node, position) = (&self.nodes[id], self.position(id));
        self.array.symbols(position..position + node.string_depth - usize::from(node.children.is_empty()))
    }

    /// The highest node whose label starts with the `len` letters from `position`.
    pub fn locus(&self, position: usize, len: usize) -> usize {
        let leaf = self.leaves[self.array.rows[position]];
        self.ancestors(leaf).take_while(|&id| self.nodes[id].string_depth >= len).last().unwrap()
    }

    pub fn suffix_link_by(&self, id: usize, count: usize) -> Option<usize> {
        match self.nodes[id].string_depth.checked_sub(count)? {
            _ if id == 0 => (count == 0).then_some(0),
            0 => Some(0),
            rest => Some(self.locus(self.position(id) + count, rest)),
        }
    }

    /// The rows whose suffixes are `symbol` and then one below the node.
    pub fn weiner_link(&self, id: usize, symbol: u32) -> Option<Range<usize>> {
        let before = self.array.positions[self.rows(id)].iter().filter_map(|position| position.checked_sub(1));
        let rows = before.filter(|&at| self.array.letters[at].symbol() == Some(symbol)).map(|at| self.array.rows[at]);
        Some(rows.clone().min()?..rows.max()? + 1)
    }

    pub fn child(&self, id: usize, symbol: u32) -> Option<usize> {
        let first_symbol = |child| self.array.letters[self.position(child) + self.nodes[id].string_depth].symbol();
        self.nodes[id].children.iter().copied().find(|&child| first_symbol(child) == Some(symbol))
    }

    pub fn matching_statistics(&self, query: &[u32]) -> Vec<usize> {
        let mut end = 0;
        let longest_from = |start: usize| {
            end = end.max(start);
            while end < query.len() && self.array.find(&query[start..=end]).is_some() {
                end += 1;
            }
            end - start
        };
        (0..query.len()).map(longest_from).collect()
    }

    /// The nodes below `top`, without those below a skipped one, in pre-order and in post-order.
    pub fn walk(&self, top: usize, skip: impl Fn(Range<usize>) -> bool) -> [Vec<usize>; 2] {
        let in_order = |is_mirrored: bool| {
            let (mut order, mut waiting) = (Vec::new(), vec![top]);
            while let Some(id) = waiting.pop() {
                order.push(id);
                let children = if skip(self.rows(id)) { &[][..] } else { &self.nodes[id].children };
                if is_mirrored { waiting.extend(children) } else { waiting.extend(children.iter().rev()) }
            }
            order
        };
        [in_order(false), in_order(true).into_iter().rev().collect()]
    }
}
