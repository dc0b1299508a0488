//! The symbols on paths and edges, and in the text.

use crate::{Node, SuffixTree, labels};
use std::ops::Range;
use wee_csa::{SuffixArray, Symbol};

/// # Labels and the text
impl<S: Symbol> SuffixTree<S> {
    /// The code `offset` positions into the suffix of `row`, which is at least that long.
    pub(crate) fn code_at(&self, row: usize, offset: usize) -> u32 {
        let mut rows = [row];
        self.index().advance(&mut rows, offset);
        self.index().first_code(rows[0])
    }

    /// The string depth without a terminator.
    fn label_len(&self, node: Node) -> usize {
        self.string_depth(node) - usize::from(node.is_leaf())
    }

    /// The symbols at `offsets` in the suffix of `row`.
    pub(crate) fn spell(&self, row: usize, offsets: Range<usize>) -> Vec<S> {
        let index = self.index();
        if offsets.end <= labels::short_len(index) {
            let codes = index.prefix(row, offsets.end).into_iter().skip(offsets.start);
            return codes.filter_map(|code| index.symbol(code)).collect();
        }
        let position = index.position(row);
        self.extract(position + offsets.start..position + offsets.end)
    }

    /// The symbol at `offset` in the label of `node`, or `None` if the label is shorter.
    ///
    /// Takes one [`string_depth`](Self::string_depth) and at most two lookups.
    pub fn letter(&self, node: Node, offset: usize) -> Option<S> {
        (offset < self.label_len(node)).then(|| self.index().symbol(self.code_at(node.start, offset)))?
    }

    /// The label of `node`: the symbols on the path from the root to it, without a terminator.
    ///
    /// Takes one [`string_depth`](Self::string_depth), two lookups, and one step for each symbol.
    pub fn path_label(&self, node: Node) -> Vec<S> {
        self.spell(node.start, 0..self.label_len(node))
    }

    /// The symbols on the edge from the parent of `node` to it, without a terminator. Empty for the root.
    ///
    /// Takes one [`string_depth`](Self::string_depth), one move, one LCP access, two lookups, and one step for each
    /// symbol.
    pub fn edge_label(&self, node: Node) -> Vec<S> {
        if node == self.root() {
            return Vec::new();
        }
        self.spell(node.start, self.with_forks(|forks| forks.depth(forks.deeper_edge(node)))..self.label_len(node))
    }

    /// The text at `positions`. Takes one lookup, and one batched step for each symbol.
    ///
    /// # Panics
    /// If `positions` is out of bounds or holds a terminator.
    pub fn extract(&self, positions: Range<usize>) -> Vec<S> {
        self.suffix_array.extract(positions)
    }

    /// The symbols of a document, at the cost of [`extract`](Self::extract).
    ///
    /// # Panics
    /// If there is no such document.
    pub fn extract_document(&self, document: usize) -> Vec<S> {
        self.extract(self.documents().range(document))
    }
}
