//! All rows in order, with their positions and values, at a small fraction of the cost of random access.

use crate::store::LcpStore;
use rayon::prelude::*;
use wee_bits::Symbol;
use wee_csa::internal::RowSource;
use wee_csa::{SuffixArray, Text};

/// The rows of one parallel task.
const TASK: usize = 1 << 12;
const IN_MEMORY: &str = "an unpacked suffix array does no I/O";

/// A pass over the rows, block by block. Over a compressed suffix array, it first decodes the text, and holds up to
/// 256 MB or half a byte a row of positions, whichever is more.
pub struct Scan<'a, S> {
    text: Text<'a, S>,
    rows: Box<dyn RowSource + 'a>,
    store: &'a LcpStore,
    /// The row of the current block's first entry.
    pub first_row: usize,
    /// The current block's positions.
    pub positions: Vec<usize>,
    /// The current block's values.
    pub values: Vec<usize>,
}

impl<'a, S: Symbol> Scan<'a, S> {
    /// Stands before the first block.
    pub fn new(array: &'a impl SuffixArray<Symbol = S>, store: &'a LcpStore) -> Self {
        let (text, rows) = array.unpack();
        let mut scan = Self { text, rows, store, first_row: 0, positions: Vec::new(), values: Vec::new() };
        scan.rewind();
        scan
    }

    /// Stands before the first block again.
    pub fn rewind(&mut self) {
        self.rows.rewind(false).expect(IN_MEMORY);
        self.first_row = 0;
        self.positions.clear();
        self.values.clear();
    }

    /// The whole text.
    pub fn text(&self) -> &Text<'a, S> {
        &self.text
    }

    /// Moves to the next block, if there is one, and leaves out its values.
    pub fn next_positions(&mut self) -> bool {
        self.first_row += self.positions.len();
        self.rows.next_block(&mut self.positions).expect(IN_MEMORY);
        !self.positions.is_empty()
    }

    /// Moves to the next block, if there is one.
    pub fn next_block(&mut self) -> bool {
        let last = self.positions.last().copied();
        let more = self.next_positions();
        let Self { text, store, first_row, positions, .. } = &*self;
        let tasks = positions.par_chunks(TASK).enumerate().map(|(task, piece)| {
            let previous = if task == 0 { last } else { Some(positions[task * TASK - 1]) };
            store.consecutive(text, first_row + task * TASK, previous, piece)
        });
        self.values = tasks.collect::<Vec<_>>().concat();
        more
    }

    /// The values of all rows.
    pub fn into_values(mut self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.rows.rows()).map(move |row| {
            if row == self.first_row + self.values.len() {
                self.next_block();
            }
            self.values[row - self.first_row]
        })
    }
}
