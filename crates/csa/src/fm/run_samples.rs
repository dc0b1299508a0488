//! Samples whose size follows the runs of the BWT.
//!
//! The first row of a run is its *head*, and the last its *tail*. A *stretch* is the rows that lie in one run and in
//! one block of rows. A lookup starts at the last row of its stretch, whose position is sampled, and goes up by Φ.
//!
//! In a text of many copies, one copy sorts first among them for hundreds of positions in a row, and has a head at
//! most of those. So heads and tails crowd together in the text, and most of their samples are left out (Cobas, Gagie
//! and Navarro). What is left out is found by a few steps of LF, which go back in the text to a sample that is kept.

use super::phi::Phi;
use wee_bits::{PackedInts, RankSelect, stored};

/// Bounds the rows of a block, and so every walk by Φ, also in a crafted file.
pub const MAX_BLOCK_BITS: usize = 16;
/// The distance in the text within which one sample stands for the others. Twice as much would save a few bits a run,
/// and double the steps at the start of a lookup.
pub const MAX_SPACING: usize = 16;

#[derive(Clone, Debug)]
pub struct RunSamples {
    pub block_bits: usize,
    /// The position of the last row of each block.
    pub block_ends: PackedInts,
    /// A tail or a piece of Φ that is left out lies less than this after a kept tail or a head, in the text.
    pub spacing: usize,
    /// For each run, whether the position of its tail is kept.
    pub has_tail: RankSelect,
    pub tails: PackedInts,
    pub phi: Phi,
    pub inverse_bits: usize,
    /// The row of every 2^`inverse_bits`-th position.
    pub rows: PackedInts,
}

stored!(RunSamples { block_bits, block_ends, spacing, has_tail, tails, phi, inverse_bits, rows } if |samples| {
    samples.block_bits <= MAX_BLOCK_BITS && samples.inverse_bits <= MAX_BLOCK_BITS + 1 && samples.spacing <= MAX_SPACING
});

impl RunSamples {
    pub fn covers(&self, rows: usize, runs: usize) -> bool {
        self.block_ends.len() == rows.div_ceil(1 << self.block_bits)
            && self.rows.len() == rows.div_ceil(1 << self.inverse_bits)
            && self.has_tail.len() == runs
    }

    /// About how many steps of LF take as long as a lookup. A step of Φ is a quarter of one.
    pub fn lookup_steps(&self) -> usize {
        self.spacing / 2 + (1 << self.block_bits) / 12
    }
}
