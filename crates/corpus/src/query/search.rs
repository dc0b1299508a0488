//! How patterns match.

use super::strands::Strands;
use wee_cst::Anchor;

/// Which occurrences of a pattern are meant: by default all exact ones, on the strand that was indexed. Setters take
/// O(1), and the query checks that they fit together.
///
/// ```
/// use wee_corpus::{Index, Search, Strand, Strands};
///
/// let index = Index::new(wee_cst::SuffixTree::new("ACGTACGTACGATTACA")?)?;
/// let hit = index.locate(b"TGTAATC", Search::new().strands(Strands::Both))?.next().unwrap();
/// assert_eq!((hit.span.start, hit.span.end, hit.strand), (10, 17, Strand::Reverse));
/// assert_eq!(index.count_batch(&["ACGT", "ACA"], Search::new().anchor(wee_cst::Anchor::Start))?, [1, 0]);
/// assert_eq!(index.count_batch(&["ACGW", "CCGT"], Search::new().iupac(true).mismatches(1))?, [3, 2]);
/// assert_eq!(index.count_batch(&["GA?T+AC"], Search::new().regex(true))?, [3]);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Search {
    pub(super) strands: Strands,
    pub(super) anchor: Option<Anchor>,
    pub(super) limit: Option<usize>,
    pub(super) seed: Option<u64>,
    pub(super) errors: usize,
    pub(super) allows_edits: bool,
    pub(super) exact_start: usize,
    pub(super) exact_end: usize,
    pub(super) iupac: bool,
    pub(super) ignores_case: bool,
    pub(super) masks_n: bool,
    pub(super) is_regex: bool,
}

impl Search {
    /// All occurrences of the pattern as it is written.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the strands to search.
    pub fn strands(self, strands: Strands) -> Self {
        Self { strands, ..self }
    }

    /// Keeps only occurrences at an end of their document. On either strand, these are its ends as it was indexed.
    pub fn anchor(self, anchor: impl Into<Option<Anchor>>) -> Self {
        Self { anchor: anchor.into(), ..self }
    }

    /// Locates at most this many occurrences. If there are more, any are picked. Counts ignore it.
    pub fn limit(self, limit: impl Into<Option<usize>>) -> Self {
        Self { limit: limit.into(), seed: None, ..self }
    }

    /// Locates a uniform sample of `len` occurrences, or all if there are no more. The same `seed` gives the same
    /// sample of the same index. It replaces a [`limit`](Self::limit).
    pub fn sample(self, len: usize, seed: u64) -> Self {
        Self { limit: Some(len), seed: Some(seed), ..self }
    }

    /// Allows up to `count` substituted symbols. It replaces [`edits`](Self::edits).
    pub fn mismatches(self, count: usize) -> Self {
        Self { errors: count, allows_edits: false, ..self }
    }

    /// Allows up to `count` substituted, inserted or deleted symbols; at most 31. Of the stretches that overlap at one
    /// site, [one is picked](wee_cst::InexactPattern::edits) on each strand. It replaces [`mismatches`](Self::mismatches).
    pub fn edits(self, count: usize) -> Self {
        Self { errors: count, allows_edits: true, ..self }
    }

    /// Allows no error in the first `len` symbols of the pattern as it is written, on either strand.
    pub fn exact_start(self, len: usize) -> Self {
        Self { exact_start: len, ..self }
    }

    /// Allows no error in the last `len` symbols of the pattern as it is written, as for a PAM or a primer's 3′ end.
    pub fn exact_end(self, len: usize) -> Self {
        Self { exact_end: len, ..self }
    }

    /// Lets the IUPAC codes of the pattern stand for their bases. A code in the text, such as `N`, is a mismatch.
    pub fn iupac(self, iupac: bool) -> Self {
        Self { iupac, ..self }
    }

    /// Lets a letter match those that Unicode's simple case folding makes equal to it, in UTF-8. Errors count bytes,
    /// so with errors a letter matches only its cases of the same length, and one whose cases differ in several bytes
    /// is refused.
    pub fn ignore_case(self, ignore: bool) -> Self {
        Self { ignores_case: ignore, ..self }
    }

    /// Lets an `N` of a pattern or query match nothing, not even an `N`.
    pub fn mask_n(self, mask: bool) -> Self {
        Self { masks_n: mask, ..self }
    }

    /// Takes each pattern for a regular expression, whose matches are those that the `regex` crate's `find_iter` gives
    /// in each document: leftmost, and not overlapping. On the other strand, they are those in the document's reverse
    /// complement. An anchor acts as `\A` or `\z` in the expression. In an index that ignores case or is
    /// normalized, the expression ignores case; give it as it is written.
    pub fn regex(self, regex: bool) -> Self {
        Self { is_regex: regex, ..self }
    }

    /// Whether a pattern matches only itself.
    pub(super) fn is_literal(&self) -> bool {
        self.errors == 0 && !(self.iupac || self.ignores_case || self.masks_n || self.is_regex)
    }

    pub(super) fn most_hits(&self) -> usize {
        self.limit.unwrap_or(usize::MAX)
    }
}
