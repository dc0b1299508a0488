//! What follows a context, without a tree.
//!
//! The rows of a context are sorted by the symbol that follows it. So the symbol of any one row is a few steps of Ψ
//! away, and all rows with that symbol are one backward search away.

use super::FmIndex;
use super::steps;
use crate::Anchor;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use wee_bits::Symbol;

/// The gaps that are split together.
const SPLITS: usize = 32;
/// From this many rows on, they share so many cache lines that a step of Ψ costs a fraction of a lookup's steps.
const MANY_ROWS: usize = 16;
const RISING_GAIN: usize = 4;

/// The occurrences of a context that some symbol follows. An occurrence's *rank* is its number in the order of those
/// symbols.
pub struct Continuations<'a> {
    index: &'a FmIndex,
    context: Vec<u32>,
    rows: Range<usize>,
}

impl FmIndex {
    /// What follows `context`, unless nothing does.
    pub fn continuations<S: Symbol>(&self, context: &[S]) -> Option<Continuations<'_>> {
        let rows = self.find(context)?;
        // The occurrences that end a document sort first. There may be millions, so they are passed in one search.
        let rows = rows.start + self.find_anchored(context, Anchor::End).len()..rows.end;
        let context = context.iter().map(|&symbol| self.code(symbol.into())).collect::<Option<_>>()?;
        (!rows.is_empty()).then_some(Continuations { index: self, context, rows })
    }
}

impl Continuations<'_> {
    /// The rows of the occurrences.
    pub fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    /// The code that follows the context in each of `rows`, which rise.
    pub fn codes_at(&self, mut rows: Vec<usize>) -> Vec<u32> {
        let (index, len) = (self.index, self.context.len());
        let lookups = index.lookup_steps() + index.inverse_lookup_steps();
        if len <= lookups * if rows.len() < MANY_ROWS { 1 } else { RISING_GAIN } {
            steps::count(len * rows.len());
            self.context.iter().for_each(|&code| index.bwt.psi_rising(code, &mut rows));
        } else {
            index.advance(&mut rows, len);
        }
        rows.into_iter().map(|row| self.index.first_code(row)).collect()
    }

    fn symbol<S: Symbol>(&self, code: u32) -> S {
        self.index.symbol(code).expect("corrupt index: a terminator sorts after a symbol")
    }

    /// The symbol that follows the occurrence of this rank.
    pub fn symbol_at<S: Symbol>(&self, rank: usize) -> S {
        self.symbol(self.codes_at(vec![self.rows.start + rank])[0])
    }

    /// How many of the occurrences are followed by `symbol` or a smaller one.
    pub fn count_through(&self, symbol: u32) -> usize {
        let (index, symbols) = (self.index, self.index.symbols());
        let count = symbols.partition_point(|&other| other <= symbol);
        let end = if count < symbols.len() { index.bwt.rank(count as u32 + 1, 0) } else { index.rows() };
        steps::count(self.context.len() + 1);
        self.context.iter().rev().fold(end, |row, &code| index.bwt.rank(code, row)) - self.rows.start
    }

    /// The `k` most frequent symbols with their counts, by falling count and then by symbol.
    ///
    /// A *gap* is rows whose symbols are not known yet. No symbol in a gap is more frequent than the gap is long, so
    /// only the longest gaps are split, each around the symbol of its middle row.
    pub fn most_frequent<S: Symbol>(&self, k: usize) -> Vec<(S, usize)> {
        // The length and the first row of each part, and its code unless it is a gap.
        let mut parts = BinaryHeap::from([(self.rows.len(), Reverse(self.rows.start), None)]);
        let (mut found, mut gaps) = (Vec::new(), Vec::new());
        while found.len() < k {
            while gaps.len() < SPLITS
                && let Some(&(len, Reverse(start), None)) = parts.peek()
            {
                gaps.push(start..start + len);
                parts.pop();
            }
            if gaps.is_empty() {
                let Some((count, _, Some(code))) = parts.pop() else { break };
                found.push((self.symbol(code), count));
                continue;
            }
            gaps.sort_unstable_by_key(|gap| gap.start);
            let middle = |gap: &Range<usize>| gap.start + gap.len() / 2;
            let codes = self.codes_at(gaps.iter().map(middle).collect());
            let ranges = self.rows_before(&codes, &gaps);
            for ((gap, code), rows) in gaps.drain(..).zip(codes).zip(ranges) {
                let is_inside = gap.start <= rows.start && rows.contains(&middle(&gap)) && rows.end <= gap.end;
                assert!(is_inside, "corrupt index: a search misses its own row");
                let split = [(gap.start..rows.start, None), (rows.end..gap.end, None), (rows, Some(code))];
                let split = split.into_iter().filter(|(rows, _)| !rows.is_empty());
                parts.extend(split.map(|(rows, code)| (rows.len(), Reverse(rows.start), code)));
            }
        }
        found
    }

    /// The rows of the context followed by each of `codes`, which lie in the gap of the same index.
    fn rows_before(&self, codes: &[u32], gaps: &[Range<usize>]) -> Vec<Range<usize>> {
        let (mut strings, mut ends, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        for (&code, gap) in codes.iter().zip(gaps) {
            if gap.len() > 1 {
                strings.push(code);
                strings.extend(self.context.iter().rev());
            }
            ends.push(strings.len());
            ranges.push(if gap.len() > 1 { 0..self.index.rows() } else { gap.clone() });
        }
        steps::count(strings.len());
        self.index.bwt.backward_search_many(&strings, &ends, &mut ranges);
        ranges
    }
}
