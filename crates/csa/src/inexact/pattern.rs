//! What is searched for, and what is found.

use crate::Anchor;
use std::ops::Range;
use wee_bits::{Error, Result, Symbol};

/// The band of an alignment, twice this and one, fits a word.
pub const MAX_EDITS: usize = 31;

/// A pattern that may match with errors, for [`find_inexact`](crate::CompressedSuffixArray::find_inexact). Setters take
/// O(1).
///
/// ```
/// use wee_csa::{CompressedSuffixArray, InexactPattern, Resources};
///
/// let index = CompressedSuffixArray::new("GATTACA GATCACA GATTACA")?;
/// let (primer, mut by_distance) = (InexactPattern::new(b"GATTACA").mismatches(1), [0; 2]);
/// index.find_inexact(&[primer], &Resources::new(), |found| by_distance[found.distance] += found.count())?;
/// assert_eq!(by_distance, [2, 1]);
/// # Ok::<(), wee_csa::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct InexactPattern {
    /// One for each position. They mean nothing if there are `sets`.
    pub(super) symbols: Vec<u32>,
    sets: Vec<Vec<u32>>,
    errors: usize,
    allows_edits: bool,
    exact_start: usize,
    exact_end: usize,
    pub(super) anchor: Option<Anchor>,
}

impl InexactPattern {
    /// These symbols, with no error allowed yet. Linear time and space.
    pub fn new<S: Symbol>(symbols: &[S]) -> Self {
        let symbols = symbols.iter().map(|&symbol| symbol.into()).collect();
        Self { symbols, sets: Vec::new(), errors: 0, allows_edits: false, exact_start: 0, exact_end: 0, anchor: None }
    }

    /// A set of symbols for each position, any of which matches there: the bases of an IUPAC code, or the cases of a
    /// letter. Linear time and space.
    pub fn from_sets<S: Symbol>(sets: impl IntoIterator<Item = impl AsRef<[S]>>) -> Self {
        let widened = sets.into_iter().map(|set| Vec::from_iter(set.as_ref().iter().map(|&symbol| symbol.into())));
        let sets: Vec<Vec<u32>> = widened.collect();
        let first = Self::new(&Vec::from_iter(sets.iter().map(|set| set.first().copied().unwrap_or(0))));
        if sets.iter().all(|set| set.len() == 1) { first } else { Self { sets, ..first } }
    }

    /// Allows up to `count` substitutions, and no other error. Every occurrence is found, once.
    pub fn mismatches(self, count: usize) -> Self {
        Self { errors: count, allows_edits: false, ..self }
    }

    /// Allows up to `count` substitutions, insertions and deletions; at most 31.
    ///
    /// Several overlapping stretches then match at one site, and one is picked:
    ///
    /// 1. Each start stands for its closest stretch, or for the longest of those.
    /// 2. Starts are taken by rising distance, and then from left to right.
    /// 3. A start is passed over if one that was taken lies within 2 · `count` symbols of it. For a short pattern that
    ///    reach is cut, so that it stays below the length of the shortest stretch that can match.
    ///
    /// So every stretch within `count` edits overlaps a match whose distance is no greater.
    pub fn edits(self, count: usize) -> Self {
        Self { errors: count, allows_edits: true, ..self }
    }

    /// Allows no error in the first `len` symbols of the pattern, and no insertion before or between them.
    pub fn exact_start(self, len: usize) -> Self {
        Self { exact_start: len.min(self.len()), ..self }
    }

    /// Allows no error in the last `len` symbols of the pattern, and no insertion between or after them.
    pub fn exact_end(self, len: usize) -> Self {
        Self { exact_end: len.min(self.len()), ..self }
    }

    /// Keeps only matches at an end of their document.
    pub fn anchor(self, anchor: impl Into<Option<Anchor>>) -> Self {
        Self { anchor: anchor.into(), ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        let name = if self.allows_edits { "edits" } else { "mismatches" };
        if self.errors >= self.len() && self.free_part().len() == self.len() {
            let cause = format!("with {}, a pattern of {} symbols would match everywhere", self.errors, self.len());
            Err(Error::parameter(name, cause))
        } else if self.slack() > MAX_EDITS {
            Err(Error::parameter(name, format!("{} is more than the limit of {MAX_EDITS}", self.errors)))
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    #[inline]
    pub(super) fn is_literal(&self) -> bool {
        self.sets.is_empty()
    }

    #[inline(always)]
    pub(super) fn matches(&self, offset: usize, symbol: u32) -> bool {
        if self.is_literal() { self.symbols[offset] == symbol } else { self.sets[offset].contains(&symbol) }
    }

    /// The symbol at `offset`, unless several match there.
    #[inline]
    pub(super) fn only_symbol(&self, offset: usize) -> Option<u32> {
        (self.is_literal() || self.sets[offset].len() == 1).then(|| self.symbols[offset])
    }

    /// The offsets that may be in error.
    #[inline]
    pub(super) fn free_part(&self) -> Range<usize> {
        self.exact_start..self.exact_start.max(self.len() - self.exact_end)
    }

    /// The most errors that a match can have.
    #[inline]
    pub(super) fn errors(&self) -> usize {
        let free = self.free_part().len();
        if self.allows_edits && free > 0 { self.errors } else { self.errors.min(free) }
    }

    /// How much longer or shorter than the pattern a match can be.
    #[inline]
    pub(super) fn slack(&self) -> usize {
        if self.allows_edits { self.errors() } else { 0 }
    }

    /// The length of the shortest stretch that can match.
    pub(super) fn min_len(&self) -> usize {
        self.len() - self.slack().min(self.free_part().len())
    }

    pub(super) fn starts_document(&self) -> bool {
        matches!(self.anchor, Some(Anchor::Start | Anchor::Both))
    }

    pub(super) fn ends_document(&self) -> bool {
        matches!(self.anchor, Some(Anchor::End | Anchor::Both))
    }
}

/// Occurrences of one string that matches an [`InexactPattern`], which has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InexactMatch {
    /// The index of the pattern among those that were searched for.
    pub pattern: usize,
    /// Where the string occurs. Other matches may have more occurrences of it.
    pub place: InexactPlace,
    /// The number of its symbols.
    pub len: usize,
    /// Its mismatches or edits.
    pub distance: usize,
}

impl InexactMatch {
    /// The number of occurrences that it stands for. O(1).
    pub fn count(&self) -> usize {
        match &self.place {
            InexactPlace::Rows(rows) => rows.len(),
            InexactPlace::Position(_) => 1,
        }
    }
}

/// Where a search has found a string.
///
/// ```
/// use wee_csa::{CompressedSuffixArray, InexactPattern, InexactPlace, Resources, SuffixArray};
///
/// let (index, mut starts) = (CompressedSuffixArray::new("a colour, a color")?, Vec::new());
/// index.find_inexact(&[InexactPattern::new(b"color").edits(1)], &Resources::new(), |found| match found.place {
///     InexactPlace::Rows(rows) => starts.extend(index.positions(rows)),
///     InexactPlace::Position(position) => starts.push(position),
/// })?;
/// starts.sort();
/// assert_eq!(starts, [2, 12]);
/// # Ok::<(), wee_csa::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InexactPlace {
    /// At the start of the suffix of each of these rows.
    Rows(Range<usize>),
    /// At this position.
    Position(usize),
}
