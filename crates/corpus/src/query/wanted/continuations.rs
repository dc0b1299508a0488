//! The queries of an n-gram model with no bound on n.

use super::{Search, Task, Wanted, add_counts, check_exact, sealed::Sealed};
use crate::index::Index;
use crate::query::Query;
use crate::query::parallel::reduce;
use std::cmp::Reverse;
use wee_cst::{SuffixArray, Symbol};
use wee_input::Result;

const EXACT: &str = "a query without options cannot fail";

/// The symbols that follow each context, in order, each with how often it does. An occurrence at the end of a document
/// is followed by none. It costs [`next_symbols`](wee_cst::SuffixTree::next_symbols) on each shard.
///
/// ```
/// use wee_corpus::{Index, Query, wanted};
///
/// let index = Index::new(wee_cst::SuffixTree::new("abracadabra")?)?;
/// assert_eq!(index.answer(&Query::new(&["a", "r"], wanted::NextSymbols::top(1)))?, [[(b'b', 2)], [(b'a', 2)]]);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct NextSymbols(Option<usize>);

impl NextSymbols {
    /// All of them. O(1).
    pub fn all() -> Self {
        Self(None)
    }

    /// The `count` most frequent, as [`Index::most_frequent_next_symbols`] gives them. O(1).
    pub fn top(count: usize) -> Self {
        Self(Some(count))
    }
}

impl Sealed for NextSymbols {}

impl<S: Symbol> Wanted<S> for NextSymbols {
    type Answer = Vec<(S, usize)>;
    type Part = Vec<(u32, usize)>;
    const FINDS_PATTERNS: bool = false;

    fn check(&self, search: Search) -> Result<()> {
        check_exact(search)
    }

    // A symbol that is rare here may be frequent in the whole, so a part has all.
    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Self::Part>> {
        let of_context = |context: &&[S]| {
            task.resources.check_cancelled()?;
            Ok(task.tree().next_symbols(context).map(|(symbol, count)| (symbol.into(), count)).collect())
        };
        task.patterns.iter().map(of_context).collect()
    }

    fn merge(&self, counts: &mut Self::Part, later: Self::Part, _: Search) {
        add_counts(counts, later);
    }

    fn finish(&self, counts: Self::Part, _: Search) -> Self::Answer {
        let counts = if let Some(top) = self.0 { most_frequent(counts, top) } else { counts };
        counts.into_iter().map(|(symbol, count)| (S::truncate(symbol), count)).collect()
    }

    fn in_rounds(&self, index: &Index<S>, contexts: &[&[S]], search: Search) -> Option<Vec<Self::Answer>> {
        let top = self.0.filter(|_| !contexts.is_empty() && search == Search::new())?;
        let of_context = |k: usize| vec![index.most_frequent_next_symbols(contexts[k], top)];
        Some(reduce(0..contexts.len(), &of_context, &joined))
    }
}

/// The first `top` of `counts`, which are sorted by symbol, by falling count.
fn most_frequent(mut counts: Vec<(u32, usize)>, top: usize) -> Vec<(u32, usize)> {
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts.truncate(top);
    counts
}

fn joined<T>(mut first: Vec<T>, second: Vec<T>) -> Vec<T> {
    first.extend(second);
    first
}

/// The length of the longest suffix of each context that occurs. It takes a step for each symbol of that, in each shard.
///
/// ```
/// use wee_corpus::{Index, Query, wanted};
///
/// let index = Index::new(wee_cst::SuffixTree::new("abracadabra")?)?;
/// assert_eq!(index.answer(&Query::new(&["cobra"], wanted::LongestOccurringSuffix))?, [3]);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct LongestOccurringSuffix;

impl Sealed for LongestOccurringSuffix {}

impl<S: Symbol> Wanted<S> for LongestOccurringSuffix {
    type Answer = usize;
    type Part = usize;
    const FINDS_PATTERNS: bool = false;

    fn check(&self, search: Search) -> Result<()> {
        check_exact(search)
    }

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<usize>> {
        Ok(task.patterns.iter().map(|context| task.tree().longest_occurring_suffix(context).len()).collect())
    }

    fn merge(&self, len: &mut usize, other: usize, _: Search) {
        *len = other.max(*len);
    }

    fn finish(&self, len: usize, _: Search) -> usize {
        len
    }
}

impl<S: Symbol> Index<S> {
    /// The symbols that follow `context`, in order, each with how often it does: the answer of [`NextSymbols`].
    pub fn next_symbols(&self, context: &[S]) -> Vec<(S, usize)> {
        self.answer(&Query::new(&[context], NextSymbols::all())).expect(EXACT).remove(0)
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
            let of_shard = |slot: usize| vec![self.shards()[slot].tree().most_frequent_next_symbols(context, asked)];
            let lists = reduce(0..self.shards().len(), &of_shard, &joined);
            let mut symbols = Vec::<u32>::from_iter(lists.iter().flatten().map(|&(symbol, _)| symbol.into()));
            symbols.sort_unstable();
            symbols.dedup();
            let counts = self.count_after(context, &symbols, &lists, asked);
            let counted = most_frequent(symbols.into_iter().zip(counts).collect(), k);
            let most_if_unnamed: usize = lists.iter().filter_map(|list| Some(list.get(asked - 1)?.1)).sum();
            if counted.last().is_none_or(|&(_, least)| least > most_if_unnamed) {
                return counted.into_iter().map(|(symbol, count)| (S::truncate(symbol), count)).collect();
            }
            asked = asked.saturating_mul(4);
        }
    }

    /// How often each of `symbols`, which are sorted, follows `context`. A shard whose list has fewer than `asked` has
    /// named all that follow it there, and is not searched again.
    fn count_after(&self, context: &[S], symbols: &[u32], lists: &[Vec<(S, usize)>], asked: usize) -> Vec<usize> {
        let of_shard = |slot: usize| {
            let (shard, list) = (&self.shards()[slot], &lists[slot]);
            if list.len() == asked {
                let patterns = Vec::from_iter(symbols.iter().map(|&symbol| [context, &[S::truncate(symbol)]].concat()));
                return shard.tree().suffix_array().count_batch(&patterns);
            }
            let mut counts = vec![0; symbols.len()];
            list.iter()
                .for_each(|&(symbol, count)| counts[symbols.partition_point(|&other| other < symbol.into())] = count);
            counts
        };
        let add = |counts: Vec<usize>, more: Vec<usize>| counts.into_iter().zip(more).map(|(a, b)| a + b).collect();
        reduce(0..lists.len(), &of_shard, &add)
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
        let of_shard =
            |slot: usize| Vec::from_iter(self.shards()[slot].tree().suffix_array().index().continuations(context));
        let found = reduce(0..self.shards().len(), &of_shard, &joined);
        let rank = (fraction * found.iter().map(|found| found.rows().len()).sum::<usize>() as f64) as usize;
        let first = found.iter().map(|found| found.symbol_at::<S>(0)).min()?;
        let last = found.iter().map(|found| found.symbol_at::<S>(found.rows().len() - 1)).max()?;
        let (mut low, mut high): (u32, u32) = (first.into(), last.into());
        while low < high {
            let middle = low.midpoint(high);
            let through_middle: usize = found.iter().map(|found| found.count_through(middle)).sum();
            if rank < through_middle { high = middle } else { low = middle + 1 }
        }
        Some(S::truncate(low))
    }

    /// The longest suffix of `context` that occurs; it may be empty. A step for each of its symbols, in each shard.
    pub fn longest_occurring_suffix<'a>(&self, context: &'a [S]) -> &'a [S] {
        &context[context.len() - self.answer(&Query::new(&[context], LongestOccurringSuffix)).expect(EXACT)[0]..]
    }
}
