//! Finds the LMS suffixes of a text, and counts its symbols on the way.

use super::bytes::Bytes;
use crate::sort::pages;
use crate::tasks;
use std::ops::Range;
use wee_bits::Result;

/// The parts of the text for each thread. A part reads on to the end of its last run, so they must be few.
const PARTS_A_THREAD: usize = 4;

pub struct LmsSuffixes {
    /// A bit for each position.
    words: Vec<u64>,
    words_a_part: usize,
    /// The LMS suffixes of each part.
    counts: Vec<usize>,
    symbol_counts: [usize; 256],
}

impl LmsSuffixes {
    pub fn new(text: Bytes<'_>) -> Result<Self> {
        let rows = text.documents.position_count();
        let mut words = pages::filled(rows.div_ceil(64))?;
        let words_a_part = words.len().div_ceil(PARTS_A_THREAD * rayon::current_num_threads());
        let parts = tasks::map(words.chunks_mut(words_a_part).enumerate(), |(part, words)| {
            let start = 64 * words_a_part * part;
            let symbol_counts = mark(text, start..rows.min(start + 64 * words.len()), words);
            (words.iter().map(|word| word.count_ones() as usize).sum::<usize>(), symbol_counts)
        });
        let (counts, by_part): (Vec<usize>, Vec<[usize; 256]>) = parts.into_iter().unzip();
        let symbol_counts = std::array::from_fn(|symbol| by_part.iter().map(|counts| counts[symbol]).sum());
        Ok(Self { words, words_a_part, counts, symbol_counts })
    }

    pub fn count(&self) -> usize {
        self.counts.iter().sum()
    }

    /// Splits `items`, one for each LMS suffix, by part. With each part come the LMS suffixes from its start to the end
    /// of the text.
    pub fn split<'a>(&'a self, mut items: &'a mut [u32]) -> Vec<(Positions<'a>, &'a mut [u32])> {
        let parts = self.counts.iter().enumerate().map(|(part, &count)| {
            let index = part * self.words_a_part;
            let positions = Positions { words: &self.words, index, word: self.words[index] };
            (positions, items.split_off_mut(..count).expect("there is an item for each LMS suffix"))
        });
        parts.collect()
    }

    pub fn write_positions(&self, by_lms: &mut [u32]) {
        tasks::for_each(self.split(by_lms).into_iter(), |(positions, items)| {
            items.iter_mut().zip(positions).for_each(|(item, position)| *item = position as u32);
        });
    }

    /// How often each symbol occurs.
    pub fn into_symbol_counts(self) -> [usize; 256] {
        pages::release(self.words);
        self.symbol_counts
    }
}

/// Sets the bits of the LMS suffixes among `positions`, which start at the first of `words`. Counts the symbols there.
fn mark(text: Bytes<'_>, positions: Range<usize>, words: &mut [u64]) -> [usize; 256] {
    // Several tables, so that a run does not wait on one counter.
    let mut counts = [[0u32; 256]; 4];
    let first = text.documents.location(positions.start).document;
    let documents = (first..text.documents.count()).map(|document| text.documents.range(document));
    for document in documents.take_while(|document| document.start < positions.end) {
        let (start, mut end) = (document.start.max(positions.start), document.end.min(positions.end));
        if start >= end {
            continue;
        }
        let mut symbol = text.slots[end - 1];
        let mut rises = text.slots[end..document.end].iter().find(|&&next| next != symbol) > Some(&symbol);
        if start == document.start {
            counts[0][usize::from(text.slots[start])] += 1;
        }
        // A document's first suffix is no LMS suffix. The others are scanned backwards, a word of them at a time.
        let start = start.max(document.start + 1);
        while start < end {
            let (from, mut word) = (start.max((end - 1) / 64 * 64), 0);
            for (k, &before) in text.slots[from - 1..end - 1].iter().enumerate().rev() {
                counts[k % 4][usize::from(symbol)] += 1;
                let rose = u32::from(before) < u32::from(symbol) + u32::from(rises);
                word = word << 1 | u64::from(rises & !rose);
                (symbol, rises) = (before, rose);
            }
            words[(from - positions.start) / 64] |= word << (from % 64);
            end = from;
        }
    }
    std::array::from_fn(|symbol| counts.iter().map(|counts| counts[symbol] as usize).sum())
}

/// The positions of LMS suffixes, in order.
pub struct Positions<'a> {
    words: &'a [u64],
    index: usize,
    word: u64,
}

impl Iterator for Positions<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            self.index += 1;
            self.word = *self.words.get(self.index)?;
        }
        let position = 64 * self.index + self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(position)
    }
}
