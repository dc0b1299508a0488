//! Suffix filters (Kärkkäinen and Na), mirrored for a search that goes from right to left.
//!
//! Cut a pattern with K errors into K + 1 parts. Then some part has no error, it and the part before it have at most
//! one, those and the next at most two, and so on to the start. A *filter* is the search that assumes this of one
//! part. It reads many symbols before it must branch, and so visits little of the index.
//!
//! The first part is all that its filter has, so it is the longest.

use super::InexactPattern;

/// A search for the start of a pattern, up to the end of one part.
#[derive(Clone, Copy)]
pub struct Filter<'a> {
    pub pattern: &'a InexactPattern,
    /// The symbols of all parts but the first.
    span: usize,
    /// The parts that it leaves out.
    skipped: usize,
    /// The symbols that it reads.
    pub len: usize,
    pub errors: usize,
}

impl<'a> Filter<'a> {
    /// The search for all of `pattern`, with its errors anywhere.
    pub fn whole(pattern: &'a InexactPattern) -> Self {
        Self { pattern, span: 0, skipped: 0, len: pattern.len(), errors: pattern.errors() }
    }

    /// One for each part, of which all but the first have `span` symbols together.
    pub fn all(pattern: &'a InexactPattern, span: usize) -> impl Iterator<Item = Self> {
        let first = Self { span, ..Self::whole(pattern) };
        (0..=first.errors).map(move |skipped| {
            let len = if skipped == 0 { first.len } else { first.cut(skipped) };
            Self { skipped, len, errors: first.errors - skipped, ..first }
        })
    }

    /// Where the last `parts` parts start.
    fn cut(&self, parts: usize) -> usize {
        self.pattern.free_part().end - self.span * parts / self.pattern.errors()
    }

    /// For each number of errors so far: how many symbols must have been read before there can be another.
    pub fn staircase(&self) -> Vec<usize> {
        (1..=self.errors).map(|error| self.len - self.cut(self.skipped + error)).collect()
    }

    /// How many symbols have been read when the exact start begins.
    pub fn free_end(&self) -> usize {
        self.len.saturating_sub(self.pattern.free_part().start)
    }

    /// Whether `symbol` matches once `read` symbols have been read.
    #[inline(always)]
    pub fn matches(&self, read: usize, symbol: u32) -> bool {
        read < self.len && self.pattern.matches(self.len - 1 - read, symbol)
    }

    #[inline]
    pub fn only_symbol(&self, read: usize) -> Option<u32> {
        self.pattern.only_symbol(self.len.checked_sub(read + 1)?)
    }
}
