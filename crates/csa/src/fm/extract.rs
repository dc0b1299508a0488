//! Decoding stretches of the text, and the whole suffix array, by interleaved LF walks from the inverse samples.

use super::lf_table::LfTable;
use super::{FmIndex, WALKS};
use crate::Text;
use crate::rows::{BLOCK_ROWS, RowSource};
use crate::tasks;
use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};
use wee_bits::{Result, Symbol};

/// The positions of one parallel task.
const TASK: usize = 1 << 18;
/// A window of rows costs a sweep of the whole text and 4 bytes a row. These bound the sweeps, and the memory of
/// a large text to half a byte a symbol.
const MAX_WINDOWS: usize = 8;
const MIN_WINDOW: usize = if cfg!(test) { 16 } else { 1 << 26 };

impl FmIndex {
    /// Hands `visit` the position, row and code of each of `positions`, which end before the last, in any order.
    fn sweep(&self, positions: Range<usize>, table: Option<&LfTable<'_>>, mut visit: impl FnMut(usize, usize, u32)) {
        let start = positions.start;
        self.sweep_windows(&[positions], table, |offset, row, code| visit(start + offset, row, code));
    }

    /// The same for several `windows`, with the offset in all of them end to end in place of the position.
    fn sweep_windows(
        &self,
        windows: &[Range<usize>],
        table: Option<&LfTable<'_>>,
        mut visit: impl FnMut(usize, usize, u32),
    ) {
        // Each walk goes from a sample to the one before, but the first stops short and the last starts short.
        let (spacing, mut offset) = (self.samples.inverse_rate(), 0);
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
                match table {
                    Some(table) => table.lf_many(&mut rows[..active], &mut codes[..active]),
                    None => self.lf_many(&mut rows[..active], &mut codes[..active]),
                }
                for ((&(_, offset, _), &row), &code) in walks[..active].iter().zip(&rows).zip(&codes) {
                    visit(offset - steps, row, code);
                }
            }
        }
    }

    /// The symbols of all `windows` end to end, with zero for a terminator.
    pub fn extract_windows<S: Symbol>(&self, windows: &[Range<usize>]) -> Vec<S> {
        let mut symbols = vec![S::default(); windows.iter().map(Range::len).sum()];
        self.sweep_windows(windows, None, |offset, _, code| symbols[offset] = self.symbol(code).unwrap_or_default());
        symbols
    }

    /// The symbols at `positions`, with zero for a terminator.
    pub fn extract<S: Symbol>(&self, positions: Range<usize>) -> Vec<S> {
        self.extract_windows(&[positions])
    }

    /// Writes the same from `start` on, on all threads.
    pub fn par_extract<S: Symbol>(&self, start: usize, symbols: &mut [S]) {
        let table = LfTable::for_steps(self, symbols.len());
        tasks::for_each(symbols.chunks_mut(TASK / 4).enumerate(), |(task, symbols)| {
            let first = start + task * (TASK / 4);
            self.sweep(first..first + symbols.len(), table.as_ref(), |position, _, code| {
                symbols[position - first] = self.symbol(code).unwrap_or_default();
            });
        });
    }

    /// Hands `visit` the positions of `rows`, in batches and in any order, from a sweep of the whole text on all threads.
    pub fn par_sweep_for(&self, rows: Range<usize>, visit: &(dyn Fn(&[usize]) + Sync)) {
        let (table, last_position) = (LfTable::for_steps(self, self.rows()), self.rows() - 1);
        tasks::for_each(0..last_position.div_ceil(TASK), |task| {
            let mut found = Vec::new();
            self.sweep(task * TASK..last_position.min((task + 1) * TASK), table.as_ref(), |position, row, _| {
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
        self.index.sweep(positions, None, |position, row, code| {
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
    use crate::{Collection, CompressedSuffixArray, PlainSuffixArray, Resources, SuffixArray, Text};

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
