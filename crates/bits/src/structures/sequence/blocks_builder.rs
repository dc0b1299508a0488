//! Encodes bytes block by block, each in the form that suits it.

use super::block::{self, Block, Pointer};
use super::blocks::{Blocks, MAX_BLOCK_BITS};
use super::directory::Directory;
use super::lines::{DIGITS, TWO_BIT_DIGITS, TWO_BIT_LINE};
use super::run_block::{PADDING, RunBlock, Runs};
use super::wavelet::WaveletBuilder;

/// A block is coded as runs if that saves this many bytes, which pays for its longer queries.
const LEAST_SAVING: usize = 96;
/// From this many symbols a run, a genome takes less space as lines of runs than at two bits a symbol.
pub const LONG_RUN: usize = 11;
/// Blocks are given back in this many pieces while they are decoded.
const PIECES: usize = 16;

#[derive(Debug)]
pub struct BlocksBuilder {
    totals: Vec<usize>,
    block_bits: usize,
    pending: Vec<u8>,
    pointers: Vec<u64>,
    data: Vec<u8>,
    /// The count of each symbol of each block, in the order of the blocks' own lists.
    counts: Vec<u16>,
    runs: usize,
}

impl BlocksBuilder {
    pub fn new(totals: &[usize], block_bits: usize) -> Self {
        assert!(block_bits <= MAX_BLOCK_BITS);
        let len: usize = totals.iter().sum();
        // Untouched capacity takes no memory, and spares a copy of the data as it grows.
        let data = Vec::with_capacity(len / 8 * (totals.len().ilog2() as usize + 1));
        let pointers = Vec::with_capacity((len >> block_bits) + 10);
        Self { totals: totals.to_vec(), block_bits, pending: Vec::new(), pointers, data, counts: Vec::new(), runs: 0 }
    }

    /// The bytes of the blocks so far, with their counts and the directory that those will make.
    pub fn held_bytes(&self) -> usize {
        self.data.len() + size_of_val(&self.pointers[..]) + 2 * size_of_val(&self.counts[..])
    }

    /// How often each symbol occurs.
    pub fn totals(&self) -> &[usize] {
        &self.totals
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
        if self.pending.is_empty() {
            return;
        }
        let (digits, runs) = (&self.pending[..], Runs::new(&self.pending));
        let histogram = histogram(digits, &runs);
        let count = |&symbol: &u8| histogram[usize::from(symbol)];
        let mut symbols =
            Vec::from_iter((0..self.totals.len()).map(|symbol| symbol as u8).filter(|symbol| count(symbol) > 0));
        symbols.sort_by_key(|symbol| !count(symbol));
        let pointer = if let [only] = symbols[..] {
            Pointer::uniform(self.data.len(), only)
        } else {
            let (widths, bytes) = block::plan(&Vec::from_iter(symbols.iter().map(count)));
            let limit = bytes.saturating_sub(LEAST_SAVING);
            // A head seldom takes fewer bits than a symbol of the whole block.
            let may_pay = runs.overhead() + bytes * runs.count() / digits.len() <= limit;
            let as_runs = may_pay.then(|| runs.encode(digits, &mut symbols, limit, &mut self.data)).flatten();
            as_runs.unwrap_or_else(|| block::encode(digits, &symbols, &widths, &mut self.data))
        };
        self.runs += runs.count();
        self.pointers.push(pointer.0);
        self.counts.extend(symbols.iter().map(count));
        self.pending.clear();
    }

    /// The block, the symbol and the count of each symbol in each block.
    fn entries(&self) -> impl Iterator<Item = (usize, u8, u16)> {
        let pointers = self.pointers.iter().enumerate();
        let symbols =
            pointers.flat_map(|(block, &at)| Pointer(at).symbols_in(&self.data).map(move |symbol| (block, symbol)));
        symbols.zip(&self.counts).map(|((block, symbol), &count)| (block, symbol, count))
    }

    /// Given all symbols: the arity of a wavelet tree in lines of two bits a digit that would serve better, if any.
    pub fn better_tree(&mut self) -> Option<usize> {
        self.close_block();
        if self.suits_one_level() {
            return Some(DIGITS);
        }
        // Blocks gain nothing where the symbols do not cluster, as in a plain text, and still pay for their directory.
        let block_bits = 8 * self.data.len() + 19 * self.counts.len();
        let tree_bits = WaveletBuilder::digit_count(&self.totals, TWO_BIT_DIGITS) * 5 / 2;
        (10 * tree_bits < 9 * block_bits).then_some(TWO_BIT_DIGITS)
    }

    /// One line a query is several times as fast as a block. So it is better unless the runs are long, or more than an
    /// eighth of the lines might be mixed.
    fn suits_one_level(&self) -> bool {
        let len: usize = self.totals.iter().sum();
        let Some(common) = four_common(&self.totals).filter(|_| LONG_RUN * self.runs > len) else { return false };
        let mut rare = vec![0; self.pointers.len()];
        for (block, _, count) in self.entries().filter(|entry| !common.contains(&entry.1.into())) {
            rare[block] += usize::from(count);
        }
        let mixed: usize = rare.into_iter().map(|count| (count * TWO_BIT_LINE).min(1 << self.block_bits)).sum();
        8 * mixed <= len
    }

    /// Hands `visit` all symbols again, in order, and gives back their memory as it goes.
    pub fn drain(mut self, mut visit: impl FnMut(&[u8])) {
        self.close_block();
        self.counts = Vec::new();
        self.data.extend([0; PADDING]);
        let (mut left, mut dropped) = (self.totals.iter().sum::<usize>(), 0);
        for pointers in self.pointers.chunks(self.pointers.len() / PIECES + 1) {
            let start = Pointer(pointers[0]).offset();
            self.data.drain(..start - dropped);
            self.data.shrink_to_fit();
            dropped = start;
            for &pointer in pointers {
                let (pointer, data) = (Pointer(pointer - Pointer::at(dropped).0), &self.data[..]);
                self.pending.resize(left.min(1 << self.block_bits), 0);
                left -= self.pending.len();
                if pointer.has_runs() {
                    RunBlock { pointer, data }.decode(&mut self.pending);
                } else {
                    Block { pointer, data }.decode(&mut self.pending);
                }
                visit(&self.pending);
            }
        }
    }

    pub fn finish(mut self) -> Blocks {
        self.close_block();
        let len = self.totals.iter().sum();
        let blocks = (len >> self.block_bits) + 1;
        let directory = Directory::new(blocks, &self.totals, || self.entries());
        self.pointers.resize(blocks + 1, Pointer::at(self.data.len()).0);
        let has_runs = self.pointers.iter().any(|&pointer| Pointer(pointer).has_runs());
        self.data.extend(&[0; PADDING][..if has_runs { PADDING } else { 16 }]);
        Blocks::new(len, self.block_bits, self.pointers.into(), self.data.into(), directory)
    }
}

/// The four commonest symbols, if they make up seven in eight.
fn four_common(totals: &[usize]) -> Option<Vec<usize>> {
    let mut symbols = Vec::from_iter(0..totals.len());
    symbols.sort_by_key(|&symbol| !totals[symbol]);
    symbols.truncate(TWO_BIT_DIGITS);
    let covered: usize = symbols.iter().map(|&symbol| totals[symbol]).sum();
    (8 * covered >= 7 * totals.iter().sum::<usize>()).then_some(symbols)
}

fn histogram(digits: &[u8], runs: &Runs) -> [u16; 256] {
    if 4 * runs.count() <= digits.len() {
        let (mut histogram, mut end) = ([0; 256], digits.len() as u16);
        for start in runs.starts().into_iter().rev() {
            histogram[usize::from(digits[usize::from(start)])] += end - start;
            end = start;
        }
        return histogram;
    }
    // Four tables, so that a run does not wait on one counter.
    let mut tables = [[0u16; 256]; 4];
    digits.iter().enumerate().for_each(|(k, &digit)| tables[k % 4][usize::from(digit)] += 1);
    std::array::from_fn(|symbol| tables.iter().map(|table| table[symbol]).sum())
}
