//! Samples whose size follows the runs of the BWT.
//!
//! The first row of a run is its *head*, and the last its *tail*. From a row whose position is known, Φ leads up
//! through the rows above it. The last row of each *block* of rows is known.
//!
//! In a text of many copies, one copy sorts first among them for hundreds of positions in a row, and has a head at
//! most of those. So heads crowd together in the text, and Φ has gaps there. A head in a gap is a *cut*. A row in a gap
//! reaches a cut by a few steps of LF, and the row above it then is a tail. Those tails crowd together too, so most
//! are left out, and found by a few more steps (Cobas, Gagie and Navarro).
//!
//! A *stretch* is the rows between two cuts that lie in one block. The position of its last row is quick to get.

use super::phi_table::PhiTable;
use wee_bits::internal::{Decoder, Encode, Encoder};
use wee_bits::{PackedInts, RankSelect, Result};

/// Bounds the rows of a block, and so every walk by Φ, also in a crafted file.
pub const MAX_BLOCK_BITS: usize = 16;
/// The distance in the text within which one sample stands for the others. Twice as much would save a few bits a run,
/// and double the steps in a gap.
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
    pub phi: PhiTable,
    pub inverse_bits: usize,
    /// The row of every 2^`inverse_bits`-th position.
    pub rows: PackedInts,
    /// For each run, whether its head is a cut. In format version 2, every head counts as one.
    pub cuts: Option<RankSelect>,
}

impl Encode for RunSamples {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(self.block_bits);
        out.part("block_ends", &self.block_ends);
        out.number(self.spacing);
        out.part("has_tail", &self.has_tail);
        out.part("tails", &self.tails);
        match &self.phi {
            PhiTable::Compact(phi) => out.part("phi", phi),
            PhiTable::Wide(phi) => out.part("phi", phi),
        }
        out.number(self.inverse_bits);
        out.part("rows", &self.rows);
        if let Some(cuts) = &self.cuts {
            out.require_version(3);
            out.part("cuts", cuts);
        }
    }
}

impl RunSamples {
    /// Those without cuts have Φ in the wide form.
    pub fn decode(input: &mut Decoder<'_>, has_cuts: bool) -> Result<Self> {
        let samples = Self {
            block_bits: input.part()?,
            block_ends: input.part()?,
            spacing: input.part()?,
            has_tail: input.part()?,
            tails: input.part()?,
            phi: if has_cuts { PhiTable::Compact(input.part()?) } else { PhiTable::Wide(input.part()?) },
            inverse_bits: input.part()?,
            rows: input.part()?,
            cuts: has_cuts.then(|| input.part()).transpose()?,
        };
        let Self { block_bits, inverse_bits, spacing, .. } = samples;
        let agree = block_bits <= MAX_BLOCK_BITS && inverse_bits <= MAX_BLOCK_BITS + 1 && spacing <= MAX_SPACING;
        input.require(agree, "the parts of a RunSamples disagree").map(|()| samples)
    }

    pub fn covers(&self, rows: usize, runs: usize) -> bool {
        self.block_ends.len() == rows.div_ceil(1 << self.block_bits)
            && self.rows.len() == rows.div_ceil(1 << self.inverse_bits)
            && self.has_tail.len() == runs
            && self.cuts.as_ref().is_none_or(|cuts| cuts.len() == runs)
    }

    /// The rows that take as long to go up by Φ as a whole lookup does: about twice the root of a block.
    #[inline]
    pub fn near(&self) -> usize {
        (2 + self.block_bits % 2) << (self.block_bits / 2)
    }

    /// About how many steps of LF take as long as a lookup. A step of Φ is half of one.
    pub fn lookup_steps(&self) -> usize {
        self.spacing / 2 + self.near() / 2
    }

    /// The same for an inverse lookup.
    pub fn inverse_lookup_steps(&self) -> usize {
        ((1 << self.inverse_bits) / 4).min(2 << (self.inverse_bits / 2))
    }
}
