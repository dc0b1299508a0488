//! Forks from the least LCP value of each block of rows, with the other values read from the LCP array (Theorem 2).
//!
//! Reading a block costs a lookup for each row. A node with a short label, as most have, is found faster by reading its
//! label and searching for it; see `labels`.

use super::{Fork, Forks, deeper_by_depths};
use crate::{Node, labels};
use std::ops::Range;
use wee_bits::internal::{MinTree, bit_width};
use wee_csa::internal::FmIndex;
use wee_lcp::internal::{BlockMinima, Goal, OverCsa};

/// What resolving one row in a batch costs, in Ψ steps of a pair.
const ROW_COST: usize = 16;

pub struct Sampled<'a> {
    block_len: usize,
    minima: &'a MinTree,
    index: &'a FmIndex,
    lcp: OverCsa<'a>,
}

/// A search from a row outwards for the nearest fork below a threshold.
struct Search {
    forward: bool,
    /// The rows of the current block that are still to test.
    rows: Range<usize>,
    /// The current block's minimum is below the threshold, and all of it is searched.
    must_hit: bool,
    found: Option<usize>,
}

impl<'a> Sampled<'a> {
    /// About log n rows a block.
    pub fn block_bits(rows: usize) -> usize {
        bit_width(rows).next_power_of_two().ilog2() as usize
    }

    pub fn new(blocks: &'a BlockMinima, lcp: OverCsa<'a>) -> Self {
        Self { block_len: 1 << blocks.block_bits, minima: &blocks.minima, index: lcp.index, lcp }
    }

    fn block_rows(&self, block: usize) -> Range<usize> {
        block * self.block_len..self.index.rows().min((block + 1) * self.block_len)
    }

    /// A search that starts with `row`, or one that is over if that is an end of the array.
    fn search(&self, row: usize, forward: bool, threshold: usize) -> Search {
        if row == 0 || row == self.index.rows() {
            return Search { forward, rows: 0..0, must_hit: false, found: Some(row) };
        }
        let block = self.block_rows(row / self.block_len);
        let rows = match (self.minima.get(row / self.block_len) < threshold, forward) {
            (true, true) => row..block.end,
            (true, false) => block.start..row + 1,
            (false, true) => block.end..block.end,
            (false, false) => block.start..block.start,
        };
        Search { forward, rows, must_hit: false, found: None }
    }

    /// Moves a search that has exhausted its block to the next block that holds an answer.
    fn leave_block(&self, search: &mut Search, threshold: usize) {
        assert!(!search.must_hit, "corrupt index: a block lacks its minimum");
        let next = if search.forward {
            self.minima.next_below(search.rows.end.div_ceil(self.block_len), threshold)
        } else {
            self.minima.previous_below(search.rows.start / self.block_len, threshold)
        };
        match next {
            Some(block) => (search.rows, search.must_hit) = (self.block_rows(block), true),
            None => search.found = Some(if search.forward { self.index.rows() } else { 0 }),
        }
    }

    /// Runs searches side by side, in batches that grow, since most answers are near.
    fn run<const N: usize>(&self, mut searches: [Search; N], threshold: usize) -> [usize; N] {
        for batch in (1..).map(|round| 1 << usize::min(round, 3)) {
            let mut asked = Vec::new();
            for (which, search) in searches.iter_mut().enumerate() {
                if search.found.is_none() && search.rows.is_empty() {
                    self.leave_block(search, threshold);
                }
                for _ in 0..if search.found.is_none() { batch } else { 0 } {
                    asked.extend(
                        if search.forward { search.rows.next() } else { search.rows.next_back() }
                            .map(|row| (which, row)),
                    );
                }
            }
            if asked.is_empty() {
                break;
            }
            let mut values: Vec<usize> = asked.iter().map(|&(_, row)| row).collect();
            self.lcp.with_probe(0).resolve(&mut values, Goal::Threshold(threshold));
            for ((which, row), _) in asked.into_iter().zip(values).filter(|&(_, value)| value < threshold) {
                searches[which].found.get_or_insert(row);
            }
        }
        searches.map(|search| search.found.expect("corrupt index: a search ends nowhere"))
    }

    /// The end of the child that starts at `row`, of a node of this depth.
    fn child_end(&self, row: usize, depth: usize) -> usize {
        let by_label = labels::shallow_prefix(self.index, row, depth + 1);
        by_label.map_or_else(|| self.run([self.search(row + 1, true, depth + 1)], depth + 1)[0], |child| child.end)
    }

    fn min_inside(&self, rows: Node) -> usize {
        let forks = rows.start + 1..rows.end;
        let touched = forks.start / self.block_len..forks.end.div_ceil(self.block_len);
        let whole = forks.start.div_ceil(self.block_len)..forks.end / self.block_len;
        let at_least = self.minima.min(touched);
        let (at_most, head, tail) = if whole.is_empty() {
            (usize::MAX, forks, 0..0)
        } else {
            (
                self.minima.min(whole.clone()),
                forks.start..whole.start * self.block_len,
                whole.end * self.block_len..forks.end,
            )
        };
        if at_least == at_most {
            return at_most;
        }
        let mut open: Vec<usize> =
            head.chain(tail).filter(|row| self.minima.get(row / self.block_len) < at_most).collect();

        // Compare the outer suffixes for as long as resolving the open rows would take.
        let limit = at_most.min(self.lcp.probe + ROW_COST * open.len());
        if at_least <= limit {
            match self.lcp.compare([rows.start, rows.end - 1], limit) {
                Ok(shared) => return shared,
                Err(shared) if limit == at_most => return shared,
                Err(_) => (),
            }
        }
        self.lcp.with_probe(0).resolve(&mut open, Goal::Minimum(at_most));
        open.into_iter().fold(at_most, usize::min)
    }
}

impl Forks for Sampled<'_> {
    fn at(&self, row: usize) -> Fork {
        Fork { row, key: self.lcp.get(row) }
    }

    fn first(&self, rows: Node) -> Fork {
        let depth = self.min_inside(rows);
        Fork {
            row: if rows.leaf_count() == 2 { rows.start + 1 } else { self.child_end(rows.start, depth) },
            key: depth,
        }
    }

    fn lowest(&self, rows: Node) -> Fork {
        Fork { row: rows.start + 1, key: self.min_inside(rows) }
    }

    fn deeper_edge(&self, node: Node) -> Fork {
        deeper_by_depths(node, self.index.rows(), |mut rows| {
            self.lcp.resolve(&mut rows, Goal::Exact);
            rows
        })
    }

    fn next(&self, fork: Fork) -> Fork {
        Fork { row: self.child_end(fork.row, fork.key), ..fork }
    }

    fn previous_row(&self, fork: Fork) -> usize {
        self.widen(Node::leaf(fork.row - 1), fork.key + 1).start
    }

    fn span(&self, fork: Fork, inside: Node) -> Node {
        self.widen(inside, fork.key)
    }

    fn depth(&self, fork: Fork) -> usize {
        fork.key
    }

    fn widen(&self, inside: Node, depth: usize) -> Node {
        labels::shallow_prefix(self.index, inside.start, depth).unwrap_or_else(|| {
            let [start, end] =
                self.run([self.search(inside.start, false, depth), self.search(inside.end, true, depth)], depth);
            Node::new(start..end)
        })
    }
}
