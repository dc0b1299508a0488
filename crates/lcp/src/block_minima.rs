//! The least LCP value of each block of rows.

use wee_bits::internal::{MinTree, MinTreeBuilder};
use wee_bits::stored;

/// The least LCP value of each block of rows.
///
/// The common prefix of two rows is the least value between them, so for rows that lie far apart these minima mostly
/// give it at once. That also shortens a comparison by Ψ, whose two rows move further apart as it goes on.
#[derive(Clone, Debug)]
pub struct BlockMinima {
    /// A block has 2^this rows.
    pub block_bits: usize,
    /// By block.
    pub minima: MinTree,
}

stored!(BlockMinima { block_bits, minima } if |blocks| blocks.block_bits <= 16);

impl BlockMinima {
    /// The common prefix of the suffixes of two rows, if the minima alone tell it.
    #[inline]
    pub fn common_prefix(&self, [first, last]: [usize; 2]) -> Option<usize> {
        let whole = (first >> self.block_bits) + 1..(last + 1) >> self.block_bits;
        if whole.is_empty() {
            return None;
        }
        let min = self.minima.min(whole);
        [first + 1, last].iter().all(|row| self.minima.get(row >> self.block_bits) >= min).then_some(min)
    }
}

/// Takes the LCP values in order.
pub struct BlockMinimaBuilder {
    block_bits: usize,
    rows: usize,
    next_row: usize,
    min: usize,
    minima: MinTreeBuilder,
}

impl BlockMinimaBuilder {
    /// For blocks of 2^`block_bits` rows, at most 128.
    pub fn new(rows: usize, block_bits: usize) -> Self {
        let minima = MinTreeBuilder::new(rows.div_ceil(1 << block_bits));
        Self { block_bits, rows, next_row: 0, min: usize::MAX, minima }
    }

    /// Appends values.
    pub fn push(&mut self, mut values: &[usize]) {
        while !values.is_empty() {
            let (end, taken) =
                (self.rows.min(((self.next_row >> self.block_bits) + 1) << self.block_bits), self.next_row);
            let (within, rest) = values.split_at(values.len().min(end - taken));
            (self.min, self.next_row, values) =
                (within.iter().fold(self.min, |a, &b| a.min(b)), taken + within.len(), rest);
            if self.next_row == end {
                self.minima.push(std::mem::replace(&mut self.min, usize::MAX));
            }
        }
    }

    /// The bytes that it holds.
    pub fn held_bytes(&self) -> usize {
        self.minima.held_bytes()
    }

    /// The minima.
    pub fn finish(self) -> BlockMinima {
        BlockMinima { block_bits: self.block_bits, minima: self.minima.finish() }
    }
}
