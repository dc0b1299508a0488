//! Forks in space that follows the runs of the BWT: the minima of blocks of rows, with the rest read by Φ.
//!
//! After one lookup, Φ leads up from row to row. So a value is slow to get alone, and quick just above a known one. A
//! query keeps what it has read.

use super::{Fork, Forks, deeper_by_depths};
use crate::Node;
use std::cell::RefCell;
use std::ops::Range;
use wee_bits::internal::MinTree;
use wee_csa::internal::FmIndex;
use wee_lcp::internal::{BlockMinima, OverCsa};

/// The most stretches that are kept. A walk goes back and forth within a block or two.
const KEPT_STRETCHES: usize = 32;
/// The rows that a search upwards reads at a time.
const ROWS_AT_A_TIME: usize = 16;
const NO_MINIMUM: &str = "corrupt index: a block lacks its minimum";

/// Rows that Φ goes up without a gap.
struct Stretch {
    rows: Range<usize>,
    /// Those of its last rows, from the last up.
    values: Vec<usize>,
    /// That of the first row whose value is known, or of the last row while none is.
    position: usize,
}

/// The stretches that were read last, the latest at the end.
#[derive(Default)]
pub struct Stretches(Vec<Stretch>);

pub struct Scanned<'a> {
    block_bits: usize,
    minima: &'a MinTree,
    index: &'a FmIndex,
    lcp: OverCsa<'a>,
    /// The rows that take as long to read as a lookup.
    near: usize,
    stretches: RefCell<&'a mut Stretches>,
}

impl<'a> Scanned<'a> {
    pub fn new(blocks: &'a BlockMinima, lcp: OverCsa<'a>, stretches: &'a mut Stretches) -> Self {
        Self {
            block_bits: blocks.block_bits,
            minima: &blocks.minima,
            index: lcp.index,
            lcp,
            near: 2 * lcp.index.lookup_steps().max(1),
            stretches: stretches.into(),
        }
    }

    /// Hands `read` the values of the last of `rows` and of as many before it as lie in its stretch, from the last up.
    fn read_last<R>(&self, rows: Range<usize>, read: impl FnOnce(&[usize]) -> R) -> R {
        let (last, table) = (rows.end - 1, self.lcp.store.at_heads().expect("the tree was checked for it"));
        let Stretches(kept) = &mut **self.stretches.borrow_mut();
        let reaches = |it: &Stretch| it.rows.contains(&last) && it.rows.end - last <= it.values.len() + 2 * self.near;
        if let Some(found) = kept.iter().rposition(reaches) {
            kept[found..].rotate_left(1);
        } else {
            let mut rows = match self.index.stretch(last) {
                Ok(rows) => rows,
                Err(cut) => return read(&[table.heads.get(cut)]),
            };
            if kept.len() == KEPT_STRETCHES {
                kept.remove(0);
            }
            // A far end takes longer to come from than a lookup does. The rows just below are often asked for next.
            let position = if rows.end - last <= 2 * self.near {
                self.index.last_position(rows.end - 1)
            } else {
                rows.end = last + self.near / 4 + 1;
                self.index.position(rows.end - 1)
            };
            kept.push(Stretch { rows, values: Vec::with_capacity(2 * self.near), position });
        }

        let Stretch { rows: all, values, position } = kept.last_mut().expect("it was put last");
        let first = rows.start.max(all.start);
        if all.end - first > values.len() {
            // The first known row is read again, since the way up starts there.
            values.pop();
            *position = self.index.ascend(first..all.end - values.len(), *position, |origin| {
                values.push(origin.lcp(&table.pieces, &table.heads))
            });
        }
        read(&values[all.end - rows.end..all.end - first])
    }

    fn value(&self, row: usize) -> usize {
        self.read_last(row..row + 1, |values| values[0])
    }

    fn block_rows(&self, block: usize) -> Range<usize> {
        block << self.block_bits..self.index.rows().min((block + 1) << self.block_bits)
    }

    /// Reads ever longer parts, since most answers are near, and each part takes a lookup.
    fn first_below(&self, mut rows: Range<usize>, threshold: usize) -> Option<usize> {
        let mut len = self.near / 2;
        while !rows.is_empty() {
            let is_known = |it: &&Stretch| (it.rows.end - it.values.len()..it.rows.end).contains(&rows.start);
            let known_end = self.stretches.borrow().0.iter().rfind(is_known).map(|it| it.rows.end);
            // The value of a cut is at hand.
            let end = known_end.unwrap_or_else(|| self.index.stretch(rows.start).map_or(rows.start + 1, |it| it.end));
            let end = end.min(rows.end).min(rows.start + len);
            let (mut unread, mut found) = (rows.start..end, None);
            while !unread.is_empty() {
                (unread.end, found) = self.read_last(unread.clone(), |values| {
                    let first = values.iter().rposition(|&value| value < threshold).map(|k| unread.end - 1 - k);
                    (unread.end - values.len(), first.or(found))
                });
            }
            if found.is_some() {
                return found;
            }
            (rows.start, len) = (end, len + (end - rows.start));
        }
        None
    }

    fn last_below(&self, mut rows: Range<usize>, threshold: usize) -> Option<usize> {
        while !rows.is_empty() {
            let near = rows.start.max(rows.end.saturating_sub(ROWS_AT_A_TIME))..rows.end;
            let (count, found) =
                self.read_last(near, |values| (values.len(), values.iter().position(|&value| value < threshold)));
            if let Some(k) = found {
                return Some(rows.end - 1 - k);
            }
            rows.end -= count;
        }
        None
    }

    /// The first row from `start` on whose value is below `threshold`, or the end.
    fn next_below(&self, start: usize, threshold: usize) -> usize {
        if start == self.index.rows() {
            return start;
        }
        let block = start >> self.block_bits;
        let near = (self.minima.get(block) < threshold)
            .then(|| self.first_below(start..self.block_rows(block).end, threshold));
        near.flatten().unwrap_or_else(|| match self.minima.next_below(block + 1, threshold) {
            Some(block) => self.first_below(self.block_rows(block), threshold).expect(NO_MINIMUM),
            None => self.index.rows(),
        })
    }

    /// The last row up to `last` whose value is below `threshold`, or the first of all.
    fn previous_below(&self, last: usize, threshold: usize) -> usize {
        let block = last >> self.block_bits;
        let near = (self.minima.get(block) < threshold)
            .then(|| self.last_below(block << self.block_bits..last + 1, threshold));
        near.flatten().unwrap_or_else(|| match self.minima.previous_below(block, threshold) {
            Some(block) => self.last_below(self.block_rows(block), threshold).expect(NO_MINIMUM),
            None => 0,
        })
    }

    /// The least of `min` and the values of `rows`, which lie in one block.
    fn min_with(&self, mut rows: Range<usize>, mut min: usize) -> usize {
        let floor = if rows.is_empty() { min } else { self.minima.get(rows.start >> self.block_bits) };
        while !rows.is_empty() && min > floor {
            let near = rows.start.max(rows.end.saturating_sub(4 * ROWS_AT_A_TIME))..rows.end;
            (rows.end, min) =
                self.read_last(near, |values| (rows.end - values.len(), values.iter().fold(min, |a, &b| a.min(b))));
        }
        min
    }

    fn min_inside(&self, rows: Node) -> usize {
        let (forks, len) = (rows.start + 1..rows.end, 1 << self.block_bits);
        let head_end = forks.start.next_multiple_of(len).min(forks.end);
        let tail_start = (forks.end / len * len).max(head_end);
        let min = if head_end < tail_start { self.minima.min(head_end / len..tail_start / len) } else { usize::MAX };
        self.min_with(tail_start..forks.end, self.min_with(forks.start..head_end, min))
    }
}

impl Forks for Scanned<'_> {
    fn at(&self, row: usize) -> Fork {
        Fork { row, key: self.value(row) }
    }

    fn first(&self, rows: Node) -> Fork {
        self.next(Fork { row: rows.start, key: self.min_inside(rows) })
    }

    fn lowest(&self, rows: Node) -> Fork {
        Fork { row: rows.start + 1, key: self.min_inside(rows) }
    }

    fn deeper_edge(&self, node: Node) -> Fork {
        deeper_by_depths(node, self.index.rows(), |[start, end]| {
            // The way up from the end may pass the start.
            let after = self.value(end);
            [self.value(start), after]
        })
    }

    fn next(&self, fork: Fork) -> Fork {
        Fork { row: self.next_below(fork.row + 1, fork.key + 1), ..fork }
    }

    fn previous_row(&self, fork: Fork) -> usize {
        self.previous_below(fork.row - 1, fork.key + 1)
    }

    fn span(&self, fork: Fork, inside: Node) -> Node {
        self.widen(inside, fork.key)
    }

    fn depth(&self, fork: Fork) -> usize {
        fork.key
    }

    fn widen(&self, inside: Node, depth: usize) -> Node {
        Node::new(self.previous_below(inside.start, depth)..self.next_below(inside.end, depth))
    }
}
