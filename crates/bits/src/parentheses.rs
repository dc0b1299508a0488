//! Balanced parentheses.

use crate::cpu::dispatch;
use crate::error::check_index;
use crate::minima::{MinTree, MinTreeBuilder};
use crate::{Error, RankSelect, Result, storable, stored_fields};

/// A balanced sequence of parentheses, a one for each opening one, in about 1.16 bits each.
///
/// A search scans a word, then a 64-ary tree of the words' least excesses (after Navarro and Sadakane's
/// range min-max tree), so it takes O(log distance) time with a large base.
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

stored_fields!(Parentheses { bits, minima } if |parentheses| {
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

/// How the excess moves over the eight parentheses of a byte.
#[derive(Clone, Copy)]
struct ByteWalk {
    total: i8,
    /// The least excess after one to eight of them, and the last count that has it.
    min: i8,
    min_at: u8,
    /// After how many the excess is first -1, -2, ...
    first_drop: [u8; 8],
}

static WALKS: [ByteWalk; 256] = {
    let mut walks = [ByteWalk { total: 0, min: i8::MAX, min_at: 0, first_drop: [0; 8] }; 256];
    let mut step = 0;
    while step < 256 * 8 {
        let (byte, bit) = (step / 8, step % 8);
        let walk = &mut walks[byte];
        walk.total += if byte >> bit & 1 == 1 { 1 } else { -1 };
        if walk.total < 0 && walk.total < walk.min {
            walk.first_drop[(-walk.total - 1) as usize] = bit as u8 + 1;
        }
        if walk.total <= walk.min {
            (walk.min, walk.min_at) = (walk.total, bit as u8 + 1);
        }
        step += 1;
    }
    walks
};

/// After how many of the lowest `len` bits of `word` the excess has first fallen by `drop`, at least 1.
#[inline(always)]
fn first_drop(word: u64, len: usize, drop: usize) -> Option<usize> {
    let mut left = drop as isize;
    for (k, byte) in word.to_le_bytes().into_iter().enumerate() {
        let walk = &WALKS[usize::from(byte)];
        if left + isize::from(walk.min) <= 0 {
            return Some(8 * k + usize::from(walk.first_drop[(left - 1) as usize % 8])).filter(|&count| count <= len);
        }
        left += isize::from(walk.total);
    }
    None
}

/// The least excess after zero to `len` bits of `word`, and the last count that has it. `len` is below 64.
#[inline(always)]
fn lowest(word: u64, len: usize) -> (isize, usize) {
    // The count rides in the low bits of the key, inverted so that the last wins.
    let (mut best, mut excess) = (127, 0);
    for (k, byte) in (word | u64::MAX << len).to_le_bytes().into_iter().enumerate() {
        let walk = &WALKS[usize::from(byte)];
        best = best.min((excess + isize::from(walk.min)) * 128 + 127 - (8 * k + usize::from(walk.min_at)) as isize);
        excess += isize::from(walk.total);
    }
    (best >> 7, (127 - (best & 127)) as usize)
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
            let min = excess + lowest(word, (bits.len() - 64 * index).min(63)).0;
            let Ok(min) = usize::try_from(min) else {
                let position = 64 * index + first_drop(word, 64, (excess + 1) as usize).unwrap_or(0) - 1;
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

    /// The partner of the parenthesis at `position`, if that one opens. O(log distance).
    ///
    /// # Panics
    /// If `position >= len()`.
    pub fn find_close(&self, position: usize) -> Option<usize> {
        self.bits.get(position).then(|| self.after_pair(self.prefix(position)).len - 1)
    }

    /// The partner of the parenthesis at `position`, if that one closes. O(log distance).
    ///
    /// # Panics
    /// If `position >= len()`.
    pub fn find_open(&self, position: usize) -> Option<usize> {
        if self.bits.get(position) { None } else { self.backward(self.prefix(position), 1).map(|open| open.len) }
    }

    /// Where the closest pair around that of `position` opens. O(log distance).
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

    /// The prefix that ends with the partner of the opening parenthesis after `open`.
    #[doc(hidden)]
    pub fn after_pair(&self, open: Prefix) -> Prefix {
        let (words, start) = (self.bits.words(), open.len + 1);
        let len = first_drop(words[start / 64] >> (start % 64), 64 - start % 64, 1).map(|count| start + count);
        let len = len.unwrap_or_else(|| {
            let index = self.minima.next_below(start / 64 + 1, open.excess + 1).expect("the parentheses are balanced");
            let drop = self.excess(64 * index) - open.excess;
            64 * index
                + if drop == 0 { 0 } else { first_drop(words[index], 64, drop).expect("the word has its minimum") }
        });
        Prefix { len, excess: open.excess }
    }

    /// The longest prefix shorter than `from` whose excess is lower by `drop`, at least 1.
    #[doc(hidden)]
    pub fn backward(&self, from: Prefix, drop: usize) -> Option<Prefix> {
        let (words, excess) = (self.bits.words(), from.excess.checked_sub(drop)?);
        // Read backwards, an opening parenthesis lowers the excess.
        let scan = |end: usize, drop| {
            let (index, len) = ((end - 1) / 64, (end - 1) % 64 + 1);
            first_drop(!(words[index] << (64 - len)).reverse_bits(), len, drop).map(|count| end - count)
        };
        let len = scan(from.len, drop).or_else(|| {
            let end = 64 * (self.minima.previous_below((from.len - 1) / 64, excess + 1)? + 1);
            scan(end, self.excess(end) - excess)
        })?;
        Some(Prefix { len, excess })
    }

    /// The prefix before the opening parenthesis of this rank.
    #[doc(hidden)]
    #[inline]
    pub fn opening(&self, rank: usize) -> Prefix {
        check_index(rank, self.bits.count_ones());
        let len = dispatch(
            #[inline(always)]
            move |cpu| self.bits.select_on::<true>(cpu, rank),
        );
        Prefix { len, excess: 2 * rank - len }
    }

    /// The prefixes before two opening parentheses, `first <= last`; cheaper than twice one if they are close.
    #[doc(hidden)]
    pub fn openings(&self, first: usize, last: usize) -> (Prefix, Prefix) {
        check_index(last, self.bits.count_ones());
        dispatch(
            #[inline(always)]
            move |cpu| {
                let start = self.bits.select_on::<true>(cpu, first);
                let word = self.bits.words()[start / 64] >> (start % 64);
                let near = last - first < word.count_ones() as usize;
                let end = if near {
                    start + cpu.select_in_word(word, last - first)
                } else {
                    self.bits.select_on::<true>(cpu, last)
                };
                (Prefix { len: start, excess: 2 * first - start }, Prefix { len: end, excess: 2 * last - end })
            },
        )
    }

    /// The longest prefix of least excess from `first` through `last`.
    #[doc(hidden)]
    pub fn lowest_between(&self, first: Prefix, last: Prefix) -> Prefix {
        let words = self.bits.words();
        let in_word = |from: Prefix, count: usize| {
            let (change, at) = lowest(words[from.len / 64] >> (from.len % 64), count);
            Prefix { len: from.len + at, excess: from.excess.wrapping_add_signed(change) }
        };
        let (left, right) = (first.len / 64, last.len / 64);
        if left == right {
            return in_word(first, last.len - first.len);
        }
        let head = in_word(first, 63 - first.len % 64);
        let tail_len = last.len % 64;
        let tail_opened = (words[right] & !(u64::MAX << tail_len)).count_ones() as usize;
        let tail = in_word(Prefix { len: 64 * right, excess: last.excess + tail_len - 2 * tail_opened }, tail_len);
        if right - left > 1 {
            let (excess, index) = self.minima.min_at::<false>(left + 1..right);
            if excess <= head.excess && excess < tail.excess {
                return Prefix { len: 64 * index + lowest(words[index], 63).1, excess };
            }
        }
        if tail.excess <= head.excess { tail } else { head }
    }
}
