//! The alphabet indices of a text, one after the other.

use super::piece::Piece;
use wee_bits::internal::{BitWriter, Buffer, prefetch};
use wee_bits::stored;

#[derive(Clone, Debug)]
pub struct PackedBits {
    words: Buffer<u64>,
}

stored!(PackedBits { words });

impl From<BitWriter> for PackedBits {
    fn from(bits: BitWriter) -> Self {
        Self { words: bits.into_words().into() }
    }
}

impl PackedBits {
    pub fn holds(&self, positions: usize, width: usize) -> bool {
        positions.checked_mul(width).is_some_and(|bits| bits / 64 + 2 == self.words.len())
    }

    #[inline]
    pub fn read(&self, start: usize, len: usize) -> u64 {
        self.words.bits(start, len)
    }

    /// Gives the symbols from `position` on, as many at a time as fit in a word.
    #[inline(always)]
    pub fn pieces(&self, position: usize, width: usize) -> impl FnMut() -> Piece {
        let (mut start, len) = (position * width, 64 - usize::from(64 % width as u8));
        move || {
            let word = self.read(start, 64);
            start += len;
            Piece { word, len }
        }
    }

    #[inline]
    pub fn prefetch(&self, bit: usize) {
        prefetch(&self.words, bit / 64);
    }
}
