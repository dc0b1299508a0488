//! Digits of which nearly all are 0 to 3, as in DNA, at two bits each.
//!
//! A cache line holds 224 digits. Its first four words have the low bit of each digit, and its last four the high bit.
//! That leaves 32 bits in each half for two 15-bit counters: how often each of the four digits occurs before the line,
//! since the start of its group of lines.
//!
//! A line that holds a digit from 4 on is *mixed*. It keeps its counters, and its digits lie apart, in
//! [`ThreeBitLines`].

use super::counts::Counts;
use super::{DIGITS, Lines, LinesBuilder, Ranker, ThreeBitLines, three_bit};
use crate::storage::Buffer;
use crate::stored;
use crate::system::cpu::{Cpu, dispatch, prefetch};

pub const TWO_BIT_DIGITS: usize = 4;
pub const LINE: usize = 224;
/// A mixed line takes this many digits apart; the last are zeros.
const MIXED_LINE: usize = 2 * three_bit::LINE;
/// A power of two of lines whose counts fit 15 bits.
const LINES_PER_GROUP: usize = 128;
/// Marks a mixed line in its last word. Its first is then its index among them.
const MIXED: u64 = 1 << 63;
const HINT_BITS: usize = 9;

/// By index in a line: the digits before it.
static BEFORE: [[u64; 4]; LINE] = {
    let (mut masks, mut index) = ([[0; 4]; LINE], 1);
    while index < LINE {
        masks[index] = masks[index - 1];
        masks[index][(index - 1) / 64] |= 1 << ((index - 1) % 64);
        index += 1;
    }
    masks
};

#[derive(Clone, Debug)]
pub struct TwoBitLines {
    pub len: usize,
    words: Buffer<u64>,
    counts: Counts,
    /// The numbers of the mixed lines, in order.
    mixed_lines: Buffer<u32>,
    mixed: ThreeBitLines,
}

stored!(TwoBitLines { len, words, counts, mixed_lines, mixed } if |sequence| sequence.words.len() / 8 == sequence.len / LINE + 1);

/// The digits of a line that equal `digit`. Those past its end mean nothing.
#[inline(always)]
fn matches(line: &[u64; 8], digit: usize) -> [u64; 4] {
    let (low_flip, high_flip) = ((digit as u64 & 1).wrapping_sub(1), (digit as u64 >> 1 & 1).wrapping_sub(1));
    let word = |k: usize| (line[k] ^ low_flip) & (line[4 + k] ^ high_flip);
    [word(0), word(1), word(2), word(3)]
}

#[inline(always)]
fn count_before(matches: [u64; 4], index: usize) -> usize {
    let count = |k: usize| (matches[k] & BEFORE[index][k]).count_ones() as usize;
    count(0) + count(1) + count(2) + count(3)
}

#[inline(always)]
fn is_plain(line: &[u64; 8], digit: usize) -> bool {
    line[7] & MIXED == 0 && digit % DIGITS < TWO_BIT_DIGITS
}

#[derive(Clone, Copy)]
struct View<'a> {
    lines: &'a [[u64; 8]],
    group_ranks: &'a [[u64; TWO_BIT_DIGITS]],
    sequence: &'a TwoBitLines,
}

impl View<'_> {
    #[inline(always)]
    fn before_line(self, digit: usize, number: usize) -> usize {
        // Of the line's 16-bit units, 14 and 15 count the digits 0 and 1, and 30 and 31 the digits 2 and 3.
        let counters: &[u16; 32] = bytemuck::cast_ref(&self.lines[number]);
        let digit = digit % TWO_BIT_DIGITS;
        self.group_ranks[number / LINES_PER_GROUP][digit] as usize
            + usize::from(counters[14 + digit % 2 + digit / 2 * 16] & 0x7fff)
    }

    #[inline(always)]
    fn plain_rank(self, digit: usize, position: usize) -> usize {
        let matches = matches(&self.lines[position / LINE], digit);
        self.before_line(digit, position / LINE) + count_before(matches, position % LINE)
    }
}

impl Ranker for View<'_> {
    #[inline(always)]
    fn prefetch(self, position: usize) {
        prefetch(self.lines, position / LINE);
    }

    #[inline(always)]
    fn get(self, position: usize) -> usize {
        let (line, index) = (&self.lines[position / LINE], position % LINE);
        if line[7] & MIXED != 0 {
            return self.sequence.get_mixed(line[0] as usize * MIXED_LINE + index);
        }
        (line[index / 64] >> (index % 64) & 1 | (line[4 + index / 64] >> (index % 64) & 1) << 1) as usize
    }

    #[inline(always)]
    fn rank(self, digit: usize, position: usize) -> usize {
        let line = &self.lines[position / LINE];
        if !is_plain(line, digit) {
            return self.sequence.rank_mixed(digit, position);
        }
        self.plain_rank(digit, position)
    }

    #[inline(always)]
    fn ranks(self, digit: usize, start: usize, end: usize) -> (usize, usize) {
        let (line, first) = (&self.lines[start / LINE], start % LINE);
        let last = end.wrapping_sub(start - first);
        if last >= LINE || !is_plain(line, digit) {
            return (self.rank(digit, start), self.rank(digit, end));
        }
        let (before, matches) = (self.before_line(digit, start / LINE), matches(line, digit));
        (before + count_before(matches, first), before + count_before(matches, last))
    }
}

impl TwoBitLines {
    #[inline(always)]
    fn view(&self) -> View<'_> {
        View { lines: self.words.as_chunks().0, group_ranks: self.counts.group_ranks.as_chunks().0, sequence: self }
    }

    /// Rank where no line is mixed.
    #[inline(always)]
    pub fn plain_rank(&self, digit: usize, position: usize) -> usize {
        // Two words go to the kernel in registers, and three through memory.
        let query = position * TWO_BIT_DIGITS + digit;
        dispatch(
            #[inline(always)]
            move |_| self.view().plain_rank(query % TWO_BIT_DIGITS, query / TWO_BIT_DIGITS),
        )
    }

    #[cold]
    fn get_mixed(&self, position: usize) -> usize {
        self.mixed.ranker().get(position)
    }

    /// The rank in a mixed line, or of a digit that only those hold.
    #[cold]
    fn rank_mixed(&self, digit: usize, position: usize) -> usize {
        let (number, mixed) = (position / LINE, self.mixed.ranker());
        let line = &self.view().lines[number];
        if line[7] & MIXED == 0 {
            let before = self.mixed_lines.partition_point(|&other| (other as usize) < number);
            return mixed.rank(digit, before * MIXED_LINE);
        }
        let start = line[0] as usize * MIXED_LINE;
        let (before, rank) = mixed.ranks(digit, start, start + position % LINE);
        if digit % DIGITS < TWO_BIT_DIGITS { self.view().before_line(digit, number) + rank - before } else { rank }
    }

    /// The position of occurrence `rank` of `digit`, counted from the mixed line of this index or else from the first.
    #[cold]
    fn select_mixed(&self, cpu: Cpu, digit: usize, index: usize, rank: usize) -> usize {
        let found = self.mixed.select(cpu, digit, self.mixed.ranker().rank(digit, index * MIXED_LINE) + rank);
        self.mixed_lines[found / MIXED_LINE] as usize * LINE + found % MIXED_LINE
    }
}

impl Lines for TwoBitLines {
    fn capacity(&self) -> usize {
        self.len + 1
    }

    #[inline(always)]
    fn ranker(&self) -> impl Ranker {
        self.view()
    }

    #[inline(always)]
    fn prefetch_select(&self, digit: usize, rank: usize) {
        if digit % DIGITS < TWO_BIT_DIGITS {
            self.counts.prefetch(self.view().lines, digit % DIGITS, rank);
        }
    }

    #[inline(always)]
    fn select(&self, cpu: Cpu, digit: usize, rank: usize) -> usize {
        if digit % DIGITS >= TWO_BIT_DIGITS {
            return self.select_mixed(cpu, digit, 0, rank);
        }
        let view = self.view();
        let number = self.counts.line_of(digit % DIGITS, rank, |number| view.before_line(digit, number));
        let (line, rank) = (&view.lines[number], rank - view.before_line(digit, number));
        if line[7] & MIXED != 0 {
            return self.select_mixed(cpu, digit, line[0] as usize, rank);
        }
        let [a, b, c, d] = matches(line, digit);
        number * LINE + cpu.select_in_line(&[a, b, c, d, 0, 0, 0, 0], 0, rank)
    }
}

impl LinesBuilder {
    /// One bit plane of the digits of a line of [`TwoBitLines`].
    fn plane(&self, number: usize, plane: usize) -> [u64; 4] {
        let half = |k: usize| self.half_word(number * LINE + 32 * k, plane);
        [half(0) | half(1) << 32, half(2) | half(3) << 32, half(4) | half(5) << 32, half(6)]
    }

    fn mixed_lines(&self) -> impl Iterator<Item = usize> {
        (0..=self.len / LINE).filter(|&number| self.plane(number, 2) != [0; 4])
    }

    /// Whether at most one line in eight would be mixed, so that [`TwoBitLines`] are both smaller and faster.
    pub fn suits_two_bits(&self) -> bool {
        self.mixed_lines().nth(self.len / LINE / 8).is_none()
    }

    /// Packs the digits where they lie: a new line overwrites none that is still to be read.
    pub fn into_two_bit(mut self) -> TwoBitLines {
        let mixed_lines = Vec::from_iter(self.mixed_lines().map(|number| number as u32));
        let (lines, mut mixed, mut index) = (self.len / LINE + 1, Self::new(mixed_lines.len() * MIXED_LINE), 0);
        let counts = Counts::new(lines, LINES_PER_GROUP, HINT_BITS, |number, counters: [u16; TWO_BIT_DIGITS]| {
            let planes @ [low, high, rare] = [0, 1, 2].map(|plane| self.plane(number, plane));
            let mut line: [u64; 8] = bytemuck::cast([low, high]);
            // The third plane marks the digits from 4 on, whose low bits must not count. Only the low half of the last
            // word holds digits, so the shift drops the other half.
            let counts = std::array::from_fn(|digit| {
                let [a, b, c, d] = matches(&line, digit);
                let common = [a & !rare[0], b & !rare[1], c & !rare[2], (d & !rare[3]) << 32];
                common.iter().map(|word| word.count_ones() as usize).sum()
            });
            if rare != [0; 4] {
                for (plane, k) in (0..3).flat_map(|plane| (0..4).map(move |k| (plane, k))) {
                    mixed.set_word(index * MIXED_LINE + 64 * k, plane, planes[plane][k]);
                }
                (line, index) = ([index as u64, 0, 0, 0, 0, 0, 0, MIXED], index + 1);
            }
            let counters: [u32; 2] = bytemuck::cast(counters);
            line[3] |= u64::from(counters[0]) << 32;
            line[7] |= u64::from(counters[1]) << 32;
            self.words[8 * number..][..8].copy_from_slice(&line);
            counts
        });
        self.words.truncate(8 * lines);
        TwoBitLines {
            len: self.len,
            words: self.words.into(),
            counts,
            mixed_lines: mixed_lines.into(),
            mixed: mixed.into_three_bit(),
        }
    }
}
