//! Where a pattern occurs by document, and what follows it.

use crate::forks::Siblings;
use crate::{Node, SuffixTree};
use std::collections::BTreeMap;
use wee_csa::{Anchor, Symbol};

/// The rows that are looked up together.
const BATCH: usize = 1024;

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

    /// The symbols that follow `context` in the text, in order, each with how often it does. An occurrence at the end
    /// of a document is followed by none.
    ///
    /// Finding the context takes two steps for each of its symbols, and four lookups. Each result then takes one move
    /// and two batched lookups, however often it occurs.
    pub fn next_symbols<'a>(&'a self, context: &[S]) -> impl Iterator<Item = (S, usize)> + use<'a, S> {
        let (index, len) = (self.index(), context.len());
        let mut groups = self.continuations(context);
        let batches = std::iter::from_fn(move || {
            let groups = Some(Vec::from_iter(groups.as_mut()?.take(BATCH))).filter(|groups| !groups.is_empty())?;
            let mut rows: Vec<usize> = groups.iter().map(|group| group.start).collect();
            index.advance(&mut rows, len);
            let counted = rows.into_iter().zip(groups).filter_map(|(row, group)| {
                index.symbol(index.first_code(row)).map(|symbol| (symbol, group.leaf_count()))
            });
            Some(counted)
        });
        batches.flatten()
    }

    /// The rows of `context` and then each symbol that follows it, if it occurs.
    fn continuations<'a>(&'a self, context: &[S]) -> Option<impl Iterator<Item = Node> + use<'a, S>> {
        let node = self.find(context)?;
        // The occurrences that end a document sort first. There may be millions, so they are passed in one search.
        let start = node.start + self.count_anchored(context, Anchor::End);

        let mut siblings = Siblings::of(node);
        let mut only = None;
        if start == node.end {
            siblings.fork.row = start;
        } else if start > node.start {
            siblings.fork = self.with_forks(|forks| forks.at(start));
        } else if self.code_at(node.start, context.len()) == self.code_at(node.end - 1, context.len()) {
            (siblings.fork.row, only) = (node.end, Some(node));
        }
        Some(only.into_iter().chain(std::iter::from_fn(move || self.with_forks(|forks| siblings.next(forks)))))
    }

    /// The longest suffix of `context` that occurs in the text, which may be empty. Pass it to
    /// [`next_symbols`](Self::next_symbols) for the prediction of an n-gram model with no bound on n.
    ///
    /// Takes one step for each symbol of the result, and one more.
    pub fn longest_occurring_suffix<'a>(&self, context: &'a [S]) -> &'a [S] {
        let nodes = context.iter().rev().scan(self.root(), |node, &symbol| {
            *node = self.weiner_link(*node, symbol)?;
            Some(())
        });
        &context[context.len() - nodes.count()..]
    }
}
