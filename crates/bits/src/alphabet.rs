//! Maps the symbols that occur to dense codes, in order.

use crate::storage::Buffer;
use crate::{Symbol, stored_fields};
use std::collections::HashMap;

/// Symbols below this are counted in a table, the others in a hash map.
const TABLE_LIMIT: usize = 1 << 20;
const ABSENT: u32 = u32::MAX;

/// The distinct symbols of a text. A symbol's code is the number of smaller ones.
#[derive(Clone, Debug)]
pub struct Alphabet {
    symbols: Buffer<u32>,
    /// The code of each value up to the greatest symbol; empty if the symbols are too sparse for that.
    codes: Buffer<u32>,
}

stored_fields!(Alphabet { symbols, codes });

impl Alphabet {
    /// The alphabet of `pieces` taken together, and how often each code occurs.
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

        let mut codes = Vec::new();
        if let Some(&max) = symbols.last().filter(|&&max| (max as usize) < 256 + 4 * symbols.len()) {
            codes.resize(max as usize + 1, ABSENT);
            (0..).zip(&symbols).for_each(|(code, &symbol)| codes[symbol as usize] = code);
        }
        (Self { symbols: symbols.into(), codes: codes.into() }, counts)
    }

    /// The symbols, in order.
    #[inline]
    pub fn symbols(&self) -> &[u32] {
        &self.symbols
    }

    /// The code of `symbol`, if it occurs.
    #[inline]
    pub fn code(&self, symbol: u32) -> Option<u32> {
        self.coder()(symbol)
    }

    /// [`code`](Self::code) for a loop, which can keep it in registers.
    #[inline]
    pub fn coder(&self) -> impl Fn(u32) -> Option<u32> + Copy {
        let (codes, symbols) = (&self.codes[..], &self.symbols[..]);
        move |symbol| match codes.get(symbol as usize) {
            Some(&code) => (code != ABSENT).then_some(code),
            None => symbols.binary_search(&symbol).ok().map(|code| code as u32),
        }
    }
}
