//! The longest strings common to several documents.

use super::ties::Ties;
use crate::bottom_up::{BottomUp, Subtree};
use crate::{Substring, SuffixTree};
use wee_csa::Symbol;

/// # What documents share
impl<S: Symbol> SuffixTree<S> {
    /// The longest strings that occur in at least `min_documents` documents. All that tie are returned, in sorted
    /// order, and none if no symbol occurs in that many. If `min_documents` is 0 or 1, they are the longest documents.
    ///
    /// Takes one scan, which [`maximal_repeats`](Self::maximal_repeats) describes, and at most O(log n) more time for
    /// each row. Beside the scan's space it holds two bits for each row, one word for each document, and four words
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
        let (mut nodes, mut last_rows) = (BottomUp::new(), vec![0; self.documents().count()]);
        let offer = |ties: &mut Ties, node: &Subtree<1>, end| {
            if node.sums[0] >= min_documents as isize {
                ties.offer(node.start..end, node.depth);
            }
        };
        let mut previous = (0, 0);
        self.for_each_row(|row, position, depth| {
            // Shallower nodes than the best so far are left out, and with them most rows.
            let depth = if depth < ties.min_len() { 0 } else { depth };
            let (previous_position, previous_depth) = std::mem::replace(&mut previous, (position, depth));
            nodes.push(depth, [1], |node, end, _| offer(ties, node, end));
            if depth > 0 {
                if previous_depth == 0 {
                    last_rows[document_of(previous_position)] = row.saturating_sub(1);
                }
                nodes.common_ancestor(std::mem::replace(&mut last_rows[document_of(position)], row))[0] -= 1;
            }
        });
        nodes.finish(|node, end, _| offer(ties, node, end));
    }
}
