//! Forks from balanced parentheses, which compare LCP values without reading any.

use super::{Fork, Forks};
use crate::{Node, RangeMinima, labels};
use wee_bits::internal::Prefix;
use wee_lcp::internal::OverCsa;

/// A fork's key is the excess before its opening parenthesis.
pub struct Parenthesised<'a> {
    /// Of the LCP array, with a value at row 0 that is below all others.
    pub parentheses: &'a RangeMinima,
    pub lcp: OverCsa<'a>,
}

impl Parenthesised<'_> {
    /// Beside parentheses, 2^this rows share one block minimum, which takes a twelfth of a bit a symbol.
    pub const BLOCK_BITS: usize = 6;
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
        self.prefetch_edges(node);
        if node.end == self.parentheses.len() {
            self.at(node.start)
        } else {
            fork(self.parentheses.greater_of(node.start, node.end))
        }
    }

    #[inline]
    fn prefetch_edges(&self, node: Node) {
        self.parentheses.prefetch(node.end);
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
        if let Some(blocks) = self.lcp.minima {
            let block = fork.row >> blocks.block_bits;
            if rows.start >> blocks.block_bits < block && block < rows.end >> blocks.block_bits {
                return blocks.minima.get(block);
            }
        }
        // Rows far from the fork and from the ends are the first to have only whole blocks between them.
        self.lcp.get_between(fork.row, [rows.start.midpoint(fork.row), fork.row.midpoint(rows.end)])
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
