//! Up to four symbols, with rank in one cache line: four 16-bit counters, then two bit planes of 224 digits.

use super::directory::last_passing;
use crate::bit_writer::plane_of;
use crate::cpu::{Cpu, prefetch};
use crate::storage::Buffer;
use crate::stored_fields;

pub const QUAD_DIGITS: usize = 4;
const LINE: usize = 224;
/// A power of two of lines whose counts fit 16 bits.
const LINES_PER_GROUP: usize = 256;
/// Every this-many-th occurrence of each digit has its line recorded.
const HINT_STEP: usize = 512;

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
pub struct Quads {
    pub len: usize,
    /// For each line: the counters, three words of each plane, and a word with the last halves of both.
    words: Buffer<u64>,
    /// Each digit's count before each group of lines.
    group_ranks: Buffer<u64>,
    /// Where each digit's hints start.
    hint_starts: Buffer<u64>,
    hints: Buffer<u32>,
}

stored_fields!(Quads { len, words, group_ranks, hint_starts, hints } if |quads| quads.words.len() / 8 == quads.len / LINE + 1);

#[inline(always)]
fn planes(line: &[u64; 8]) -> [[u64; 4]; 2] {
    [[line[1], line[2], line[3], line[7]], [line[4], line[5], line[6], line[7] >> 32]]
}

/// The digits of a line that equal `digit`. Those past its end mean nothing.
#[inline(always)]
fn matches(line: &[u64; 8], digit: usize) -> [u64; 4] {
    let [low, high] = planes(line);
    let (low_flip, high_flip) = ((digit as u64 & 1).wrapping_sub(1), (digit as u64 >> 1 & 1).wrapping_sub(1));
    let word = |k: usize| (low[k] ^ low_flip) & (high[k] ^ high_flip);
    [word(0), word(1), word(2), word(3)]
}

impl Quads {
    /// Packs the digits of `symbols`.
    pub fn new<S: Copy>(symbols: &[S], digit_of: impl Fn(S) -> u8) -> Self {
        let lines = symbols.len() / LINE + 1;
        let (mut words, mut group_ranks) = (Vec::with_capacity(8 * lines + 8), Vec::new());
        let (mut ranks, mut hints) = ([0; QUAD_DIGITS], [const { Vec::new() }; QUAD_DIGITS]);
        for (number, symbols) in symbols.chunks(LINE).chain([&[][..]]).take(lines).enumerate() {
            if number % LINES_PER_GROUP == 0 {
                group_ranks.extend(ranks);
            }
            let group = &group_ranks[number / LINES_PER_GROUP * QUAD_DIGITS..];
            words.push((0..QUAD_DIGITS).fold(0, |word, digit| word | (ranks[digit] - group[digit]) << (16 * digit)));
            let mut digits = [[0; 64]; 4];
            for (digit, &symbol) in digits.as_flattened_mut().iter_mut().zip(symbols) {
                *digit = digit_of(symbol);
                ranks[usize::from(*digit)] += 1;
            }
            let [low, high] = [0, 1].map(|plane| digits.each_ref().map(|digits| plane_of(digits, plane)));
            words.extend([low[0], low[1], low[2], high[0], high[1], high[2], low[3] | high[3] << 32]);
            for (hints, rank) in hints.iter_mut().zip(ranks) {
                hints.resize((rank as usize).div_ceil(HINT_STEP), number as u32);
            }
        }
        hints.iter_mut().for_each(|hints| hints.push(lines as u32 - 1));
        let hint_starts = super::codes::starts_of(&hints.each_ref().map(Vec::len));
        Self {
            len: symbols.len(),
            words: words.into(),
            group_ranks: group_ranks.into(),
            hint_starts: hint_starts.into_iter().map(|start| start as u64).collect(),
            hints: hints.concat().into(),
        }
    }

    #[inline(always)]
    fn line(&self, number: usize) -> &[u64; 8] {
        &self.words.as_chunks().0[number]
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> usize {
        let ([low, high], index) = (planes(self.line(position / LINE)), position % LINE);
        (low[index / 64] >> (index % 64) & 1 | (high[index / 64] >> (index % 64) & 1) << 1) as usize
    }

    #[inline(always)]
    fn before_line(&self, digit: usize, number: usize) -> usize {
        let (digit, counters) = (digit % QUAD_DIGITS, self.line(number)[0]);
        self.group_ranks[number / LINES_PER_GROUP * QUAD_DIGITS + digit] as usize
            + usize::from((counters >> (16 * digit)) as u16)
    }

    #[inline(always)]
    pub fn rank(&self, digit: usize, position: usize) -> usize {
        let (matches, before) = (matches(self.line(position / LINE), digit), &BEFORE[position % LINE]);
        let count = |k: usize| (matches[k] & before[k]).count_ones() as usize;
        self.before_line(digit, position / LINE) + count(0) + count(1) + count(2) + count(3)
    }

    /// The position of occurrence `rank` of `digit`, which exists.
    #[inline(always)]
    pub fn select(&self, cpu: Cpu, digit: usize, rank: usize) -> usize {
        let at = self.hint_starts[digit] as usize + rank / HINT_STEP;
        let (first, last) = (self.hints[at] as usize, self.hints[at + 1] as usize);
        // The search would load these one after another.
        (first..last).take(16).for_each(|number| prefetch(&self.words, 8 * number));
        let number = last_passing(first, last, |number| self.before_line(digit, number) <= rank);
        let [a, b, c, d] = matches(self.line(number), digit);
        number * LINE + cpu.select_in_line(&[a, b, c, d, 0, 0, 0, 0], 0, rank - self.before_line(digit, number))
    }
}
