//! Rank and select on plain bits.

use crate::error::{check_index, check_range};
use crate::storage::Buffer;
use crate::structures::bisect::last_passing;
use crate::structures::bit_writer::{BitWriter, low_mask};
use crate::system::cpu::{Cpu, dispatch, prefetch};
use crate::{Error, Result, storable, stored};
use bitvec::prelude::{BitOrder, BitSlice, BitStore, BitVec, Lsb0};

/// The bits of a cache line. Each line has a 16-bit counter, which is 3.1% overhead.
const LINE: usize = 512;
/// Hints hold the number of a line in 32 bits.
const MAX_LEN: usize = (LINE << 32) - 1;
/// The most lines whose counts fit 16 bits.
const LINES_PER_GROUP: usize = 128;
/// The ones that have their line recorded as a *hint* lie up to this many bits apart on average, and more than half as
/// many. So do the zeros. That takes up to 1.6% for both, so the hints of a long vector still stay in cache.
const HINT_SPAN: usize = 1 << 13;
/// The lines whose counters a select compares at once.
const WINDOW: usize = 8;
const SPARSE_HINT_BITS: usize = 15;

/// A bit vector with rank and select for ones and zeros, at under 5% overhead. It holds fewer than 2^41 bits.
///
/// Both count from zero, so `select1(rank1(p)) == Some(p)` wherever bit `p` is set. A rank reads one counter and one
/// cache line of bits, whose misses overlap. A select reads a sampled position, a few counters and one cache line of
/// bits.
///
/// ```
/// use wee_bits::{RankSelect, bitvec::prelude::*};
///
/// let bits = RankSelect::new(bits![0, 1, 1, 0, 1]);
/// assert_eq!((bits.rank1(3), bits.rank0(3)), (2, 1));
/// assert_eq!((bits.select1(2), bits.select0(2)), (Some(4), None));
/// ```
#[derive(Clone, Debug)]
pub struct RankSelect {
    len: usize,
    ones: usize,
    /// Whole lines, with at least one bit of padding.
    words: Buffer<u64>,
    /// The ones before each line, since the start of its group.
    line_ranks: Buffer<u16>,
    group_ranks: Buffer<u64>,
    /// Every 2^this-th one has its line recorded.
    hint_bits: usize,
    one_hints: Buffer<u32>,
    zero_hints: Buffer<u32>,
    /// The same for the zeros, where it differs.
    zero_hint_bits: Option<usize>,
}

stored!(RankSelect { len, ones, words, line_ranks, group_ranks, hint_bits, one_hints, zero_hints, zero_hint_bits since 2 } if |bits| {
    bits.hint_bits.max(bits.zero_hint_bits.unwrap_or(0)) <= SPARSE_HINT_BITS && bits.ones <= bits.len && bits.line_ranks.len() == bits.len / LINE + 1 && bits.words.len() == bits.line_ranks.len() * 8
});
storable!(RankSelect);

impl RankSelect {
    /// Copies `bits`. O(n) time, and no space beside the result.
    ///
    /// # Panics
    /// From 2^41 bits on, as the conversions do.
    pub fn new<T: BitStore, O: BitOrder>(bits: &BitSlice<T, O>) -> Self {
        bits.iter().by_vals().collect()
    }

    /// Takes the first `len` bits of `words`, least significant first, without copying them. O(n / 64) time.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] if `words` holds fewer than `len` bits; [`Error::TooLong`] from 2^41 bits on.
    pub fn from_words(words: Vec<u64>, len: usize) -> Result<Self> {
        if len.div_ceil(64) > words.len() {
            return Err(Error::parameter("len", format!("{len} bits do not fit in {} words", words.len())));
        }
        if len > MAX_LEN {
            return Err(Error::too_long(len, MAX_LEN));
        }
        Ok(Self::index(words, len, true))
    }

    /// With half the overhead, for bits on which select is rare.
    #[doc(hidden)]
    pub fn with_slow_select(bits: BitWriter) -> Self {
        let len = bits.position();
        Self::index(bits.into_words(), len, false)
    }

    fn index(mut words: Vec<u64>, len: usize, is_for_select: bool) -> Self {
        let lines = len / LINE + 1;
        assert!(len <= MAX_LEN, "a RankSelect holds fewer than 2^41 bits");
        words.truncate(len / 64 + 1);
        words.reserve_exact(lines * 8 + 8 - words.len());
        words.resize(lines * 8, 0);
        words[len / 64] &= low_mask(len % 64);

        let count: usize = words.iter().map(|word| word.count_ones() as usize).sum();
        let [hint_bits, zero_hint_bits] = [count, len - count].map(|count| {
            if is_for_select { (count * HINT_SPAN / len.max(1)).max(1).ilog2() as usize } else { SPARSE_HINT_BITS }
        });
        let (mut line_ranks, mut group_ranks) = (Vec::with_capacity(lines), Vec::new());
        let (mut one_hints, mut zero_hints, mut ones) = (Vec::new(), Vec::new(), 0);
        for (line, bits) in words.chunks(8).enumerate() {
            if line % LINES_PER_GROUP == 0 {
                group_ranks.push(ones as u64);
            }
            line_ranks.push((ones as u64 - group_ranks[line / LINES_PER_GROUP]) as u16);
            ones += bits.iter().map(|word| word.count_ones() as usize).sum::<usize>();
            one_hints.resize(ones.div_ceil(1 << hint_bits), line as u32);
            zero_hints.resize((len.min((line + 1) * LINE) - ones).div_ceil(1 << zero_hint_bits), line as u32);
        }
        one_hints.push((lines - 1) as u32);
        zero_hints.push((lines - 1) as u32);
        Self {
            len,
            ones,
            words: words.into(),
            line_ranks: line_ranks.into(),
            group_ranks: group_ranks.into(),
            hint_bits,
            one_hints: one_hints.into(),
            zero_hints: zero_hints.into(),
            zero_hint_bits: Some(zero_hint_bits).filter(|&bits| bits != hint_bits),
        }
    }

    /// The number of bits. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of ones. O(1).
    #[inline]
    pub fn count_ones(&self) -> usize {
        self.ones
    }

    /// The number of zeros. O(1).
    #[inline]
    pub fn count_zeros(&self) -> usize {
        self.len - self.ones
    }

    /// The bits, without a copy. O(1).
    pub fn as_bitslice(&self) -> &BitSlice<u64, Lsb0> {
        &BitSlice::from_slice(&self.words)[..self.len]
    }

    /// The bit at `position`. O(1).
    ///
    /// # Panics
    /// If `position >= len()`.
    #[inline]
    #[track_caller]
    pub fn get(&self, position: usize) -> bool {
        check_index(position, self.len);
        self.words[position / 64] >> (position % 64) & 1 == 1
    }

    /// The ones before `position`. O(1).
    ///
    /// # Panics
    /// If `position > len()`.
    #[inline]
    #[track_caller]
    pub fn rank1(&self, position: usize) -> usize {
        check_range(&(0..position), self.len);
        dispatch(
            #[inline(always)]
            move |cpu| self.rank_on(cpu, position),
        )
    }

    /// The zeros before `position`. O(1).
    ///
    /// # Panics
    /// If `position > len()`.
    #[inline]
    #[track_caller]
    pub fn rank0(&self, position: usize) -> usize {
        position - self.rank1(position)
    }

    /// The position of the one that has `rank` ones before it, or `None` if there are not that many.
    ///
    /// O(1) where ones are dense. At worst it is a binary search over the cache lines that 1,024 consecutive ones span.
    #[inline]
    pub fn select1(&self, rank: usize) -> Option<usize> {
        (rank < self.ones).then(|| {
            dispatch(
                #[inline(always)]
                move |cpu| self.select_on::<true>(cpu, rank),
            )
        })
    }

    /// The position of the zero that has `rank` zeros before it, at the cost of [`select1`](Self::select1).
    #[inline]
    pub fn select0(&self, rank: usize) -> Option<usize> {
        (rank < self.count_zeros()).then(|| {
            dispatch(
                #[inline(always)]
                move |cpu| self.select_on::<false>(cpu, rank),
            )
        })
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    #[inline(always)]
    fn before_line<const BIT: bool>(&self, line: usize) -> usize {
        let ones = self.group_ranks[line / LINES_PER_GROUP] as usize + usize::from(self.line_ranks[line]);
        if BIT { ones } else { line * LINE - ones }
    }

    /// Starts loading the counter of the line of `position`. Any position is allowed.
    #[inline(always)]
    pub(crate) fn prefetch_counter(&self, position: usize) {
        prefetch(&self.line_ranks, position / LINE);
    }

    /// The 64 bits that end with the one at `last`, which becomes the top bit. Bits before the start are zeros.
    #[inline(always)]
    pub(crate) fn bits_through(&self, last: usize) -> u64 {
        let before = (last / 64).checked_sub(1).map_or(0, |word| self.words[word]);
        self.words[last / 64] << (63 - last % 64) | before >> 1 >> (last % 64)
    }

    #[inline(always)]
    pub(crate) fn rank_on(&self, cpu: Cpu, position: usize) -> usize {
        let line = position / LINE;
        self.before_line::<true>(line) + cpu.rank_in_line(&self.words.as_chunks().0[line], position % LINE)
    }

    /// Select for a one that lies at `bound` or before. It needs no hint if it lies within a line of that.
    #[inline(always)]
    pub(crate) fn select1_shortly_before(&self, cpu: Cpu, rank: usize, bound: usize) -> usize {
        let line = bound / LINE - usize::from(self.before_line::<true>(bound / LINE) > rank);
        let Some(within) = rank.checked_sub(self.before_line::<true>(line)) else { return self.select1_apart(rank) };
        line * LINE + cpu.select_in_line(&self.words.as_chunks().0[line], 0, within)
    }

    /// Select for a `rank` that exists, and whose one lies at `bound` or after. If it is in the same cache line, this
    /// is one round of misses with no search.
    #[doc(hidden)]
    #[inline(always)]
    pub fn select1_shortly_after(&self, rank: usize, bound: usize) -> usize {
        dispatch(
            #[inline(always)]
            move |cpu| {
                let line = bound / LINE;
                let (words, within) = (&self.words.as_chunks().0[line], rank - self.before_line::<true>(line));
                if within < words.iter().map(|word| word.count_ones() as usize).sum() {
                    return line * LINE + cpu.select_in_line(words, 0, within);
                }
                self.select_on::<true>(cpu, rank)
            },
        )
    }

    #[cold]
    fn select1_apart(&self, rank: usize) -> usize {
        self.select1(rank).expect("the rank is in bounds")
    }

    /// Select for a `rank` that exists.
    #[inline(always)]
    pub(crate) fn select_on<const BIT: bool>(&self, cpu: Cpu, rank: usize) -> usize {
        let (hints, bits) = match self.zero_hint_bits {
            _ if BIT => (&self.one_hints, self.hint_bits),
            own => (&self.zero_hints, own.unwrap_or(self.hint_bits)),
        };
        let hints = &hints[rank >> bits..][..2];
        let (first, last) = (hints[0] as usize, hints[1] as usize);
        // A guess overlaps the miss on the bits with that on the counters.
        let guess = first + (((last - first) * (rank & ((1 << bits) - 1))) >> bits);
        prefetch(&self.words, guess * 8);
        prefetch(&self.words, guess * 8 + 8);
        let line = match self.line_near::<BIT>(guess, rank) {
            Some(line) => line,
            None => self.line_between::<BIT>(first, last, rank),
        };
        let flip = if BIT { 0 } else { u64::MAX };
        line * LINE + cpu.select_in_line(&self.words.as_chunks().0[line], flip, rank - self.before_line::<BIT>(line))
    }

    /// The line of the bit of this rank, if it lies within a few of `guess`.
    #[inline(always)]
    fn line_near<const BIT: bool>(&self, guess: usize, rank: usize) -> Option<usize> {
        let start = guess.wrapping_sub(WINDOW / 2 - 1);
        let counters = self.line_ranks.get(start..)?.first_chunk::<WINDOW>()?;
        // Counted from the first line, the lines of a window fit 15 bits. The next group's counters start afresh.
        let ahead = i16::try_from(rank.checked_sub(self.before_line::<BIT>(start))?).ok()?;
        if start % LINES_PER_GROUP > LINES_PER_GROUP - WINDOW {
            return None;
        }
        let mut reached = 0;
        for (k, counter) in (0..).zip(counters) {
            let ones = counter.wrapping_sub(counters[0]) as i16;
            reached += u16::from((if BIT { ones } else { (k * LINE as i16).wrapping_sub(ones) }) <= ahead);
        }
        (usize::from(reached) < WINDOW).then(|| start + usize::from(reached) - 1)
    }

    #[inline(never)]
    fn line_between<const BIT: bool>(&self, first: usize, last: usize, rank: usize) -> usize {
        last_passing(first, last, |line| self.before_line::<BIT>(line) <= rank)
    }
}

#[doc(hidden)]
impl From<BitWriter> for RankSelect {
    fn from(bits: BitWriter) -> Self {
        let len = bits.position();
        Self::index(bits.into_words(), len, true)
    }
}

impl From<BitVec<u64, Lsb0>> for RankSelect {
    /// Takes the bits without copying them. O(n / 64) time.
    fn from(mut bits: BitVec<u64, Lsb0>) -> Self {
        bits.force_align();
        let len = bits.len();
        Self::index(bits.into_vec(), len, true)
    }
}

impl FromIterator<bool> for RankSelect {
    /// O(n) time, and no space beside the result.
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut writer = BitWriter::default();
        bits.into_iter().for_each(|bit| writer.push(bit.into(), 1));
        writer.into()
    }
}
