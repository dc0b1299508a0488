//! Forks from directly coded depths under a tree of minima.

use super::{Fork, Forks, deeper_by_depths};
use crate::Node;
use wee_bits::internal::MinTree;

/// The depths of the forks of the rows from `first_row`.
pub struct Direct<'a> {
    pub depths: &'a MinTree,
    pub first_row: usize,
}

impl<'a> Direct<'a> {
    #[inline]
    pub fn whole(depths: &'a MinTree) -> Self {
        Self { depths, first_row: 0 }
    }

    #[inline]
    fn next_below(&self, start: usize, depth: usize) -> usize {
        self.first_row + self.depths.next_below(start - self.first_row, depth).unwrap_or(self.depths.count())
    }

    #[inline]
    fn previous_below(&self, end: usize, depth: usize) -> usize {
        self.first_row + self.depths.previous_below(end - self.first_row, depth).unwrap_or(0)
    }

    #[inline]
    fn inside(&self, rows: Node) -> std::ops::Range<usize> {
        rows.start + 1 - self.first_row..rows.end - self.first_row
    }
}

impl Forks for Direct<'_> {
    #[inline]
    fn at(&self, row: usize) -> Fork {
        Fork { row, key: self.depths.get(row - self.first_row) }
    }

    #[inline(always)]
    fn first(&self, rows: Node) -> Fork {
        let (depth, index) = self.depths.first_min(self.inside(rows));
        Fork { row: self.first_row + index, key: depth }
    }

    #[inline(always)]
    fn lowest(&self, rows: Node) -> Fork {
        Fork { row: rows.start + 1, key: self.depths.min(self.inside(rows)) }
    }

    #[inline]
    fn deeper_edge(&self, node: Node) -> Fork {
        self.depths.prefetch(node.end - self.first_row);
        self.depths.prefetch_around(node.start - self.first_row);
        deeper_by_depths(node, self.first_row + self.depths.count(), |[start, end]| {
            [self.at(start).key, self.at(end).key]
        })
    }

    #[inline]
    fn prefetch(&self, rows: Node) {
        self.depths.prefetch(rows.start - self.first_row);
        self.depths.prefetch(rows.end - self.first_row);
    }

    #[inline]
    fn next(&self, fork: Fork) -> Fork {
        Fork { row: self.next_below(fork.row + 1, fork.key + 1), ..fork }
    }

    fn previous_row(&self, fork: Fork) -> usize {
        self.previous_below(fork.row, fork.key + 1)
    }

    #[inline]
    fn span(&self, fork: Fork, inside: Node) -> Node {
        self.widen(inside, fork.key)
    }

    #[inline]
    fn depth(&self, fork: Fork) -> usize {
        fork.key
    }

    #[inline]
    fn widen(&self, inside: Node, depth: usize) -> Node {
        let (start, end) = self.depths.both_below(self.inside(inside), depth);
        Node::new(self.first_row + start..self.first_row + end)
    }
}
