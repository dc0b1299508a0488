//! The super-maximal matches of a query, of which its matching statistics and overlap are made too.

use super::{Search, Task, Wanted, sealed::Sealed};
use crate::index::Index;
use crate::query::Query;
use crate::query::found::{Found, Hit, Unit};
use crate::query::strands::{Strand, Strands};
use crate::query::wire::wired;
use rayon::iter::Either;
use wee_cst::{Node, Resources, SuperMaximalMatch, Symbol};
use wee_input::Result;

/// Up to this length, a lone query is faster as a batch of one.
const MAX_LONE_LEN: usize = 1 << 10;
/// From this length on, a query keeps all threads busy by itself.
const LONG_QUERY: usize = 1 << 18;
/// Enough queries that the last and slowest ones, which have no others to overlap with, cost little.
const LEAST_QUERIES: usize = 256;

/// A stretch of a query that occurs in an index, and lies in no longer one that does. All methods take O(1).
///
/// ```
/// use wee_corpus::{Index, Strands};
///
/// let index = Index::new(wee_cst::SuffixTree::new("ACGTACGTAC")?)?;
/// let found = index.super_maximal_matches(b"TTACGTT", 4, Strands::Forward)?.next().unwrap();
/// assert_eq!((found.start(), found.end(), found.count()), (1, 6, 1));
/// assert_eq!(index.occurrences(&found, usize::MAX).next().unwrap().span.start, 3);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match {
    pub(super) start: usize,
    pub(super) end: usize,
    count: usize,
    /// By shard, and then by strand.
    found: Vec<Found>,
    hits: Vec<Hit>,
}

wired!(Match { start, end, count, hits } without found);

impl Match {
    fn new(shard: usize, start: usize, len: usize, nodes: [Option<Node>; 2]) -> Self {
        let on_strands = [Strand::Forward, Strand::Reverse].into_iter().zip(nodes);
        let found = Vec::from_iter(on_strands.filter_map(|(strand, node)| {
            Some(Found { shard: shard as u32, ..Found::new(strand, Unit::Row, node?.rows(), len) })
        }));
        Self { start, end: start + len, count: found.iter().map(Found::count).sum(), found, hits: Vec::new() }
    }

    /// The symbols before it in the query.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset in the query just past it.
    pub fn end(&self) -> usize {
        self.end
    }

    /// How often it occurs.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The occurrences that its query [asked for](SuperMaximalMatches::hits), in the order of the text.
    pub fn hits(&self) -> &[Hit] {
        &self.hits
    }
}

/// Keeps the matches of both lists that lie in no longer one. Equal ones are joined, with up to `most_hits`. A match
/// that is super-maximal in the whole is so wherever it occurs, so each is among those of the parts.
pub(super) fn keep_outermost(matches: &mut Vec<Match>, more: Vec<Match>, most_hits: usize) {
    matches.extend(more);
    SuperMaximalMatch::keep_outermost(
        matches,
        |it| it.start..it.end,
        |kept, equal| {
            kept.count += equal.count;
            kept.found.append(&mut equal.found);
            kept.hits.append(&mut equal.hits);
            kept.hits.truncate(most_hits);
        },
    );
}

impl<S: Symbol> Task<'_, S> {
    /// Runs `work` on the queries, in which `N` is a symbol that the shard lacks if it is to match nothing.
    fn masked<T>(&self, work: impl FnOnce(&[&[S]]) -> Result<T>) -> Result<T> {
        let index = self.tree().suffix_array().index();
        let absent = || (0..256).find(|&byte| index.code(byte).is_none() && !(byte as u8).is_ascii_alphabetic());
        let Some(absent) = self.search.masks_n.then(absent) else { return work(self.patterns) };
        let Some(absent) = absent.filter(|_| size_of::<S>() == 1) else {
            return Err(wee_input::Error::options("the index holds no sequences").remedy("<mask_n=true> is for those"));
        };
        let mask = |&symbol: &S| if symbol.into() | 0x20 == u32::from(b'n') { S::truncate(absent) } else { symbol };
        let queries = Vec::from_iter(self.patterns.iter().map(|query| Vec::from_iter(query.iter().map(mask))));
        work(&Vec::from_iter(queries.iter().map(Vec::as_slice)))
    }

    /// Answers the queries in order: a long one alone, and others as a batch.
    pub(super) fn by_length<T>(&self, alone: impl Fn(&[S]) -> T, batch: impl Fn(&[&[S]]) -> Vec<T>) -> Result<Vec<T>> {
        self.masked(|queries| {
            let mut answers = Vec::with_capacity(queries.len());
            for group in queries.chunk_by(|a, b| a.len().max(b.len()) < LONG_QUERY) {
                self.resources.check_cancelled()?;
                match group {
                    [query] if query.len() > MAX_LONE_LEN => answers.push(alone(query)),
                    _ => answers.append(&mut batch(group)),
                }
            }
            Ok(answers)
        })
    }

    pub(super) fn super_maximal_matches(&self, min_len: usize) -> Result<Vec<Vec<Match>>> {
        let (tree, slot) = (self.tree(), self.slot);
        let forward = |it: SuperMaximalMatch| Match::new(slot, it.query_offset, it.len, [Some(it.node), None]);
        let alone = |query: &[S]| {
            let mut matches = Vec::from_iter(tree.par_super_maximal_matches(query, min_len).map(forward));
            if let Some(reverse) = self.complement.map(|complement| complement.reverse(query)) {
                let others = tree
                    .par_super_maximal_matches(&reverse, min_len)
                    .map(|it| Match::new(slot, query.len() - it.query_offset - it.len, it.len, [None, Some(it.node)]));
                keep_outermost(&mut matches, others.collect(), 0);
            }
            matches
        };
        self.by_length(alone, |queries| match self.complement {
            None => map_all(tree.super_maximal_matches_batch(queries, min_len), forward),
            Some(complement) => {
                let lists = tree.super_maximal_matches_on_both_strands(queries, min_len, |base| complement.of(base));
                map_all(lists, |it| Match::new(slot, it.query_offset, it.len, [it.forward, it.reverse]))
            }
        })
    }
}

fn map_all<T>(lists: Vec<Vec<T>>, as_match: impl Fn(T) -> Match) -> Vec<Vec<Match>> {
    lists.into_iter().map(|list| list.into_iter().map(&as_match).collect()).collect()
}

/// Gives each of `matches` up to `limit` hits.
pub(super) fn add_hits<S: Symbol>(
    index: &Index<S>,
    matches: Vec<&mut Match>,
    limit: usize,
    resources: &Resources,
) -> Result<()> {
    let hits = index.any_hits(&mut matches.iter().map(|it| &it.found[..]), limit, resources);
    matches.into_iter().zip(hits).for_each(|(found, hits)| found.hits = hits);
    Ok(resources.check_cancelled()?)
}

/// The super-maximal matches (SMEMs) of each query, by their start: its stretches that occur, and lie in no longer one
/// that does. It costs [`super_maximal_matches_batch`](wee_cst::SuffixTree::super_maximal_matches_batch) on each shard,
/// and a batched lookup for each hit. Setters take O(1).
///
/// ```
/// use wee_corpus::{Index, Query, Search, wanted};
///
/// let index = Index::new(wee_cst::SuffixTree::new("GATTNNNNACA")?)?;
/// let seeds = Query::new(&["ATTNNNNAC"], wanted::SuperMaximalMatches::new(3).hits(1));
/// let matches = index.answer(&seeds.search(Search::new().mask_n(true)))?.remove(0);
/// assert!(matches.iter().map(|it| (it.start(), it.end(), it.hits()[0].span.start)).eq([(0, 3, 1)]));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct SuperMaximalMatches {
    min_len: usize,
    most_hits: usize,
}

impl SuperMaximalMatches {
    /// Those of at least `min_len` symbols.
    pub fn new(min_len: usize) -> Self {
        Self { min_len, most_hits: 0 }
    }

    /// Looks up any `limit` occurrences of each, for [`Match::hits`].
    pub fn hits(self, limit: usize) -> Self {
        Self { most_hits: limit, ..self }
    }
}

impl Sealed for SuperMaximalMatches {}

impl<S: Symbol> Wanted<S> for SuperMaximalMatches {
    type Answer = Vec<Match>;
    type Part = Vec<Match>;
    const FINDS_PATTERNS: bool = false;
    const LEAST_IN_TASK: usize = LEAST_QUERIES;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Vec<Match>>> {
        task.super_maximal_matches(self.min_len)
    }

    fn merge(&self, matches: &mut Vec<Match>, later: Vec<Match>, _: Search) {
        keep_outermost(matches, later, self.most_hits);
    }

    fn look_up(&self, index: &Index<S>, parts: &mut [Vec<Match>], _: Search, resources: &Resources) -> Result<()> {
        if self.most_hits == 0 {
            return Ok(());
        }
        add_hits(index, parts.iter_mut().flatten().collect(), self.most_hits, resources)
    }

    fn finish(&self, matches: Vec<Match>, _: Search) -> Vec<Match> {
        matches
    }
}

impl<S: Symbol> Index<S> {
    pub(super) fn answer_one<W: Wanted<S>>(&self, query: &[S], wanted: W, strands: Strands) -> Result<W::Answer> {
        Ok(self.answer(&Query::new(&[query], wanted).search(Search::new().strands(strands)))?.remove(0))
    }

    /// The super-maximal matches (SMEMs) of at least `min_len` symbols, by their start: the stretches of `query` that
    /// occur on one of `strands`, and lie in no longer one that does.
    ///
    /// It costs [`super_maximal_matches`](wee_cst::SuffixTree::super_maximal_matches) on each shard and strand. With
    /// more than one of those, it holds all results at once.
    ///
    /// # Errors
    /// `InvalidOptions` for both strands of anything but nucleotides.
    pub fn super_maximal_matches<'a>(
        &'a self,
        query: &'a [S],
        min_len: usize,
        strands: Strands,
    ) -> Result<impl Iterator<Item = Match> + use<'a, S>> {
        // With nothing to merge, the matches of a chromosome need not be held.
        if let Some(tree) = self.tree().filter(|_| strands == Strands::Forward && query.len() >= LONG_QUERY) {
            let matches = tree.par_super_maximal_matches(query, min_len);
            return Ok(Either::Left(matches.map(|it| Match::new(0, it.query_offset, it.len, [Some(it.node), None]))));
        }
        Ok(Either::Right(self.answer_one(query, SuperMaximalMatches::new(min_len), strands)?.into_iter()))
    }

    /// [`super_maximal_matches`](Self::super_maximal_matches) for each of many short queries, such as reads, in the
    /// caller's rayon pool. It is many times faster than a call for each.
    ///
    /// It costs [`super_maximal_matches_batch`](wee_cst::SuffixTree::super_maximal_matches_batch) on each shard.
    ///
    /// ```
    /// use wee_corpus::{Index, Strand, Strands};
    ///
    /// let index = Index::new(wee_cst::SuffixTree::new("GATTACA")?)?;
    /// let matches = index.super_maximal_matches_batch(&["CGTAATG", "TTACC"], 4, Strands::Both)?;
    /// let hits = index.occurrences_batch(matches.iter().flatten(), usize::MAX);
    /// let places = hits.iter().flatten().map(|hit| (hit.span.start, hit.strand));
    /// assert!(places.eq([(1, Strand::Reverse), (2, Strand::Forward)]));
    /// # Ok::<(), wee_corpus::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidOptions` for both strands of anything but nucleotides.
    pub fn super_maximal_matches_batch(
        &self,
        queries: &[impl AsRef<[S]> + Sync],
        min_len: usize,
        strands: Strands,
    ) -> Result<Vec<Vec<Match>>> {
        self.answer(&Query::new(queries, SuperMaximalMatches::new(min_len)).search(Search::new().strands(strands)))
    }

    /// [`occurrences`](Self::occurrences) for each of `matches`, with the lookups of all of them in one batch. It holds
    /// eight words for each hit.
    pub fn occurrences_batch<'a>(&self, matches: impl IntoIterator<Item = &'a Match>, limit: usize) -> Vec<Vec<Hit>> {
        let matches = Vec::from_iter(matches);
        self.any_hits(&mut matches.iter().map(|it| &it.found[..]), limit, &Resources::new())
    }

    /// Up to `limit` occurrences of a match that this index found, in the order of the text. If there are more, it
    /// picks any. A batched lookup for each.
    pub fn occurrences<'a>(&'a self, found: &Match, limit: usize) -> impl Iterator<Item = Hit> + use<'a, S> {
        self.stream_hits(vec![self.quickest(&found.found, limit).collect()]).map(|(_, hit)| hit)
    }
}
