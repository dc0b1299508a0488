//! The kinds of answer that a [`Query`](crate::Query) can ask for.
//!
//! | Of any kind of pattern | Gives |
//! |---|---|
//! | [`Count`] | how often it occurs |
//! | [`Hits`] | where |
//! | [`Strings`] | the distinct strings that match it |
//! | [`CountsByDocument`] | how often it occurs in each document |
//! | [`Documents`], [`DocumentCount`] | which documents hold all patterns or any, or how many |
//!
//! | Of a text that is compared exactly | Gives |
//! |---|---|
//! | [`MatchingStatistics`], [`SuperMaximalMatches`] | its longest matches |
//! | [`Overlaps`], [`SharingDocuments`] | how much of it occurs, and in which documents |
//! | [`NextSymbols`], [`LongestOccurringSuffix`], [`Scores`] | what an n-gram model with no bound on n needs |

pub(super) mod continuations;
mod count;
mod documents;
mod hits;
pub(super) mod matches;
pub(super) mod overlaps;
mod sample;
mod scores;
mod selection;
mod statistics;
pub(super) mod strings;

pub use continuations::{LongestOccurringSuffix, NextSymbols};
pub use count::Count;
pub use documents::{CountsByDocument, DocumentCount, Documents};
pub use hits::Hits;
pub use matches::SuperMaximalMatches;
pub use overlaps::{Overlaps, SharingDocuments};
pub use scores::Scores;
pub use statistics::MatchingStatistics;
pub use strings::Strings;

use super::search::Search;
use super::strands::Strands;
use super::task::Task;
use super::wire::Wire;
use crate::index::Index;
use wee_cst::{Resources, Symbol};
use wee_input::{Error, Result};

/// A kind of answer. The trait is sealed; the [module](self) lists the kinds, and [`Query`](crate::Query) has an example.
pub trait Wanted<S: Symbol>: sealed::Sealed + Sync {
    /// What one pattern gets.
    type Answer;

    // A kind says what one shard adds to an answer, and how two such parts are joined. The path does the rest.

    #[doc(hidden)]
    type Part: Wire + Send;

    /// Whether it reads the occurrences of whole patterns, and so works with every kind of those.
    #[doc(hidden)]
    const FINDS_PATTERNS: bool;

    /// The patterns that it needs together in one task, if there are as many.
    #[doc(hidden)]
    const LEAST_IN_TASK: usize = 1;

    /// Refuses what would be ignored.
    #[doc(hidden)]
    fn check(&self, search: Search) -> Result<()> {
        if Self::FINDS_PATTERNS { Ok(()) } else { check_exact(search.strands(Strands::Forward).mask_n(false)) }
    }

    #[doc(hidden)]
    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Self::Part>>;

    /// Adds the part of later shards, which may be those of another machine.
    #[doc(hidden)]
    fn merge(&self, part: &mut Self::Part, later: Self::Part, search: Search);

    /// Turns rows into hits, once the shards of this machine are merged and it is known which are needed.
    #[doc(hidden)]
    fn look_up(&self, _: &Index<S>, _: &mut [Self::Part], _: Search, _: &Resources) -> Result<()> {
        Ok(())
    }

    #[doc(hidden)]
    fn finish(&self, part: Self::Part, search: Search) -> Self::Answer;

    /// The answers, if asking the shards of one machine several times is cheaper than one merge.
    #[doc(hidden)]
    fn in_rounds(&self, _: &Index<S>, _: &[&[S]], _: Search) -> Option<Vec<Self::Answer>> {
        None
    }
}

mod sealed {
    pub trait Sealed {}
}

fn check_exact(search: Search) -> Result<()> {
    if search == Search::new() {
        return Ok(());
    }
    Err(Error::options("this kind of answer compares its text exactly, and does not take these options of a search"))
}

/// Joins two lists that are sorted by their keys, and adds the counts of equal keys.
fn add_counts<K: Ord>(counts: &mut Vec<(K, usize)>, more: Vec<(K, usize)>) {
    counts.extend(more);
    // A stable sort merges two sorted halves in linear time.
    counts.sort_by(|a, b| a.0.cmp(&b.0));
    counts.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
        next.0 == kept.0
    });
}
