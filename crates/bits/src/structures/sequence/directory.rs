//! For each symbol and block, the place in the sorted sequence where the block's occurrences of the symbol start. That
//! is the C array of an FM-index plus the symbol's rank before the block.
//!
//! An *entry* is a symbol and a block that has it. Entries are ordered by symbol, then block, so their places rise. A
//! symbol that a block lacks has no entry, and costs one bit.

use super::starts::starts_of;
use crate::storage::Buffer;
use crate::stored;
use crate::structures::bisect::last_passing;
use crate::system::cpu::{Cpu, prefetch};

/// Presence bits in a word; the other 16 count the entries before it in its group of words.
const CELLS: usize = 48;
const WORDS_PER_GROUP: usize = 1024;
/// The most entries whose places differ by less than 2^16, and one cache line of them.
const ENTRIES_PER_GROUP: usize = 32;
/// One hint for this many places.
const HINT_STEP: usize = 1 << 13;

#[derive(Clone, Debug)]
pub struct Directory {
    pub blocks: usize,
    /// (2^64 - 1) / `blocks`, for dividing by multiplying.
    reciprocal: usize,
    /// Bit `symbol * blocks + block` tells whether that is an entry.
    presence: Buffer<u64>,
    presence_ranks: Buffer<u64>,
    /// The low 16 bits of each entry's first place; then those of the length, up to a whole group.
    places: Buffer<u16>,
    /// The first place of each group of entries.
    group_places: Buffer<u64>,
    /// The presence word of each group's first entry; then the last word.
    group_words: Buffer<u32>,
    /// The group of entries that holds every `HINT_STEP`-th place; then the last group.
    hints: Buffer<u32>,
}

stored!(Directory { blocks, reciprocal, presence, presence_ranks, places, group_places, group_words, hints });

/// An element, by its entry.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub symbol: u8,
    pub block: usize,
    /// It is occurrence `rank` of `total` in the block.
    pub rank: usize,
    pub total: usize,
}

impl Directory {
    /// From the block, symbol and count of each entry, in the order of blocks. `totals` are the symbols' counts.
    pub fn new<E: Iterator<Item = (usize, u8, u16)>>(blocks: usize, totals: &[usize], entries: impl Fn() -> E) -> Self {
        let mut presence = vec![0u64; totals.len() * blocks / CELLS + 1];
        let mut entry_counts = vec![0; totals.len()];
        for (block, symbol, _) in entries() {
            let cell = usize::from(symbol) * blocks + block;
            presence[cell / CELLS] |= 1 << (cell % CELLS);
            entry_counts[usize::from(symbol)] += 1;
        }
        let (mut presence_ranks, mut rank) = (Vec::new(), 0);
        for group in presence.chunks_mut(WORDS_PER_GROUP) {
            let start = rank;
            presence_ranks.push(start);
            for word in group {
                (*word, rank) = (*word | (rank - start) << CELLS, rank + u64::from(word.count_ones()));
            }
        }

        let (mut next_entry, mut next_place) = (starts_of(&entry_counts), starts_of(totals));
        let (groups, len) = (rank as usize / ENTRIES_PER_GROUP + 1, next_place[totals.len()]);
        let mut places = vec![len as u16; groups * ENTRIES_PER_GROUP];
        let mut group_places = vec![len as u64; groups];
        let mut group_words = vec![presence.len() as u32 - 1; groups + 1];
        for (block, symbol, count) in entries() {
            let symbol = usize::from(symbol);
            let (entry, place) = (next_entry[symbol], next_place[symbol]);
            places[entry] = place as u16;
            if entry % ENTRIES_PER_GROUP == 0 {
                group_places[entry / ENTRIES_PER_GROUP] = place as u64;
                group_words[entry / ENTRIES_PER_GROUP] = ((symbol * blocks + block) / CELLS) as u32;
            }
            (next_entry[symbol], next_place[symbol]) = (entry + 1, place + usize::from(count));
        }
        let group_of = |hint| group_places.partition_point(|&place| place as usize <= hint * HINT_STEP) as u32 - 1;
        Self {
            blocks,
            reciprocal: usize::MAX / blocks,
            hints: (0..len / HINT_STEP + 2).map(group_of).collect(),
            presence: presence.into(),
            presence_ranks: presence_ranks.into(),
            places: places.into(),
            group_places: group_places.into(),
            group_words: group_words.into(),
        }
    }

    /// A number above every symbol, below which [`entry`](Self::entry) takes any.
    pub fn symbol_bound(&self) -> usize {
        (self.presence.len() * CELLS / self.blocks).min(256)
    }

    #[inline(always)]
    fn entries_before_word(&self, word: usize) -> usize {
        (self.presence_ranks[word / WORDS_PER_GROUP] + (self.presence[word] >> CELLS)) as usize
    }

    /// The entry of `symbol` in `block` and `true`, or the next entry and `false`.
    #[inline(always)]
    pub fn entry(&self, symbol: u8, block: usize) -> (usize, bool) {
        let cell = usize::from(symbol) * self.blocks + block;
        let (word, bit) = (self.presence[cell / CELLS], cell % CELLS);
        (
            self.entries_before_word(cell / CELLS) + (word & !(u64::MAX << bit)).count_ones() as usize,
            word >> bit & 1 == 1,
        )
    }

    /// Starts loading the place of the [`entry`](Self::entry).
    #[inline(always)]
    pub fn prefetch_entry(&self, symbol: u8, block: usize) {
        let entry = self.entry(symbol, block).0;
        prefetch(&self.places, entry);
        prefetch(&self.group_places, entry / ENTRIES_PER_GROUP);
    }

    /// The first place of an entry, or the length for the entry past the last.
    #[inline(always)]
    pub fn place(&self, entry: usize) -> usize {
        let base = self.group_places[entry / ENTRIES_PER_GROUP] as usize;
        base + usize::from(self.places[entry].wrapping_sub(base as u16))
    }

    /// The element that sorts to `place`.
    #[inline(always)]
    pub fn origin(&self, cpu: Cpu, place: usize) -> Origin {
        let hints = &self.hints[place / HINT_STEP..place / HINT_STEP + 2];
        let group =
            last_passing(hints[0] as usize, hints[1] as usize, |group| self.group_places[group] as usize <= place);
        let base = self.group_places[group] as u16;
        let offset = (place as u16).wrapping_sub(base);
        let lows: &[u16; ENTRIES_PER_GROUP] = &self.places.as_chunks().0[group];
        let reached = lows.iter().map(|low| u16::from(low.wrapping_sub(base) <= offset)).sum::<u16>();
        let entry = group * ENTRIES_PER_GROUP + usize::from(reached) - 1;

        let words = &self.group_words[group..group + 2];
        let word = last_passing(words[0] as usize, words[1] as usize, |word| self.entries_before_word(word) <= entry);
        let cell =
            word * CELLS + cpu.select_in_word(self.presence[word], (entry - self.entries_before_word(word)) % 64);
        let (first, symbol) = (self.places[entry], (((cell as u128 + 1) * self.reciprocal as u128) >> 64) as usize);
        Origin {
            symbol: symbol as u8,
            block: cell - symbol * self.blocks,
            rank: (place as u16).wrapping_sub(first).into(),
            total: self.places[entry + 1].wrapping_sub(first).into(),
        }
    }
}
