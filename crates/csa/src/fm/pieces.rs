//! The search for one long pattern, as several searches at once.
//!
//! Each step of a backward search needs the one before, so its cache misses come one after another. But a search that
//! starts in the middle of the pattern soon has the same rows as the true one, since a few symbols mostly tell which
//! occurrences are meant. So searches start at every piece of the pattern and advance together. One that reaches the
//! rows that the search ahead of it had at the same offset stops, since that one has gone on for it.

use super::{FmIndex, steps};
use std::ops::Range;
use wee_bits::internal::bit_width;

/// With fewer pieces, the steps that are taken twice cost more than the overlap saves.
const MIN_PIECES: usize = 4;
/// More overlap no more misses.
const MAX_PIECES: usize = 32;
/// In a periodic text the searches never agree. They give way to a single one after this many steps a symbol.
const BUDGET: usize = 3;
/// A piece is this many times as long as the shortest strings that could be unique in the text.
const PIECE_FACTOR: usize = 12;

impl FmIndex {
    /// Several times the symbols after which two searches mostly agree.
    #[inline]
    fn piece_len(&self) -> usize {
        PIECE_FACTOR * bit_width(self.rows()) / bit_width(self.symbols().len()).max(1) + 1
    }

    /// How many of the last `len` symbols of a pattern to search in pieces next, if that pays.
    #[inline]
    pub(super) fn len_in_pieces(&self, len: usize) -> Option<usize> {
        let is_long = len >= 32 && self.bwt.waits_for_memory() && len >= MIN_PIECES * self.piece_len();
        is_long.then(|| len.div_ceil(len.div_ceil(MAX_PIECES * self.piece_len())))
    }

    /// Takes a backward step from `rows` with each of `codes`, all of which occur, or until they are empty.
    pub(super) fn search_in_pieces(&self, codes: &[u32], rows: Range<usize>) -> Range<usize> {
        // For each search: the index of its next code, and its rows. The first is always the true one.
        let mut nexts = Vec::from_iter((0..codes.len()).step_by(self.piece_len()));
        let mut ranges = vec![0..self.rows(); nexts.len()];
        ranges[0] = rows;
        // The rows after each code, of the last search that took it.
        let mut trail = vec![0..0; codes.len()];
        let (mut budget, mut step_codes) = (BUDGET * codes.len(), Vec::with_capacity(nexts.len()));
        while let Some(&first) = nexts.first() {
            if nexts.len() > budget {
                steps::count(codes.len() - first);
                return self.bwt.backward_search(&codes[first..], ranges.swap_remove(0));
            }
            budget -= nexts.len();
            step_codes.clear();
            step_codes.extend(nexts.iter().map(|&next| codes[next]));
            self.prepend_codes(&step_codes, &mut ranges);
            let mut kept = 0;
            for k in 0..nexts.len() {
                let (next, rows) = (nexts[k], ranges[k].clone());
                if rows.is_empty() {
                    return 0..0;
                }
                let agrees = std::mem::replace(&mut trail[next], rows.clone()) == rows;
                (nexts[kept], ranges[kept]) = (next + 1, rows);
                kept += usize::from(!agrees & (next + 1 < codes.len()));
            }
            nexts.truncate(kept);
            ranges.truncate(kept);
        }
        trail.swap_remove(codes.len() - 1)
    }
}
