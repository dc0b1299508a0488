//! The LCP values of an index that is sampled at the runs of its BWT.
//!
//! A row that does not start a run keeps its neighbour under a step of LF, so its value is one less than that of the
//! position before it. Only the values at the runs' first rows, their *heads*, need to be stored.

use wee_bits::internal::MinTree;
use wee_bits::{PackedInts, stored};
use wee_csa::internal::FmIndex;

#[derive(Clone, Debug)]
pub struct AtHeads {
    /// Those of the heads that lie in gaps of Φ, the *cuts*. Most are small, so they are kept in direct codes.
    pub heads: MinTree,
    /// Those of the other heads, by piece of Φ, so that a walk by Φ finds them with no step of LF.
    pub pieces: PackedInts,
}

stored!(AtHeads { heads, pieces });

impl AtHeads {
    /// The value of `row`. A cut needs no lookup.
    pub fn get(&self, index: &FmIndex, mut row: usize) -> usize {
        if let Some(cut) = index.cut_number(row) {
            return self.heads.get(cut);
        }
        index.answer_by_ascents(std::slice::from_mut(&mut row), |_, origin| origin.lcp(&self.pieces, &self.heads));
        row
    }
}
