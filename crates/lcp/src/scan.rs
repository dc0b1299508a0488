//! All rows in order, with their positions and values, at a small fraction of the cost of random access.

use crate::at_heads::AtHeads;
use crate::store::LcpStore;
use wee_bits::Symbol;
use wee_csa::internal::{FmIndex, RowSource, map_tasks};
use wee_csa::{SuffixArray, Text};

/// The rows of one parallel task.
const TASK: usize = 1 << 12;
/// The same where they are read by Φ, which starts from several samples at once; and the rows of a block there.
const ASCENDED_TASK: usize = 8 * TASK;
const ASCENDED_ROWS: usize = 8 * ASCENDED_TASK;
const IN_MEMORY: &str = "an unpacked suffix array does no I/O";

#[allow(clippy::large_enum_variant, reason = "there is one for each scan")]
enum Source<'a, S> {
    /// The text, decoded if need be, and the positions of its rows.
    Text(Text<'a, S>, Box<dyn RowSource + 'a>),
    /// An index that is sampled at its runs needs neither.
    Runs(&'a FmIndex, &'a AtHeads),
}

/// A pass over the rows, block by block. Over a compressed suffix array that is not sampled at its runs, it first
/// decodes the text, and holds up to 256 MB or half a byte a row of positions, whichever is more.
pub struct Scan<'a, S> {
    source: Source<'a, S>,
    store: &'a LcpStore,
    rows: usize,
    /// The position of the row before the current block.
    previous: Option<usize>,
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
        let source = if let (Err(index), Some(values)) = (array.kept_text(), store.at_heads()) {
            Source::Runs(index, values)
        } else {
            let (text, rows) = array.unpack();
            Source::Text(text, rows)
        };
        let rows = array.row_count();
        let mut scan =
            Self { source, store, rows, previous: None, first_row: 0, positions: Vec::new(), values: Vec::new() };
        scan.rewind();
        scan
    }

    /// Stands before the first block again.
    pub fn rewind(&mut self) {
        if let Source::Text(_, rows) = &mut self.source {
            rows.rewind(false).expect(IN_MEMORY);
        }
        self.first_row = 0;
        self.positions.clear();
        self.values.clear();
    }

    /// Moves to the next block, if there is one. It may leave out the values.
    pub fn next_positions(&mut self) -> bool {
        self.first_row += self.positions.len();
        self.previous = self.positions.last().copied();
        match &mut self.source {
            Source::Text(_, rows) => rows.next_block(&mut self.positions).expect(IN_MEMORY),
            &mut Source::Runs(index, table) => {
                let len = ASCENDED_ROWS.min(self.rows - self.first_row);
                self.positions.resize(len, 0);
                self.values.resize(len, 0);
                let chunks = self.positions.chunks_mut(ASCENDED_TASK).zip(self.values.chunks_mut(ASCENDED_TASK));
                map_tasks(chunks.enumerate(), |(task, (positions, values))| {
                    let first = self.first_row + task * ASCENDED_TASK;
                    index.visit_rows(
                        std::slice::from_ref(&(first..first + positions.len())),
                        |_, row, position, origin| {
                            (positions[row - first], values[row - first]) =
                                (position, origin.lcp(&table.pieces, &table.heads));
                        },
                    );
                });
            }
        }
        !self.positions.is_empty()
    }

    /// Moves to the next block, if there is one.
    pub fn next_block(&mut self) -> bool {
        let more = self.next_positions();
        if let Self { source: Source::Text(text, _), store, previous, first_row, positions, .. } = &*self {
            let values = map_tasks(positions.chunks(TASK).enumerate(), |(task, piece)| {
                let previous = if task == 0 { *previous } else { Some(positions[task * TASK - 1]) };
                store.consecutive(text, first_row + task * TASK, previous, piece)
            });
            self.values = values.concat();
        }
        more
    }

    /// For each row of the current block, whether it starts a run of the BWT: whether its suffix and the one above
    /// differ to the left. It may say no for a row whose value is below `min_value`.
    pub fn run_starts(&self, min_value: usize) -> Vec<bool> {
        let Self { previous, first_row, positions, values, .. } = self;
        match &self.source {
            Source::Text(text, _) => {
                let starts_run = |k: usize| {
                    let above = if k == 0 { *previous } else { Some(positions[k - 1]) };
                    text.before(positions[k]).is_none_or(|symbol| Some(symbol) != above.and_then(|it| text.before(it)))
                };
                let starts = map_tasks(values.chunks(TASK).enumerate(), |(task, values)| {
                    Vec::from_iter(
                        values.iter().zip(task * TASK..).map(|(&value, k)| value >= min_value && starts_run(k)),
                    )
                });
                starts.concat()
            }
            Source::Runs(index, _) => {
                let (mut starts, mut row) = (vec![false; values.len()], *first_row);
                while let Some(start) = starts.get_mut(row - first_row) {
                    let run = index.run_at(row).1;
                    (*start, row) = (row == run.start, run.end);
                }
                starts
            }
        }
    }

    /// The values of all rows.
    pub fn into_values(mut self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.rows).map(move |row| {
            if row == self.first_row + self.values.len() {
                self.next_block();
            }
            self.values[row - self.first_row]
        })
    }
}
