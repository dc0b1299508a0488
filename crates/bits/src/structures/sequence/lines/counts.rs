//! What lies beside the lines: the counts that their own counters are too short for, and hints for select.

use crate::storage::Buffer;
use crate::stored;
use crate::structures::bisect::last_passing;
use crate::structures::sequence::starts::starts_of;
use crate::system::cpu::prefetch;

/// How far from the likeliest line a select looks first.
const NEAR: usize = 3;

#[derive(Clone, Debug)]
pub struct Counts {
    /// Each digit's count before each group of lines.
    pub group_ranks: Buffer<u64>,
    /// Every this-many-th occurrence of each digit has its line recorded, as a power of two.
    hint_bits: usize,
    /// Where each digit's hints start.
    hint_starts: Buffer<u64>,
    hints: Buffer<u32>,
}

stored!(Counts { group_ranks, hint_bits, hint_starts, hints } if |counts| counts.hint_bits <= 16);

impl Counts {
    /// `fill` gets each line's number and its counters, which count from the start of its group, and returns how often
    /// it holds each digit.
    pub fn new<const DIGITS: usize>(
        lines: usize,
        lines_per_group: usize,
        hint_bits: usize,
        mut fill: impl FnMut(usize, [u16; DIGITS]) -> [usize; DIGITS],
    ) -> Self {
        let (mut group_ranks, mut hints) = (Vec::new(), [const { Vec::new() }; DIGITS]);
        let (mut ranks, mut group) = ([0; DIGITS], [0; DIGITS]);
        for number in 0..lines {
            if number % lines_per_group == 0 {
                group = ranks;
                group_ranks.extend(ranks.map(|rank| rank as u64));
            }
            let counts = fill(number, std::array::from_fn(|digit| (ranks[digit] - group[digit]) as u16));
            for digit in 0..DIGITS {
                ranks[digit] += counts[digit];
                hints[digit].resize((ranks[digit] + (1 << hint_bits) - 1) >> hint_bits, number as u32);
            }
        }
        hints.iter_mut().for_each(|hints| hints.push(lines as u32 - 1));
        let hint_starts = starts_of(&hints.each_ref().map(Vec::len)).into_iter().map(|start| start as u64).collect();
        Self { group_ranks: group_ranks.into(), hint_bits, hint_starts, hints: hints.concat().into() }
    }

    /// The first and last line where occurrence `rank` can lie, and the likeliest.
    #[inline(always)]
    fn bracket(&self, digit: usize, rank: usize) -> (usize, usize, usize) {
        let (at, step) = (self.hint_starts[digit] as usize + (rank >> self.hint_bits), 1 << self.hint_bits);
        let (first, last) = (self.hints[at] as usize, self.hints[at + 1] as usize);
        (first, last, first + (((last - first) * (rank & (step - 1)) + step / 2) >> self.hint_bits))
    }

    /// Starts loading the lines that [`line_of`](Self::line_of) is likely to read.
    #[inline(always)]
    pub fn prefetch(&self, lines: &[[u64; 8]], digit: usize, rank: usize) {
        let (first, last, guess) = self.bracket(digit, rank);
        for offset in 0..=2 * NEAR {
            prefetch(lines, (guess + offset).saturating_sub(NEAR).max(first).min(last));
        }
    }

    /// The line of occurrence `rank` of `digit`, given the digit's count before each line.
    #[inline(always)]
    pub fn line_of(&self, digit: usize, rank: usize, before_line: impl Fn(usize) -> usize) -> usize {
        let (mut first, mut last, guess) = self.bracket(digit, rank);
        let reached = |number| before_line(number) <= rank;
        let (near_first, near_last) = (guess.saturating_sub(NEAR).max(first), (guess + NEAR).min(last));
        if !reached(near_first) {
            last = near_first - 1;
        } else if reached(near_last) {
            first = near_last;
        } else {
            (first, last) = (near_first, near_last - 1);
        }
        last_passing(first, last, reached)
    }
}
