//! The longest match at each offset of a query.

use super::matches::Match;
use super::{Search, Task, Wanted, sealed::Sealed};
use crate::index::Index;
use crate::query::strands::Strands;
use wee_cst::Symbol;
use wee_input::Result;

/// For each offset of a query, the length of the longest string that starts there and occurs. It costs
/// [`matching_statistics`](wee_cst::SuffixTree::matching_statistics) on each shard and strand.
///
/// ```
/// use wee_corpus::{Index, Query, wanted};
///
/// let index = Index::new(wee_cst::SuffixTree::new("banana")?)?;
/// assert_eq!(index.answer(&Query::new(&["canal"], wanted::MatchingStatistics))?, [[0, 3, 2, 1, 0]]);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct MatchingStatistics;

impl Sealed for MatchingStatistics {}

impl<S: Symbol> Wanted<S> for MatchingStatistics {
    type Answer = Vec<usize>;
    type Part = Vec<usize>;
    const FINDS_PATTERNS: bool = false;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Vec<usize>>> {
        let tree = task.tree();
        if task.complement.is_none() {
            return task
                .by_length(|query| tree.par_matching_statistics(query), |all| tree.matching_statistics_batch(all));
        }
        let matches = task.super_maximal_matches(1)?.into_iter().zip(task.patterns);
        Ok(matches.map(|(matches, query)| lengths(&matches, query.len())).collect())
    }

    fn merge(&self, lengths: &mut Vec<usize>, others: Vec<usize>, _: Search) {
        lengths.iter_mut().zip(others).for_each(|(len, other)| *len = other.max(*len));
    }

    fn finish(&self, lengths: Vec<usize>, _: Search) -> Vec<usize> {
        lengths
    }
}

/// The longest match at an offset ends where the last super-maximal match that has begun does.
fn lengths(matches: &[Match], query_len: usize) -> Vec<usize> {
    let mut matches = matches.iter().peekable();
    let lengths = (0..query_len).scan(0, |end, offset| {
        *end = matches.next_if(|next| next.start == offset).map_or(offset.max(*end), |next| next.end);
        Some(*end - offset)
    });
    lengths.collect()
}

impl<S: Symbol> Index<S> {
    /// For each offset of `query`, the length of the longest string that starts there and occurs on one of `strands`:
    /// the answer of [`MatchingStatistics`].
    ///
    /// # Errors
    /// `InvalidOptions` for both strands of anything but nucleotides.
    pub fn matching_statistics(&self, query: &[S], strands: Strands) -> Result<Vec<usize>> {
        self.answer_one(query, MatchingStatistics, strands)
    }
}
