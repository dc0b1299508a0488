//! What a backward step gives for one of the codes in a range.

use std::ops::Range;

/// A code that occurs in a range of positions, and the places of those occurrences.
#[derive(Clone, Copy, Debug)]
pub struct Extension {
    /// The index of the range in its batch.
    pub query: u32,
    /// The code.
    pub code: u32,
    /// The first place.
    pub start: usize,
    /// The end of the places.
    pub end: usize,
}

impl Extension {
    #[inline(always)]
    pub(super) fn new(query: u32, code: u32, Range { start, end }: Range<usize>) -> Self {
        Self { query, code, start, end }
    }

    /// The places.
    #[inline(always)]
    pub fn places(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// The places of each extension, as the ranges of the next level.
pub(super) fn places_of(extensions: &[Extension]) -> Vec<Range<usize>> {
    extensions.iter().map(Extension::places).collect()
}
