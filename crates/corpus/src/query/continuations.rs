//! The queries of an n-gram model with no bound on n.

use crate::index::Index;
use rayon::prelude::*;
use wee_cst::Symbol;

impl<S: Symbol> Index<S> {
    /// The symbols that follow `context`, in order, each with how often it does. An occurrence at the end of a
    /// document is followed by none. It costs [`next_symbols`](wee_cst::SuffixTree::next_symbols) on each shard.
    pub fn next_symbols(&self, context: &[S]) -> Vec<(S, usize)> {
        let of_shards = self.shards().par_iter().map(|shard| Vec::from_iter(shard.tree().next_symbols(context)));
        let add = |mut counts: Vec<(S, usize)>, more| {
            counts.extend(more);
            // A stable sort merges two sorted halves in linear time.
            counts.sort_by_key(|&(symbol, _)| symbol);
            Vec::from_iter(counts.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|it| it.1).sum())))
        };
        of_shards.reduce_with(add).unwrap_or_default()
    }

    /// The longest suffix of `context` that occurs; it may be empty. A step for each of its symbols, in each shard.
    pub fn longest_occurring_suffix<'a>(&self, context: &'a [S]) -> &'a [S] {
        let suffixes = self.shards().par_iter().map(|shard| shard.tree().longest_occurring_suffix(context));
        suffixes.max_by_key(|suffix| suffix.len()).unwrap_or_default()
    }
}
