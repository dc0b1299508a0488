//! The queries of an n-gram model with no bound on n.

use crate::index::Index;
use rayon::prelude::*;
use std::cmp::Reverse;
use wee_cst::{SuffixArray, Symbol};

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

    /// The `k` most frequent of [`next_symbols`](Self::next_symbols), by falling count and then by symbol.
    ///
    /// It costs [the same query](wee_cst::SuffixTree::most_frequent_next_symbols) on each shard. With several shards,
    /// each symbol that one of them names is counted in all. If a symbol that none names could still be among the
    /// first `k`, it starts over with four times as many from each.
    pub fn most_frequent_next_symbols(&self, context: &[S], k: usize) -> Vec<(S, usize)> {
        if self.tree().is_some() || k == 0 {
            return self.shards()[0].tree().most_frequent_next_symbols(context, k);
        }
        let mut asked = k.saturating_mul(2);
        loop {
            let of_shards = self.shards().par_iter();
            let lists: Vec<_> =
                of_shards.map(|shard| shard.tree().most_frequent_next_symbols(context, asked)).collect();
            let mut symbols = Vec::from_iter(lists.iter().flatten().map(|&(symbol, _)| symbol));
            symbols.sort_unstable();
            symbols.dedup();
            let counts = self.count_after(context, &symbols, &lists, asked);
            let mut counted = Vec::from_iter(symbols.into_iter().zip(counts));
            counted.sort_by_key(|&(_, count)| Reverse(count));
            counted.truncate(k);
            let most_if_unnamed: usize = lists.iter().filter_map(|list| Some(list.get(asked - 1)?.1)).sum();
            if counted.last().is_none_or(|&(_, least)| least > most_if_unnamed) {
                return counted;
            }
            asked = asked.saturating_mul(4);
        }
    }

    /// How often each of `symbols`, which are sorted, follows `context`. A shard whose list has fewer than `asked` has
    /// named all that follow it there, and is not searched again.
    fn count_after(&self, context: &[S], symbols: &[S], lists: &[Vec<(S, usize)>], asked: usize) -> Vec<usize> {
        let of_shards = self.shards().par_iter().zip(lists).map(|(shard, list)| {
            if list.len() == asked {
                let patterns = Vec::from_iter(symbols.iter().map(|&symbol| [context, &[symbol]].concat()));
                return shard.tree().suffix_array().count_batch(&patterns);
            }
            let mut counts = vec![0; symbols.len()];
            list.iter().for_each(|&(symbol, count)| counts[symbols.partition_point(|&other| other < symbol)] = count);
            counts
        });
        let add = |counts: Vec<usize>, more: Vec<usize>| counts.into_iter().zip(more).map(|(a, b)| a + b).collect();
        of_shards.reduce_with(add).unwrap_or_default()
    }

    /// One of the symbols that follow `context`, or `None` if none does. If `fraction` is uniformly random from 0 up
    /// to 1, each symbol is drawn with a probability in proportion to its count.
    ///
    /// The result is that of [`draw_next_symbol`](wee_cst::SuffixTree::draw_next_symbol) on one tree of all documents.
    /// With several shards, it bisects among the symbols: each round takes one step for each symbol of the context
    /// in each shard, and there are at most as many rounds as a symbol has bits.
    ///
    /// # Panics
    /// If `fraction` is not in `0.0..1.0`.
    pub fn draw_next_symbol(&self, context: &[S], fraction: f64) -> Option<S> {
        if let Some(tree) = self.tree() {
            return tree.draw_next_symbol(context, fraction);
        }
        assert!((0.0..1.0).contains(&fraction), "the fraction {fraction} is not from 0 up to 1");
        let of_shards = self.shards().par_iter();
        let found: Vec<_> =
            of_shards.filter_map(|shard| shard.tree().suffix_array().index().continuations(context)).collect();
        let rank = (fraction * found.iter().map(|found| found.rows().len()).sum::<usize>() as f64) as usize;
        let first = found.iter().map(|found| found.symbol_at::<S>(0)).min()?;
        let last = found.iter().map(|found| found.symbol_at::<S>(found.rows().len() - 1)).max()?;
        let (mut low, mut high): (u32, u32) = (first.into(), last.into());
        while low < high {
            let middle = low.midpoint(high);
            let through_middle: usize = found.iter().map(|found| found.count_through(middle)).sum();
            if rank < through_middle { high = middle } else { low = middle + 1 }
        }
        Some(bytemuck::pod_read_unaligned(&low.to_le_bytes()[..size_of::<S>()]))
    }

    /// The longest suffix of `context` that occurs; it may be empty. A step for each of its symbols, in each shard.
    pub fn longest_occurring_suffix<'a>(&self, context: &'a [S]) -> &'a [S] {
        let suffixes = self.shards().par_iter().map(|shard| shard.tree().longest_occurring_suffix(context));
        suffixes.max_by_key(|suffix| suffix.len()).unwrap_or_default()
    }
}
