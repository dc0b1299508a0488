//! Blocks of 64 integers, sliced into bit planes so that one word operation compares all of them.
//!
//! A value is `base + low + (high << low_width)`. The lows are up to seven planes. If any high is not zero, a plane
//! of flags follows, and then those highs, packed. Each block picks the split that is smallest.

use super::pick;
use crate::bit_writer::{BitWriter, bit_width, low_mask, plane_of, read_bits};
use crate::cpu::{Cpu, dispatch, prefetch};
use crate::storage::Buffer;
use crate::stored_fields;
use std::hint::select_unpredictable;

pub const BLOCK: usize = 64;
const MAX_PLANES: usize = 7;

// A header, from its lowest bit: 3 bits of low width, 6 of high width, 19 of base, 36 of word offset.
const HIGH_WIDTH_SHIFT: usize = 3;
const BASE_SHIFT: usize = 9;
const OFFSET_SHIFT: usize = 28;
const MAX_BASE: usize = (1 << (OFFSET_SHIFT - BASE_SHIFT)) - 1;

#[derive(Clone, Debug)]
pub struct Level {
    pub len: usize,
    headers: Buffer<u64>,
    /// Padded, so that eight planes and a high can be read from any block.
    words: Buffer<u64>,
}

stored_fields!(Level { len, headers, words } if |level| level.headers.len() == level.len.div_ceil(BLOCK));

impl Level {
    /// The slots of a block that hold values.
    #[inline(always)]
    pub fn slots(&self, block: usize) -> u64 {
        low_mask(self.len - block * BLOCK)
    }

    #[inline(always)]
    pub fn block(&self, index: usize) -> Block<'_> {
        let header = self.headers[index] as usize;
        let (low_width, high_width) = (header & MAX_PLANES, header >> HIGH_WIDTH_SHIFT & 63);
        let words = &self.words[header >> OFFSET_SHIFT..];
        let planes = words.first_chunk::<8>().expect("the words are padded");
        let flags = select_unpredictable(high_width > 0, planes[low_width], 0);
        Block { base: header >> BASE_SHIFT & MAX_BASE, low_width, high_width, planes, flags, words }
    }

    #[inline(always)]
    pub fn prefetch_header(&self, index: usize) {
        prefetch(&self.headers, index);
    }

    #[inline(always)]
    pub fn prefetch_block(&self, index: usize) {
        let offset = self.headers[index] as usize >> OFFSET_SHIFT;
        prefetch(&self.words, offset);
        prefetch(&self.words, offset + 7);
    }
}

#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// No value is below it.
    pub base: usize,
    low_width: usize,
    high_width: usize,
    planes: &'a [u64; 8],
    flags: u64,
    words: &'a [u64],
}

impl Block<'_> {
    /// The high part of a slot; zero unless it is flagged.
    #[inline(always)]
    fn high(&self, slot: usize) -> usize {
        let flagged = (self.flags >> slot & 1) as usize;
        let before = (self.flags & low_mask(slot)).count_ones() as usize;
        let position = 64 * (self.low_width + 1) + before * self.high_width;
        read_bits(self.words, position * flagged, self.high_width) as usize * flagged
    }

    #[inline(always)]
    pub fn get(&self, cpu: Cpu, slot: usize) -> usize {
        let low = cpu.gather_bits(self.planes, slot) & low_mask(self.low_width) as usize;
        self.base + low + (self.high(slot) << self.low_width)
    }

    /// Plane `k`, or zeros past the last. A fixed number of planes keeps the loops free of branches.
    #[inline(always)]
    fn plane(&self, k: usize) -> u64 {
        select_unpredictable(k < self.low_width, self.planes[k], 0)
    }

    /// The first or last of `slots` whose value is below `threshold`.
    #[inline(always)]
    pub fn find_below<const FIRST: bool>(&self, slots: u64, threshold: usize) -> Option<usize> {
        let limit = threshold.checked_sub(self.base).filter(|&limit| limit > 0)?;
        let (high_limit, low_limit) = (limit >> self.low_width, limit as u64 & low_mask(self.low_width));
        // The borrows of `low - low_limit`, for all slots at once.
        let low_is_below = (0..MAX_PLANES).fold(0, |borrow, k| {
            let (zeros, subtracted) = (!self.plane(k), (low_limit >> k & 1).wrapping_neg());
            zeros & subtracted | borrow & (zeros | subtracted)
        });
        let mut candidates = if high_limit == 0 { slots & low_is_below & !self.flags } else { slots };
        while candidates != 0 {
            let slot = pick::<FIRST>(candidates);
            if high_limit == 0 || self.high(slot) < high_limit + (low_is_below >> slot & 1) as usize {
                return Some(slot);
            }
            candidates ^= 1 << slot;
        }
        None
    }

    /// The least value among `slots`, which are not none, and the slots that have it.
    #[inline(always)]
    pub fn min(&self, slots: u64) -> (usize, u64) {
        let (mut high, mut winners) = (0, slots & !self.flags);
        if winners == 0 {
            high = usize::MAX;
            let mut rest = slots;
            while rest != 0 {
                let (bit, value) = (rest & rest.wrapping_neg(), self.high(rest.trailing_zeros() as usize));
                winners = select_unpredictable(value < high, 0, winners) | select_unpredictable(value <= high, bit, 0);
                high = high.min(value);
                rest ^= bit;
            }
        }
        let mut low = 0;
        for k in (0..MAX_PLANES).rev() {
            let zeros = winners & !self.plane(k);
            winners = select_unpredictable(zeros != 0, zeros, winners);
            low |= usize::from(zeros == 0) << k;
        }
        (self.base + low + (high << self.low_width), winners)
    }
}

#[derive(Debug)]
pub struct LevelBuilder {
    len: usize,
    pushed: usize,
    pending: [usize; BLOCK],
    headers: Vec<u64>,
    bits: BitWriter,
}

impl LevelBuilder {
    pub fn new(len: usize) -> Self {
        let headers = Vec::with_capacity(len.div_ceil(BLOCK) + 8);
        Self { len, pushed: 0, pending: [0; BLOCK], headers, bits: BitWriter::with_capacity(len * 8) }
    }

    /// Appends a value below 2^63, and returns its block's minimum if it was the block's last.
    #[inline]
    pub fn push(&mut self, value: usize) -> Option<usize> {
        let slot = self.pushed % BLOCK;
        self.pending[slot] = value;
        self.pushed += 1;
        (slot == BLOCK - 1 || self.pushed == self.len).then(|| self.close_block(slot + 1))
    }

    #[inline(never)]
    fn close_block(&mut self, len: usize) -> usize {
        dispatch(
            #[inline(always)]
            |_| {
                let min = self.pending[..len].iter().copied().min().unwrap_or(0);
                self.pending[len..].fill(min);
                let base = min.min(MAX_BASE);
                let values = self.pending.map(|value| value - base);
                let full_width = bit_width(values.iter().fold(0, |all, value| all | value));
                let clipped = values.map(|value| value.min(255) as u8);
                let words_with = |low_width: usize| {
                    let flagged = clipped.iter().map(|&value| u8::from(value >= 1 << low_width)).sum::<u8>();
                    low_width
                        + usize::from(flagged > 0)
                        + (usize::from(flagged) * (full_width - low_width)).div_ceil(64)
                };
                let low_width =
                    (0..=full_width.min(MAX_PLANES)).rev().min_by_key(|&width| words_with(width)).unwrap_or(0);
                let high_width = full_width - low_width;
                let offset = self.bits.position() / 64;
                self.headers.push(
                    (low_width | high_width << HIGH_WIDTH_SHIFT | base << BASE_SHIFT | offset << OFFSET_SHIFT) as u64,
                );

                let lows = values.map(|value| value as u8);
                (0..low_width).for_each(|k| self.bits.push(plane_of(&lows, k), 64));
                if high_width > 0 {
                    let mut flags = plane_of(&clipped.map(|value| u8::from(value >= 1 << low_width)), 0);
                    self.bits.push(flags, 64);
                    while flags != 0 {
                        self.bits.push((values[flags.trailing_zeros() as usize] >> low_width) as u64, high_width);
                        flags &= flags - 1;
                    }
                    self.bits.push_zeros(self.bits.position().wrapping_neg() % 64);
                }
                min
            },
        )
    }

    pub fn finish(mut self) -> Level {
        assert_eq!(self.pushed, self.len, "a MinTree got another number of values than announced");
        self.bits.push_zeros(8 * 64);
        Level { len: self.len, headers: self.headers.into(), words: self.bits.into_words().into() }
    }
}
