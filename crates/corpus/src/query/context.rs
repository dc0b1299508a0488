//! The text around a place.

use crate::index::{Index, Span};
use crate::text::utf8::{REACH, character_around};
use wee_cst::Symbol;

impl<S: Symbol> Index<S> {
    /// `span` with up to `margin` symbols on either side, and the symbols of that. It stays in the document and splits
    /// no UTF-8 character: one that `span` touches is taken whole, and one that the margin would cut is left out.
    ///
    /// A lookup, and a step for each symbol.
    ///
    /// ```
    /// use wee_corpus::{Index, Span};
    ///
    /// let index = Index::new(wee_cst::SuffixTree::new("café au lait")?)?;
    /// let (around, text) = index.context(Span { document: 0, start: 6, end: 8 }, 2);
    /// assert_eq!((around.start, &text[..]), (5, &b" au l"[..]));
    /// # Ok::<(), wee_corpus::Error>(())
    /// ```
    ///
    /// # Panics
    /// If there is no such document, or the span does not lie in it.
    pub fn context(&self, span: Span, margin: usize) -> (Span, Vec<S>) {
        let len = self.document_len(span.document);
        assert!(span.start <= span.end && span.end <= len, "{span:?} is out of bounds for length {len}");
        let (start, end) = (span.start.saturating_sub(margin), len.min(span.end.saturating_add(margin)));
        let read = Span { start: start.saturating_sub(REACH), end: len.min(end + REACH), ..span };
        let mut symbols = self.extract(read);
        let around = |offset: usize| character_around(&symbols, offset - read.start);
        let (start, end) =
            (around(start).end.min(around(span.start).start), around(end).start.max(around(span.end).end));
        symbols.truncate(end);
        symbols.drain(..start);
        (Span { start: read.start + start, end: read.start + end, ..span }, symbols)
    }
}
