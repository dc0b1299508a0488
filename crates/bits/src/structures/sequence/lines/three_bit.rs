//! Digits from 0 to 7, at three bits each.
//!
//! A cache line holds 128 digits. It starts with eight 16-bit counters: how often each digit occurs before the line,
//! since the start of its group of lines. Three *bit planes* of two words follow, and plane k has bit k of every digit.

use super::counts::Counts;
use super::{DIGITS, Lines, Ranker};
use crate::storage::Buffer;
use crate::stored;
use crate::system::cpu::{Cpu, prefetch};
use std::hint::select_unpredictable;

pub const LINE: usize = 128;
/// The most lines whose counts fit 16 bits.
const LINES_PER_GROUP: usize = 512;
/// Hints take an eighth of a bit a digit.
const HINT_BITS: usize = 8;

#[derive(Clone, Debug)]
pub struct ThreeBitLines {
    words: Buffer<u64>,
    counts: Counts,
}

stored!(ThreeBitLines { words, counts });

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
    let planes = |line: &[u64; 8]| -> [[u64; 2]; 3] { [[line[2], line[3]], [line[4], line[5]], [line[6], line[7]]] };
    Cpu::BASELINE.in_all_planes(&planes(line), &planes(&FLIPS[digit % DIGITS]))
}

#[inline(always)]
fn count_before(matches: [u64; 2], position: usize) -> usize {
    let before = BEFORE[position % LINE];
    ((matches[0] & before[0]).count_ones() + (matches[1] & before[1]).count_ones()) as usize
}

#[derive(Clone, Copy)]
struct View<'a> {
    lines: &'a [[u64; 8]],
    group_ranks: &'a [[u64; DIGITS]],
}

impl View<'_> {
    #[inline(always)]
    fn before_line(self, digit: usize, number: usize) -> usize {
        let counters: &[u16; 32] = bytemuck::cast_ref(&self.lines[number]);
        self.group_ranks[number / LINES_PER_GROUP][digit % DIGITS] as usize + usize::from(counters[digit % DIGITS])
    }
}

impl Ranker for View<'_> {
    #[inline(always)]
    fn prefetch(self, position: usize) {
        prefetch(self.lines, position / LINE);
    }

    #[inline(always)]
    fn get(self, position: usize) -> usize {
        let (line, half) = (&self.lines[position / LINE], position / 64 % 2);
        (0..3).fold(0, |digit, plane| digit | ((line[2 + 2 * plane + half] >> (position % 64) & 1) as usize) << plane)
    }

    #[inline(always)]
    fn rank(self, digit: usize, position: usize) -> usize {
        let matches = matches(&self.lines[position / LINE], digit);
        self.before_line(digit, position / LINE) + count_before(matches, position)
    }

    #[inline(always)]
    fn ranks(self, digit: usize, start: usize, end: usize) -> (usize, usize) {
        let matches = matches(&self.lines[start / LINE], digit);
        let before = self.before_line(digit, start / LINE);
        let at_end = if start ^ end < LINE { before + count_before(matches, end) } else { self.rank(digit, end) };
        (before + count_before(matches, start), at_end)
    }
}

impl ThreeBitLines {
    #[inline(always)]
    fn view(&self) -> View<'_> {
        View { lines: self.words.as_chunks().0, group_ranks: self.counts.group_ranks.as_chunks().0 }
    }
}

impl Lines for ThreeBitLines {
    fn capacity(&self) -> usize {
        self.words.len() / 8 * LINE
    }

    #[inline(always)]
    fn ranker(&self) -> impl Ranker {
        self.view()
    }

    #[inline(always)]
    fn prefetch_select(&self, digit: usize, rank: usize) {
        self.counts.prefetch(self.view().lines, digit % DIGITS, rank);
    }

    #[inline(always)]
    fn select(&self, cpu: Cpu, digit: usize, rank: usize) -> usize {
        let view = self.view();
        let number = self.counts.line_of(digit % DIGITS, rank, |number| view.before_line(digit, number));
        let ([low, high], rank) = (matches(&view.lines[number], digit), rank - view.before_line(digit, number));
        let in_low = low.count_ones() as usize;
        let (start, word, rank) =
            select_unpredictable(rank < in_low, (0, low, rank), (64, high, rank.wrapping_sub(in_low)));
        number * LINE + start + cpu.select_in_word(word, rank % 64)
    }
}

/// The word that holds one bit plane of the digit at `position`: a line has two words of counters, then two a plane.
fn word_of(position: usize, plane: usize) -> usize {
    position / LINE * 8 + 2 + 2 * plane + position / 64 % 2
}

/// Digits that are written in any order, each once.
#[derive(Debug)]
pub struct LinesBuilder {
    pub(super) len: usize,
    /// The lines of [`ThreeBitLines`], without their counters.
    pub(super) words: Vec<u64>,
}

impl LinesBuilder {
    pub fn new(len: usize) -> Self {
        // Zeroed pages take no memory until they are written; the extra line is the buffer's room for alignment.
        let mut words = vec![0; (len / LINE + 2) * 8];
        words.truncate(words.len() - 8);
        Self { len, words }
    }

    /// Writes `digits` from `position` on.
    pub fn write(&mut self, mut position: usize, mut digits: &[u8]) {
        while !digits.is_empty() {
            let taken;
            (taken, digits) = digits.split_at(digits.len().min(64 - position % 64));
            let mut bytes = [0; 64];
            bytes[position % 64..][..taken.len()].copy_from_slice(taken);
            for plane in 0..3 {
                self.words[word_of(position, plane)] |= crate::structures::bit_writer::plane_of(&bytes, plane);
            }
            position += taken.len();
        }
    }

    /// Sets one bit plane of the 64 digits from `position`, a multiple of 64.
    pub(super) fn set_word(&mut self, position: usize, plane: usize, bits: u64) {
        self.words[word_of(position, plane)] = bits;
    }

    /// One bit plane of the 32 digits from `position`, a multiple of 32. Digits past the end are zeros.
    pub(super) fn half_word(&self, position: usize, plane: usize) -> u64 {
        self.words.get(word_of(position, plane)).map_or(0, |word| word >> (position % 64) & u64::from(u32::MAX))
    }

    pub fn into_three_bit(mut self) -> ThreeBitLines {
        let lines = self.words.as_chunks_mut::<8>().0;
        let counts = Counts::new(lines.len(), LINES_PER_GROUP, HINT_BITS, |number, counters: [u16; DIGITS]| {
            let line = &mut lines[number];
            line[..2].copy_from_slice(&bytemuck::cast::<_, [u64; 2]>(counters));
            std::array::from_fn(|digit| matches(line, digit).iter().map(|word| word.count_ones() as usize).sum())
        });
        ThreeBitLines { words: self.words.into(), counts }
    }
}
