//! The search for one long pattern, as several searches at once.
//!
//! Each step of a backward search needs the one before, so its cache misses come one after another. But a search that
//! starts in the middle of the pattern soon has the same rows as the true one, since a few symbols mostly tell which
//! occurrences are meant. So searches start at every piece of the pattern and advance together, and leave a trail.
//!
//! A search that comes to the trail has some of the rows that its maker had. Where those were just the same, or where
//! the maker lost no row, it takes the step without reading the index. Once it has caught up, the maker stops.

use super::{FmIndex, steps};
use std::ops::Range;
use wee_bits::internal::bit_width;

/// With fewer pieces, the steps that are taken twice cost more than the overlap saves.
const MIN_PIECES: usize = 4;
/// More overlap no more misses.
const MAX_PIECES: usize = 32;
/// In a periodic text the searches never agree. They give way to a single one after this many steps a symbol.
const BUDGET: usize = 3;
/// A piece is so many times as long as the shortest strings that could be unique in the text. Short pieces overlap more
/// misses, and take more steps twice.
const PIECE_FACTORS: [usize; 2] = [4, 12];

impl FmIndex {
    /// The shortest and the longest piece.
    #[inline]
    fn piece_lens(&self) -> [usize; 2] {
        PIECE_FACTORS.map(|factor| factor * bit_width(self.rows()) / bit_width(self.symbols().len()).max(1) + 1)
    }

    /// How many of the last `len` symbols of a pattern to search in pieces next, if that pays.
    #[inline]
    pub(super) fn len_in_pieces(&self, len: usize) -> Option<usize> {
        if len < 24 || !self.bwt.waits_for_memory() {
            return None;
        }
        // In a BWT of bytes, a single search foresees its next steps, and so is hard to beat.
        let [shortest, longest] = self.piece_lens();
        let least = if self.symbols().len() < 256 { longest } else { shortest };
        (len >= MIN_PIECES * least).then(|| len.div_ceil(len.div_ceil(MAX_PIECES * longest)))
    }

    /// Takes a backward step from `rows` with each of `codes`, all of which occur, or until they are empty.
    pub(super) fn search_in_pieces(&self, codes: &[u32], rows: Range<usize>) -> Range<usize> {
        // For each search: the index of its next code, and its rows. The first is always the true one.
        let [shortest, longest] = self.piece_lens();
        let mut nexts =
            Vec::from_iter((0..codes.len()).step_by((2 * codes.len() / MAX_PIECES).clamp(shortest, longest)));
        let mut ranges = vec![0..self.rows(); nexts.len()];
        ranges[0] = rows;
        // For each code, the rows before and after it, of the last search that took it.
        let mut trail = vec![[0..0, 0..0]; codes.len()];
        let (mut budget, mut step_codes) = (BUDGET * codes.len(), Vec::with_capacity(nexts.len()));
        while nexts[0] < codes.len() {
            if nexts.len() > budget {
                steps::count(codes.len() - nexts[0]);
                return self.bwt.backward_search(&codes[nexts[0]..], ranges.swap_remove(0));
            }
            budget -= nexts.len();
            step_codes.clear();
            step_codes.extend(nexts.iter().map(|&next| codes[next]));
            nexts.iter().zip(&ranges).for_each(|(&next, rows)| trail[next][0] = rows.clone());
            self.prepend_codes(&step_codes, &mut ranges);
            if ranges.iter().any(Range::is_empty) {
                return 0..0;
            }
            nexts.iter().zip(&ranges).for_each(|(&next, rows)| trail[next][1] = rows.clone());
            let mut kept = 0;
            for k in 0..nexts.len() {
                if kept > 0 && nexts[kept - 1] > nexts[k] {
                    continue;
                }
                let (mut next, mut rows) = (nexts[k] + 1, ranges[k].clone());
                while let Some(after) = trail.get(next).and_then(|step| follow(step, &rows)) {
                    (next, rows) = (next + 1, after);
                }
                if kept == 0 || next < codes.len() {
                    (nexts[kept], ranges[kept]) = (next, rows);
                    kept += 1;
                }
            }
            nexts.truncate(kept);
            ranges.truncate(kept);
        }
        ranges.swap_remove(0)
    }
}

/// Where a step takes `rows`, if a step of the trail tells.
#[inline]
fn follow([before, after]: &[Range<usize>; 2], rows: &Range<usize>) -> Option<Range<usize>> {
    if before == rows {
        return Some(after.clone());
    }
    let is_shift = before.len() == after.len() && before.start <= rows.start && rows.end <= before.end;
    is_shift.then(|| after.start + (rows.start - before.start)..after.end - (before.end - rows.end))
}
