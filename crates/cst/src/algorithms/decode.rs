//! Long stretches of the text, whatever documents they run through.

use crate::SuffixTree;
use std::ops::Range;
use wee_csa::Symbol;

/// # Decoding much text
impl<S: Symbol> SuffixTree<S> {
    /// The text at `positions`, which may run through several documents. Each terminator among them comes out as zero.
    /// For many short documents, this is much faster than extracting each.
    ///
    /// Takes one batched step for each position, in the caller's rayon pool. For half the text or more, it may first
    /// unpack the BWT into three bytes a symbol, up to 1.6 GB, which makes the steps several times as fast.
    ///
    /// ```
    /// let tree = wee_cst::SuffixTree::new(wee_cst::Collection::from_iter([("a", "pq"), ("b", "rs")]))?;
    /// assert_eq!(tree.par_extract(1..6), b"q\0rs\0");
    /// # Ok::<(), wee_cst::Error>(())
    /// ```
    ///
    /// # Panics
    /// If `positions` is not within `0..leaf_count()`.
    pub fn par_extract(&self, positions: Range<usize>) -> Vec<S> {
        let (Range { start, end }, len) = (positions, self.leaf_count());
        assert!(start <= end && end <= len, "range {start}..{end} out of bounds for length {len}");
        let mut symbols = vec![S::default(); end - start];
        // No walk reaches the last position, which is a terminator.
        self.index().par_extract(start, &mut symbols[..end.min(len - 1).saturating_sub(start)]);
        symbols
    }
}
