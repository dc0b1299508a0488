//! How much of a query occurs, and in which documents.

use super::matches::{Match, add_hits, keep_outermost};
use super::selection::sorted;
use super::{Search, Task, Wanted, sealed::Sealed};
use crate::index::Index;
use crate::query::strands::Strands;
use std::cmp::Reverse;
use wee_cst::{Resources, Symbol};
use wee_input::Result;

/// How much of a query occurs in an index.
///
/// ```
/// use wee_corpus::{Index, Strands};
///
/// let index = Index::new(wee_cst::SuffixTree::new("to be or not to be")?)?;
/// let overlap = index.overlap(b"whether or not to go", 5, Strands::Forward)?;
/// assert_eq!((overlap.covered, overlap.longest.unwrap().start()), (11, 7));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlap {
    /// The symbols of the query.
    pub query_len: usize,
    /// The symbols of the query that lie in a shared stretch of the least length or more.
    pub covered: usize,
    /// The longest such stretch; the first, if several tie.
    pub longest: Option<Match>,
}

/// The [`Overlap`] of each query, whose longest match has one [hit](Match::hits). It costs what
/// [`SuperMaximalMatches`](super::SuperMaximalMatches) does.
///
/// ```
/// use wee_corpus::{Index, Query, wanted};
///
/// let index = Index::new(wee_cst::SuffixTree::new("to be or not to be")?)?;
/// let overlap = index.answer(&Query::new(&["for nothing"], wanted::Overlaps::new(5)))?.remove(0);
/// assert_eq!((overlap.covered, overlap.longest.unwrap().hits()[0].span.start), (6, 6));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Overlaps(usize);

impl Overlaps {
    /// By shared stretches of at least `min_len` symbols. O(1).
    pub fn new(min_len: usize) -> Self {
        Self(min_len)
    }
}

/// The index of the first of the longest.
fn longest(matches: &[Match]) -> Option<usize> {
    (0..matches.len()).min_by_key(|&k| Reverse(matches[k].end - matches[k].start))
}

impl Sealed for Overlaps {}

impl<S: Symbol> Wanted<S> for Overlaps {
    type Answer = Overlap;
    /// The length of the query, and its matches.
    type Part = (usize, Vec<Match>);
    const FINDS_PATTERNS: bool = false;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Self::Part>> {
        Ok(task.patterns.iter().map(|query| query.len()).zip(task.super_maximal_matches(self.0)?).collect())
    }

    fn merge(&self, (_, matches): &mut Self::Part, (_, later): Self::Part, _: Search) {
        keep_outermost(matches, later, 1);
    }

    // The longest of the whole is the longest on each machine that has it.
    fn look_up(&self, index: &Index<S>, parts: &mut [Self::Part], _: Search, resources: &Resources) -> Result<()> {
        add_hits(
            index,
            parts.iter_mut().filter_map(|(_, all)| longest(all).map(|k| &mut all[k])).collect(),
            1,
            resources,
        )
    }

    fn finish(&self, (query_len, mut matches): Self::Part, _: Search) -> Overlap {
        let (covered, _) =
            matches.iter().fold((0, 0), |(covered, end), it| (covered + it.end - it.start.max(end), it.end));
        Overlap { query_len, covered, longest: longest(&matches).map(|k| matches.swap_remove(k)) }
    }
}

/// For each query, the number of every document that shares a stretch with it, in order. That is more than the
/// documents of its longest matches. It costs [`maximal_matches`](wee_cst::SuffixTree::maximal_matches) on each shard
/// and strand.
///
/// ```
/// use wee_corpus::{Index, Query, wanted};
/// use wee_cst::{Collection, SuffixTree};
///
/// let text = Collection::from_iter([("a", "to be or not"), ("b", "maybe"), ("c", "or not to be")]);
/// let query = Query::new(&["be or not"], wanted::SharingDocuments::new(5));
/// assert_eq!(Index::new(SuffixTree::new(text)?)?.answer(&query)?, [[0, 2]]);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SharingDocuments(usize);

impl SharingDocuments {
    /// By stretches of at least `min_len` symbols. O(1).
    pub fn new(min_len: usize) -> Self {
        Self(min_len)
    }
}

impl Sealed for SharingDocuments {}

impl<S: Symbol> Wanted<S> for SharingDocuments {
    type Answer = Vec<usize>;
    type Part = Vec<usize>;
    const FINDS_PATTERNS: bool = false;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Vec<usize>>> {
        let (tree, first) = (task.tree(), task.shard.documents().start);
        // Most queries share nothing, which a batch of these finds out fastest.
        let all_matches = task.super_maximal_matches(self.0)?;
        let of_query = |(query, matches): (&&[S], Vec<Match>)| {
            let mut documents = Vec::new();
            for shared in matches.iter().map(|it| &query[it.start..it.end]) {
                task.resources.check_cancelled()?;
                let reverse = task.complement.map(|complement| complement.reverse(shared));
                for strand in [shared].into_iter().chain(reverse.as_deref()) {
                    let positions = tree.maximal_matches(strand, self.0).map(|it| it.position);
                    documents.extend(positions.map(|position| first + tree.documents().location(position).document));
                }
                documents = sorted(documents);
            }
            Ok(documents)
        };
        task.patterns.iter().zip(all_matches).map(of_query).collect()
    }

    fn merge(&self, documents: &mut Vec<usize>, later: Vec<usize>, _: Search) {
        documents.extend(later);
    }

    fn finish(&self, documents: Vec<usize>, _: Search) -> Vec<usize> {
        documents
    }
}

impl<S: Symbol> Index<S> {
    /// How much of `query` lies in stretches of at least `min_len` symbols that occur on one of `strands`, and the
    /// longest of them: the answer of [`Overlaps`].
    ///
    /// # Errors
    /// `InvalidOptions` for both strands of anything but nucleotides.
    pub fn overlap(&self, query: &[S], min_len: usize, strands: Strands) -> Result<Overlap> {
        self.answer_one(query, Overlaps::new(min_len), strands)
    }
}
