//! A sequence of dense codes of any width, as one byte sequence per digit.
//!
//! The levels are the passes of a radix sort, least significant byte first: each holds its digit in the order that
//! the passes before it leave. Following an element through all of them gives its place in the sorted sequence.

use super::blocks::Blocks;
use super::blocks_builder::BlocksBuilder;
use super::extension::{Extension, places_of};
use super::lines::{DIGITS, LinesBuilder, ThreeBitLines, TwoBitLines};
use super::starts::starts_of;
use super::wavelet::{Wavelet, WaveletBuilder};
use crate::Space;
use crate::profile::Layout;
use crate::stored;
use crate::structures::bit_writer::bit_width;
use crate::system::cpu::dispatch;
use std::ops::Range;

/// The greatest length.
pub const MAX_LEN: usize = 1 << 36;
/// Up to this length, reading each digit of a range takes fewer queries than asking for each that its block has.
const SHORT_RANGE: usize = 12;

#[derive(Clone, Debug)]
pub enum Digits {
    Blocks(Blocks),
    Wavelet(Wavelet<ThreeBitLines>),
    TwoBitWavelet(Wavelet<TwoBitLines>),
}

stored!(enum Digits { 0 => Blocks, 1 => Wavelet, 2 => TwoBitWavelet });

/// Calls a method that all forms have, compiled for the best instruction set.
macro_rules! on_digits {
    ($level:expr, $method:ident($($argument:expr),*)) => {
        match $level {
            Digits::Blocks(digits) => dispatch(#[inline(always)] |cpu| digits.$method(cpu, $($argument),*)),
            Digits::Wavelet(digits) => dispatch(#[inline(always)] |cpu| digits.$method(cpu, $($argument),*)),
            Digits::TwoBitWavelet(digits) => dispatch(#[inline(always)] |cpu| digits.$method(cpu, $($argument),*)),
        }
    };
}

/// Its queries are explained at [`CodeSequence`](super::CodeSequence).
#[derive(Clone, Debug)]
pub struct Levels {
    len: usize,
    digits: Vec<Digits>,
}

stored!(Levels { len, digits } if |codes| {
    let holds_all = |level: &Digits| match level {
        Digits::Blocks(blocks) => blocks.len == codes.len,
        Digits::Wavelet(wavelet) => wavelet.len == codes.len,
        Digits::TwoBitWavelet(wavelet) => wavelet.len == codes.len,
    };
    codes.len <= MAX_LEN && (1..=4).contains(&codes.digits.len()) && codes.digits.iter().all(holds_all)
});

impl Levels {
    /// The number of codes.
    #[inline]
    pub fn count(&self) -> usize {
        self.len
    }

    /// The levels, least significant first.
    #[inline]
    pub fn digits(&self) -> &[Digits] {
        &self.digits
    }

    /// The levels that are coded blocks.
    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Blocks> {
        self.digits.iter_mut().filter_map(|level| if let Digits::Blocks(blocks) = level { Some(blocks) } else { None })
    }

    /// The form of the first level, for people.
    pub fn form(&self) -> &'static str {
        match self.digits[0] {
            Digits::Blocks(_) => "coded blocks",
            Digits::Wavelet(_) => "a wavelet tree",
            Digits::TwoBitWavelet(_) => "a wavelet tree of two bits a digit",
        }
    }

    /// Whether it is one tree of two bits a digit.
    pub fn is_two_bit(&self) -> bool {
        matches!(&self.digits[..], [Digits::TwoBitWavelet(_)])
    }

    /// Whether the levels are wavelet trees.
    #[inline]
    pub fn is_trees(&self) -> bool {
        !matches!(self.digits[0], Digits::Blocks(_))
    }

    pub fn lf(&self, mut position: usize) -> (u32, usize) {
        let mut code = 0;
        for (k, level) in self.digits.iter().enumerate() {
            let digit;
            (digit, position) = on_digits!(level, lf(position));
            code |= u32::from(digit) << (8 * k);
        }
        (code, position)
    }

    /// Starts loading what [`lf`](Self::lf) reads first.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        match &self.digits[0] {
            Digits::Blocks(blocks) => blocks.prefetch(position),
            Digits::Wavelet(wavelet) => wavelet.prefetch(position),
            Digits::TwoBitWavelet(wavelet) => wavelet.prefetch(position),
        }
    }

    pub fn psi(&self, mut place: usize) -> (u32, usize) {
        let mut code = 0;
        for level in self.digits.iter().rev() {
            let digit;
            (digit, place) = on_digits!(level, psi(place));
            code = code << 8 | u32::from(digit);
        }
        (code, place)
    }

    pub fn code_at(&self, place: usize) -> u32 {
        if let [level] = &self.digits[..] { on_digits!(level, symbol_at(place)).into() } else { self.psi(place).0 }
    }

    pub fn rank(&self, code: u32, mut position: usize) -> usize {
        for (level, digit) in self.digits.iter().zip(code.to_le_bytes()) {
            position = on_digits!(level, rank(digit, position));
        }
        position
    }

    pub fn backward_step(&self, code: u32, mut range: Range<usize>) -> Range<usize> {
        for (level, digit) in self.digits.iter().zip(code.to_le_bytes()) {
            range = on_digits!(level, backward_step(digit, range.clone()));
        }
        range
    }

    pub fn lf_many(&self, positions: &mut [usize], codes: &mut [u32]) {
        if let ([position], [code]) = (&mut *positions, &mut *codes) {
            return (*code, *position) = self.lf(*position);
        }
        codes.fill(0);
        for (k, level) in self.digits.iter().enumerate() {
            level.lf_many(positions, codes, 8 * k);
        }
    }

    pub fn psi_many(&self, places: &mut [usize], codes: &mut [u32]) {
        codes.fill(0);
        for (k, level) in self.digits.iter().enumerate().rev() {
            on_digits!(level, psi_many(places, codes, 8 * k));
        }
    }

    pub fn psi_pairs(&self, pairs: &mut [[usize; 2]], differ: &mut [bool]) {
        for level in self.digits.iter().rev() {
            on_digits!(level, psi_pairs(pairs, differ));
        }
    }

    pub fn psi_rising(&self, code: u32, places: &mut [usize]) {
        for (level, digit) in self.digits.iter().zip(code.to_le_bytes()).rev() {
            on_digits!(level, psi_rising(digit, places));
        }
    }

    pub fn backward_step_many(&self, codes: &[u32], ranges: &mut [Range<usize>]) {
        for (k, level) in self.digits.iter().enumerate() {
            level.backward_step_many(codes, 8 * k, ranges);
        }
    }

    pub fn extensions(&self, ranges: &[Range<usize>], found: &mut Vec<Extension>) {
        let first_new = found.len();
        self.digits[0].extensions(ranges, found);
        for (k, level) in self.digits.iter().enumerate().skip(1) {
            let above = found.split_off(first_new);
            level.extensions(&places_of(&above), found);
            for below in &mut found[first_new..] {
                let Extension { query, code, .. } = above[below.query as usize];
                (below.query, below.code) = (query, code | below.code << (8 * k));
            }
        }
    }
}

impl Digits {
    fn extensions(&self, ranges: &[Range<usize>], found: &mut Vec<Extension>) {
        let blocks = match self {
            Self::Blocks(blocks) => blocks,
            Self::Wavelet(tree) => {
                return dispatch(
                    #[inline(always)]
                    |cpu| tree.extensions(cpu, ranges, found),
                );
            }
            Self::TwoBitWavelet(tree) => {
                return dispatch(
                    #[inline(always)]
                    |cpu| tree.extensions(cpu, ranges, found),
                );
            }
        };
        // A block counts one digit at a time. So find out which digits a range can hold, and take a step with each.
        let is_short = |range: &Range<usize>| range.len() <= SHORT_RANGE;
        let mut positions = Vec::from_iter(ranges.iter().filter(|range| is_short(range)).cloned().flatten());
        let mut read = vec![0; positions.len()];
        self.lf_many(&mut positions, &mut read, 0);
        let (mut read, mut queries, mut digits) = (read.into_iter().zip(positions), Vec::new(), Vec::new());
        for (query, range) in (0..).zip(ranges) {
            if !is_short(range) {
                blocks.possible_digits(range.clone(), &mut digits);
                queries.resize(digits.len(), query);
                continue;
            }
            let first_new = found.len();
            for (digit, place) in read.by_ref().take(range.len()) {
                match found[first_new..].iter_mut().find(|earlier| earlier.code == digit) {
                    Some(earlier) => earlier.end += 1,
                    None => found.push(Extension::new(query, digit, place..place + 1)),
                }
            }
        }
        let mut places = Vec::from_iter(queries.iter().map(|&query| ranges[query as usize].clone()));
        self.backward_step_many(&digits, 0, &mut places);
        let stepped = queries.into_iter().zip(digits).zip(places).filter(|(_, places)| !places.is_empty());
        found.extend(stepped.map(|((query, digit), places)| Extension::new(query, digit, places)));
    }

    fn lf_many(&self, positions: &mut [usize], codes: &mut [u32], shift: usize) {
        on_digits!(self, lf_many(positions, codes, shift));
    }

    fn backward_step_many(&self, codes: &[u32], shift: usize, ranges: &mut [Range<usize>]) {
        on_digits!(self, backward_step_many(codes, shift, ranges));
    }
}

/// The counts of the `bits`-bit digit at `shift`, up to the last digit that a code has.
fn digit_counts(counts: &[usize], shift: usize, bits: usize) -> Vec<usize> {
    let mut sums = vec![0; counts.len().div_ceil(1 << shift).clamp(1, 1 << bits)];
    counts.iter().enumerate().for_each(|(code, count)| sums[code >> shift & ((1 << bits) - 1)] += count);
    sums
}

#[derive(Debug)]
enum DigitsBuilder {
    Blocks(BlocksBuilder),
    Wavelet(WaveletBuilder),
}

impl DigitsBuilder {
    fn new(counts: &[usize], layout: Layout) -> Self {
        match layout {
            Layout::Blocks(block_bits) | Layout::BlocksOrLines(block_bits) => {
                Self::Blocks(BlocksBuilder::new(counts, block_bits))
            }
            Layout::Wavelet => Self::Wavelet(WaveletBuilder::new(counts, DIGITS)),
        }
    }

    fn push(&mut self, digits: &[u8]) {
        match self {
            Self::Blocks(builder) => builder.push(digits),
            Self::Wavelet(builder) => builder.push(digits),
        }
    }

    fn finish(self, layout: Layout, allows_two_bits: bool) -> Digits {
        match self {
            Self::Blocks(mut builder) if matches!(layout, Layout::BlocksOrLines(_)) => {
                let Some(arity) = builder.better_tree() else { return Digits::Blocks(builder.finish()) };
                let mut tree = WaveletBuilder::new(builder.totals(), arity);
                builder.drain(|digits| tree.push(digits));
                Self::Wavelet(tree).finish(layout, allows_two_bits)
            }
            Self::Blocks(builder) => Digits::Blocks(builder.finish()),
            Self::Wavelet(builder) if allows_two_bits && builder.suits_two_bits() => {
                Digits::TwoBitWavelet(builder.finish(LinesBuilder::into_two_bit))
            }
            Self::Wavelet(builder) => Digits::Wavelet(builder.finish(LinesBuilder::into_three_bit)),
        }
    }
}

/// The distinct lowest bytes of `codes`.
fn distinct_digits(codes: &[u32]) -> usize {
    let mut seen = [false; 256];
    codes.iter().filter(|&&code| !std::mem::replace(&mut seen[code as usize % 256], true)).count()
}

/// A level after the first, whose digits arrive out of order.
#[derive(Debug)]
struct LaterLevel {
    counts: Vec<usize>,
    /// The next free place for each value of the lower digits.
    cursors: Vec<usize>,
    digits: Vec<u8>,
}

/// Takes the codes of a [`Levels`] in order. The lowest digit is encoded as it comes; each other needs n bytes.
#[derive(Debug)]
pub struct LevelsBuilder {
    len: usize,
    layout: Layout,
    first: DigitsBuilder,
    later: Vec<LaterLevel>,
}

impl LevelsBuilder {
    /// For a sequence in which code `c` occurs `counts[c]` times.
    pub fn new(counts: &[usize], layout: Layout) -> Self {
        let len = counts.iter().sum();
        assert!(len <= MAX_LEN, "a sequence holds up to 2^36 symbols");
        // With several levels, a tree for each would cost a query too many cache misses.
        let layout = match layout {
            Layout::BlocksOrLines(block_bits) if counts.len() > 256 => Layout::Blocks(block_bits),
            _ => layout,
        };
        let later = (1..bit_width(counts.len().saturating_sub(1)).div_ceil(8)).map(|k| LaterLevel {
            counts: digit_counts(counts, 8 * k, 8),
            cursors: starts_of(&digit_counts(counts, 0, 8 * k)),
            digits: vec![0; len],
        });
        Self { len, layout, first: DigitsBuilder::new(&digit_counts(counts, 0, 8), layout), later: later.collect() }
    }

    /// Appends codes.
    pub fn push(&mut self, codes: &[u32]) {
        self.first.push(&Vec::from_iter(codes.iter().map(|&code| code as u8)));
        for (k, level) in (1..).zip(&mut self.later) {
            for &code in codes {
                let cursor = &mut level.cursors[code as usize & ((1 << (8 * k)) - 1)];
                level.digits[*cursor] = (code >> (8 * k)) as u8;
                *cursor += 1;
            }
        }
    }

    /// The bytes that it holds.
    pub fn held_bytes(&self) -> usize {
        let first = match &self.first {
            DigitsBuilder::Blocks(builder) => builder.held_bytes(),
            DigitsBuilder::Wavelet(builder) => builder.held_bytes(),
        };
        first + self.later.len() * self.len
    }

    /// The sequence.
    pub fn finish(self) -> Levels {
        self.finish_as(true)
    }

    /// For a sequence like `sample`: the bytes that building it takes, those that it holds beside them for a while, and
    /// those of the result.
    pub fn measure(sample: &[u32], code_count: usize, layout: Layout) -> [usize; 3] {
        let mut counts = vec![0; code_count];
        sample.iter().for_each(|&code| counts[code as usize] += 1);
        let build = |allows_two_bits| {
            let mut builder = Self::new(&counts, layout);
            builder.push(sample);
            builder.finish_as(allows_two_bits)
        };
        // The tables of a tree's shape do not grow with the sequence.
        let growing = |levels: &Levels| {
            let of_level = |level: &Digits| match level {
                Digits::Blocks(blocks) => Space::of(blocks).bytes(),
                Digits::Wavelet(tree) => tree.growing_bytes(),
                Digits::TwoBitWavelet(tree) => tree.growing_bytes(),
            };
            levels.digits.iter().map(of_level).sum::<usize>()
        };
        let result = build(true);
        // A tree is built with three bits a digit, whatever it ends with.
        let has_two_bits = result.digits.iter().any(|level| matches!(level, Digits::TwoBitWavelet(_)));
        let kept = growing(&result);
        let bytes = if has_two_bits { growing(&build(false)) } else { kept };
        match layout {
            // Blocks keep a 16-bit count for each of their symbols until the end, or until they become a tree.
            Layout::Blocks(block_bits) | Layout::BlocksOrLines(block_bits) => {
                let counts = 2 * sample.chunks(1 << block_bits).map(distinct_digits).sum::<usize>();
                let beside = if has_two_bits { (counts + kept).saturating_sub(bytes).max(bytes / 7) } else { counts };
                [bytes, beside, kept]
            }
            // While a tree goes to two bits a digit, it holds up to a seventh of its digits twice.
            Layout::Wavelet => [bytes, bytes / 7, kept],
        }
    }

    fn finish_as(self, allows_two_bits: bool) -> Levels {
        let mut digits = vec![self.first.finish(self.layout, allows_two_bits)];
        for level in self.later {
            let mut builder = DigitsBuilder::new(&level.counts, self.layout);
            builder.push(&level.digits);
            digits.push(builder.finish(self.layout, allows_two_bits));
        }
        Levels { len: self.len, digits }
    }
}
