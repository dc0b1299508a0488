//! Forks from balanced parentheses, which compare LCP values without reading any.

use super::{Fork, Forks};
use crate::{Node, RangeMinima, labels};
use wee_bits::internal::Prefix;
use wee_lcp::internal::{Goal, OverCsa};

/// A fork's key is the excess before its opening parenthesis.
pub struct Parenthesised<'a> {
    /// Of the LCP array, with a value at row 0 that is below all others.
    pub parentheses: &'a RangeMinima,
    pub lcp: OverCsa<'a>,
}

impl Parenthesised<'_> {
    /// Beside parentheses, 2^this rows share one block minimum, which takes a twelfth of a bit a symbol.
    pub const BLOCK_BITS: usize = 6;

    /// The depth of the lowest fork of `rows`, if its whole block lies inside them.
    #[inline]
    fn stored_depth(&self, rows: Node, fork: Fork) -> Option<usize> {
        let blocks = self.lcp.minima?;
        let [start, block, end] = [rows.start, fork.row, rows.end].map(|row| row >> blocks.block_bits);
        (start < block && block < end).then(|| blocks.minima.get(block))
    }
}

/// Two rows to compare for the depth of the lowest fork of `rows`. Those far from the fork and from the ends are the
/// first to have only whole blocks between them.
#[inline]
fn around(rows: Node, fork: Fork) -> [usize; 2] {
    [rows.start.midpoint(fork.row), fork.row.midpoint(rows.end)]
}

#[inline]
fn fork(open: Prefix) -> Fork {
    Fork { row: open.opened(), key: open.excess }
}

#[inline]
fn open(fork: Fork) -> Prefix {
    Prefix { len: 2 * fork.row - fork.key, excess: fork.key }
}

/// The greatest count up to `max` that passes `test`, which zero does, in O(log count) tests.
fn gallop(max: usize, test: impl Fn(usize) -> bool) -> usize {
    let (mut passes, mut fails) = (0, max + 1);
    while fails - passes > 1 {
        let count = (2 * passes + 1).min(passes.midpoint(fails));
        if test(count) { passes = count } else { fails = count }
    }
    passes
}

impl Forks for Parenthesised<'_> {
    fn at(&self, row: usize) -> Fork {
        fork(self.parentheses.opening(row))
    }

    #[inline]
    fn first(&self, rows: Node) -> Fork {
        fork(self.parentheses.lowest(rows.start + 1..rows.end))
    }

    #[inline]
    fn deeper_edge(&self, node: Node) -> Fork {
        self.parentheses.prefetch(node.end);
        if node.end == self.parentheses.len() {
            self.at(node.start)
        } else {
            fork(self.parentheses.greater_of(node.start, node.end))
        }
    }

    #[inline]
    fn prefetch(&self, rows: Node) {
        if rows.leaf_count() > 64 {
            self.parentheses.prefetch(rows.start);
        }
        self.parentheses.prefetch(rows.end);
    }

    #[inline]
    fn next(&self, from: Fork) -> Fork {
        self.parentheses.next_at_most(open(from)).map_or_else(|row| Fork { row, key: 0 }, fork)
    }

    fn previous_row(&self, fork: Fork) -> usize {
        self.parentheses.previous_at_most(open(fork)).unwrap_or(0)
    }

    #[inline]
    fn span(&self, fork: Fork, _: Node) -> Node {
        let (start, end) = self.parentheses.smaller_around(open(fork));
        assert!(end <= self.parentheses.len(), "corrupt index: a node ends past the last row");
        Node::new(start.unwrap_or(0)..end)
    }

    fn depth(&self, fork: Fork) -> usize {
        self.lcp.get(fork.row)
    }

    fn depth_inside(&self, rows: Node, fork: Fork) -> usize {
        self.stored_depth(rows, fork).unwrap_or_else(|| self.lcp.get_between(fork.row, around(rows, fork)))
    }

    fn depths_inside(&self, forks: &[(Node, Fork)]) -> Vec<usize> {
        if let &[(rows, fork)] = forks {
            return vec![self.depth_inside(rows, fork)];
        }
        let stored = Vec::from_iter(forks.iter().map(|&(rows, fork)| self.stored_depth(rows, fork)));
        let open = Vec::from_iter(forks.iter().zip(&stored).filter(|(_, depth)| depth.is_none()).map(|(&it, _)| it));
        let mut depths = Vec::from_iter(open.iter().map(|(_, fork)| fork.row));
        self.lcp.resolve_between(&mut depths, |k, _| around(open[k].0, open[k].1), Goal::Exact);
        let mut depths = depths.into_iter();
        stored.into_iter().filter_map(|depth| depth.or_else(|| depths.next())).collect()
    }

    fn widen(&self, inside: Node, depth: usize) -> Node {
        labels::shallow_prefix(self.lcp.index, inside.start, depth).unwrap_or_else(|| {
            let shares = |rows| self.lowest_depth(Node::new(rows)) >= depth;
            let before = gallop(inside.start, |count| shares(inside.start - count..inside.start + 1));
            let after = gallop(self.parentheses.len() - inside.end, |count| shares(inside.end - 1..inside.end + count));
            Node::new(inside.start - before..inside.end + after)
        })
    }
}
