//! The longest strings common to several documents.
//!
//! A node has as many documents as leaves, less the pairs of leaves below it that follow each other within their
//! document. Each such pair is counted at its lowest common ancestor, and the counts are summed upwards (Hui).

use super::ties::Ties;
use crate::{Substring, SuffixTree};
use wee_csa::Symbol;

/// A node that has begun and not ended.
struct Open {
    start: usize,
    depth: usize,
    pairs: usize,
}

/// # What documents share
impl<S: Symbol> SuffixTree<S> {
    /// The longest strings that occur in at least `min_documents` documents. All that tie are returned, in sorted
    /// order, and none if no symbol occurs in that many. If `min_documents` is 0 or 1, they are the longest documents.
    ///
    /// Takes one scan, which [`maximal_repeats`](Self::maximal_repeats) describes, and at most O(log n) more time for
    /// each row. Beside the scan's space it holds two bits for each row, one word for each document, and three words
    /// for each level of the tree.
    pub fn longest_common_substrings(&self, min_documents: usize) -> impl Iterator<Item = Substring> {
        let mut ties = Ties::new(self.leaf_count());
        if min_documents <= 1 {
            self.offer_documents(&mut ties);
        } else if min_documents <= self.documents().count() {
            self.offer_common_nodes(min_documents, &mut ties);
        }
        ties.into_substrings()
    }

    fn offer_documents(&self, ties: &mut Ties) {
        self.for_each_row(|row, position, depth| {
            let len = self.documents().remaining(position);
            ties.offer(if depth == len { row.saturating_sub(1) } else { row }..row + 1, len);
        });
    }

    fn offer_common_nodes(&self, min_documents: usize, ties: &mut Ties) {
        let document_of = |position| self.documents().location(position).document;
        let (mut open, mut last_rows) = (Vec::<Open>::new(), vec![0; self.documents().count()]);
        let mut previous_position = 0;
        let mut visit = |row: usize, position, depth| {
            let previous_position = std::mem::replace(&mut previous_position, position);
            // Shallower nodes than the best so far are left out, and with them most rows.
            let depth = if depth < ties.min_len() { 0 } else { depth };
            let (mut start, mut pairs) = (row.saturating_sub(1), 0);
            if depth > 0 && open.is_empty() {
                last_rows[document_of(previous_position)] = start;
            }
            while let Some(node) = open.pop_if(|top| top.depth > depth) {
                (start, pairs) = (node.start, pairs + node.pairs);
                if row - start - pairs >= min_documents {
                    ties.offer(start..row, node.depth);
                }
            }
            match open.last_mut() {
                _ if depth == 0 => return,
                Some(top) if top.depth == depth => top.pairs += pairs,
                _ => open.push(Open { start, depth, pairs }),
            }
            let last_row = std::mem::replace(&mut last_rows[document_of(position)], row);
            if let Some(ancestor) = open.partition_point(|node| node.start <= last_row).checked_sub(1) {
                open[ancestor].pairs += 1;
            }
        };
        self.for_each_row(&mut visit);
        visit(self.leaf_count(), 0, 0);
    }
}
