//! Φ as an index keeps it: in today's form, or in that of format version 2, which is only read.

use super::phi::Phi;
use wee_bits::internal::partition_point;
use wee_bits::{PackedInts, stored};

/// The long pieces alone, in about twice the space.
#[derive(Clone, Debug)]
pub struct WidePhi {
    bucket_bits: usize,
    /// How many pieces end at or before each multiple of 2^`bucket_bits`.
    buckets: PackedInts,
    /// The start, the end, and Φ of the start of each, in the order of the text; then an empty one.
    pieces: PackedInts,
}

stored!(WidePhi { bucket_bits, buckets, pieces } if |phi| phi.bucket_bits < 64 && phi.pieces.len() >= 3);

#[derive(Clone, Debug)]
pub enum PhiTable {
    Compact(Phi),
    Wide(WidePhi),
}

/// Φ of a position.
#[derive(Clone, Copy)]
pub struct Jump {
    pub above: usize,
    pub piece: usize,
    /// How far the position lies from that for which the piece's LCP value is stored: position zero, or in the wide
    /// form the piece's start.
    pub offset: usize,
}

impl PhiTable {
    /// The first half of a [`jump`](Self::jump). It starts loading what the second half reads.
    #[inline(always)]
    pub fn find(&self, position: usize) -> usize {
        match self {
            Self::Compact(phi) => {
                let entry = phi.entry_at(position);
                phi.prefetch_shift(entry);
                entry
            }
            Self::Wide(WidePhi { bucket_bits, buckets, pieces }) => {
                let [first, last] = [0, 1].map(|next| buckets.get_narrow((position >> bucket_bits) + next));
                partition_point(first..last, |piece| pieces.get_narrow(3 * piece + 1) <= position)
            }
        }
    }

    /// Starts loading what [`find`](Self::find) reads.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        if let Self::Compact(phi) = self {
            phi.prefetch_starts(position);
        }
    }

    /// Φ of `position`, given what [`find`](Self::find) gave for it, unless it lies in a gap.
    #[inline(always)]
    pub fn jump_from(&self, piece: usize, position: usize) -> Option<Jump> {
        match self {
            Self::Compact(phi) => Some(Jump { above: phi.above(piece, position)?, piece, offset: position }),
            Self::Wide(WidePhi { pieces, .. }) => {
                let offset = position.checked_sub(pieces.get_narrow(3 * piece))?;
                Some(Jump { above: pieces.get_narrow(3 * piece + 2) + offset, piece, offset })
            }
        }
    }

    #[inline(always)]
    pub fn jump(&self, position: usize) -> Option<Jump> {
        self.jump_from(self.find(position), position)
    }
}
