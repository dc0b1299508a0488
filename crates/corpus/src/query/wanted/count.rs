//! How often a pattern occurs.

use super::{Search, Task, Wanted, sealed::Sealed};
use crate::index::Index;
use crate::query::{Query, parallel};
use wee_cst::Symbol;
use wee_input::Result;

/// How often each pattern occurs. [`Query`] has an example.
///
/// A literal takes a batched step for each symbol, on each strand of each shard. Another pattern costs
/// [`find_inexact`](wee_cst::CompressedSuffixArray::find_inexact); with edits, that looks up the occurrences.
#[derive(Clone, Copy, Debug)]
pub struct Count;

impl Sealed for Count {}

impl<S: Symbol> Wanted<S> for Count {
    type Answer = usize;
    type Part = usize;
    const FINDS_PATTERNS: bool = true;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<usize>> {
        let mut counts = vec![0; task.patterns.len()];
        task.find(false, &mut |pattern, found| counts[pattern] += found.count())?;
        Ok(counts)
    }

    fn merge(&self, count: &mut usize, later: usize, _: Search) {
        *count += later;
    }

    fn finish(&self, count: usize, _: Search) -> usize {
        count
    }
}

impl<S: Symbol> Index<S> {
    /// How often `pattern` occurs. A step for each symbol, in each shard.
    pub fn count(&self, pattern: &[S]) -> usize {
        // A search takes less time than making a query would.
        let shards = self.shards();
        parallel::reduce(0..shards.len(), &|slot| shards[slot].tree().count(pattern), &|a, b| a + b)
    }

    /// How often each pattern occurs as `search` asks: the answers of [`Count`].
    ///
    /// # Errors
    /// Those of [`answer`](Self::answer).
    pub fn count_batch(&self, patterns: &[impl AsRef<[S]> + Sync], search: Search) -> Result<Vec<usize>> {
        self.answer(&Query::new(patterns, Count).search(search))
    }
}
