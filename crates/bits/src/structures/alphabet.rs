//! Numbers the symbols that occur, in order and without gaps.

use crate::storage::Buffer;
use crate::{Symbol, stored};
use std::collections::HashMap;

/// Symbols below this are counted in a table, the others in a hash map.
const TABLE_LIMIT: usize = 1 << 20;
const ABSENT: u32 = u32::MAX;

/// The distinct symbols of a text. A symbol's index is the number of smaller ones.
#[derive(Clone, Debug)]
pub struct Alphabet {
    symbols: Buffer<u32>,
    /// The index of each value up to the greatest symbol; empty if the symbols are too sparse for that.
    indices: Buffer<u32>,
}

stored!(Alphabet { symbols, indices });

impl Alphabet {
    /// The alphabet of `pieces` taken together, and how often each of its symbols occurs.
    pub fn count<'a, S: Symbol>(pieces: impl Iterator<Item = &'a [S]>) -> (Self, Vec<usize>) {
        let (mut small, mut large) = (vec![0; 256], HashMap::new());
        for &symbol in pieces.flatten() {
            let value: u32 = symbol.into();
            if let Some(count) = small.get_mut(value as usize) {
                *count += 1;
            } else if (value as usize) < TABLE_LIMIT {
                small.resize(value as usize + 1, 0);
                small[value as usize] = 1;
            } else {
                *large.entry(value).or_insert(0) += 1;
            }
        }
        let mut present: Vec<(u32, usize)> = (0..).zip(small).filter(|&(_, count)| count > 0).chain(large).collect();
        present.sort_unstable();
        let (symbols, counts): (Vec<u32>, Vec<usize>) = present.into_iter().unzip();

        (Self::from_sorted(symbols), counts)
    }

    /// The alphabet of these distinct symbols, which are in order.
    pub fn from_sorted(symbols: Vec<u32>) -> Self {
        let mut indices = Vec::new();
        if let Some(&max) = symbols.last().filter(|&&max| (max as usize) < 256 + 4 * symbols.len()) {
            indices.resize(max as usize + 1, ABSENT);
            (0..).zip(&symbols).for_each(|(index, &symbol)| indices[symbol as usize] = index);
        }
        Self { symbols: symbols.into(), indices: indices.into() }
    }

    /// The symbols, in order.
    #[inline]
    pub fn symbols(&self) -> &[u32] {
        &self.symbols
    }

    /// The index of `symbol`, if it occurs.
    #[inline]
    pub fn index_of(&self, symbol: u32) -> Option<u32> {
        self.indexer()(symbol)
    }

    /// [`index_of`](Self::index_of) for a loop, which can keep it in registers.
    #[inline]
    pub fn indexer(&self) -> impl Fn(u32) -> Option<u32> + Copy {
        let (indices, symbols) = (&self.indices[..], &self.symbols[..]);
        move |symbol| match indices.get(symbol as usize) {
            Some(&index) => (index != ABSENT).then_some(index),
            None => symbols.binary_search(&symbol).ok().map(|index| index as u32),
        }
    }
}
