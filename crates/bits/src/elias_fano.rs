//! Sorted integers in close to the least space.

use crate::bit_writer::{BitWriter, bit_width, low_mask, read_bits};
use crate::cpu::{Cpu, dispatch};
use crate::error::check_index;
use crate::storage::Buffer;
use crate::{Error, RankSelect, Result, storable, stored_fields};

/// A non-decreasing sequence of n integers below u, in about 2.2 + log(u / n) bits each (Elias; Fano).
///
/// ```
/// let offsets = wee_bits::EliasFano::new(&[3, 3, 40, 1_000_000])?;
/// assert_eq!(offsets.get(2), 40);
/// assert_eq!(offsets.rank(41), 3);
/// # Ok::<(), wee_bits::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EliasFano {
    low_width: usize,
    lows: Buffer<u64>,
    /// The gaps between the high parts, in unary.
    highs: RankSelect,
}

stored_fields!(EliasFano { low_width, lows, highs } if |sorted| {
    sorted.low_width < 64 && sorted.lows.len() == sorted.len() * sorted.low_width / 64 + 2
});
storable!(EliasFano);

impl EliasFano {
    /// Encodes `values`. O(n) time, and no space beside the result.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if a value is smaller than the one before it.
    pub fn new(values: &[usize]) -> Result<Self> {
        if let Some(index) = values.windows(2).position(|pair| pair[0] > pair[1]) {
            return Err(Error::InvalidInput(format!(
                "the value at index {} is smaller than the one before",
                index + 1
            )));
        }
        Ok(Self::from_sorted(values.len(), values.last().copied().unwrap_or(0), values.iter().copied()))
    }

    /// Encodes `len` sorted values, the greatest being `max`.
    #[doc(hidden)]
    pub fn from_sorted(len: usize, max: usize, values: impl Iterator<Item = usize>) -> Self {
        let low_width = bit_width(max / len.max(1)).saturating_sub(1);
        let mut lows = BitWriter::with_capacity(len * low_width);
        let (mut highs, mut previous) = (BitWriter::with_capacity(len + (max >> low_width)), 0);
        for value in values {
            lows.push(value as u64 & low_mask(low_width), low_width);
            highs.push_unary((value >> low_width) - previous);
            previous = value >> low_width;
        }
        Self { low_width, lows: lows.into_words().into(), highs: highs.into() }
    }

    /// The number of values. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.highs.count_ones()
    }

    /// Whether there are none. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value at `index`. One [`select1`](RankSelect::select1).
    ///
    /// # Panics
    /// If `index >= len()`.
    #[inline]
    #[track_caller]
    pub fn get(&self, index: usize) -> usize {
        check_index(index, self.len());
        dispatch(
            #[inline(always)]
            move |cpu| self.value(index, self.highs.select_on::<true>(cpu, index)),
        )
    }

    /// How many values are smaller than `value`, which is the index of the first that is not. Two selects, and a
    /// binary search among the values that share its high part.
    pub fn rank(&self, value: usize) -> usize {
        let high = value >> self.low_width;
        let at_most = |high| self.highs.select0(high).map_or(self.len(), |position| position - high);
        let (mut start, mut end) = (high.checked_sub(1).map_or(0, at_most), at_most(high));
        while start < end {
            let middle = start.midpoint(end);
            if self.low(middle) < value & low_mask(self.low_width) as usize { start = middle + 1 } else { end = middle }
        }
        start
    }

    /// All values, in order. O(1) each, amortised.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
        let (words, mut index, mut word) = (self.highs.words(), 0, self.highs.words()[0]);
        (0..self.len()).map(move |rank| {
            while word == 0 {
                index += 1;
                word = words[index];
            }
            let position = index * 64 + word.trailing_zeros() as usize;
            word &= word - 1;
            self.value(rank, position)
        })
    }

    /// The values at `index` and `index + 1`, which exist, for little more than the price of one.
    #[doc(hidden)]
    #[inline(always)]
    pub fn pair_on(&self, cpu: Cpu, index: usize) -> (usize, usize) {
        let position = self.highs.select_on::<true>(cpu, index);
        let rest = self.highs.words()[position / 64] >> (position % 64) >> 1;
        let next = if rest != 0 { position + 1 + rest.trailing_zeros() as usize } else { self.far_select(index + 1) };
        (self.value(index, position), self.value(index + 1, next))
    }

    #[cold]
    fn far_select(&self, index: usize) -> usize {
        self.highs.select1(index).expect("the index is in bounds")
    }

    #[inline(always)]
    fn low(&self, index: usize) -> usize {
        read_bits(&self.lows, index * self.low_width, self.low_width) as usize
    }

    #[inline(always)]
    fn value(&self, index: usize, position: usize) -> usize {
        (position - index) << self.low_width | self.low(index)
    }
}
