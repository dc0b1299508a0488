//! The runs in the order of rows, with what is known at their two ends.

use crate::Documents;
use std::ops::Range;
use wee_bits::internal::Alphabet;

/// With shorter runs than the first on average, an index of runs saves little over `Balanced`, or nothing. Up to the
/// second, that depends on the text.
const MIN_MEAN_LEN: usize = 8;
const SURE_MEAN_LEN: usize = 12;
/// So many runs take no more than a few kilobytes, whatever the text.
const FREE_RUNS: usize = 512;

/// A row, a position or a length. Five bytes hold any, and a build holds four of them for each run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct U40([u8; 5]);

impl U40 {
    fn new(value: usize) -> Self {
        Self(std::array::from_fn(|k| (value >> (8 * k)) as u8))
    }

    fn get(self) -> usize {
        let [a, b, c, d, e] = self.0;
        usize::from_le_bytes([a, b, c, d, e, 0, 0, 0])
    }
}

/// Rows in a row that have the same code in the BWT. Each terminator is a run of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub code: u32,
    first_row: U40,
    first_position: U40,
    last_position: U40,
    lcp: U40,
}

impl Run {
    pub fn first_row(&self) -> usize {
        self.first_row.get()
    }

    pub fn first_position(&self) -> usize {
        self.first_position.get()
    }

    pub fn last_position(&self) -> usize {
        self.last_position.get()
    }

    /// The LCP value of the first row.
    pub fn lcp(&self) -> usize {
        self.lcp.get()
    }
}

pub struct BwtRuns {
    pub documents: Documents,
    pub alphabet: Alphabet,
    runs: Vec<Run>,
}

impl BwtRuns {
    /// The most runs with which a text of `rows` positions can be worth indexing by them.
    pub fn max_count(rows: usize) -> usize {
        rows / MIN_MEAN_LEN + FREE_RUNS
    }

    /// The most with which `Repetitive` does so in any case.
    pub fn sure_count(rows: usize) -> usize {
        rows / SURE_MEAN_LEN + FREE_RUNS
    }

    /// The bytes of `count` runs.
    pub fn bytes(count: usize) -> usize {
        count * size_of::<Run>()
    }

    pub fn new(documents: Documents, alphabet: Alphabet) -> Self {
        Self { documents, alphabet, runs: Vec::new() }
    }

    /// Starts a run at `row`, given the positions of the row above and of that row, and their common prefix.
    pub fn start(&mut self, code: u32, row: usize, [above, position]: [usize; 2], lcp: usize) {
        self.end(above);
        let (first_row, position) = (U40::new(row), U40::new(position));
        self.runs.push(Run { code, first_row, first_position: position, last_position: position, lcp: U40::new(lcp) });
    }

    /// Gives the position of the last row so far.
    pub fn end(&mut self, position: usize) {
        if let Some(run) = self.runs.last_mut() {
            run.last_position = U40::new(position);
        }
    }

    pub fn count(&self) -> usize {
        self.runs.len()
    }

    pub fn rows(&self) -> usize {
        self.documents.position_count()
    }

    pub fn get(&self, run: usize) -> &Run {
        &self.runs[run]
    }

    pub fn rows_of(&self, run: usize) -> Range<usize> {
        self.runs[run].first_row()..self.runs.get(run + 1).map_or_else(|| self.rows(), Run::first_row)
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Run> {
        self.runs.iter()
    }
}
