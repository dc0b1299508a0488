//! Backward search, and reading a suffix forwards.

use super::prefixes::Prefixes;
use super::steps;
use super::{FmIndex, TERMINATOR};
use crate::Anchor;
use std::ops::Range;
use wee_bits::Symbol;
use wee_bits::internal::{Extension, prefetch};

/// The searches of a batch that advance together: their lines stay in the first-level cache.
const SEARCHES: usize = 64;
/// The most symbols of a pattern that are prepared at a time, since its search may fail early.
const ROUND: usize = 32;
/// The steps that the search for a long pattern takes before it splits into pieces.
const FIRST_STEPS: usize = 3;
/// How many patterns ahead their symbols are prefetched.
const AHEAD: usize = 12;
const PAST_THE_END: &str = "corrupt index, or rows of another one";

/// Starts loading the symbols that the search for `pattern` reads first.
fn prefetch_end<S>(pattern: &[S]) {
    prefetch(pattern, pattern.len().saturating_sub(ROUND));
    prefetch(pattern, pattern.len().wrapping_sub(1));
}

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
        steps::count(1);
        self.unless_empty(self.bwt.backward_step(code, rows))
    }

    #[inline]
    fn unless_empty(&self, rows: Range<usize>) -> Option<Range<usize>> {
        assert!(rows.end <= self.rows(), "{PAST_THE_END}");
        (rows.start < rows.end).then_some(rows)
    }

    /// [`prepend_code`](Self::prepend_code) in place, with the misses overlapped. A range may come back empty.
    pub fn prepend_codes(&self, codes: &[u32], rows: &mut [Range<usize>]) {
        steps::count(codes.len());
        self.bwt.backward_step_many(codes, rows);
        assert!(rows.iter().all(|rows| rows.end <= self.rows()), "{PAST_THE_END}");
    }

    /// Sets `found` to every symbol's code that precedes one of `ranges`, with its rows. No range is empty.
    pub fn extensions(&self, ranges: &[Range<usize>], found: &mut Vec<Extension>) {
        steps::count(ranges.len());
        found.clear();
        self.bwt.extensions(ranges, found);
        found.retain(|extension| extension.code != TERMINATOR);
        assert!(found.iter().all(|it| it.start < it.end && it.end <= self.rows()), "{PAST_THE_END}");
    }

    /// The positions of those of `rows` that start a document.
    pub(crate) fn document_starts(&self, rows: Range<usize>) -> impl Iterator<Item = usize> {
        self.bwt.backward_step(TERMINATOR, rows).map(|place| self.start_after_terminator(place))
    }

    /// The symbols at the end of a pattern, or at the start of a suffix, that cost about one step in all.
    pub fn tabled_len(&self) -> usize {
        self.prefixes.as_ref().map_or(0, |table| table.len)
    }

    /// The number in the table of the end of `pattern`.
    #[inline]
    pub(super) fn tabled_end<T: Copy>(&self, pattern: &[T], code: impl Fn(T) -> Option<u32>) -> Option<usize> {
        let table = self.prefixes.as_ref()?;
        table.number(pattern[pattern.len().checked_sub(table.len)?..].iter().map(|&item| code(item)))
    }

    /// What is left of `pattern` after its end, and the rows of that.
    #[inline]
    pub(super) fn first_rows<'a, T>(&self, pattern: &'a [T], end: Option<usize>) -> (&'a [T], Range<usize>) {
        match self.prefixes.as_ref().zip(end) {
            Some((table, number)) => (&pattern[..pattern.len() - table.len], table.rows(number)),
            None => (pattern, 0..self.rows()),
        }
    }

    #[inline]
    fn find_by<T: Copy>(&self, pattern: &[T], code: impl Fn(T) -> Option<u32>) -> Option<Range<usize>> {
        let (mut rest, mut rows) = self.first_rows(pattern, self.tabled_end(pattern, &code));
        if self.len_in_pieces(rest.len()).is_some() {
            // Most absent patterns fail within a few steps, so those come first.
            let mut codes = rest.split_off(rest.len() - FIRST_STEPS..)?.iter().rev().map(|&item| code(item));
            rows = codes.try_fold(rows, |rows, code| self.prepend_code(code?, rows))?;
            while let Some(len) = self.len_in_pieces(rest.len()) {
                let codes = rest.split_off(rest.len() - len..)?.iter().rev().map(|&item| code(item));
                rows = self.unless_empty(self.search_in_pieces(&codes.collect::<Option<Vec<_>>>()?, rows))?;
            }
        }
        let mut codes = [TERMINATOR; ROUND];
        for piece in rest.rchunks(ROUND) {
            for (slot, &item) in codes.iter_mut().zip(piece.iter().rev()) {
                *slot = code(item)?;
            }
            steps::count(piece.len());
            rows = self.unless_empty(self.bwt.backward_search(&codes[..piece.len()], rows))?;
        }
        self.unless_empty(rows)
    }

    /// The rows whose suffixes start with `pattern`, if any.
    pub fn find<S: Symbol>(&self, pattern: &[S]) -> Option<Range<usize>> {
        self.find_by(pattern, |symbol| self.code(symbol.into()))
    }

    /// The occurrences of `pattern` that `anchor` allows. With [`Anchor::End`] they are given as rows, and otherwise
    /// as the places of the terminators before them.
    pub fn find_anchored<S: Symbol>(&self, pattern: &[S], anchor: Anchor) -> Range<usize> {
        let terminators = 0..self.documents.count();
        let rows = match anchor {
            Anchor::Start => self.find(pattern),
            _ => pattern.iter().rev().try_fold(terminators, |rows, &symbol| self.prepend(symbol.into(), rows)),
        };
        match anchor {
            Anchor::End => rows,
            _ => rows.and_then(|rows| self.unless_empty(self.bwt.backward_step(TERMINATOR, rows))),
        }
        .unwrap_or_default()
    }

    /// The position that follows the terminator of this place.
    pub fn start_after_terminator(&self, place: usize) -> usize {
        self.documents.range((self.terminators.row(place) + 1) % self.documents.count()).start
    }

    /// As [`find`](Self::find), for the codes of symbols.
    pub fn find_codes(&self, codes: &[u32]) -> Option<Range<usize>> {
        self.find_by(codes, Some)
    }

    /// [`find`](Self::find) for each pattern.
    pub fn find_many<S: Symbol>(&self, patterns: &mut dyn Iterator<Item = &[S]>) -> Vec<Option<Range<usize>>> {
        let alphabet = self.alphabet.indexer();
        self.find_many_by(patterns, move |symbol: S| alphabet(symbol.into()).map(|code| code + 1))
    }

    /// [`find_codes`](Self::find_codes) for each pattern.
    pub fn find_many_codes(&self, patterns: &mut dyn Iterator<Item = &[u32]>) -> Vec<Option<Range<usize>>> {
        self.find_many_by(patterns, Some)
    }

    fn find_many_by<S: Copy>(
        &self,
        patterns: &mut dyn Iterator<Item = &[S]>,
        code: impl Fn(S) -> Option<u32> + Copy,
    ) -> Vec<Option<Range<usize>>> {
        let mut answers = Vec::with_capacity(patterns.size_hint().0);
        let (mut rests, mut numbers, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        let (mut codes, mut ends) = (Vec::new(), Vec::new());
        loop {
            rests.clear();
            rests.extend(patterns.take(SEARCHES));
            if rests.is_empty() {
                return answers;
            }
            rests.iter().take(AHEAD).for_each(|pattern| prefetch_end(pattern));
            numbers.extend(rests.iter().enumerate().map(|(k, pattern)| {
                rests.get(k + AHEAD).inspect(|later| prefetch_end(later));
                let number = self.tabled_end(pattern, code)?;
                self.prefixes.as_ref()?.prefetch(number);
                Some(number)
            }));
            for (rest, number) in rests.iter_mut().zip(numbers.drain(..)) {
                let rows;
                (*rest, rows) = self.first_rows(rest, number);
                ranges.push(rows);
            }
            loop {
                for (rest, rows) in rests.iter_mut().zip(&mut ranges) {
                    let (start, taken);
                    (start, (*rest, taken)) = (codes.len(), rest.split_at(rest.len().saturating_sub(ROUND)));
                    if rows.start < rows.end {
                        codes.extend(taken.iter().rev().map(|&symbol| code(symbol).unwrap_or(TERMINATOR)));
                    }
                    if codes[start..].iter().fold(false, |is_absent, &code| is_absent | (code == TERMINATOR)) {
                        *rows = 0..0;
                        codes.truncate(start);
                    }
                    ends.push(codes.len());
                }
                if codes.is_empty() {
                    break;
                }
                steps::count(codes.len());
                self.bwt.backward_search_many(&codes, &ends, &mut ranges);
                codes.clear();
                ends.clear();
            }
            ends.clear();
            answers.extend(ranges.drain(..).map(|rows| self.unless_empty(rows)));
        }
    }

    /// The first code of the suffix of `row`.
    #[inline]
    pub fn first_code(&self, row: usize) -> u32 {
        self.bwt.code_at(row)
    }

    /// The first `len` codes of the suffix of `row`, or all before its terminator.
    pub fn prefix(&self, mut row: usize, len: usize) -> Vec<u32> {
        let mut codes = Vec::with_capacity(len.min(self.rows()) + self.tabled_len() + 1);
        while codes.len() < len.min(self.rows()) && row >= self.documents.count() {
            let left = len - codes.len();
            if left == 1 {
                codes.push(self.first_code(row));
            } else if self.prefixes.as_ref().is_some_and(|table| left <= table.len && table.read(row, &mut codes)) {
                codes.truncate(len);
            } else {
                let code;
                (code, row) = self.psi(row);
                codes.push(code);
            }
        }
        codes
    }

    /// [`prefix`](Self::prefix) for each row and length, with the misses overlapped. Each suffix is at least so long,
    /// and `codes` has a slice of that length for it.
    pub fn prefix_many(&self, rows: &[usize], codes: &mut [&mut [u32]]) {
        let (mut rows, mut open) = (rows.to_vec(), Vec::from_iter(codes.iter_mut().map(|codes| &mut **codes)));
        let (mut read, mut tabled) = (vec![TERMINATOR; rows.len()], Vec::new());
        while !open.is_empty() {
            let mut kept = 0;
            for k in 0..open.len() {
                tabled.clear();
                let (row, left) = (rows[k], open[k].len());
                let is_tabled = |table: &Prefixes| (2..=table.len).contains(&left) && table.read(row, &mut tabled);
                if self.prefixes.as_ref().is_some_and(is_tabled) {
                    open[k].copy_from_slice(&tabled[..left]);
                } else if left == 1 {
                    open[k][0] = self.first_code(row);
                } else if left > 1 {
                    open.swap(kept, k);
                    (rows[kept], kept) = (row, kept + 1);
                }
            }
            open.truncate(kept);
            self.psi_many(&mut rows[..kept], &mut read[..kept]);
            for (rest, &code) in open.iter_mut().zip(&read) {
                *rest.split_off_first_mut().expect("it has more to read") = code;
            }
        }
    }
}
