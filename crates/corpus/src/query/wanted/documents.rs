//! Which documents hold patterns.

use super::selection::Lister;
use super::{Search, Task, Wanted, sealed::Sealed};
use crate::query::found::{Found, Unit, look_up};
use std::collections::BTreeMap;
use wee_cst::Symbol;
use wee_input::Result;

/// The numbers of the documents that hold all patterns of the query, or any, in order. The query gets this one answer,
/// not one for each pattern. A [limit](Search::limit) keeps the first documents. Setters take O(1).
///
/// With a [document index](wee_cst::SuffixTreeBuilder::document_index), a pattern takes a few lookups for each document
/// that holds it; without one, a lookup for each occurrence or one pass over the text. Where all patterns must hold,
/// only the rarest is listed for sure: a frequent one is sought by reading the documents that are left.
///
/// ```
/// use wee_corpus::{Index, Query, wanted};
/// use wee_cst::{Collection, SuffixTree};
///
/// let index = Index::new(SuffixTree::new(Collection::from_iter([("a", "red fig"), ("b", "red pear"), ("c", "fig")]))?)?;
/// assert_eq!(index.answer(&Query::new(&["red", "fig"], wanted::Documents::all()))?, [[0]]);
/// assert_eq!(index.answer(&Query::new(&["fig", "red"], wanted::Documents::all().without_last(1)))?, [[2]]);
/// assert_eq!(index.answer(&Query::new(&["red", "fig"], wanted::Documents::any().count()))?, [3]);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Documents {
    needs_all: bool,
    excluded: usize,
    inverts: bool,
}

/// How many [`Documents`] there are, which has an example. A limit does not apply.
///
/// For one literal on one strand, a document index tells that in constant time. Otherwise they are listed.
#[derive(Clone, Copy, Debug)]
pub struct DocumentCount(Documents);

impl Documents {
    /// The documents that hold every pattern.
    pub fn all() -> Self {
        Self { needs_all: true, excluded: 0, inverts: false }
    }

    /// The documents that hold at least one pattern.
    pub fn any() -> Self {
        Self { needs_all: false, ..Self::all() }
    }

    /// Takes the last `count` patterns of the query for ones that a document must not hold. If that is all of them,
    /// any other document will do.
    pub fn without_last(self, count: usize) -> Self {
        Self { excluded: count, ..self }
    }

    /// Asks for the other documents instead.
    pub fn invert(self, invert: bool) -> Self {
        Self { inverts: invert, ..self }
    }

    /// Asks only for their number.
    pub fn count(self) -> DocumentCount {
        DocumentCount(self)
    }

    /// In the numbers of the shard.
    fn select(self, lister: &Lister<'_>, mut held: Vec<Vec<Found>>) -> Result<Vec<usize>> {
        let (all, excluded) =
            (0..lister.index.documents().count(), held.split_off(held.len().saturating_sub(self.excluded)));
        if !self.needs_all && !held.is_empty() {
            held = vec![held.concat()];
        }
        held.sort_by_cached_key(|found| lister.steps(found));
        let mut documents = held.first().map_or_else(|| Ok(all.clone().collect()), |rarest| lister.list(rarest))?;
        held.iter().skip(1).try_for_each(|found| lister.retain(&mut documents, found, true))?;
        lister.retain(&mut documents, &excluded.concat(), false)?;
        Ok(if self.inverts { all.filter(|other| documents.binary_search(other).is_err()).collect() } else { documents })
    }

    fn of<S: Symbol>(self, task: &Task<'_, S>, held: Vec<Vec<Found>>) -> Result<Vec<usize>> {
        let tree = task.tree();
        let lister = Lister {
            index: tree.suffix_array().index(),
            documents_in_rows: &|rows| tree.documents_in_rows(rows, usize::MAX),
            listing_steps: &|rows| tree.listing_steps(rows),
            resources: task.resources,
        };
        self.select(&lister, held)
    }
}

impl Sealed for Documents {}

impl<S: Symbol> Wanted<S> for Documents {
    type Answer = Vec<usize>;
    type Part = Vec<usize>;
    const FINDS_PATTERNS: bool = true;
    const LEAST_IN_TASK: usize = usize::MAX;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Vec<usize>>> {
        let (documents, first) = (self.of(task, task.find_all(false)?)?, task.shard.documents().start);
        Ok(vec![documents.into_iter().take(task.search.most_hits()).map(|document| first + document).collect()])
    }

    fn merge(&self, documents: &mut Vec<usize>, later: Vec<usize>, search: Search) {
        documents.extend(later);
        documents.truncate(search.most_hits());
    }

    fn finish(&self, documents: Vec<usize>, _: Search) -> Vec<usize> {
        documents
    }
}

impl Sealed for DocumentCount {}

impl<S: Symbol> Wanted<S> for DocumentCount {
    type Answer = usize;
    type Part = usize;
    const FINDS_PATTERNS: bool = true;
    const LEAST_IN_TASK: usize = usize::MAX;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<usize>> {
        let (held, Documents { excluded, inverts, .. }) = (task.find_all(false)?, self.0);
        // Only the rows of a literal are sure to be a node.
        let holding = match (&held[..], task.search.is_literal() && excluded == 0) {
            ([one], true) if one.len() == 1 && task.search.anchor.is_some() && one[0].len > 0 => one[0].count(),
            ([one], true) if one.len() == 1 && task.search.anchor.is_none() => {
                task.tree().count_documents_in_rows(one[0].range.clone())
            }
            _ => self.0.invert(false).of(task, held)?.len(),
        };
        Ok(vec![if inverts { task.shard.documents().len() - holding } else { holding }])
    }

    fn merge(&self, count: &mut usize, later: usize, _: Search) {
        *count += later;
    }

    fn finish(&self, count: usize, _: Search) -> usize {
        count
    }
}

/// The number of each document that holds a pattern, in order, with the pattern's count there. It costs what
/// [`Hits`](super::Hits) does.
///
/// ```
/// use wee_corpus::{Index, Query, wanted};
///
/// let index = Index::new(wee_cst::SuffixTree::new(wee_cst::Collection::from_iter([("a", "fig"), ("b", "banana")]))?)?;
/// assert_eq!(index.answer(&Query::new(&["an"], wanted::CountsByDocument))?, [[(1, 2)]]);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct CountsByDocument;

impl Sealed for CountsByDocument {}

impl<S: Symbol> Wanted<S> for CountsByDocument {
    type Answer = Vec<(usize, usize)>;
    type Part = Vec<(usize, usize)>;
    const FINDS_PATTERNS: bool = true;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Self::Part>> {
        /// The rows that are looked up together.
        const BATCH: usize = 1 << 16;
        let (index, first) = (task.tree().suffix_array().index(), task.shard.documents().start);
        let (documents, mut counts) = (index.documents(), vec![BTreeMap::new(); task.patterns.len()]);
        task.find(documents.count() > 1, &mut |pattern, found| {
            let mut add =
                |document: usize, count: usize| *counts[pattern].entry(first + document).or_insert(0) += count;
            if documents.count() == 1 {
                return add(0, found.count());
            } else if found.count() == index.rows() {
                return (0..documents.count()).for_each(|document| add(document, documents.range(document).len() + 1));
            }
            for start in found.range.clone().step_by(BATCH) {
                let numbers = start..found.range.end.min(start + BATCH);
                let mut positions = Vec::from_iter(numbers.map(|it| found.known_position(index, it).unwrap_or(it)));
                if found.unit == Unit::Row {
                    look_up(index, &mut positions, task.resources);
                }
                positions.into_iter().for_each(|position| add(documents.location(position).document, 1));
            }
        })?;
        task.resources.check_cancelled()?;
        Ok(counts.into_iter().map(Vec::from_iter).collect())
    }

    fn merge(&self, counts: &mut Self::Part, later: Self::Part, _: Search) {
        counts.extend(later);
    }

    fn finish(&self, counts: Self::Part, _: Search) -> Self::Answer {
        counts
    }
}
