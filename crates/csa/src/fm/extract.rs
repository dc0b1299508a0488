//! Decoding stretches of the text, and the whole suffix array, by interleaved LF walks from the inverse samples.

use super::{FmIndex, WALKS};
use crate::rows::{BLOCK_ROWS, RowSource};
use crate::sort::pages;
use crate::tasks;
use crate::{Resources, Text};
use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicUsize, Ordering::Relaxed};
use wee_bits::{Result, Symbol};

/// The positions of one parallel task.
const TASK: usize = 1 << 18;
/// A window of rows costs a sweep of the whole text and 4 bytes a row. These bound the sweeps, and the memory of
/// a large text to half a byte a symbol.
const MAX_WINDOWS: usize = 8;
const MIN_WINDOW: usize = if cfg!(test) { 16 } else { 1 << 26 };
/// Tables of LF for a shorter text are not worth making, and larger ones might not fit where the index does.
const MIN_TABLED_ROWS: usize = if cfg!(test) { 64 } else { 1 << 16 };
const MAX_TABLE_BYTES: usize = 1_650_000_000;
/// A sweep has at least this many walks under way, where its lookups are cheap enough.
const LEAST_WALKS: usize = 32;

impl FmIndex {
    /// A copy that takes batched steps of LF several times as fast, by tables of at most `most_bytes`. Those take three
    /// bytes a row and level of coded blocks, or five words a run. It needs none for any other form of the BWT.
    pub fn with_lf_tables(&self, most_bytes: usize) -> Self {
        let most_bytes = if self.rows() < MIN_TABLED_ROWS { 0 } else { most_bytes };
        let bwt = self.bwt.with_lf_tables(most_bytes, &|count, task| tasks::for_each(0..count, task));
        Self { bwt, ..self.clone() }
    }

    /// The index to take so many `steps` in.
    fn for_steps(&self, steps: usize) -> Self {
        self.with_lf_tables(if 2 * steps >= self.rows() { MAX_TABLE_BYTES } else { 0 })
    }

    /// Hands `visit` the position, row and code of each of `positions`, which end before the last, in any order.
    fn sweep(&self, positions: Range<usize>, mut visit: impl FnMut(usize, usize, u32)) {
        let start = positions.start;
        self.sweep_windows(&[positions], |offset, row, code| visit(start + offset, row, code));
    }

    /// The same for several `windows`, with the offset in all of them end to end in place of the position.
    pub(super) fn sweep_windows(&self, windows: &[Range<usize>], mut visit: impl FnMut(usize, usize, u32)) {
        // Each walk goes from a sample to the one before, but the first stops short and the last starts short.
        // Where the samples are so far apart that few walks would overlap, more start by lookups.
        let share = windows.iter().map(Range::len).sum::<usize>() / LEAST_WALKS;
        let spacing = share.max(4 * self.inverse_lookup_steps()).next_power_of_two().min(self.samples.inverse_rate());
        let mut offset = 0;
        let stretches = windows.iter().filter(|window| !window.is_empty()).flat_map(|&Range { start, end }| {
            (start / spacing..end.div_ceil(spacing)).map(move |k| start.max(k * spacing)..end.min((k + 1) * spacing))
        });
        // The length of each, and its end as an offset and as a position.
        let mut waiting = stretches.map(|stretch| {
            offset += stretch.len();
            (stretch.len(), offset, stretch.end)
        });
        loop {
            let mut walks = Vec::from_iter(waiting.by_ref().take(WALKS));
            walks.sort_unstable_by_key(|&(len, ..)| !len);
            let Some(&(longest, ..)) = walks.first() else { return };
            let (mut rows, mut codes) = (Vec::from_iter(walks.iter().map(|&(.., end)| end)), vec![0; walks.len()]);
            self.rows_of(&mut rows);
            for steps in 1..=longest {
                let active = walks.partition_point(|&(len, ..)| len >= steps);
                self.lf_many(&mut rows[..active], &mut codes[..active]);
                for ((&(_, offset, _), &row), &code) in walks[..active].iter().zip(&rows).zip(&codes) {
                    visit(offset - steps, row, code);
                }
            }
        }
    }

    /// The symbols of all `windows` end to end, with zero for a terminator.
    pub fn extract_windows<S: Symbol>(&self, windows: &[Range<usize>]) -> Vec<S> {
        let mut symbols = vec![S::default(); windows.iter().map(Range::len).sum()];
        self.sweep_windows(windows, |offset, _, code| symbols[offset] = self.symbol(code).unwrap_or_default());
        symbols
    }

    /// The symbols at `positions`, with zero for a terminator.
    pub fn extract<S: Symbol>(&self, positions: Range<usize>) -> Vec<S> {
        self.extract_windows(&[positions])
    }

    /// Writes the same from `start` on, on all threads.
    pub fn par_extract<S: Symbol>(&self, start: usize, symbols: &mut [S]) {
        let index = self.for_steps(symbols.len());
        tasks::for_each(symbols.chunks_mut(TASK / 4).enumerate(), |(task, symbols)| {
            let first = start + task * (TASK / 4);
            index.sweep(first..first + symbols.len(), |position, _, code| {
                symbols[position - first] = self.symbol(code).unwrap_or_default();
            });
        });
    }

    /// Hands `visit` the positions of `rows`, in batches and in any order, from a sweep of the whole text on all threads.
    pub fn par_sweep_for(&self, rows: Range<usize>, visit: &(dyn Fn(&[usize]) + Sync)) {
        let (index, last_position) = (self.for_steps(self.rows()), self.rows() - 1);
        tasks::for_each(0..last_position.div_ceil(TASK), |task| {
            let mut found = Vec::new();
            index.sweep(task * TASK..last_position.min((task + 1) * TASK), |position, row, _| {
                if rows.contains(&row) {
                    found.push(position);
                }
            });
            visit(&found);
        });
        if rows.contains(&(self.documents.count() - 1)) {
            visit(&[last_position]);
        }
    }

    /// Whether a sweep of the whole text finds the positions of so many rows sooner than lookups do.
    pub(crate) fn are_most_rows(&self, count: usize) -> bool {
        let steps_each = if self.samples_runs() { 8 } else { self.lookup_steps() };
        self.rows() >= MIN_TABLED_ROWS && count.saturating_mul(steps_each) > 2 * self.rows()
    }

    /// The positions of `rows`, on all threads: by a lookup for each, or where that is slower by a sweep of the whole
    /// text. Of `resources`, the progress callback and the cancel flag count.
    pub fn par_positions(&self, rows: Range<usize>, resources: &Resources) -> Result<Vec<usize>> {
        let (mut positions, done) = (pages::filled::<usize>(rows.len())?, AtomicUsize::new(0));
        let report = |more, total| resources.checkpoint("locating", done.fetch_add(more, Relaxed) + more, total);
        if !self.are_most_rows(rows.len()) {
            tasks::try_for_each(positions.chunks_mut(TASK / 8).enumerate(), |(task, part)| {
                part.iter_mut().zip(rows.start + task * (TASK / 8)..).for_each(|(slot, row)| *slot = row);
                self.positions(part);
                report(part.len(), rows.len())
            })?;
            return Ok(positions);
        }
        // Both conversions keep the memory.
        let positions = Vec::from_iter(positions.into_iter().map(AtomicUsize::new));
        let set = |position, row: usize| {
            _ = positions.get(row.wrapping_sub(rows.start)).map(|it| it.store(position, Relaxed))
        };
        let (index, last_position) = (self.for_steps(4 * rows.len()), self.rows() - 1);
        tasks::try_for_each((0..last_position).step_by(TASK), |start| {
            let end = last_position.min(start + TASK);
            index.sweep(start..end, |position, row, _| set(position, row));
            report(end - start, last_position)
        })?;
        set(last_position, self.documents.count() - 1);
        Ok(positions.into_iter().map(AtomicUsize::into_inner).collect())
    }

    /// The whole text, and all rows as a stream.
    pub fn unpack<S: Symbol>(&self) -> (Text<'static, S>, Box<dyn RowSource + '_>) {
        let windows = Windows::new(self);
        let mut symbols = vec![S::default(); self.rows() - 1];
        tasks::for_each(symbols.chunks_mut(TASK).enumerate(), |(task, symbols)| {
            windows.fill(task * TASK..task * TASK + symbols.len(), |position, code| {
                symbols[position - task * TASK] = self.symbol(code).unwrap_or_default();
            });
        });
        (Text::from_slots(symbols, self.documents.clone()), Box::new(windows))
    }
}

/// Holds the positions of one window of rows at a time.
struct Windows<'a> {
    index: &'a FmIndex,
    first_row: usize,
    next_row: usize,
    lows: Vec<AtomicU32>,
    /// Empty unless positions exceed 32 bits.
    highs: Vec<AtomicU8>,
}

impl<'a> Windows<'a> {
    fn new(index: &'a FmIndex) -> Self {
        let len = index.rows().div_ceil(MAX_WINDOWS).max(MIN_WINDOW).min(index.rows());
        let highs = (0..if index.rows() >> 32 > 0 { len } else { 0 }).map(|_| AtomicU8::new(0)).collect();
        Self { index, first_row: 0, next_row: 0, lows: (0..len).map(|_| AtomicU32::new(0)).collect(), highs }
    }

    fn fill(&self, positions: Range<usize>, mut visit: impl FnMut(usize, u32)) {
        self.index.sweep(positions, |position, row, code| {
            let slot = row.wrapping_sub(self.first_row);
            self.lows.get(slot).inspect(|low| low.store(position as u32, Relaxed));
            self.highs.get(slot).inspect(|high| high.store((position >> 32) as u8, Relaxed));
            visit(position, code);
        });
    }
}

impl RowSource for Windows<'_> {
    fn rows(&self) -> usize {
        self.index.rows()
    }

    fn rewind(&mut self, _: bool) -> Result<()> {
        self.next_row = 0;
        Ok(())
    }

    fn next_block(&mut self, block: &mut Vec<usize>) -> Result<()> {
        block.clear();
        let last_position = self.rows() - 1;
        if self.next_row > last_position {
            return Ok(());
        }
        if self.next_row.wrapping_sub(self.first_row) >= self.lows.len() {
            self.first_row = self.next_row;
            let starts = (0..last_position).step_by(TASK);
            tasks::for_each(starts, |start| self.fill(start..last_position.min(start + TASK), |_, _| ()));
        }
        let end = self.rows().min(self.next_row + BLOCK_ROWS).min(self.first_row + self.lows.len());
        let last_terminator = self.index.documents.count() - 1;
        block.extend((self.next_row..end).map(|row| {
            let slot = row - self.first_row;
            let high = self.highs.get(slot).map_or(0, |high| usize::from(high.load(Relaxed)));
            // No sweep reaches the last position.
            if row == last_terminator { last_position } else { high << 32 | self.lows[slot].load(Relaxed) as usize }
        }));
        self.next_row = end;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::{Collection, CompressedSuffixArray, PlainSuffixArray, Profile, Resources, SuffixArray, Text};

    #[test]
    fn many_rows_and_the_whole_text_come_from_tables_in_every_profile() {
        let line = |k: u32| Vec::from_iter((0..150).map(|at| if at == k { 999 } else { at * at % 307 }));
        let text = Text::from(Collection::<u32>::from_iter((0..40).map(|k| ("", line(k)))));
        let plain = PlainSuffixArray::new(&text).unwrap();
        for &profile in Profile::ALL {
            let array = CompressedSuffixArray::builder().profile(profile).build(&text).unwrap();
            for rows in [0..plain.row_count(), 39..4000, 40..4000, 7..9, 5..5] {
                assert_eq!(array.positions(rows.clone()), plain.positions(rows.clone()));
                assert_eq!(
                    array.index().par_positions(rows.clone(), &Resources::new()).unwrap(),
                    plain.positions(rows)
                );
            }
            let mut symbols = vec![0u32; text.slots().len()];
            array.index().par_extract(0, &mut symbols);
            assert_eq!(symbols, text.slots());
        }
    }

    #[test]
    fn windows_give_every_row_in_every_pass() {
        let text = Text::from(Collection::from_iter([("", "abracadabra".repeat(9)), ("", "cadabra".repeat(5))]));
        let (plain, compressed) = (PlainSuffixArray::new(&text).unwrap(), CompressedSuffixArray::new(&text).unwrap());
        let (unpacked, mut rows) = compressed.unpack();
        assert_eq!(unpacked.slots(), text.slots());
        for _ in 0..2 {
            let mut positions: Vec<usize> = Vec::new();
            rows.for_each_block(&Resources::new(), "", |block| positions.extend(block)).unwrap();
            assert_eq!(positions, plain.positions(0..plain.row_count()));
        }
    }
}
