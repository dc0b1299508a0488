//! A few symbols of a packed text, as it is read.

/// The alphabet indices of one or more whole symbols, in the low `len` bits of `word`. The other bits are arbitrary.
#[derive(Clone, Copy, Default)]
pub struct Piece {
    pub word: u64,
    pub len: usize,
}

impl Piece {
    /// Drops from 1 to `len` bits.
    #[inline(always)]
    pub fn skip(&mut self, bits: usize) {
        *self = Self { word: self.word >> 1 >> (bits - 1), len: self.len - bits };
    }
}
