//! Backward search.

use super::{FmIndex, TERMINATOR, WALKS};
use std::ops::Range;
use wee_bits::internal::Symbols;

impl FmIndex {
    /// The rows of the suffixes that are `symbol` and then one of `rows`, if any.
    #[inline]
    pub fn prepend(&self, symbol: u32, rows: Range<usize>) -> Option<Range<usize>> {
        self.prepend_code(self.code(symbol)?, rows)
    }

    /// As [`prepend`](Self::prepend), for the code of a symbol.
    #[inline]
    pub fn prepend_code(&self, code: u32, rows: Range<usize>) -> Option<Range<usize>> {
        debug_assert_ne!(code, TERMINATOR);
        Some(self.bwt.narrow(code, rows)).filter(|rows| !rows.is_empty())
    }

    /// [`prepend_code`](Self::prepend_code) in place, with the misses overlapped. A range may come back empty.
    pub fn prepend_codes(&self, codes: &[u32], rows: &mut [Range<usize>]) {
        self.bwt.narrow_many(codes, rows);
    }

    /// The rows whose suffixes start with `pattern`, if any.
    pub fn find(&self, pattern: Symbols<'_>) -> Option<Range<usize>> {
        (0..pattern.len()).rev().try_fold(0..self.rows(), |rows, k| self.prepend(pattern.get(k), rows))
    }

    /// [`find`](Self::find) for each pattern.
    pub fn find_many(&self, patterns: &mut dyn Iterator<Item = Symbols<'_>>) -> Vec<Option<Range<usize>>> {
        let mut answers = Vec::with_capacity(patterns.size_hint().0);
        // Each search's answer slot, pattern and number of symbols still to match.
        let (mut searches, mut ranges, mut codes) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            for pattern in patterns.take(WALKS - searches.len()) {
                searches.push((answers.len(), pattern, pattern.len()));
                ranges.push(0..self.rows());
                answers.push(None);
            }
            if searches.is_empty() {
                return answers;
            }
            codes.clear();
            for k in 0..searches.len() {
                let ((slot, pattern, left), rows) = (searches[k], ranges[k].clone());
                if rows.is_empty() {
                    continue;
                }
                if left == 0 {
                    answers[slot] = Some(rows);
                } else if let Some(code) = self.code(pattern.get(left - 1)) {
                    (searches[codes.len()], ranges[codes.len()]) = ((slot, pattern, left - 1), rows);
                    codes.push(code);
                }
            }
            searches.truncate(codes.len());
            ranges.truncate(codes.len());
            self.prepend_codes(&codes, &mut ranges);
        }
    }
}
