//! Repeats of the whole text, each kind from one scan of the rows.

use super::ties::Ties;
use crate::{Node, Substring, SuffixTree};
use std::ops::Range;
use wee_bits::bitvec::vec::BitVec;
use wee_csa::Symbol;

/// # Repeats
impl<S: Symbol> SuffixTree<S> {
    /// One scan: hands `visit` each row, its position and its LCP value.
    #[inline]
    pub(super) fn for_each_row(&self, mut visit: impl FnMut(usize, usize, usize)) {
        let mut scan = self.scan();
        while scan.next_block() {
            for ((row, &position), &depth) in (scan.first_row..).zip(&scan.positions).zip(&scan.values) {
                visit(row, position, depth);
            }
        }
    }

    /// The maximal repeats of at least `min_len` symbols: the strings that occur twice or more, and that lose an
    /// occurrence if lengthened at either end. They come in the post-order of their nodes. A `min_len` of 0 counts as
    /// 1.
    ///
    /// Takes one *scan* as the iterator advances, and two words of space for each level of the tree.
    ///
    /// A scan reads the position and the LCP value of every row in order, which takes O(n) batched steps in the
    /// caller's rayon pool. It holds the decoded text, and 4 bytes for each of a window of rows. The window has up to
    /// 2^26 rows (256 MB), or an eighth of all rows if that is more. In `Repetitive`, it holds 2 MB and no text.
    pub fn maximal_repeats(&self, min_len: usize) -> impl Iterator<Item = Substring> {
        let mut forks = self.forks_with_left_changes(min_len.max(1)).chain([(0, false)]).enumerate().peekable();
        // The first row and the depth of each node that has begun and not ended.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let (mut start, mut last_change) = (0, 0);
        std::iter::from_fn(move || {
            loop {
                let &(row, (depth, changes)) = forks.peek()?;
                while let Some((first_row, len)) = open.pop_if(|top| top.1 > depth) {
                    start = first_row;
                    if last_change > start {
                        return Some(Substring { node: Node::new(start..row), len });
                    }
                }
                if depth > open.last().map_or(0, |top| top.1) {
                    open.push((start, depth));
                }
                (start, last_change) = (row, if changes { row } else { last_change });
                forks.next();
            }
        })
    }

    /// For each row: its LCP value, and whether its suffix and the one before differ to the left. Values below
    /// `min_len` come as zero.
    fn forks_with_left_changes(&self, min_len: usize) -> impl Iterator<Item = (usize, bool)> {
        let mut scan = self.scan();
        let blocks = std::iter::from_fn(move || {
            let changes = scan.next_block().then(|| scan.run_starts(min_len))?;
            Some(Vec::from_iter(scan.values.iter().map(|&depth| if depth < min_len { 0 } else { depth }).zip(changes)))
        });
        blocks.flatten()
    }

    /// The longest strings that occur twice or more, overlaps allowed. All that tie are returned, in sorted order, and
    /// none if no symbol repeats.
    ///
    /// Takes one scan, which [`maximal_repeats`](Self::maximal_repeats) describes, and two more bits for each row.
    pub fn longest_repeats(&self) -> impl Iterator<Item = Substring> {
        let mut ties = Ties::new(self.leaf_count());
        let mut offer = |row: usize, depth| ties.offer(row.saturating_sub(1)..row + 1, depth);
        match self.lcp.direct() {
            Some(depths) => (0..self.leaf_count()).for_each(|row| offer(row, depths.get(row))),
            None => self.for_each_row(|row, _, depth| offer(row, depth)),
        }
        ties.into_substrings()
    }

    /// The parts of the text that are covered by repeats: strings of at least `min_len` symbols that occur twice or
    /// more. They come as ranges of positions, in order. Ranges that overlap or touch are merged, and each lies in one
    /// document. In UTF-8, a range may begin or end inside a character. A `min_len` of 0 counts as 1.
    ///
    /// Takes one scan, which [`maximal_repeats`](Self::maximal_repeats) describes, and one more bit for each row.
    pub fn repeated_ranges(&self, min_len: usize) -> impl Iterator<Item = Range<usize>> {
        self.covered(min_len.max(1), false)
    }

    /// As [`repeated_ranges`](Self::repeated_ranges) and at the same cost, but without the first occurrence of each
    /// repeat. Cutting these ranges from the text removes the duplicates and keeps one copy. Where a later occurrence
    /// overlaps the first, as in a run of one symbol, the overlap is in a range.
    pub fn repeated_ranges_after_first(&self, min_len: usize) -> impl Iterator<Item = Range<usize>> {
        self.covered(min_len.max(1), true)
    }

    fn covered(&self, len: usize, spares_first: bool) -> impl Iterator<Item = Range<usize>> {
        // A longer repeat is covered by the repeats of exactly `len` symbols in it.
        let mut starts: BitVec = BitVec::repeat(false, self.leaf_count());
        let mut first = 0;
        self.for_each_row(|_, position, depth| {
            if depth < len {
                return first = position;
            }
            starts.set(first.max(position), true);
            first = first.min(position);
            if !spares_first {
                starts.set(first, true);
            }
        });
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end + starts.get(end..)?.first_one()?;
            end = start + len;
            while let Some(last) = starts.get(end - len + 1..=end)?.last_one() {
                end += last + 1;
            }
            Some(start..end)
        })
    }
}
