//! Turns the rows of windows into maximal matches, in batches of bounded size.
//!
//! In a run of one symbol, a window has very many rows and one maximal match. So rows are never listed: ranges are
//! halved, and a backward step tells how many matches each half holds.

use super::search::{Search, Steps};
use super::stretches::between;
use crate::MaximalMatch;
use crate::forks::lowest_depths;
use crate::matching::Match;
use std::ops::Range;
use wee_csa::Symbol;

/// A batch has about this many matches, and less than twice as many.
const BATCH: usize = 2048;

/// Rows that match the window at an offset.
#[derive(Clone)]
pub struct Span {
    pub offset: usize,
    /// The longest match at the offset.
    pub longest: Match,
    pub rows: Range<usize>,
    /// How many of the rows are not preceded by the symbol before the offset.
    pub count: usize,
}

impl Span {
    fn first_half(&self) -> Range<usize> {
        self.rows.start..self.rows.start.midpoint(self.rows.end)
    }

    /// Both halves, given how many rows of the first survive a backward step.
    fn halve(&self, kept: usize) -> [Self; 2] {
        let first = Self { rows: self.first_half(), count: self.first_half().len() - kept, ..*self };
        let second = Self { rows: first.rows.end..self.rows.end, count: self.count - first.count, ..*self };
        assert!(second.count <= second.rows.len(), "corrupt index: ranks disagree");
        [first, second]
    }
}

impl<S: Symbol> Search<'_, S> {
    /// The same rows in order, in batches.
    pub fn batches(self, mut spans: impl Iterator<Item = Span>) -> impl Iterator<Item = Vec<Span>> {
        let mut halves = Vec::new();
        std::iter::from_fn(move || {
            let (mut batch, mut count) = (Vec::new(), 0);
            while count < BATCH
                && let Some(span) = halves.pop().or_else(|| spans.next())
            {
                if span.count <= BATCH {
                    count += span.count;
                    batch.push(span);
                    continue;
                }
                let step = |code| self.tree.index().prepend_code(code, span.first_half());
                let kept = self.code_before(span.offset).and_then(step).map_or(0, |rows| rows.len());
                halves.extend(span.halve(kept).into_iter().rev());
            }
            (count > 0).then_some(batch)
        })
    }

    /// The matches of a batch, in order.
    pub fn expand(self, batch: &[Span]) -> Vec<MaximalMatch> {
        let mut rows = self.maximal_rows(batch);
        let spans = || batch.iter().flat_map(|span| std::iter::repeat_n(span, span.count));
        // A row outside the longest match leaves the query where it leaves that match.
        let gaps: Vec<_> = spans().zip(&rows).map(|(span, &row)| between(row, span.longest.node)).collect();
        let depths =
            self.tree.with_forks(|forks| lowest_depths(forks, &Vec::from_iter(gaps.iter().flatten().copied())));
        self.tree.index().positions(&mut rows);
        let mut depths = depths.into_iter();
        let matches = spans().zip(gaps).zip(rows).map(|((span, gap), position)| {
            let len = gap.and_then(|_| depths.next()).unwrap_or(span.longest.len);
            MaximalMatch { query_offset: span.offset, position, len }
        });
        matches.collect()
    }

    fn maximal_rows(self, batch: &[Span]) -> Vec<usize> {
        // Each span is paired with the place of its first match in the result.
        let (mut open, mut count) = (Vec::with_capacity(batch.len()), 0);
        for span in batch {
            open.push((count, span.clone()));
            count += span.count;
        }
        let (mut found, mut steps, mut halves) = (vec![0; count], Steps::default(), Vec::new());
        while !open.is_empty() {
            open.retain(|(place, span)| {
                let is_full = span.count == span.rows.len();
                if is_full {
                    found[*place..].iter_mut().zip(span.rows.clone()).for_each(|(slot, row)| *slot = row);
                }
                !is_full && span.count > 0
            });
            let asked = open.iter().map(|(_, span)| (self.code_before(span.offset), span.first_half()));
            let stepped = steps.take(self.tree.index(), asked);
            for ((place, span), kept) in open.drain(..).zip(stepped) {
                let [first, second] = span.halve(kept.len());
                halves.extend([(place + first.count, second), (place, first)]);
            }
            std::mem::swap(&mut open, &mut halves);
        }
        found
    }
}
