//! Where a pattern occurs, by document.

use crate::SuffixTree;
use std::collections::BTreeMap;
use wee_csa::Symbol;

/// # Which documents hold a pattern
impl<S: Symbol> SuffixTree<S> {
    /// The numbers of the documents in which `pattern` occurs, in order, each with its number of occurrences.
    ///
    /// Takes one step for each symbol of `pattern`, one batched lookup for each occurrence, and a few words of space
    /// for each document found.
    pub fn documents_containing(&self, pattern: &[S]) -> impl Iterator<Item = (usize, usize)> + use<S> {
        let (documents, mut counts) = (self.documents(), BTreeMap::new());
        match self.find(pattern) {
            None => (),
            Some(node) if documents.count() == 1 => counts.extend([(0, node.leaf_count())]),
            Some(_) if pattern.is_empty() => {
                counts.extend((0..documents.count()).map(|document| (document, documents.range(document).len() + 1)));
            }
            Some(node) => {
                for position in self.positions_iter(node) {
                    *counts.entry(documents.location(position).document).or_insert(0) += 1;
                }
            }
        }
        counts.into_iter()
    }
}
