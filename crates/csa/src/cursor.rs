//! Backward search, one symbol at a time.

use crate::fm::FmIndex;
use crate::walk::{Automaton, Branch, Walker};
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
    #[doc(hidden)]
    pub fn new(index: &'a FmIndex) -> Self {
        Self { index, start: 0, end: index.rows(), pattern_len: 0, symbol: PhantomData }
    }

    /// The cursor of the pattern with `symbol` in front, or `None` if that does not occur. Takes one step of backward
    /// search.
    #[must_use]
    pub fn prepend(self, symbol: S) -> Option<Self> {
        Some(self.longer(1, self.index.prepend(symbol.into(), self.rows())?))
    }

    /// Every symbol that precedes the pattern, in order, with the cursor of the longer pattern.
    ///
    /// It reads the cache lines of about one step for each level of the BWT that it visits, and works a little for
    /// each symbol that it finds.
    ///
    /// ```
    /// let index = wee_csa::CompressedSuffixArray::new("abracadabra")?;
    /// let before = index.cursor().prepend(b'a').unwrap().extensions();
    /// assert!(before.iter().map(|(symbol, longer)| (*symbol, longer.count())).eq([(b'c', 1), (b'd', 1), (b'r', 2)]));
    /// # Ok::<(), wee_csa::Error>(())
    /// ```
    pub fn extensions(self) -> Vec<(S, Self)> {
        let mut found = Vec::new();
        self.index.extensions(&[self.rows()], &mut found);
        found.sort_unstable_by_key(|it| it.code);
        found.iter().filter_map(|it| Some((self.index.symbol(it.code)?, self.longer(1, it.places())))).collect()
    }

    /// Every distinct string of the text that `automaton` matches and that this cursor's pattern follows, in any order.
    /// Each comes as the cursor of both together, with the automaton's state. [`Automaton`] has an example.
    ///
    /// It takes a batched step for each distinct string that the automaton reads without giving up, however often that
    /// occurs. It holds a few hundred open branches for each symbol of the longest.
    pub fn walk<A: Automaton<S>>(self, automaton: &'a A) -> impl Iterator<Item = (Self, A::State)> {
        let (mut walker, mut found) = (Walker::new(self.index, std::slice::from_ref(automaton)), Vec::new());
        let mut root = Some(self.rows());
        std::iter::from_fn(move || {
            while found.is_empty() {
                let visit = |branch: &Branch<A::State>| {
                    if automaton.is_match(&branch.state) {
                        found.push((self.longer(branch.len, branch.rows()), branch.state.clone()));
                    }
                    true
                };
                match root.take() {
                    Some(rows) => walker.start(0, rows, visit),
                    None => walker.advance(visit).then_some(())?,
                }
            }
            found.pop()
        })
    }

    fn longer(self, by: usize, Range { start, end }: Range<usize>) -> Self {
        Self { start, end, pattern_len: self.pattern_len + by, ..self }
    }

    /// The symbols of the pattern. Takes one step for each.
    pub fn pattern(self) -> Vec<S> {
        self.index.prefix(self.start, self.pattern_len).into_iter().filter_map(|code| self.index.symbol(code)).collect()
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
