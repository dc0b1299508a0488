//! Bytes in blocks that each have a code of their own. On a BWT that reaches the k-th order entropy
//! (Kärkkäinen and Puglisi's fixed block boosting).

use super::block::{self, Block, PADDING, Pointer, Tally};
use super::directory::{Directory, Origin};
use crate::storage::Buffer;
use crate::stored;
use crate::system::cpu::{Cpu, prefetch};
use std::ops::Range;

/// Set by the directory's 16-bit places.
const MAX_BLOCK_BITS: usize = 11;
/// How many queries ahead a batch prefetches.
const AHEAD: usize = 12;

#[derive(Clone, Debug)]
pub struct Blocks {
    pub len: usize,
    block_bits: usize,
    /// One for each block, a last one that is partial or empty included; then the end of the data.
    pointers: Buffer<u64>,
    data: Buffer<u8>,
    directory: Directory,
}

stored!(Blocks { len, block_bits, pointers, data, directory } if |blocks| {
    blocks.block_bits <= MAX_BLOCK_BITS
        && blocks.pointers.len().checked_sub(2) == Some(blocks.len >> blocks.block_bits)
        && blocks.directory.blocks == blocks.pointers.len() - 1
});

impl Blocks {
    /// A position's block, and its index there.
    #[inline(always)]
    fn split(&self, position: usize) -> (usize, usize) {
        (position >> self.block_bits, position & !(usize::MAX << self.block_bits))
    }

    #[inline(always)]
    fn block(&self, number: usize) -> Block<'_> {
        Block { pointer: Pointer(self.pointers[number]), data: &self.data }
    }

    /// Starts loading a whole block, so that a lone query waits for memory once, however many tiers it visits.
    #[inline(always)]
    fn prefetch_block(&self, number: usize) {
        let (start, end) = (Pointer(self.pointers[number]).offset(), Pointer(self.pointers[number + 1]).offset());
        for half in 0..self.block_bits.saturating_sub(9).max(1) {
            (0..8).for_each(|line| prefetch(&self.data, (start + 64 * (8 * half + line)).min(end)));
        }
    }

    /// Starts loading the least that a query needs, since a batch is bound by the lines it fetches.
    #[inline(always)]
    fn prefetch_near(&self, position: usize) {
        let (number, index) = self.split(position);
        Pointer(self.pointers[number]).prefetch(&self.data, index, 1 << self.block_bits);
    }

    #[inline(always)]
    fn place(&self, entry: usize, tally: Tally) -> usize {
        tally.place(self.directory.place(entry + usize::from(tally.to_end)))
    }

    #[inline(always)]
    fn lf_loaded(&self, cpu: Cpu, position: usize) -> (u8, usize) {
        let (number, index) = self.split(position);
        let (digit, tally) = self.block(number).access(cpu, index);
        (digit, self.place(self.directory.entry(digit, number).0, tally))
    }

    /// The places of `digit` in a range within one block; without `SPAN`, only their start means anything.
    #[inline(always)]
    fn backward_step_in_block<const SPAN: bool>(&self, cpu: Cpu, digit: u8, range: Range<usize>) -> Range<usize> {
        let (number, index) = self.split(range.start);
        let (entry, present) = self.directory.entry(digit, number);
        let (tally, span) = if present {
            self.block(number).tally::<SPAN>(cpu, digit, index..index + range.len())
        } else {
            (Tally { count: 0, to_end: false }, 0)
        };
        let start = self.place(entry, tally);
        start..start + span
    }

    #[inline(always)]
    fn backward_step_loaded(&self, cpu: Cpu, digit: u8, Range { start, end }: Range<usize>) -> Range<usize> {
        if self.split(start).0 == self.split(end).0 {
            return self.backward_step_in_block::<true>(cpu, digit, start..end);
        }
        self.backward_step_in_block::<false>(cpu, digit, start..start).start
            ..self.backward_step_in_block::<false>(cpu, digit, end..end).start
    }

    #[inline(always)]
    fn select(&self, cpu: Cpu, Origin { symbol, block, rank, total }: Origin) -> usize {
        (block << self.block_bits) + self.block(block).select(cpu, symbol, [rank], total)[0]
    }

    #[inline(always)]
    pub fn symbol_at(&self, cpu: Cpu, place: usize) -> u8 {
        self.directory.origin(cpu, place).symbol
    }

    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.prefetch_near(position);
    }

    #[inline(always)]
    pub fn lf(&self, cpu: Cpu, position: usize) -> (u8, usize) {
        self.prefetch_block(self.split(position).0);
        self.lf_loaded(cpu, position)
    }

    #[inline(always)]
    pub fn psi(&self, cpu: Cpu, place: usize) -> (u8, usize) {
        let origin = self.directory.origin(cpu, place);
        self.prefetch_block(origin.block);
        (origin.symbol, self.select(cpu, origin))
    }

    #[inline(always)]
    pub fn rank(&self, cpu: Cpu, digit: u8, position: usize) -> usize {
        self.prefetch_block(self.split(position).0);
        self.backward_step_in_block::<false>(cpu, digit, position..position).start
    }

    #[inline(always)]
    pub fn backward_step(&self, cpu: Cpu, digit: u8, range: Range<usize>) -> Range<usize> {
        self.prefetch_block(self.split(range.start).0);
        self.prefetch_near(range.end);
        self.backward_step_loaded(cpu, digit, range)
    }

    #[inline(always)]
    pub fn lf_many(&self, cpu: Cpu, positions: &mut [usize], codes: &mut [u32], shift: usize) {
        for &position in positions.iter().take(AHEAD) {
            self.prefetch_near(position);
        }
        for k in 0..positions.len() {
            if let Some(&later) = positions.get(k + AHEAD) {
                self.prefetch_near(later);
            }
            let digit;
            (digit, positions[k]) = self.lf_loaded(cpu, positions[k]);
            codes[k] |= u32::from(digit) << shift;
        }
    }

    #[inline(always)]
    pub fn psi_many(&self, cpu: Cpu, places: &mut [usize], codes: &mut [u32], shift: usize) {
        let mut origins = [Origin::default(); 8];
        for (places, codes) in places.chunks_mut(8).zip(codes.chunks_mut(8)) {
            for (origin, &place) in origins.iter_mut().zip(&*places) {
                *origin = self.directory.origin(cpu, place);
                self.prefetch_block(origin.block);
            }
            for ((place, code), &origin) in places.iter_mut().zip(codes).zip(&origins) {
                *place = self.select(cpu, origin);
                *code |= u32::from(origin.symbol) << shift;
            }
        }
    }

    #[inline(always)]
    pub fn psi_pairs(&self, cpu: Cpu, pairs: &mut [[usize; 2]], differ: &mut [bool]) {
        let mut origins = [[Origin::default(); 2]; 4];
        for (pairs, differ) in pairs.chunks_mut(4).zip(differ.chunks_mut(4)) {
            for ((places, differs), origins) in pairs.iter().zip(&mut *differ).zip(&mut origins) {
                if *differs {
                    continue;
                }
                let first = self.directory.origin(cpu, places[0]);
                self.prefetch_block(first.block);
                let mut second = Origin { rank: first.rank + (places[1] - places[0]), ..first };
                if second.rank >= first.total {
                    second = self.directory.origin(cpu, places[1]);
                    self.prefetch_block(second.block);
                }
                (*origins, *differs) = ([first, second], first.symbol != second.symbol);
            }
            for ((places, &differs), &[first, second]) in pairs.iter_mut().zip(&*differ).zip(&origins) {
                if differs {
                    continue;
                }
                if first.block == second.block {
                    let within =
                        self.block(first.block).select(cpu, first.symbol, [first.rank, second.rank], first.total);
                    *places = within.map(|index| (first.block << self.block_bits) + index);
                    continue;
                }
                for (place, origin) in places.iter_mut().zip([first, second]) {
                    *place = self.select(cpu, origin);
                }
            }
        }
    }

    #[inline(always)]
    pub fn backward_step_many(&self, cpu: Cpu, codes: &[u32], shift: usize, ranges: &mut [Range<usize>]) {
        for k in 0..ranges.len() + AHEAD {
            if let Some(later) = ranges.get(k) {
                self.prefetch_near(later.start);
                if later.len() > 64 {
                    self.prefetch_near(later.end);
                }
            }
            if let Some(k) = k.checked_sub(AHEAD) {
                ranges[k] = self.backward_step_loaded(cpu, (codes[k] >> shift) as u8, ranges[k].clone());
            }
        }
    }
}

#[derive(Debug)]
pub struct BlocksBuilder {
    totals: Vec<usize>,
    block_bits: usize,
    pending: Vec<u8>,
    pointers: Vec<u64>,
    data: Vec<u8>,
    /// The count of each symbol of each block, in the order of the blocks' own lists.
    counts: Vec<u16>,
}

impl BlocksBuilder {
    pub fn new(totals: &[usize], block_bits: usize) -> Self {
        assert!(block_bits <= MAX_BLOCK_BITS);
        let len: usize = totals.iter().sum();
        // Untouched capacity takes no memory, and spares a copy of the data as it grows.
        let data = Vec::with_capacity(len / 8 * (totals.len().ilog2() as usize + 1));
        let pointers = Vec::with_capacity((len >> block_bits) + 10);
        Self { totals: totals.to_vec(), block_bits, pending: Vec::new(), pointers, data, counts: Vec::new() }
    }

    pub fn push(&mut self, mut digits: &[u8]) {
        let block_len = 1 << self.block_bits;
        while !digits.is_empty() {
            let taken;
            (taken, digits) = digits.split_at(digits.len().min(block_len - self.pending.len()));
            self.pending.extend(taken);
            if self.pending.len() == block_len {
                self.close_block();
            }
        }
    }

    fn close_block(&mut self) {
        self.pointers.push(block::encode(&self.pending, &mut self.data, &mut self.counts).0);
        self.pending.clear();
    }

    pub fn finish(mut self) -> Blocks {
        if !self.pending.is_empty() {
            self.close_block();
        }
        let len = self.totals.iter().sum();
        let blocks = (len >> self.block_bits) + 1;
        let directory = Directory::new(blocks, &self.totals, || {
            let pointers = self.pointers.iter().enumerate();
            let symbols =
                pointers.flat_map(|(block, &at)| Pointer(at).symbols_in(&self.data).map(move |symbol| (block, symbol)));
            symbols.zip(&self.counts).map(|((block, symbol), &count)| (block, symbol, count))
        });
        self.pointers.resize(blocks + 1, Pointer::at(self.data.len()).0);
        self.data.extend([0; PADDING]);
        Blocks { len, block_bits: self.block_bits, pointers: self.pointers.into(), data: self.data.into(), directory }
    }
}
