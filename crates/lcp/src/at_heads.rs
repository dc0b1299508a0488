//! The LCP values of an index that is sampled at the runs of its BWT.
//!
//! A row that does not start a run keeps its neighbour under a step of LF, so its value is one less than that of the
//! position before it. Only the values at the runs' first rows, their *heads*, need to be stored.

use wee_bits::internal::MinTree;
use wee_bits::{PackedInts, stored};
use wee_csa::internal::FmIndex;

#[derive(Clone, Debug)]
pub struct AtHeads {
    /// By run. Most are small, so they are kept in direct codes.
    pub heads: MinTree,
    /// Those that start a long piece of Φ again, by piece, so that a walk by Φ finds them with no step of LF.
    pub pieces: PackedInts,
}

stored!(AtHeads { heads, pieces });

impl AtHeads {
    /// The value of `row`. A head needs no lookup.
    pub fn get(&self, index: &FmIndex, mut row: usize) -> usize {
        let (run, rows) = index.run_at(row);
        if row == rows.start {
            return self.heads.get(run);
        }
        index.answer_by_ascents(std::slice::from_mut(&mut row), |_, origin| origin.lcp(&self.pieces, &self.heads));
        row
    }
}
