//! A sequence of dense codes of any width, as one byte sequence per digit.
//!
//! The levels are the passes of a radix sort, least significant byte first: each holds its digit in the order that
//! the passes before it leave. Following an element through all of them gives its place in the sorted sequence.

use super::MAX_LEN;
use super::blocks::{Blocks, BlocksBuilder};
use super::lines::{LinesBuilder, Octets, Quads};
use super::wavelet::{Wavelet, WaveletBuilder};
use crate::Profile;
use crate::bit_writer::bit_width;
use crate::cpu::dispatch;
use crate::{stored_fields, stored_variants};
use std::ops::Range;

/// The form of the byte sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    /// Entropy-coded blocks of 2^this symbols, at most 2^11.
    Blocks(usize),
    /// An 8-ary wavelet tree, in the form of lines that suits its digits.
    Wavelet,
    /// The same, in the form for any digits. Building either takes about the size of this one.
    WideWavelet,
}

impl From<Profile> for Coding {
    fn from(profile: Profile) -> Self {
        match profile {
            Profile::Small => Self::Blocks(11),
            Profile::Balanced => Self::Blocks(10),
            Profile::Fast => Self::Wavelet,
        }
    }
}

#[derive(Clone, Debug)]
enum Digits {
    Blocks(Blocks),
    Wavelet(Wavelet<Octets>),
    NarrowWavelet(Wavelet<Quads>),
}

stored_variants!(Digits { 0 => Blocks, 1 => Wavelet, 2 => NarrowWavelet });

/// Calls a method that all forms have, compiled for the best instruction set.
macro_rules! on_digits {
    ($level:expr, $method:ident($($argument:expr),*)) => {
        match $level {
            Digits::Blocks(digits) => dispatch(#[inline(always)] |cpu| digits.$method(cpu, $($argument),*)),
            Digits::Wavelet(digits) => dispatch(#[inline(always)] |cpu| digits.$method(cpu, $($argument),*)),
            Digits::NarrowWavelet(digits) => dispatch(#[inline(always)] |cpu| digits.$method(cpu, $($argument),*)),
        }
    };
}

/// Returns the result of a wavelet tree's method, if one tree holds whole codes.
macro_rules! return_from_lone_tree {
    ($codes:expr, $method:ident($($argument:expr),*)) => {
        match &$codes.digits[..] {
            [Digits::Wavelet(tree)] => return dispatch(#[inline(always)] |cpu| tree.$method(cpu, $($argument),*)),
            [Digits::NarrowWavelet(tree)] => return dispatch(#[inline(always)] |cpu| tree.$method(cpu, $($argument),*)),
            _ => (),
        }
    };
}

/// A sequence of codes. Arguments out of bounds give a panic or a meaningless answer.
#[derive(Clone, Debug)]
pub struct Codes {
    len: usize,
    digits: Vec<Digits>,
}

stored_fields!(Codes { len, digits } if |codes| {
    let holds_all = |level: &Digits| match level {
        Digits::Blocks(blocks) => blocks.len == codes.len,
        Digits::Wavelet(wavelet) => wavelet.len == codes.len,
        Digits::NarrowWavelet(wavelet) => wavelet.len == codes.len,
    };
    codes.len <= MAX_LEN && (1..=4).contains(&codes.digits.len()) && codes.digits.iter().all(holds_all)
});

impl Codes {
    /// The number of codes.
    #[inline]
    pub fn count(&self) -> usize {
        self.len
    }

    /// Whether it is one tree of two bits a digit.
    pub fn is_narrow(&self) -> bool {
        matches!(&self.digits[..], [Digits::NarrowWavelet(_)])
    }

    /// The code at `position`, and its place once sorted.
    pub fn sort(&self, mut position: usize) -> (u32, usize) {
        let mut code = 0;
        for (k, level) in self.digits.iter().enumerate() {
            let digit;
            (digit, position) = on_digits!(level, sort(position));
            code |= u32::from(digit) << (8 * k);
        }
        (code, position)
    }

    /// Starts loading what [`sort`](Self::sort) reads first.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        match &self.digits[0] {
            Digits::Blocks(blocks) => blocks.prefetch(position),
            Digits::Wavelet(wavelet) => wavelet.prefetch(position),
            Digits::NarrowWavelet(wavelet) => wavelet.prefetch(position),
        }
    }

    /// The inverse of [`sort`](Self::sort): the code at a sorted place, and the position that it came from.
    pub fn unsort(&self, mut place: usize) -> (u32, usize) {
        let mut code = 0;
        for level in self.digits.iter().rev() {
            let digit;
            (digit, place) = on_digits!(level, unsort(place));
            code = code << 8 | u32::from(digit);
        }
        (code, place)
    }

    /// The code at a sorted place, for less than [`unsort`](Self::unsort) costs.
    pub fn code_at(&self, place: usize) -> u32 {
        if let [level] = &self.digits[..] { on_digits!(level, symbol_at(place)).into() } else { self.unsort(place).0 }
    }

    /// The number of smaller codes, plus the occurrences of `code` before `position`.
    pub fn rank(&self, code: u32, mut position: usize) -> usize {
        for (level, digit) in self.digits.iter().zip(code.to_le_bytes()) {
            position = on_digits!(level, rank(digit, position));
        }
        position
    }

    /// [`rank`](Self::rank) at both ends of `range`.
    pub fn narrow(&self, code: u32, mut range: Range<usize>) -> Range<usize> {
        for (level, digit) in self.digits.iter().zip(code.to_le_bytes()) {
            range = on_digits!(level, narrow(digit, range.clone()));
        }
        range
    }

    /// Narrows `range` by each of `codes`, all of which occur, or until it is empty.
    pub fn narrow_by_string(&self, codes: &[u32], range: Range<usize>) -> Range<usize> {
        return_from_lone_tree!(self, narrow_by_string(codes, range));
        codes.iter().fold(range, |range, &code| if range.is_empty() { range } else { self.narrow(code, range) })
    }

    /// [`sort`](Self::sort) in place, with the misses overlapped.
    pub fn sort_many(&self, positions: &mut [usize], codes: &mut [u32]) {
        if let ([position], [code]) = (&mut *positions, &mut *codes) {
            return (*code, *position) = self.sort(*position);
        }
        codes.fill(0);
        for (k, level) in self.digits.iter().enumerate() {
            on_digits!(level, sort_many(positions, codes, 8 * k));
        }
    }

    /// [`unsort`](Self::unsort) in place, with the misses overlapped.
    pub fn unsort_many(&self, places: &mut [usize], codes: &mut [u32]) {
        codes.fill(0);
        for (k, level) in self.digits.iter().enumerate().rev() {
            on_digits!(level, unsort_many(places, codes, 8 * k));
        }
    }

    /// Unsorts both places of each pair, which rise, unless their codes differ or `differ` says so already.
    pub fn unsort_pairs(&self, pairs: &mut [[usize; 2]], differ: &mut [bool]) {
        for level in self.digits.iter().rev() {
            on_digits!(level, unsort_pairs(pairs, differ));
        }
    }

    /// Narrows range `k` by each code from `ends[k - 1]` to `ends[k]`, all of which occur, or until it is empty.
    pub fn narrow_along(&self, codes: &[u32], ends: &[usize], ranges: &mut [Range<usize>]) {
        return_from_lone_tree!(self, narrow_along(codes, ends, ranges));
        let starts = std::iter::once(0).chain(ends.iter().copied());
        let mut open: Vec<(usize, usize)> = starts.enumerate().take(ends.len()).collect();
        let (mut step_codes, mut step_ranges) = (Vec::new(), Vec::new());
        while !open.is_empty() {
            open.retain(|&(k, next)| next < ends[k] && !ranges[k].is_empty());
            step_codes.extend(open.iter().map(|&(_, next)| codes[next]));
            step_ranges.extend(open.iter().map(|&(k, _)| ranges[k].clone()));
            self.narrow_many(&step_codes, &mut step_ranges);
            step_codes.clear();
            for ((k, next), range) in open.iter_mut().zip(step_ranges.drain(..)) {
                (ranges[*k], *next) = (range, *next + 1);
            }
        }
    }

    /// [`narrow`](Self::narrow) in place, with the misses overlapped.
    pub fn narrow_many(&self, codes: &[u32], ranges: &mut [Range<usize>]) {
        for (k, level) in self.digits.iter().enumerate() {
            on_digits!(level, narrow_many(codes, 8 * k, ranges));
        }
    }
}

/// The running sums of `counts`, from zero to the total.
pub fn starts_of(counts: &[usize]) -> Vec<usize> {
    let sums = counts.iter().scan(0, |sum, count| {
        *sum += count;
        Some(*sum)
    });
    std::iter::once(0).chain(sums).collect()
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
    fn new(counts: &[usize], coding: Coding) -> Self {
        match coding {
            Coding::Blocks(block_bits) => Self::Blocks(BlocksBuilder::new(counts, block_bits)),
            Coding::Wavelet | Coding::WideWavelet => Self::Wavelet(WaveletBuilder::new(counts)),
        }
    }

    fn push(&mut self, digits: &[u8]) {
        match self {
            Self::Blocks(builder) => builder.push(digits),
            Self::Wavelet(builder) => builder.push(digits),
        }
    }

    fn finish(self, coding: Coding) -> Digits {
        match self {
            Self::Blocks(builder) => Digits::Blocks(builder.finish()),
            Self::Wavelet(builder) if coding == Coding::Wavelet && builder.suits_quads() => {
                Digits::NarrowWavelet(builder.finish(LinesBuilder::into_quads))
            }
            Self::Wavelet(builder) => Digits::Wavelet(builder.finish(LinesBuilder::into_octets)),
        }
    }
}

/// A level after the first, whose digits arrive out of order.
#[derive(Debug)]
struct LaterLevel {
    counts: Vec<usize>,
    /// The next free place for each value of the lower digits.
    cursors: Vec<usize>,
    digits: Vec<u8>,
}

/// Takes the codes of a [`Codes`] in order. The lowest digit is encoded as it comes; each other needs n bytes.
#[derive(Debug)]
pub struct CodesBuilder {
    len: usize,
    coding: Coding,
    first: DigitsBuilder,
    later: Vec<LaterLevel>,
}

impl CodesBuilder {
    /// For a sequence in which code `c` occurs `counts[c]` times.
    pub fn new(counts: &[usize], coding: Coding) -> Self {
        let len = counts.iter().sum();
        assert!(len <= MAX_LEN, "a sequence holds up to 2^36 symbols");
        let later = (1..bit_width(counts.len().saturating_sub(1)).div_ceil(8)).map(|k| LaterLevel {
            counts: digit_counts(counts, 8 * k, 8),
            cursors: starts_of(&digit_counts(counts, 0, 8 * k)),
            digits: vec![0; len],
        });
        Self { len, coding, first: DigitsBuilder::new(&digit_counts(counts, 0, 8), coding), later: later.collect() }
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

    /// The sequence.
    pub fn finish(self) -> Codes {
        let mut digits = vec![self.first.finish(self.coding)];
        for level in self.later {
            let mut builder = DigitsBuilder::new(&level.counts, self.coding);
            builder.push(&level.digits);
            digits.push(builder.finish(self.coding));
        }
        Codes { len: self.len, digits }
    }
}
