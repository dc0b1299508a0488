//! Sorting with the whole suffix array in memory.

use crate::rows::{BLOCK_ROWS, RowSource};
use crate::{Resources, Text};
use wee_bits::internal::Alphabet;
use wee_bits::{Result, Symbol};

/// The positions of all rows.
pub enum Sorted {
    Narrow(Vec<u32>),
    Wide(Vec<u64>),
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

impl<P> Draining<P> {
    fn new(mut positions: Vec<P>) -> Self {
        positions.reverse();
        Self { rows: positions.len(), left: 0, last_pass: false, reversed: positions }
    }
}

impl<P: Copy + Into<u64> + Send> RowSource for Draining<P> {
    fn rows(&self) -> usize {
        self.rows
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

/// Sorts the suffixes of `text`.
pub fn sort_in_memory<S: Symbol>(text: &Text<'_, S>, resources: &Resources) -> Result<Sorted> {
    super::check_length(text)?;
    let rows = text.documents().position_count();
    resources.checkpoint("sorting suffixes", 0, rows)?;
    let sorted = sorter::sort(text)?;
    resources.checkpoint("sorting suffixes", rows, rows)?;
    Ok(sorted)
}

/// The text as dense ranks in which each terminator is a symbol of its own, and a bound on those ranks.
fn ranks<S: Symbol>(text: &Text<'_, S>) -> (impl Iterator<Item = usize>, usize) {
    let documents = text.documents().count();
    let (alphabet, counts) = Alphabet::count(std::iter::once(text.slots()));
    let alphabet = std::rc::Rc::new(alphabet);
    let ranks = (0..documents).flat_map(move |document| {
        let alphabet = alphabet.clone();
        let symbols = text.document(document).iter().filter_map(move |&symbol| alphabet.code(symbol.into()));
        symbols.map(move |code| documents + code as usize).chain([document])
    });
    (ranks, documents + counts.len())
}

#[cfg(feature = "libsais")]
mod sorter {
    use super::{Result, Sorted, Symbol, Text, ranks};
    use libsais::SuffixArrayConstruction as Sais;
    use wee_bits::internal::Symbols;

    /// Defines a sort into one width of positions.
    macro_rules! sort_into {
        ($name:ident, $signed:ty, $unsigned:ty) => {
            fn $name<S: Symbol>(text: &Text<'_, S>) -> Result<Vec<$unsigned>> {
                let mut positions = vec![0; text.documents().position_count()];
                let rows: &mut [$signed] = bytemuck::cast_slice_mut(&mut positions);
                rows[0] = text.slots().len() as $signed;
                let is_plain = text.documents().count() == 1 && !text.slots().is_empty();
                let outcome = match S::erase(text.slots()) {
                    Symbols::U8(bytes) if is_plain => {
                        Sais::for_text(bytes).in_borrowed_buffer(&mut rows[1..]).single_threaded().run().err()
                    }
                    Symbols::U16(units) if is_plain => {
                        Sais::for_text(units).in_borrowed_buffer(&mut rows[1..]).single_threaded().run().err()
                    }
                    _ => {
                        let mut dense: Vec<$signed> = Vec::with_capacity(rows.len());
                        dense.extend(ranks(text).0.map(|rank| rank as $signed));
                        Sais::for_text_mut(&mut dense).in_borrowed_buffer(rows).single_threaded().run().err()
                    }
                };
                outcome.map_or(Ok(positions), |error| {
                    Err(std::io::Error::other(format!("libsais failed: {error:?}")).into())
                })
            }
        };
    }

    sort_into!(sort_narrow, i32, u32);
    sort_into!(sort_wide, i64, u64);

    pub fn sort<S: Symbol>(text: &Text<'_, S>) -> Result<Sorted> {
        if text.documents().position_count() < i32::MAX as usize {
            sort_narrow(text).map(Sorted::Narrow)
        } else {
            sort_wide(text).map(Sorted::Wide)
        }
    }
}

#[cfg(not(feature = "libsais"))]
mod sorter {
    use super::{Result, Sorted, Symbol, Text, ranks};
    use wee_bits::Error;

    /// `suffix` sorts strings only, so each rank is spelled in a fixed number of ASCII digits.
    pub fn sort<S: Symbol>(text: &Text<'_, S>) -> Result<Sorted> {
        let (ranks, bound) = ranks(text);
        let digits = wee_bits::internal::bit_width(bound).div_ceil(7);
        let (len, max) = (text.documents().position_count(), (u32::MAX as usize - 1) / digits);
        if len > max {
            return Err(Error::TooLong { len, max });
        }
        let spell = |rank: usize| (0..digits).rev().map(move |digit| char::from((rank >> (7 * digit)) as u8 & 127));
        let table = suffix::SuffixTable::new(ranks.flat_map(spell).collect::<String>());
        let mut positions = table.into_parts().1.into_owned();
        positions.retain(|&offset| offset as usize % digits == 0);
        positions.iter_mut().for_each(|offset| *offset /= digits as u32);
        positions.shrink_to_fit();
        Ok(Sorted::Narrow(positions))
    }
}
