//! Octal digits with rank in one cache line: eight 16-bit counters, then three bit planes of 128 digits.

use super::directory::last_passing;
use crate::cpu::{Cpu, prefetch};
use crate::storage::Buffer;
use crate::stored_fields;
use std::hint::select_unpredictable;

pub const DIGITS: usize = 8;
const LINE: usize = 128;
/// The most lines whose counts fit 16 bits.
const LINES_PER_GROUP: usize = 512;
/// Every this-many-th occurrence of each digit has its line recorded: an eighth of a bit a digit.
const HINT_STEP: usize = 256;
/// Guides take a sixteenth of a bit a digit, so those of 100 million digits stay in the second-level cache.
const GUIDE_STEP: usize = 2048;

#[derive(Clone, Debug)]
pub struct Lines {
    words: Buffer<u64>,
    /// Each digit's count before each group of lines.
    group_ranks: Buffer<u64>,
    /// Where each digit's hints start.
    hint_starts: Buffer<u64>,
    hints: Buffer<u32>,
    /// For each digit, the low 16 bits of its rank at every `GUIDE_STEP`-th position, through the first past the end.
    guides: Buffer<u16>,
}

stored_fields!(Lines { words, group_ranks, hint_starts, hints, guides });

/// By digit: what turns each plane's words into ones where they agree with it.
static FLIPS: [[u64; 8]; DIGITS] = {
    let (mut flips, mut step) = ([[0; 8]; DIGITS], 0);
    while step < DIGITS * 6 {
        flips[step / 6][2 + step % 6] = ((step as u64 / 6) >> (step % 6 / 2) & 1).wrapping_sub(1);
        step += 1;
    }
    flips
};

/// By index in a line: the digits before it.
static BEFORE: [[u64; 2]; LINE] = {
    let (mut masks, mut index) = ([[0; 2]; LINE], 0);
    while index < LINE {
        masks[index] = [!(u128::MAX << index) as u64, (!(u128::MAX << index) >> 64) as u64];
        index += 1;
    }
    masks
};

/// The digits of a line that equal `digit`.
#[inline(always)]
fn matches(line: &[u64; 8], digit: usize) -> [u64; 2] {
    let flips = &FLIPS[digit % DIGITS];
    let half = |k: usize| (line[2 + k] ^ flips[2 + k]) & (line[4 + k] ^ flips[4 + k]) & (line[6 + k] ^ flips[6 + k]);
    [half(0), half(1)]
}

#[inline(always)]
fn count_before(matches: [u64; 2], position: usize) -> usize {
    let before = BEFORE[position % LINE];
    ((matches[0] & before[0]).count_ones() + (matches[1] & before[1]).count_ones()) as usize
}

/// What rank reads, by value, so that a loop can keep it in registers.
#[derive(Clone, Copy)]
pub struct Ranker<'a> {
    lines: &'a [[u64; 8]],
    group_ranks: &'a [[u64; DIGITS]],
}

impl Ranker<'_> {
    #[inline(always)]
    pub fn prefetch(self, position: usize) {
        prefetch(self.lines, position / LINE);
    }

    #[inline(always)]
    pub fn get(self, position: usize) -> usize {
        let (line, half) = (&self.lines[position / LINE], position / 64 % 2);
        (0..3).fold(0, |digit, plane| digit | ((line[2 + 2 * plane + half] >> (position % 64) & 1) as usize) << plane)
    }

    #[inline(always)]
    fn before_line(self, digit: usize, number: usize) -> usize {
        let counters: &[u16; 32] = bytemuck::cast_ref(&self.lines[number]);
        self.group_ranks[number / LINES_PER_GROUP][digit % DIGITS] as usize + usize::from(counters[digit % DIGITS])
    }

    #[inline(always)]
    pub fn rank(self, digit: usize, position: usize) -> usize {
        let matches = matches(&self.lines[position / LINE], digit);
        self.before_line(digit, position / LINE) + count_before(matches, position)
    }

    /// The ranks at both ends of a range, which share most of the work once a search has narrowed it.
    #[inline(always)]
    pub fn ranks(self, digit: usize, start: usize, end: usize) -> (usize, usize) {
        let matches = matches(&self.lines[start / LINE], digit);
        let before = self.before_line(digit, start / LINE);
        let at_end = if start ^ end < LINE { before + count_before(matches, end) } else { self.rank(digit, end) };
        (before + count_before(matches, start), at_end)
    }
}

impl Lines {
    /// More than the number of digits.
    pub fn capacity(&self) -> usize {
        self.words.len() / 8 * LINE
    }

    #[inline(always)]
    pub fn ranker(&self) -> Ranker<'_> {
        Ranker { lines: self.words.as_chunks().0, group_ranks: self.group_ranks.as_chunks().0 }
    }

    /// About the rank of `digit` at `position`, without reading a line. Any position is allowed.
    #[inline(always)]
    pub fn guess_rank(&self, digit: usize, position: usize) -> usize {
        let (digit, group) = (digit % DIGITS, position / (LINE * LINES_PER_GROUP));
        let guides = self.guides.get(digit * (self.guides.len() / DIGITS) + position / GUIDE_STEP..);
        let (Some(&[low, high]), Some(&base)) =
            (guides.and_then(<[u16]>::first_chunk), self.group_ranks.get(group * DIGITS + digit))
        else {
            return 0;
        };
        let inside = usize::from(high.wrapping_sub(low)) * (position % GUIDE_STEP) / GUIDE_STEP;
        (base as usize).wrapping_add(usize::from(low.wrapping_sub(base as u16)) + inside)
    }

    /// The first and last line where occurrence `rank` can lie, and the likeliest.
    #[inline(always)]
    fn bracket(&self, digit: usize, rank: usize) -> (usize, usize, usize) {
        let at = self.hint_starts[digit % DIGITS] as usize + rank / HINT_STEP;
        let (first, last) = (self.hints[at] as usize, self.hints[at + 1] as usize);
        (first, last, first + ((last - first) * (rank % HINT_STEP) + HINT_STEP / 2) / HINT_STEP)
    }

    #[inline(always)]
    pub fn prefetch_select(&self, digit: usize, rank: usize) {
        let (first, last, guess) = self.bracket(digit, rank);
        for offset in 0..7 {
            prefetch(&self.words, 8 * (guess + offset).saturating_sub(3).max(first).min(last));
        }
    }

    /// The position of occurrence `rank` of `digit`, which exists.
    #[inline(always)]
    pub fn select(&self, cpu: Cpu, digit: usize, rank: usize) -> usize {
        let (mut first, mut last, guess) = self.bracket(digit, rank);
        let ranker = self.ranker();
        let reached = |number| ranker.before_line(digit, number) <= rank;
        let (near_first, near_last) = (guess.saturating_sub(3).max(first), (guess + 3).min(last));
        if !reached(near_first) {
            last = near_first - 1;
        } else if reached(near_last) {
            first = near_last;
        } else {
            (first, last) = (near_first, near_last - 1);
        }
        let number = last_passing(first, last, reached);
        let ([low, high], rank) = (matches(&ranker.lines[number], digit), rank - ranker.before_line(digit, number));
        let in_low = low.count_ones() as usize;
        let (start, word, rank) =
            select_unpredictable(rank < in_low, (0, low, rank), (64, high, rank.wrapping_sub(in_low)));
        number * LINE + start + cpu.select_in_word(word, rank % 64)
    }
}

/// Digits that are written in any order, each once.
#[derive(Debug)]
pub struct LinesBuilder {
    words: Vec<u64>,
}

impl LinesBuilder {
    pub fn new(len: usize) -> Self {
        // Zeroed pages take no memory until they are written; the extra line is the buffer's room for alignment.
        let mut words = vec![0; (len / LINE + 2) * 8];
        words.truncate(words.len() - 8);
        Self { words }
    }

    /// Writes `digits` from `position` on.
    pub fn write(&mut self, mut position: usize, mut digits: &[u8]) {
        while !digits.is_empty() {
            let taken;
            (taken, digits) = digits.split_at(digits.len().min(64 - position % 64));
            let mut bytes = [0; 64];
            bytes[position % 64..][..taken.len()].copy_from_slice(taken);
            for plane in 0..3 {
                self.words[position / LINE * 8 + 2 + 2 * plane + position / 64 % 2] |=
                    crate::bit_writer::plane_of(&bytes, plane);
            }
            position += taken.len();
        }
    }

    pub fn finish(mut self) -> Lines {
        let (mut group_ranks, mut hints) = (Vec::new(), [const { Vec::new() }; DIGITS]);
        let (mut ranks, mut guides) = ([0; DIGITS], [const { Vec::new() }; DIGITS]);
        let lines = self.words.as_chunks_mut::<8>().0;
        for (number, line) in lines.iter_mut().enumerate() {
            if number % LINES_PER_GROUP == 0 {
                group_ranks.extend(ranks);
            }
            if number % (GUIDE_STEP / LINE) == 0 {
                guides.iter_mut().zip(ranks).for_each(|(guides, rank)| guides.push(rank as u16));
            }
            for digit in 0..DIGITS {
                line[digit / 4] |=
                    (ranks[digit] - group_ranks[number / LINES_PER_GROUP * DIGITS + digit]) << (16 * (digit % 4));
                ranks[digit] += matches(line, digit).map(|word| u64::from(word.count_ones())).iter().sum::<u64>();
                hints[digit].resize((ranks[digit] as usize).div_ceil(HINT_STEP), number as u32);
            }
        }
        hints.iter_mut().for_each(|hints| hints.push(lines.len() as u32 - 1));
        guides.iter_mut().zip(ranks).for_each(|(guides, rank)| guides.push(rank as u16));
        let hint_starts = super::codes::starts_of(&hints.each_ref().map(Vec::len));
        Lines {
            words: self.words.into(),
            group_ranks: group_ranks.into(),
            hint_starts: hint_starts.into_iter().map(|start| start as u64).collect(),
            hints: hints.concat().into(),
            guides: guides.concat().into(),
        }
    }
}
