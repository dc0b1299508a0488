//! Forks in space that follows the runs of the BWT: the minima of blocks of rows, with the rest read by Φ.
//!
//! Φ leads from the last row of a *stretch*, the rows that share a run and a block, up through all the others. So a
//! value is slow to get alone, and quick beside its neighbours. A query keeps what it has read.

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

struct Stretch {
    rows: Range<usize>,
    /// The values are known from this row on.
    first_known: usize,
    /// That of the first known row, or of the last row while none is known.
    position: usize,
    values: Vec<usize>,
}

/// The stretches that were read last, the latest at the end.
#[derive(Default)]
pub struct Stretches(Vec<Stretch>);

pub struct Scanned<'a> {
    block_bits: usize,
    minima: &'a MinTree,
    index: &'a FmIndex,
    lcp: OverCsa<'a>,
    stretches: RefCell<&'a mut Stretches>,
}

impl<'a> Scanned<'a> {
    pub fn new(blocks: &'a BlockMinima, lcp: OverCsa<'a>, stretches: &'a mut Stretches) -> Self {
        Self {
            block_bits: blocks.block_bits,
            minima: &blocks.minima,
            index: lcp.index,
            lcp,
            stretches: stretches.into(),
        }
    }

    /// Hands `read` the values of the last of `rows` and of as many before it as lie in its stretch, with their first row.
    fn read_last<R>(&self, rows: Range<usize>, read: impl FnOnce(usize, &[usize]) -> R) -> R {
        let (last, table) = (rows.end - 1, self.lcp.store.at_heads().expect("the tree was checked for it"));
        let Stretches(kept) = &mut **self.stretches.borrow_mut();
        if let Some(found) = kept.iter().rposition(|stretch| stretch.rows.contains(&last)) {
            kept[found..].rotate_left(1);
        } else {
            let (run, run_rows) = self.index.run_at(last);
            if last == run_rows.start {
                return read(last, &[table.heads.get(run)]);
            }
            if kept.len() == KEPT_STRETCHES {
                kept.remove(0);
            }
            let rows = self.index.stretch(run_rows, last);
            let position = self.index.last_position(rows.end - 1);
            kept.push(Stretch { first_known: rows.end, position, values: vec![0; rows.len()], rows });
        }

        let Stretch { rows: all, first_known, position, values } = kept.last_mut().expect("it was put last");
        let first = rows.start.max(all.start);
        if first < *first_known {
            let unknown = first..all.end.min(*first_known + 1);
            *position = self.index.ascend(unknown, *position, |row, _, origin| {
                values[row - all.start] = origin.lcp(&table.pieces, &table.heads)
            });
            *first_known = first;
        }
        read(first, &values[first - all.start..rows.end - all.start])
    }

    fn value(&self, row: usize) -> usize {
        self.read_last(row..row + 1, |_, values| values[0])
    }

    /// The end of the stretch of `row`.
    fn stretch_end(&self, row: usize) -> usize {
        let kept = self.stretches.borrow().0.iter().rev().find(|it| it.rows.contains(&row)).map(|it| it.rows.end);
        kept.unwrap_or_else(|| self.index.stretch(self.index.run_at(row).1, row).end)
    }

    fn block_rows(&self, block: usize) -> Range<usize> {
        block << self.block_bits..self.index.rows().min((block + 1) << self.block_bits)
    }

    fn first_below(&self, mut rows: Range<usize>, threshold: usize) -> Option<usize> {
        while !rows.is_empty() {
            // A stretch often starts with a run, whose first value is at hand.
            if self.value(rows.start) < threshold {
                return Some(rows.start);
            }
            let end = self.stretch_end(rows.start).min(rows.end);
            let find = |first, values: &[usize]| values.iter().position(|&value| value < threshold).map(|k| first + k);
            if let found @ Some(_) = self.read_last(rows.start..end, find) {
                return found;
            }
            rows.start = end;
        }
        None
    }

    fn last_below(&self, mut rows: Range<usize>, threshold: usize) -> Option<usize> {
        while !rows.is_empty() {
            let near = rows.start.max(rows.end.saturating_sub(ROWS_AT_A_TIME))..rows.end;
            let (first, found) =
                self.read_last(near, |first, values| (first, values.iter().rposition(|&value| value < threshold)));
            if let Some(k) = found {
                return Some(first + k);
            }
            rows.end = first;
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
            (rows.end, min) =
                self.read_last(rows.clone(), |first, values| (first, values.iter().fold(min, |a, &b| a.min(b))));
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
        deeper_by_depths(node, self.index.rows(), |rows| rows.map(|row| self.value(row)))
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
