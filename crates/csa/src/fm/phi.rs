//! Φ, which takes the position of a row to the position of the row above (Gagie, Navarro and Prezza).
//!
//! If a row does not start a run of the BWT, it stays just below the same neighbour when both take a step of LF. So
//! Φ(p) = Φ(p - 1) + 1 for every position p but those of the runs' first rows. These cut the text into *pieces*, on
//! each of which Φ adds a constant.

use wee_bits::internal::{PackedVec, bit_width, partition_point};
use wee_bits::{PackedInts, stored};

/// A piece is stored as its start, its end, and Φ of its start.
const FIELDS: usize = 3;

/// Φ on some of the pieces.
#[derive(Clone, Debug)]
pub struct Phi {
    bucket_bits: usize,
    /// How many pieces end at or before each multiple of 2^`bucket_bits`.
    buckets: PackedInts,
    /// In the order of the text, and then an empty one at the end.
    pieces: PackedInts,
}

stored!(Phi { bucket_bits, buckets, pieces } if |phi| phi.bucket_bits < 64 && phi.pieces.len() >= FIELDS);

/// Where a position lies in its piece.
#[derive(Clone, Copy)]
pub struct InPiece {
    pub piece: usize,
    pub offset: usize,
}

impl Phi {
    /// Keeps the pieces of `min_len` positions or more. `starts` are those of all pieces, in order, and end with the
    /// number of positions. `values` gives each start again with its Φ, in any order.
    pub fn new(starts: &[usize], min_len: usize, values: impl Iterator<Item = (usize, usize)>) -> Self {
        let len = starts[starts.len() - 1];
        let kept = || starts.windows(2).filter(|piece| piece[1] - piece[0] >= min_len);
        let count = kept().count();
        // One or two buckets a piece, so that a lookup seldom has to choose.
        let bucket_bits = bit_width(len / (count + 1)).saturating_sub(1);
        let bucket_count = (len >> bucket_bits) + 2;
        let (mut pieces, mut buckets) =
            (PackedVec::zeros(FIELDS * (count + 1), len), PackedVec::zeros(bucket_count, count));
        let mut bucket = 0;
        for (number, piece) in kept().chain([&[len, len][..]]).enumerate() {
            pieces.set(FIELDS * number, piece[0]);
            pieces.set(FIELDS * number + 1, piece[1]);
            while bucket < bucket_count && (bucket << bucket_bits < piece[1] || number == count) {
                buckets.set(bucket, number);
                bucket += 1;
            }
        }
        for (start, above) in values {
            let candidates = buckets.get(start >> bucket_bits)..buckets.get((start >> bucket_bits) + 1);
            let piece = partition_point(candidates, |piece| pieces.get(FIELDS * piece + 1) <= start);
            if pieces.get(FIELDS * piece) == start {
                pieces.set(FIELDS * piece + 2, above);
            }
        }
        Self { bucket_bits, buckets: buckets.into(), pieces: pieces.into() }
    }

    /// The number of pieces that are kept.
    pub fn count(&self) -> usize {
        self.pieces.len() / FIELDS - 1
    }

    /// The first piece that can hold `position`.
    #[inline(always)]
    pub fn candidate(&self, position: usize) -> usize {
        self.buckets.get_narrow(position >> self.bucket_bits)
    }

    #[inline(always)]
    pub fn prefetch_candidate(&self, position: usize) {
        self.buckets.prefetch(position >> self.bucket_bits);
    }

    #[inline(always)]
    pub fn prefetch_piece(&self, piece: usize) {
        self.pieces.prefetch(FIELDS * piece + 1);
    }

    /// The piece of `position`, if that is kept.
    #[inline(always)]
    pub fn find(&self, position: usize) -> Option<InPiece> {
        self.find_from(self.candidate(position), position)
    }

    /// The same, given its [`candidate`](Self::candidate).
    #[inline(always)]
    pub fn find_from(&self, mut piece: usize, position: usize) -> Option<InPiece> {
        let ends_before = |piece: usize| self.pieces.get_narrow(FIELDS * piece + 1) <= position;
        piece += usize::from(ends_before(piece));
        if ends_before(piece) {
            piece = partition_point(piece + 1..self.buckets.get((position >> self.bucket_bits) + 1), ends_before);
        }
        Some(InPiece { piece, offset: position.checked_sub(self.pieces.get_narrow(FIELDS * piece))? })
    }

    /// Φ of a position that [`find`](Self::find) has placed.
    #[inline(always)]
    pub fn above(&self, InPiece { piece, offset }: InPiece) -> usize {
        self.pieces.get_narrow(FIELDS * piece + 2) + offset
    }
}
