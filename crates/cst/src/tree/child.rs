//! The search for the child whose edge starts with a symbol, as steps that one query or a batch of them can take.

use crate::forks::Siblings;
use crate::{Node, SuffixTree, labels};
use std::cmp::Ordering;
use std::ops::Range;
use wee_csa::Symbol;

/// Up to this many children are listed and bisected. A node with more is bisected by rows, whose logarithm is then
/// within a constant factor of that of the degree. With block minima alone, listing a child is as slow as testing
/// one, so few are listed.
const LISTED_CHILDREN: usize = 256;
const LISTED_CHILDREN_IF_SAMPLED: usize = 6;

/// What is left to search. A *test* reads the code that follows the node's label in one row.
pub(super) enum Bisection {
    /// Large children are asked for most, so every other test halves the rows and not the children.
    Children {
        listed: Vec<Node>,
        left: Range<usize>,
        by_rows: bool,
    },
    Rows(Range<usize>),
    Found(Node),
}

impl Bisection {
    /// The index of the child or the row to test next, and a row of that, unless the search is over.
    fn middle(&self) -> Option<(usize, usize)> {
        match self {
            Self::Children { listed, left, by_rows } if !left.is_empty() => {
                let middle_row = listed[left.start].start.midpoint(listed[left.end - 1].end);
                let by_size = || listed.partition_point(|child| child.end <= middle_row);
                let middle = if *by_rows { by_size() } else { left.start.midpoint(left.end) };
                Some((middle, listed[middle].start))
            }
            Self::Rows(left) if !left.is_empty() => {
                Some((left.start.midpoint(left.end), left.start.midpoint(left.end)))
            }
            _ => None,
        }
    }

    pub fn next_row(&self) -> Option<usize> {
        self.middle().map(|(_, row)| row)
    }

    pub fn found(&self) -> Option<Node> {
        if let Self::Found(child) = self { Some(*child) } else { None }
    }
}

impl<S: Symbol> SuffixTree<S> {
    /// The start of the search below an internal `node` of this `depth`, unless it is cheaper to read the node's label
    /// and search for it again.
    pub(super) fn bisection(&self, node: Node, depth: usize) -> Option<Bisection> {
        // Spelling the label and finding it again costs about three steps a symbol; testing a child costs two lookups.
        let (spelling, test) = (3 * depth.saturating_sub(self.index().tabled_len()), labels::lookups(self.index()));
        let is_sampled = self.navigation.is_sampled();
        if 2 * spelling <= test * if is_sampled { 6 } else { 3 } {
            return None;
        }
        let most = if is_sampled { LISTED_CHILDREN_IF_SAMPLED } else { LISTED_CHILDREN };
        let mut siblings = Siblings::of(node);
        let listed = self.with_forks(|forks| Vec::from_iter(std::iter::from_fn(|| siblings.next(forks)).take(most)));
        (spelling > test * listed.len().ilog2() as usize).then(|| match listed.last() {
            Some(last) if last.end == node.end => Bisection::Children { left: 0..listed.len(), listed, by_rows: true },
            _ => Bisection::Rows(node.rows()),
        })
    }

    /// Takes in how the code in the [next row](Bisection::next_row) compares with the wanted one.
    pub(super) fn narrow(&self, search: &mut Bisection, depth: usize, order: Ordering) {
        let Some((middle, row)) = search.middle() else { return };
        let left = match search {
            Bisection::Children { listed, .. } if order.is_eq() => return *search = Bisection::Found(listed[middle]),
            Bisection::Children { left, by_rows, .. } => {
                *by_rows = !*by_rows;
                left
            }
            Bisection::Rows(left) if order.is_ne() => left,
            _ => return *search = Bisection::Found(self.with_forks(|forks| forks.widen(Node::leaf(row), depth + 1))),
        };
        assert!(left.contains(&middle), "corrupt index, or a node of another tree");
        if order.is_lt() { left.start = middle + 1 } else { left.end = middle }
    }
}
