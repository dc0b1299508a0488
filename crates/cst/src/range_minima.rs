//! Range minima and nearest smaller values, without the values.
//!
//! The values go over a stack from left to right: each first pops the greater ones, then is pushed. A push writes an
//! opening parenthesis and a pop a closing one, and each pop records whether the value below is equal (Ohlebusch,
//! Fischer and Gog). So a value closes just before its next smaller one opens, and equal values nest.

use std::ops::Range;
use wee_bits::internal::{BitWriter, Prefix, check_index, check_range, prefetch};
use wee_bits::{PackedInts, Parentheses, RankSelect, storable, stored};

/// The values that the builder packs away when its stack holds twice as many.
const SPILL: usize = 1 << 10;

/// Answers range minimum queries (RMQ) and previous and next smaller values (PSV, NSV) on a sequence of integers. It
/// takes about 3.4 bits for each, and does not keep the integers themselves.
///
/// A query takes O(log n) time at worst and typically a few cache misses, and O(1) space.
///
/// ```
/// let minima: wee_cst::RangeMinima = [4, 2, 7, 2, 1].into_iter().collect();
/// assert_eq!(minima.min_index(0..4), Some(1));
/// assert_eq!((minima.previous_smaller(3), minima.next_smaller(1)), (None, Some(4)));
/// ```
#[derive(Clone, Debug)]
pub struct RangeMinima {
    parentheses: Parentheses,
    /// For each closing parenthesis, whether its value equals that of the pair around it.
    ties: RankSelect,
}

stored!(RangeMinima { parentheses, ties } if |minima| minima.parentheses.len() == 2 * minima.ties.len());
storable!(RangeMinima);

impl RangeMinima {
    /// The number of values. O(1).
    pub fn len(&self) -> usize {
        self.ties.len()
    }

    /// Whether there are none. O(1).
    pub fn is_empty(&self) -> bool {
        self.ties.is_empty()
    }

    /// The first index of the least value in `range`, or `None` if the range is empty. O(log n).
    ///
    /// # Panics
    /// If `range` is out of bounds.
    pub fn min_index(&self, range: Range<usize>) -> Option<usize> {
        check_range(&range, self.len());
        (!range.is_empty()).then(|| self.lowest(range).opened())
    }

    /// The last index before `index` whose value is smaller, if there is one. O(log n).
    ///
    /// # Panics
    /// If `index >= len()`.
    pub fn previous_smaller(&self, index: usize) -> Option<usize> {
        self.smaller_around(self.opening(index)).0
    }

    /// The first index after `index` whose value is smaller, if there is one. O(log n).
    ///
    /// # Panics
    /// If `index >= len()`.
    pub fn next_smaller(&self, index: usize) -> Option<usize> {
        Some(self.parentheses.after_pair(self.opening(index)).opened()).filter(|&next| next < self.len())
    }

    /// The parentheses before that which opens `index`. They stand for the index in the methods below.
    #[inline]
    pub(crate) fn opening(&self, index: usize) -> Prefix {
        check_index(index, self.len());
        self.parentheses.opening(index)
    }

    #[inline]
    pub(crate) fn lowest(&self, range: Range<usize>) -> Prefix {
        // A search for the smaller values around the result mostly ends near the range.
        prefetch(self.ties.words(), range.end / 64);
        let (first, last) = self.parentheses.openings(range.start, range.end - 1);
        if range.len() == 1 { first } else { self.parentheses.lowest_between(first, last) }
    }

    /// Of two indices with only greater values between them, the one whose value is greater; the second on a tie.
    #[inline]
    pub(crate) fn greater_of(&self, first: usize, second: usize) -> Prefix {
        let (first, second) = self.parentheses.openings(first, second);
        if second.excess > first.excess { second } else { first }
    }

    /// The previous smaller index, and the next or else the length.
    pub(crate) fn smaller_around(&self, open: Prefix) -> (Option<usize>, usize) {
        let after = self.parentheses.after_pair(open);
        let close = after.closed() - 1;
        let mut ties = (self.ties.words()[close / 64] >> (close % 64)).trailing_ones() as usize;
        if close % 64 + ties == 64 {
            ties = self.ties.select0(self.ties.rank0(close)).expect("the lowest value ties with none") - close;
        }
        (self.parentheses.backward(open, ties + 1).map(Prefix::opened), after.opened())
    }

    /// The previous index whose value is not greater.
    pub(crate) fn previous_at_most(&self, open: Prefix) -> Option<usize> {
        self.parentheses.backward(open, 1).map(Prefix::opened)
    }

    /// The next index whose value is equal, if no smaller comes first; or else the next smaller index or the length.
    #[inline]
    pub(crate) fn next_at_most(&self, open: Prefix) -> Result<Prefix, usize> {
        let after = self.parentheses.after_pair(open);
        // An equal value is the last one nested in this pair.
        if after.len == open.len + 2 || !self.ties.get(after.closed() - 2) {
            return Err(after.opened());
        }
        let inner_close = Prefix { len: after.len - 2, excess: open.excess + 2 };
        Ok(self.parentheses.backward(inner_close, 1).expect("the parentheses are balanced"))
    }

    /// Starts loading what the searches for smaller values around `index` read first.
    #[inline]
    pub(crate) fn prefetch(&self, index: usize) {
        self.parentheses.prefetch_opening(index);
        prefetch(self.ties.words(), index / 64);
    }
}

impl FromIterator<usize> for RangeMinima {
    /// Takes O(n) time. Beside the result it holds a packed stack of the values that have no smaller one after them so
    /// far, which is short unless the sequence keeps rising.
    fn from_iter<I: IntoIterator<Item = usize>>(values: I) -> Self {
        let values = values.into_iter();
        let mut builder = RangeMinimaBuilder::new(values.size_hint().0);
        values.for_each(|value| builder.push(value));
        builder.finish()
    }
}

/// Takes the values of a [`RangeMinima`] in order.
pub(crate) struct RangeMinimaBuilder {
    parentheses: BitWriter,
    ties: BitWriter,
    /// Empty only if `spilled` is.
    stack: Vec<usize>,
    /// The bottom of the stack as first values and gaps, so that a run of n symbols takes bits and not words.
    spilled: Vec<(usize, PackedInts)>,
    spilled_bytes: usize,
}

impl RangeMinimaBuilder {
    pub fn new(expected: usize) -> Self {
        let (parentheses, ties) = (BitWriter::with_capacity(2 * expected), BitWriter::with_capacity(expected));
        Self { parentheses, ties, stack: Vec::new(), spilled: Vec::new(), spilled_bytes: 0 }
    }

    /// Pops the values that `is_over` holds for, and returns their number.
    #[inline(always)]
    fn pop_while(&mut self, is_over: impl Fn(usize) -> bool) -> usize {
        let mut count = 0;
        while let Some(popped) = self.stack.pop_if(|top| is_over(*top)) {
            if self.stack.is_empty() {
                self.restore();
            }
            self.ties.push((self.stack.last() == Some(&popped)).into(), 1);
            count += 1;
        }
        count
    }

    /// Pops the values above `value` four at a time, since a branch for each would often be mispredicted.
    #[inline(always)]
    fn pop_above(&mut self, value: usize) -> usize {
        let mut count = 0;
        while let Some(&[e, d, c, b, a]) = self.stack.last_chunk() {
            let popped =
                usize::from(a > value) + usize::from(b > value) + usize::from(c > value) + usize::from(d > value);
            let ties = u64::from(a == b) | u64::from(b == c) << 1 | u64::from(c == d) << 2 | u64::from(d == e) << 3;
            self.ties.push(ties & !(u64::MAX << popped), popped);
            self.stack.truncate(self.stack.len() - popped);
            count += popped;
            if popped < 4 {
                return count;
            }
        }
        count + self.pop_while(|top| top > value)
    }

    #[inline]
    pub fn push(&mut self, value: usize) {
        let popped = self.pop_above(value);
        if popped < 63 {
            self.parentheses.push(1 << popped, popped + 1)
        } else {
            self.parentheses.push_unary(popped)
        }
        self.stack.push(value);
        if self.stack.len() == 2 * SPILL {
            self.spill();
        }
    }

    pub fn held_bytes(&self) -> usize {
        (self.parentheses.position() + self.ties.position()) / 8 + self.spilled_bytes
    }

    #[cold]
    fn spill(&mut self) {
        let gaps = PackedInts::from_iter(self.stack[..SPILL].windows(2).map(|pair| pair[1] - pair[0]));
        self.spilled_bytes += SPILL * gaps.width() / 8;
        self.spilled.push((self.stack[0], gaps));
        self.stack.drain(..SPILL);
    }

    #[cold]
    fn restore(&mut self) {
        if let Some((first, gaps)) = self.spilled.pop() {
            self.spilled_bytes -= SPILL * gaps.width() / 8;
            self.stack.push(first);
            gaps.iter().enumerate().for_each(|(k, gap)| self.stack.push(self.stack[k] + gap));
        }
    }

    fn pop_all(&mut self) {
        let popped = self.pop_while(|_| true);
        self.parentheses.push_zeros(popped);
    }

    pub fn into_parentheses(mut self) -> BitWriter {
        self.pop_all();
        self.parentheses
    }

    pub fn finish(mut self) -> RangeMinima {
        self.pop_all();
        let parentheses =
            Parentheses::new(RankSelect::with_slow_select(self.parentheses)).expect("every push was popped");
        RangeMinima { parentheses, ties: RankSelect::with_slow_select(self.ties) }
    }
}
