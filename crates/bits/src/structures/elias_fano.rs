//! Sorted integers in close to the least space.

use crate::error::check_index;
use crate::storage::Buffer;
use crate::structures::bit_writer::{BitWriter, bit_width, low_mask, read_bits};
use crate::system::cpu::{Cpu, dispatch};
use crate::{Error, RankSelect, Result, storable, stored};
use std::ops::Range;

/// The values that a search for a predecessor tries one by one, before it bisects.
const SCANNED: usize = 16;

/// A non-decreasing sequence of n integers below u, in about 2.2 + log(u / n) bits each (Elias; Fano).
///
/// ```
/// let offsets = wee_bits::EliasFano::new(&[3, 3, 40, 1_000_000])?;
/// assert_eq!(offsets.get(2), 40);
/// assert_eq!(offsets.rank(41), 3);
/// assert_eq!((offsets.predecessor(39), offsets.successor(39)), (Some((1, 3)), Some((2, 40))));
/// # Ok::<(), wee_bits::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EliasFano {
    low_width: usize,
    lows: Buffer<u64>,
    /// The gaps between the high parts, in unary.
    highs: RankSelect,
}

stored!(EliasFano { low_width, lows, highs } if |sorted| {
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

    /// The index and the value of the last entry that is at most `value`. One or two selects, and a binary search
    /// among the values that share its high part.
    pub fn predecessor(&self, value: usize) -> Option<(usize, usize)> {
        dispatch(
            #[inline(always)]
            move |cpu| self.predecessor_on(cpu, value).map(|(index, one)| (index, self.value(index, one))),
        )
    }

    /// The index and the value of the first entry that is at least `value`. A [`rank`](Self::rank) and a
    /// [`get`](Self::get).
    pub fn successor(&self, value: usize) -> Option<(usize, usize)> {
        let index = self.rank(value);
        (index < self.len()).then(|| (index, self.get(index)))
    }

    /// The index of the [`predecessor`](Self::predecessor), and the range from it to the next value. Both exist.
    #[inline]
    pub(crate) fn interval(&self, value: usize) -> (usize, Range<usize>) {
        dispatch(
            #[inline(always)]
            move |cpu| {
                let (index, one) = self.predecessor_on(cpu, value).expect("corrupt index: a value has no predecessor");
                (index, self.value(index, one)..self.value_after(index, one))
            },
        )
    }

    /// The index of the predecessor, and the position of its one in `highs`.
    #[inline(always)]
    fn predecessor_on(&self, cpu: Cpu, value: usize) -> Option<(usize, usize)> {
        let (high, low) = (value >> self.low_width, value & low_mask(self.low_width) as usize);
        if high > self.highs.count_zeros() {
            return self.predecessor_slowly(value);
        }
        // The ones of the values with this high part come just before its zero. The last high part has no zero.
        let end =
            if high < self.highs.count_zeros() { self.highs.select_on::<false>(cpu, high) } else { self.highs.len() };
        let (mut last, mut index) = (end.checked_sub(1)?, (end - high).checked_sub(1)?);
        let mut bits = self.highs.bits_through(last);
        // Most high parts have only a few values, so a scan from the last one ends soon.
        for _ in 0..SCANNED {
            if bits >> 63 == 0 {
                return if bits == 0 {
                    self.predecessor_slowly(value)
                } else {
                    Some((index, last - bits.leading_zeros() as usize))
                };
            }
            if self.low(index) <= low {
                return Some((index, last));
            }
            (index, last, bits) = (index.checked_sub(1)?, last - 1, bits << 1);
        }
        self.predecessor_slowly(value)
    }

    #[cold]
    fn predecessor_slowly(&self, value: usize) -> Option<(usize, usize)> {
        let index = value.checked_add(1).map_or(self.len(), |above| self.rank(above)).checked_sub(1)?;
        Some((index, self.far_select(index)))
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
    pub fn pair(&self, index: usize) -> (usize, usize) {
        dispatch(
            #[inline(always)]
            move |cpu| {
                let one = self.highs.select_on::<true>(cpu, index);
                (self.value(index, one), self.value_after(index, one))
            },
        )
    }

    /// The value after that of `index`, whose one in `highs` is given.
    #[inline(always)]
    fn value_after(&self, index: usize, one: usize) -> usize {
        let rest = self.highs.words()[one / 64] >> (one % 64) >> 1;
        let next = if rest != 0 { one + 1 + rest.trailing_zeros() as usize } else { self.far_select(index + 1) };
        self.value(index + 1, next)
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
