//! Bytes in blocks that each have a code of their own. On a BWT that reaches the k-th order entropy
//! (Kärkkäinen and Puglisi's fixed block boosting).

use super::block::{Block, Pointer, Tally};
use super::directory::{Directory, Origin};
use super::lf_tables::{ByteTable, ForEach};
use super::run_block::{OVERREAD, RunBlock};
use crate::storage::{Buffer, Unsaved};
use crate::stored;
use crate::system::cpu::{Cpu, prefetch};
use std::ops::Range;
use std::sync::Arc;

/// Set by the directory's 16-bit places.
pub const MAX_BLOCK_BITS: usize = 11;
/// How many queries ahead a batch prefetches.
const AHEAD: usize = 12;
/// More blocks list most symbols between them.
const LISTED_BLOCKS: usize = 16;

#[derive(Clone, Debug)]
pub struct Blocks {
    pub len: usize,
    block_bits: usize,
    /// One for each block, a last one that is partial or empty included; then the end of the data.
    pointers: Buffer<u64>,
    /// Padded, since queries read whole words.
    data: Buffer<u8>,
    directory: Directory,
    table: Unsaved<ByteTable>,
}

stored!(Blocks { len, block_bits, pointers, data, directory, table } if |blocks| {
    blocks.block_bits <= MAX_BLOCK_BITS
        && blocks.pointers.len().checked_sub(2) == Some(blocks.len >> blocks.block_bits)
        && blocks.directory.blocks == blocks.pointers.len() - 1
});

impl Blocks {
    pub fn new(len: usize, block_bits: usize, pointers: Buffer<u64>, data: Buffer<u8>, directory: Directory) -> Self {
        Self { len, block_bits, pointers, data, directory, table: Unsaved(None) }
    }

    /// What [`add_table`](Self::add_table) takes.
    pub fn table_bytes(&self) -> usize {
        if self.table.0.is_some() { 0 } else { ByteTable::bytes(self.len) }
    }

    pub fn add_table(&mut self, for_each: ForEach<'_>) {
        if self.table.0.is_none() {
            self.table.0 =
                ByteTable::new(self.len, &|start, digits| self.decode(start, digits), for_each).map(Arc::new);
        }
    }

    /// A position's block, and its index there.
    #[inline(always)]
    fn split(&self, position: usize) -> (usize, usize) {
        (position >> self.block_bits, position & !(usize::MAX << self.block_bits))
    }

    #[inline(always)]
    fn block(&self, number: usize) -> Block<'_> {
        Block { pointer: Pointer(self.pointers[number]), data: &self.data }
    }

    /// The block, if it is coded as runs.
    #[inline(always)]
    fn run_block(&self, number: usize) -> Option<RunBlock<'_>> {
        let Block { pointer, data } = self.block(number);
        pointer.has_runs().then_some(RunBlock { pointer, data })
    }

    /// Writes the symbols from `start` on, which is that of a block. They end with a block too.
    pub fn decode(&self, start: usize, digits: &mut [u8]) {
        for (number, digits) in (self.split(start).0..).zip(digits.chunks_mut(1 << self.block_bits)) {
            match self.run_block(number) {
                Some(runs) => runs.decode(digits),
                None => self.block(number).decode(digits),
            }
        }
    }

    /// Appends all digits that `range` holds, and some more: those of its blocks, or of the whole sequence.
    pub fn possible_digits(&self, range: Range<usize>, digits: &mut Vec<u32>) {
        let numbers = self.split(range.start).0..self.split(range.end - 1).0 + 1;
        if numbers.len() > LISTED_BLOCKS {
            return digits.extend(0..self.directory.symbol_bound() as u32);
        }
        let mut is_listed = [false; 256];
        let listed = numbers.flat_map(|number| Pointer(self.pointers[number]).symbols_in(&self.data));
        digits.extend(
            listed.filter(|&digit| !std::mem::replace(&mut is_listed[usize::from(digit)], true)).map(u32::from),
        );
    }

    /// The last byte that a query in a block may read.
    #[inline(always)]
    fn last_byte(&self, number: usize) -> usize {
        let overread = usize::from(Pointer(self.pointers[number]).has_runs()) * (OVERREAD - 1);
        Pointer(self.pointers[number + 1]).offset() + overread
    }

    /// The indices of some occurrences of the symbol of `origin` in its block. The ranks rise.
    #[inline(always)]
    fn select_in_block<const N: usize>(&self, cpu: Cpu, origin: Origin, mut ranks: [usize; N]) -> [usize; N] {
        let Some(runs) = self.run_block(origin.block) else {
            return self.block(origin.block).select(cpu, origin.symbol, ranks, origin.total);
        };
        runs.select(origin.symbol, &mut ranks);
        ranks
    }

    /// Starts loading a whole block, so that a lone query waits for memory once, however many tiers it visits.
    #[inline(always)]
    fn prefetch_block(&self, number: usize) {
        let (start, end) = (Pointer(self.pointers[number]).offset(), self.last_byte(number));
        for half in 0..self.block_bits.saturating_sub(9).max(1) {
            (0..8).for_each(|line| prefetch(&self.data, (start + 64 * (8 * half + line)).min(end)));
        }
    }

    /// Starts loading the least that a query needs, since a batch is bound by the lines it fetches.
    #[inline(always)]
    fn prefetch_near(&self, position: usize) {
        let (number, index) = self.split(position);
        Pointer(self.pointers[number]).prefetch(&self.data, index, 1 << self.block_bits, self.last_byte(number));
    }

    #[inline(always)]
    fn place(&self, entry: usize, tally: Tally) -> usize {
        tally.place(self.directory.place(entry + usize::from(tally.to_end)))
    }

    #[inline(always)]
    fn lf_loaded(&self, cpu: Cpu, position: usize) -> (u8, usize) {
        let (number, index) = self.split(position);
        let (digit, tally) = match self.run_block(number) {
            Some(runs) => {
                let (digit, count) = runs.access(index);
                (digit, Tally { count, to_end: false })
            }
            None => self.block(number).access(cpu, index),
        };
        (digit, self.place(self.directory.entry(digit, number).0, tally))
    }

    /// The places of `digit` in a range within one block; without `SPAN`, only their start means anything.
    #[inline(always)]
    fn backward_step_in_block<const SPAN: bool>(&self, cpu: Cpu, digit: u8, range: Range<usize>) -> Range<usize> {
        let (number, index) = self.split(range.start);
        let (entry, present) = self.directory.entry(digit, number);
        let (tally, span) = if !present {
            (Tally { count: 0, to_end: false }, 0)
        } else if let Some(runs) = self.run_block(number) {
            let [count, through] = runs.ranks(digit, index..index + range.len());
            (Tally { count, to_end: false }, through - count)
        } else {
            self.block(number).tally::<SPAN>(cpu, digit, index..index + range.len())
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
    fn select(&self, cpu: Cpu, origin: Origin) -> usize {
        (origin.block << self.block_bits) + self.select_in_block(cpu, origin, [origin.rank])[0]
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

    /// Takes a backward step from `range` with each of `codes`, or until it is empty.
    ///
    /// The directory alone tells about where a step leads. So the next block is loaded while this one is awaited.
    #[inline(always)]
    pub fn backward_search(&self, cpu: Cpu, codes: &[u32], mut range: Range<usize>) -> Range<usize> {
        let mut guessed = usize::MAX;
        for (&code, &next) in codes.iter().zip(codes.iter().skip(1).chain([&0])) {
            let (number, index) = self.split(range.start);
            if number != guessed {
                self.prefetch_block(number);
            }
            if self.split(range.end).0 != number {
                self.prefetch_near(range.end);
            }
            let (entry, present) = self.directory.entry(code as u8, number);
            let (first, end) = (self.directory.place(entry), self.directory.place(entry + usize::from(present)));
            guessed = self.split(first + (((end - first) * index) >> self.block_bits)).0;
            self.prefetch_block(guessed);
            self.directory.prefetch_entry(next as u8, guessed);
            range = self.backward_step_loaded(cpu, code as u8, range);
            if range.is_empty() {
                break;
            }
        }
        range
    }

    #[inline(always)]
    pub fn lf_many(&self, cpu: Cpu, positions: &mut [usize], codes: &mut [u32], shift: usize) {
        if let Some(table) = &self.table.0 {
            return table.lf_many(positions, codes, shift);
        }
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
                    let within = self.select_in_block(cpu, first, [first.rank, second.rank]);
                    *places = within.map(|index| (first.block << self.block_bits) + index);
                    continue;
                }
                for (place, origin) in places.iter_mut().zip([first, second]) {
                    *place = self.select(cpu, origin);
                }
            }
        }
    }

    /// The places of one symbol that lie in one block share a search of the directory.
    #[inline(always)]
    pub fn psi_rising(&self, cpu: Cpu, _: u8, mut places: &mut [usize]) {
        while !places.is_empty() {
            let mut groups: [(Origin, &mut [usize]); 8] = Default::default();
            for group in &mut groups {
                let Some(&first) = places.first() else { break };
                let origin = self.directory.origin(cpu, first);
                self.prefetch_block(origin.block);
                let rank = |place: usize| place.wrapping_sub(first).wrapping_add(origin.rank);
                let count = 1 + places[1..].iter().take_while(|&&place| rank(place) < origin.total).count();
                *group = (origin, places.split_off_mut(..count).expect("there are as many"));
                group.1.iter_mut().for_each(|place| *place = rank(*place));
            }
            for (origin, ranks) in groups.into_iter().take_while(|group| !group.1.is_empty()) {
                if let Some(runs) = self.run_block(origin.block) {
                    runs.select(origin.symbol, ranks);
                } else {
                    for rank in &mut *ranks {
                        [*rank] = self.block(origin.block).select(cpu, origin.symbol, [*rank], origin.total);
                    }
                }
                ranks.iter_mut().for_each(|index| *index += origin.block << self.block_bits);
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
