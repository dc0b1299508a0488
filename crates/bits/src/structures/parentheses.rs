//! Balanced parentheses.

use crate::error::check_index;
use crate::structures::minima::{MinTree, MinTreeBuilder};
use crate::system::cpu::{Cpu, dispatch, prefetch};
use crate::{Error, RankSelect, Result, storable, stored};

const UNBALANCED: &str = "corrupt index: a parenthesis has no partner";

/// A balanced sequence of parentheses, in about 1.16 bits each. A one stands for an opening parenthesis, and the
/// *excess* at a position is the number of pairs that are open there.
///
/// A search scans the word that it starts in, and then a 56-ary tree of each word's least excess (after Navarro and
/// Sadakane's range min-max tree). So its time is logarithmic in the distance to the answer, with a large base.
///
/// ```
/// use wee_bits::Parentheses;
///
/// let tree = Parentheses::new("(()(()))".chars().map(|c| c == '(').collect())?;
/// assert_eq!((tree.find_close(3), tree.find_open(6)), (Some(6), Some(3)));
/// assert_eq!((tree.enclose(3), tree.enclose(0)), (Some(0), None));
/// # Ok::<(), wee_bits::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Parentheses {
    bits: RankSelect,
    /// For each word, the least excess of the 64 prefixes that end just before one of its bits.
    minima: MinTree,
}

stored!(Parentheses { bits, minima } if |parentheses| {
    parentheses.minima.count() == parentheses.len() / 64 + 1 && parentheses.bits.count_ones() * 2 == parentheses.len()
});
storable!(Parentheses);

/// The first `len` parentheses, of which `excess` more open than close.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Prefix {
    pub len: usize,
    pub excess: usize,
}

impl Prefix {
    /// The opening parentheses in it.
    #[inline]
    pub fn opened(self) -> usize {
        (self.len + self.excess) / 2
    }

    /// The closing parentheses in it.
    #[inline]
    pub fn closed(self) -> usize {
        (self.len - self.excess) / 2
    }
}

impl Parentheses {
    /// Indexes `bits`. O(n) time, and no space beside the result.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if they are not balanced.
    pub fn new(bits: RankSelect) -> Result<Self> {
        if bits.count_ones() != bits.count_zeros() {
            let (ones, zeros) = (bits.count_ones(), bits.count_zeros());
            return Err(Error::InvalidInput(format!("{ones} parentheses open and {zeros} close")));
        }
        let words = &bits.words()[..bits.len() / 64 + 1];
        let (mut minima, mut excess) = (MinTreeBuilder::new(words.len()), 0);
        for (index, &word) in words.iter().enumerate() {
            let min = excess
                + dispatch(
                    #[inline(always)]
                    |cpu| cpu.lowest_excess(word, (bits.len() - 64 * index).min(63)),
                )
                .0;
            let Ok(min) = usize::try_from(min) else {
                let position =
                    64 * index + dispatch(|cpu| cpu.first_drop(word, 64, (excess + 1) as usize)).unwrap_or(0) - 1;
                return Err(Error::InvalidInput(format!("the parenthesis at {position} closes nothing")));
            };
            minima.push(min);
            excess += 2 * word.count_ones() as isize - 64;
        }
        Ok(Self { bits, minima: minima.finish() })
    }

    /// The number of parentheses. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.bits.len()
    }

    /// Whether there are none. O(1).
    pub fn is_empty(&self) -> bool {
        self.bits.is_empty()
    }

    /// The parentheses as bits, for rank and select. O(1).
    #[inline]
    pub fn bits(&self) -> &RankSelect {
        &self.bits
    }

    /// How many pairs are open just before `position`. O(1).
    ///
    /// # Panics
    /// If `position > len()`.
    pub fn excess(&self, position: usize) -> usize {
        2 * self.bits.rank1(position) - position
    }

    /// Where the pair that opens at `position` closes, or `None` if a closing parenthesis is there. O(log distance).
    ///
    /// # Panics
    /// If `position >= len()`.
    pub fn find_close(&self, position: usize) -> Option<usize> {
        self.bits.get(position).then(|| self.after_pair(self.prefix(position)).len - 1)
    }

    /// Where the pair that closes at `position` opens, or `None` if an opening parenthesis is there. O(log distance).
    ///
    /// # Panics
    /// If `position >= len()`.
    pub fn find_open(&self, position: usize) -> Option<usize> {
        if self.bits.get(position) { None } else { self.backward(self.prefix(position), 1).map(|open| open.len) }
    }

    /// Where the closest pair around the pair at `position` opens, or `None` if no pair is around it. In a tree, that
    /// is the parent. O(log distance).
    ///
    /// # Panics
    /// If `position >= len()`.
    pub fn enclose(&self, position: usize) -> Option<usize> {
        let drop = if self.bits.get(position) { 1 } else { 2 };
        self.backward(self.prefix(position), drop).map(|open| open.len)
    }

    fn prefix(&self, len: usize) -> Prefix {
        Prefix { len, excess: self.excess(len) }
    }

    #[inline(always)]
    fn excess_before_word(&self, cpu: Cpu, index: usize) -> usize {
        2 * self.bits.rank_on(cpu, 64 * index) - 64 * index
    }

    /// The prefix that ends with the partner of the opening parenthesis after `open`.
    #[doc(hidden)]
    pub fn after_pair(&self, open: Prefix) -> Prefix {
        let (words, start) = (self.bits.words(), open.len + 1);
        let len = dispatch(
            #[inline(always)]
            move |cpu| {
                if let Some(count) = cpu.first_drop(words[start / 64] >> (start % 64), 64 - start % 64, 1) {
                    return start + count;
                }
                let index = self.minima.next_below(start / 64 + 1, open.excess + 1).expect(UNBALANCED);
                let drop = self.excess_before_word(cpu, index) - open.excess;
                64 * index + if drop == 0 { 0 } else { cpu.first_drop(words[index], 64, drop).expect(UNBALANCED) }
            },
        );
        Prefix { len, excess: open.excess }
    }

    /// The longest prefix shorter than `from` whose excess is lower by `drop`, at least 1.
    #[doc(hidden)]
    pub fn backward(&self, from: Prefix, drop: usize) -> Option<Prefix> {
        let excess = from.excess.checked_sub(drop)?;
        let len = dispatch(
            #[inline(always)]
            move |cpu| {
                if let Some(len) = self.backward_in_word(cpu, from.len, drop) {
                    return Some(len);
                }
                let after = self.minima.previous_below((from.len - 1) / 64, excess + 1)? + 1;
                self.backward_in_word(cpu, 64 * after, self.excess_before_word(cpu, after) - excess)
            },
        )?;
        Some(Prefix { len, excess })
    }

    #[inline(always)]
    fn backward_in_word(&self, cpu: Cpu, end: usize, drop: usize) -> Option<usize> {
        let (word, len) = (self.bits.words()[(end - 1) / 64], (end - 1) % 64 + 1);
        // Read backwards, an opening parenthesis lowers the excess.
        Some(end - cpu.first_drop(!(word << (64 - len)).reverse_bits(), len, drop)?)
    }

    /// Starts loading what a search from the opening parenthesis of this rank reads, unless it is nested deeply.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch_opening(&self, rank: usize) {
        let word = rank / 32;
        prefetch(self.bits.words(), word.wrapping_sub(6));
        prefetch(self.bits.words(), word + 2);
        self.bits.prefetch_counter(2 * rank);
        self.minima.prefetch(word);
    }

    #[inline(always)]
    fn opening_on(&self, cpu: Cpu, rank: usize) -> usize {
        // It lies at twice its rank less its excess, which is mostly small.
        self.bits.select1_shortly_before(cpu, rank, 2 * rank)
    }

    /// The prefix before the opening parenthesis of this rank.
    #[doc(hidden)]
    #[inline]
    pub fn opening(&self, rank: usize) -> Prefix {
        self.openings(rank, rank).0
    }

    /// The prefixes before two opening parentheses, `first <= last`; cheaper than twice one if they are close.
    #[doc(hidden)]
    #[inline]
    pub fn openings(&self, first: usize, last: usize) -> (Prefix, Prefix) {
        let (start, end) = self.opening_positions(first, last);
        (Prefix { len: start, excess: 2 * first - start }, Prefix { len: end, excess: 2 * last - end })
    }

    fn opening_positions(&self, first: usize, last: usize) -> (usize, usize) {
        check_index(last, self.bits.count_ones());
        self.prefetch_opening(first);
        self.prefetch_opening(last);
        dispatch(
            #[inline(always)]
            move |cpu| {
                let start = self.opening_on(cpu, first);
                let word = self.bits.words()[start / 64] >> (start % 64);
                let is_near = last - first < word.count_ones() as usize;
                (
                    start,
                    if is_near { start + cpu.select_in_word(word, last - first) } else { self.opening_on(cpu, last) },
                )
            },
        )
    }

    /// The longest prefix of least excess from `first` through `last`.
    #[doc(hidden)]
    pub fn lowest_between(&self, first: Prefix, last: Prefix) -> Prefix {
        let (left, right, words) = (first.len / 64, last.len / 64, self.bits.words());
        dispatch(
            #[inline(always)]
            move |cpu| {
                if left == right {
                    return self.lowest_in_word(cpu, first, last.len - first.len);
                }
                let head = self.lowest_in_word(cpu, first, 63 - first.len % 64);
                let tail_len = last.len % 64;
                let tail_opened = (words[right] & !(u64::MAX << tail_len)).count_ones() as usize;
                let tail_start = Prefix { len: 64 * right, excess: last.excess + tail_len - 2 * tail_opened };
                let tail = self.lowest_in_word(cpu, tail_start, tail_len);
                if right - left > 1 {
                    let (excess, index) = self.minima.min_at::<false>(left + 1..right);
                    if excess <= head.excess && excess < tail.excess {
                        return Prefix { len: 64 * index + cpu.lowest_excess(words[index], 63).1, excess };
                    }
                }
                std::hint::select_unpredictable(tail.excess <= head.excess, tail, head)
            },
        )
    }

    #[inline(always)]
    fn lowest_in_word(&self, cpu: Cpu, from: Prefix, count: usize) -> Prefix {
        let (change, at) = cpu.lowest_excess(self.bits.words()[from.len / 64] >> (from.len % 64), count);
        Prefix { len: from.len + at, excess: from.excess.wrapping_add_signed(change) }
    }
}
