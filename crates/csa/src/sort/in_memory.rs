//! Sorting with the whole suffix array in memory.

use super::pages::MIN_TASK;
use crate::Text;
use crate::rows::{BLOCK_ROWS, RowSource};
use crate::tasks;
use wee_bits::internal::Alphabet;
use wee_bits::{Result, Symbol};

/// The positions of all rows.
pub enum Sorted {
    Narrow(Vec<u32>),
    #[cfg_attr(not(feature = "libsais"), allow(dead_code))]
    Wide(Vec<u64>),
}

/// The bytes of a suffix array in memory.
pub fn array_bytes(rows: usize) -> usize {
    rows * if rows < i32::MAX as usize { 4 } else { 8 }
}

impl Sorted {
    pub fn into_source(self) -> Box<dyn RowSource> {
        match self {
            Self::Narrow(positions) => Box::new(Draining::new(positions)),
            Self::Wide(positions) => Box::new(Draining::new(positions)),
        }
    }
}

/// Keeps the positions in reverse, so that the last pass can give memory back as the index takes it.
struct Draining<P> {
    reversed: Vec<P>,
    rows: usize,
    left: usize,
    last_pass: bool,
}

impl<P: Send> Draining<P> {
    fn new(mut positions: Vec<P>) -> Self {
        let middle = positions.len() / 2;
        let (front, back) = positions.split_at_mut(middle);
        tasks::for_each(front.chunks_mut(MIN_TASK).zip(back.rchunks_mut(MIN_TASK)), |(front, back)| {
            front.iter_mut().zip(back.iter_mut().rev()).for_each(|(a, b)| std::mem::swap(a, b));
        });
        Self { rows: positions.len(), left: 0, last_pass: false, reversed: positions }
    }
}

impl<P: Copy + Into<u64> + Send> RowSource for Draining<P> {
    fn rows(&self) -> usize {
        self.rows
    }

    fn held_bytes(&self) -> usize {
        size_of_val(&self.reversed[..])
    }

    fn rewind(&mut self, last_pass: bool) -> Result<()> {
        (self.left, self.last_pass) = (self.rows, last_pass);
        Ok(())
    }

    fn next_block(&mut self, block: &mut Vec<usize>) -> Result<()> {
        let rest = self.left.saturating_sub(BLOCK_ROWS);
        block.clear();
        block.extend(self.reversed[rest..self.left].iter().rev().map(|&position| position.into() as usize));
        self.left = rest;
        if self.last_pass && (rest == 0 || self.reversed.len() - rest > self.rows / 16) {
            self.reversed.truncate(rest);
            self.reversed.shrink_to_fit();
        }
        Ok(())
    }
}

/// The text as dense ranks in which each terminator is a symbol of its own, below all others.
pub fn ranks<S: Symbol>(text: &Text<'_, S>, alphabet: &Alphabet) -> impl Iterator<Item = usize> {
    let documents = text.documents().count();
    (0..documents).flat_map(move |document| {
        let codes = text.document(document).iter().filter_map(|&symbol| alphabet.index_of(symbol.into()));
        codes.map(move |code| documents + code as usize).chain([document])
    })
}
