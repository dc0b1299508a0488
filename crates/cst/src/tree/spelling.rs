//! The symbols on paths and edges, and in the text.

use crate::{Node, SuffixTree, labels};
use std::ops::Range;
use wee_csa::{SuffixArray, Symbol};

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

    /// The symbol at `offset` in the label of `node`, if that is so long. A depth and two lookups at most.
    pub fn letter(&self, node: Node, offset: usize) -> Option<S> {
        (offset < self.label_len(node)).then(|| self.index().symbol(self.code_at(node.start, offset)))?
    }

    /// The symbols from the root to `node`. A depth, two lookups, and a step and a symbol of space for each.
    pub fn path_label(&self, node: Node) -> Vec<S> {
        self.spell(node.start, 0..self.label_len(node))
    }

    /// The symbols from the parent to `node`; none for the root. A move more than [`path_label`](Self::path_label).
    pub fn edge_label(&self, node: Node) -> Vec<S> {
        if node == self.root() {
            return Vec::new();
        }
        self.spell(node.start, self.with_forks(|forks| forks.depth(forks.deeper_edge(node)))..self.label_len(node))
    }

    /// The symbols at `positions`. A lookup, and a batched step and a symbol of space for each.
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
