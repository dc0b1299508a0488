//! Integers of one width.

use crate::error::check_index;
use crate::storage::Buffer;
use crate::structures::bit_writer::{bit_width, low_mask, read_bits};
use crate::system::cpu::prefetch;
use crate::{storable, stored};

/// Integers stored at the width of the largest, at least one bit.
///
/// ```
/// let ints: wee_bits::PackedInts = [5, 0, 1000].into_iter().collect();
/// assert_eq!((ints.get(2), ints.width()), (1000, 10));
/// ```
#[derive(Clone, Debug)]
pub struct PackedInts {
    len: usize,
    width: usize,
    words: Buffer<u64>,
}

stored!(PackedInts { len, width, words } if |ints| {
    (1..=64).contains(&ints.width) && ints.len.checked_mul(ints.width).is_some_and(|bits| bits / 64 + 2 == ints.words.len())
});
storable!(PackedInts);

impl PackedInts {
    /// Packs `values`. O(n) time, and no space beside the result.
    pub fn new(values: &[usize]) -> Self {
        let mut packed = PackedVec::zeros(values.len(), values.iter().copied().max().unwrap_or(0));
        values.iter().enumerate().for_each(|(index, &value)| packed.set(index, value));
        packed.into()
    }

    /// The number of integers. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bits that each integer takes. O(1).
    pub fn width(&self) -> usize {
        self.width
    }

    /// The integer at `index`. O(1), one cache miss.
    ///
    /// # Panics
    /// If `index >= len()`.
    #[inline]
    #[track_caller]
    pub fn get(&self, index: usize) -> usize {
        check_index(index, self.len);
        read_bits(&self.words, index * self.width, self.width) as usize
    }

    /// [`get`](Self::get) in one load, for a width of at most 57 bits. A wider one, or an index out of bounds, gives a
    /// panic or a meaningless answer.
    #[doc(hidden)]
    #[inline(always)]
    pub fn get_narrow(&self, index: usize) -> usize {
        let (bytes, bit) = (bytemuck::cast_slice::<u64, u8>(&self.words), index * self.width);
        let word = u64::from_le_bytes(bytes[bit / 8..bit / 8 + 8].try_into().expect("they are eight"));
        (word >> (bit % 8) & 1u64.wrapping_shl(self.width as u32).wrapping_sub(1)) as usize
    }

    /// All integers, in order. O(1) each.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator {
        (0..self.len).map(|index| self.get(index))
    }

    #[doc(hidden)]
    #[inline]
    pub fn prefetch(&self, index: usize) {
        prefetch(&self.words, index.wrapping_mul(self.width) / 64);
    }
}

impl FromIterator<usize> for PackedInts {
    /// O(n) time, and a word per value while it builds.
    fn from_iter<I: IntoIterator<Item = usize>>(values: I) -> Self {
        Self::new(&Vec::from_iter(values))
    }
}

/// Packed integers while they are filled in.
#[derive(Debug)]
pub struct PackedVec {
    len: usize,
    width: usize,
    words: Vec<u64>,
}

impl PackedVec {
    /// `len` zeros, each with room for `max`.
    pub fn zeros(len: usize, max: usize) -> Self {
        let width = bit_width(max).max(1);
        Self { len, width, words: vec![0; len * width / 64 + 2] }
    }

    /// The bytes that it holds once all of it is written.
    pub fn held_bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    /// The integer at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> usize {
        check_index(index, self.len);
        read_bits(&self.words, index * self.width, self.width) as usize
    }

    /// Replaces the integer at `index` by `value`, which fits.
    #[inline]
    pub fn set(&mut self, index: usize, value: usize) {
        check_index(index, self.len);
        let (word, shift) = (index * self.width / 64, index * self.width % 64);
        let (mask, value) = (u128::from(low_mask(self.width)) << shift, (value as u128) << shift);
        let pair = &mut self.words[word..word + 2];
        pair[0] = pair[0] & !(mask as u64) | value as u64;
        pair[1] = pair[1] & !((mask >> 64) as u64) | (value >> 64) as u64;
    }

    /// Starts loading the integer at `index`.
    #[inline]
    pub fn prefetch(&self, index: usize) {
        prefetch(&self.words, index.wrapping_mul(self.width) / 64);
    }
}

#[doc(hidden)]
impl From<PackedVec> for PackedInts {
    fn from(ints: PackedVec) -> Self {
        Self { len: ints.len, width: ints.width, words: ints.words.into() }
    }
}
