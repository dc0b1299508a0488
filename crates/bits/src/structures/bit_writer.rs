//! Appending to and reading from strings of bits, least significant bit first.

use crate::storage::Buffer;

/// The bits needed to write `value`: none for zero.
#[inline]
pub fn bit_width(value: usize) -> usize {
    (usize::BITS - value.leading_zeros()) as usize
}

/// A word with its lowest `width` bits set.
#[inline(always)]
pub fn low_mask(width: usize) -> u64 {
    if width >= 64 { u64::MAX } else { (1 << width) - 1 }
}

/// The `width` bits from `position`. The word after that position's must exist.
#[inline(always)]
pub fn read_bits(words: &[u64], position: usize, width: usize) -> u64 {
    let pair = &words[position / 64..position / 64 + 2];
    ((u128::from(pair[1]) << 64 | u128::from(pair[0])) >> (position % 64)) as u64 & low_mask(width)
}

impl Buffer<u64> {
    /// The `width` bits from `position`, in words that a [`BitWriter`] wrote.
    #[inline(always)]
    pub fn bits(&self, position: usize, width: usize) -> u64 {
        read_bits(self, position, width)
    }
}

/// Bit `k` of each byte.
#[inline(always)]
pub fn plane_of(bytes: &[u8; 64], k: usize) -> u64 {
    bytes.as_chunks().0.iter().rev().fold(0, |plane, &eight| {
        // The product collects the lowest bit of each byte in its top byte.
        plane << 8 | (u64::from_le_bytes(eight) >> k & (u64::MAX / 255)).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// A growing string of bits.
#[derive(Default, Debug)]
pub struct BitWriter {
    words: Vec<u64>,
    last: u64,
    len: usize,
}

impl BitWriter {
    /// Room for `bits` and some padding, so that nothing is copied as it fills.
    pub fn with_capacity(bits: usize) -> Self {
        Self { words: Vec::with_capacity(bits / 64 + 24), last: 0, len: 0 }
    }

    /// The bits written.
    pub fn position(&self) -> usize {
        self.len
    }

    /// Appends `value`, which fits in `width` bits, at most 64.
    #[inline]
    pub fn push(&mut self, value: u64, width: usize) {
        let used = self.len % 64;
        self.last |= value << used;
        self.len += width;
        if used + width >= 64 {
            self.words.push(self.last);
            self.last = value >> 1 >> (63 - used);
        }
    }

    /// Appends `count` zeros.
    #[inline]
    pub fn push_zeros(&mut self, count: usize) {
        let end = self.len + count;
        if end / 64 > self.len / 64 {
            self.words.push(std::mem::take(&mut self.last));
            self.words.resize(end / 64, 0);
        }
        self.len = end;
    }

    /// Appends `zeros` zeros and a one.
    #[inline]
    pub fn push_unary(&mut self, zeros: usize) {
        self.push_zeros(zeros);
        self.push(1, 1);
    }

    /// The words, padded with zeros so that reading works at every position up to the end.
    pub fn into_words(mut self) -> Vec<u64> {
        self.words.extend([self.last, 0]);
        self.words
    }
}
