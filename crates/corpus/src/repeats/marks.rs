//! A set of positions that many threads add to.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A bit for each position.
pub(super) struct Marks {
    words: Vec<AtomicU64>,
}

impl Marks {
    pub fn new(len: usize) -> Self {
        Self { words: (0..len.div_ceil(64)).map(|_| AtomicU64::new(0)).collect() }
    }

    pub fn insert(&self, mut positions: Range<usize>) {
        while !positions.is_empty() {
            let (word, bit) = (&self.words[positions.start / 64], positions.start % 64);
            let count = positions.len().min(64 - bit);
            word.fetch_or(u64::MAX >> (64 - count) << bit, Relaxed);
            positions.start += count;
        }
    }

    /// The first position in `within` that is marked or not, as `is_marked` asks; or else the end of `within`.
    fn next(&self, within: Range<usize>, is_marked: bool) -> usize {
        let flip = if is_marked { 0 } else { u64::MAX };
        let mut position = within.start;
        while position < within.end {
            match (self.words[position / 64].load(Relaxed) ^ flip) >> (position % 64) {
                0 => position = (position / 64 + 1) * 64,
                bits => return within.end.min(position + bits.trailing_zeros() as usize),
            }
        }
        within.end
    }

    /// The first run of marked positions in `within`.
    pub fn first_run(&self, within: Range<usize>) -> Option<Range<usize>> {
        let start = self.next(within.clone(), true);
        (start < within.end).then(|| start..self.next(start..within.end, false))
    }

    /// The runs of marked positions in `within`.
    pub fn runs(&self, mut within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || self.first_run(within.clone()).inspect(|run| within.start = run.end))
    }

    /// `positions` without the marked ones at either end.
    pub fn trim(&self, positions: Range<usize>) -> Range<usize> {
        let start = self.next(positions.clone(), false);
        let last_run = self.runs(start..positions.end).last().filter(|run| run.end == positions.end);
        start..last_run.map_or(positions.end, |run| run.start)
    }

    /// What windows of `len` symbols at the marked positions cover, with ranges that overlap or touch merged.
    pub fn into_covered(self, len: usize) -> impl Iterator<Item = Range<usize>> {
        let end = 64 * self.words.len();
        let mut next = self.first_run(0..end);
        std::iter::from_fn(move || {
            let mut starts = next.take()?;
            loop {
                next = self.first_run(starts.end..end);
                match &next {
                    Some(run) if run.start < starts.end + len => starts.end = run.end,
                    _ => return Some(starts.start..starts.end - 1 + len),
                }
            }
        })
    }
}
