//! Backward search, one symbol at a time.

use crate::fm::FmIndex;
use std::marker::PhantomData;
use std::ops::Range;
use wee_bits::Symbol;

/// A pattern that occurs in a [`CompressedSuffixArray`](crate::CompressedSuffixArray), grown to the left.
///
/// It is a few words and `Copy`, so a search with mismatches can branch freely.
///
/// ```
/// let index = wee_csa::CompressedSuffixArray::new("CACAACCAC")?;
/// let ac = index.cursor().prepend(b'C').and_then(|c| c.prepend(b'A')).unwrap();
/// assert_eq!((ac.rows(), ac.pattern_len()), (2..5, 2));
/// assert!(ac.prepend(b'G').is_none());
/// # Ok::<(), wee_csa::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a, S = u8> {
    index: &'a FmIndex,
    start: usize,
    end: usize,
    pattern_len: usize,
    symbol: PhantomData<S>,
}

impl<'a, S: Symbol> Cursor<'a, S> {
    pub(crate) fn new(index: &'a FmIndex) -> Self {
        Self { index, start: 0, end: index.rows(), pattern_len: 0, symbol: PhantomData }
    }

    /// The cursor of the pattern with `symbol` in front, or `None` if that does not occur. Takes one step of backward
    /// search.
    #[must_use]
    pub fn prepend(self, symbol: S) -> Option<Self> {
        let Range { start, end } = self.index.prepend(symbol.into(), self.rows())?;
        Some(Self { start, end, pattern_len: self.pattern_len + 1, ..self })
    }

    /// The rows whose suffixes start with the pattern. O(1).
    pub fn rows(self) -> Range<usize> {
        self.start..self.end
    }

    /// How often the pattern occurs. O(1).
    pub fn count(self) -> usize {
        self.end - self.start
    }

    /// The number of symbols in the pattern. O(1).
    pub fn pattern_len(self) -> usize {
        self.pattern_len
    }
}
