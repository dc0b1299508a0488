//! Matches at the ends of documents.

/// Where in its document a match must lie, as `^` and `$` say in a regular expression.
///
/// ```
/// use wee_csa::{Anchor, Collection, CompressedSuffixArray};
///
/// let lines = CompressedSuffixArray::new(Collection::from_iter([("", "ab"), ("", "cab")]))?;
/// assert_eq!([Anchor::Start, Anchor::End, Anchor::Both].map(|anchor| lines.count_anchored(b"ab", anchor)), [1, 2, 1]);
/// assert!(lines.locate_anchored(b"ab", Anchor::End).eq([0, 4]));
/// # Ok::<(), wee_csa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    /// The document starts with it.
    Start,
    /// The document ends with it.
    End,
    /// It is the whole document.
    Both,
}
