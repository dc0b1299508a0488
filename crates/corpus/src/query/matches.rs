//! What a query shares with the text.

use super::search::{Hit, Rows, positions};
use super::strands::{Complement, Strand, Strands};
use crate::index::Index;
use rayon::iter::Either;
use rayon::prelude::*;
use std::cmp::Reverse;
use wee_cst::{Node, SuffixArray, SuperMaximalMatch, Symbol};
use wee_input::Result;

/// Up to this length, a lone query is faster as a batch of one.
const MAX_LONE_LEN: usize = 1 << 10;
/// The queries that one thread takes at a time.
const TASK_QUERIES: std::ops::RangeInclusive<usize> = 256..=2048;
/// The occurrences that one thread looks up together.
const TASK_ROWS: usize = 1 << 13;

/// A stretch of a query that occurs in an index, and lies in no longer one that does. All methods take O(1), but
/// [`count`](Self::count) for each shard that has it.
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
    start: usize,
    end: usize,
    /// By shard, and then by strand.
    rows: Vec<Rows>,
}

impl Match {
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
        self.rows.iter().map(Rows::count).sum()
    }

    /// The rows of its first `limit` occurrences.
    fn first_rows(&self, limit: usize) -> impl Iterator<Item = Rows> {
        self.rows.iter().scan(limit, |left, part| {
            let count = part.count().min(*left);
            *left -= count;
            (count > 0).then(|| Rows { rows: part.rows.start..part.rows.start + count, ..*part })
        })
    }
}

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
    /// The symbols of the query that lie in a shared stretch of the least length or more.
    pub covered: usize,
    /// The longest such stretch; the first, if several tie.
    pub longest: Option<Match>,
}

impl<S: Symbol> Index<S> {
    /// For each offset of `query`, the length of the longest string that starts there and occurs on one of `strands`.
    /// It costs [`par_matching_statistics`](wee_cst::SuffixTree::par_matching_statistics) on each shard and strand.
    ///
    /// # Errors
    /// `InvalidOptions` for both strands of tokens.
    pub fn matching_statistics(&self, query: &[S], strands: Strands) -> Result<Vec<usize>> {
        if strands == Strands::Both {
            // The longest match at an offset ends where the last super-maximal match that has begun does.
            let mut matches = self.super_maximal_matches(query, 1, strands)?.peekable();
            let ends = (0..query.len()).scan(0, |end, offset| {
                *end = matches.next_if(|next| next.start == offset).map_or(offset.max(*end), |next| next.end);
                Some(*end - offset)
            });
            return Ok(ends.collect());
        }
        let longer = |mut lengths: Vec<usize>, others: Vec<usize>| {
            lengths.iter_mut().zip(others).for_each(|(len, other)| *len = other.max(*len));
            lengths
        };
        let of_shards = self.shards().par_iter().map(|shard| shard.tree().par_matching_statistics(query));
        Ok(of_shards.reduce_with(longer).unwrap_or_default())
    }

    /// The super-maximal matches (SMEMs) of at least `min_len` symbols, by their start: the stretches of `query` that
    /// occur on one of `strands`, and lie in no longer one that does.
    ///
    /// It costs [`super_maximal_matches`](wee_cst::SuffixTree::super_maximal_matches) on each shard and strand. With
    /// more than one of those, it holds all results at once.
    ///
    /// # Errors
    /// `InvalidOptions` for both strands of tokens.
    pub fn super_maximal_matches<'a>(
        &'a self,
        query: &'a [S],
        min_len: usize,
        strands: Strands,
    ) -> Result<impl Iterator<Item = Match> + use<'a, S>> {
        let complement = self.complement(strands)?;
        if query.len() <= MAX_LONE_LEN {
            return Ok(Either::Right(self.match_batch(&[query], min_len, complement.as_ref()).remove(0).into_iter()));
        }
        let reverse = complement.map(|complement| complement.reverse(query));
        let as_match = move |shard, strand, found: SuperMaximalMatch| {
            let start = if strand == Strand::Forward {
                found.query_offset
            } else {
                query.len() - found.query_offset - found.len
            };
            Match { start, end: start + found.len, rows: vec![Rows { shard, strand, rows: found.node.rows() }] }
        };
        if let (Some(tree), None) = (self.tree(), &reverse) {
            let matches = tree.par_super_maximal_matches(query, min_len);
            return Ok(Either::Left(matches.map(move |found| as_match(0, Strand::Forward, found))));
        }
        // A match that is super-maximal in the whole is so wherever it occurs, so each is among those of the parts.
        let of_shards = self.shards().par_iter().enumerate().map(|(number, shard)| {
            let on = |strand, query| {
                let matches = shard.tree().par_super_maximal_matches(query, min_len);
                Vec::from_iter(matches.map(|found| as_match(number, strand, found)))
            };
            let forward = on(Strand::Forward, query);
            match &reverse {
                Some(reverse) => outermost(forward, on(Strand::Reverse, reverse)),
                None => forward,
            }
        });
        Ok(Either::Right(of_shards.reduce_with(outermost).unwrap_or_default().into_iter()))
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
    /// `InvalidOptions` for both strands of tokens.
    pub fn super_maximal_matches_batch(
        &self,
        queries: &[impl AsRef<[S]> + Sync],
        min_len: usize,
        strands: Strands,
    ) -> Result<Vec<Vec<Match>>> {
        let (complement, queries) = (self.complement(strands)?, Vec::from_iter(queries.iter().map(AsRef::as_ref)));
        let task = queries.len().div_ceil(rayon::current_num_threads());
        let tasks = queries.par_chunks(task.clamp(*TASK_QUERIES.start(), *TASK_QUERIES.end()));
        Ok(tasks.flat_map_iter(|queries| self.match_batch(queries, min_len, complement.as_ref())).collect())
    }

    fn match_batch(&self, queries: &[&[S]], min_len: usize, complement: Option<&Complement>) -> Vec<Vec<Match>> {
        let of_shards = self.shards().par_iter().enumerate().map(|(number, shard)| {
            let as_match = |start, len, nodes: [Option<Node>; 2]| {
                let on_strands = [Strand::Forward, Strand::Reverse].into_iter().zip(nodes);
                let rows =
                    on_strands.filter_map(|(strand, node)| Some(Rows { shard: number, strand, rows: node?.rows() }));
                Match { start, end: start + len, rows: rows.collect() }
            };
            let Some(complement) = complement else {
                let lists = shard.tree().super_maximal_matches_batch(queries, min_len);
                return map_all(lists, |found| as_match(found.query_offset, found.len, [Some(found.node), None]));
            };
            let lists =
                shard.tree().super_maximal_matches_on_both_strands(queries, min_len, |base| complement.of(base));
            map_all(lists, |found| as_match(found.query_offset, found.len, [found.forward, found.reverse]))
        });
        let join = |lists: Vec<_>, more: Vec<_>| lists.into_iter().zip(more).map(|(a, b)| outermost(a, b)).collect();
        of_shards.reduce_with(join).unwrap_or_default()
    }

    /// [`occurrences`](Self::occurrences) for each of `matches`, with the lookups of all of them in one batch. It holds
    /// five words for each hit.
    pub fn occurrences_batch<'a>(&self, matches: impl IntoIterator<Item = &'a Match>, limit: usize) -> Vec<Vec<Hit>> {
        let matches = Vec::from_iter(matches);
        let mut of_shards = vec![Vec::new(); self.shards().len()];
        for part in matches.iter().flat_map(|found| found.first_rows(limit)) {
            of_shards[part.shard].extend(part.rows);
        }
        of_shards.par_iter_mut().zip(self.shards()).for_each(|(rows, shard)| {
            let array = shard.tree().suffix_array();
            rows.par_chunks_mut(TASK_ROWS).for_each(|rows| rows.copy_from_slice(&array.position_batch(rows)));
        });
        let mut of_shards = Vec::from_iter(of_shards.into_iter().map(Vec::into_iter));
        let hits_of = |found: &Match| {
            let (mut hits, len) = (Vec::with_capacity(found.count().min(limit)), found.end - found.start);
            for Rows { shard, strand, rows } in found.first_rows(limit) {
                let hit = |position| Hit { span: self.shards()[shard].span(position..position + len), strand };
                hits.extend(of_shards[shard].by_ref().take(rows.len()).map(hit));
            }
            hits.sort_unstable();
            hits
        };
        matches.into_iter().map(hits_of).collect()
    }

    /// Up to `limit` occurrences of a match that this index found, in the order of the text. If there are more, it
    /// picks any. A batched lookup for each.
    pub fn occurrences<'a>(&'a self, found: &Match, limit: usize) -> impl Iterator<Item = Hit> + use<'a, S> {
        self.hits(found.rows.clone(), found.end - found.start, limit, positions)
    }

    /// How much of `query` lies in stretches of at least `min_len` symbols that occur on one of `strands`, and the
    /// longest of them. The cost and the errors are those of [`super_maximal_matches`](Self::super_maximal_matches).
    pub fn overlap(&self, query: &[S], min_len: usize, strands: Strands) -> Result<Overlap> {
        let (mut overlap, mut end) = (Overlap { covered: 0, longest: None }, 0);
        for found in self.super_maximal_matches(query, min_len, strands)? {
            overlap.covered += found.end - found.start.max(end);
            end = found.end;
            if overlap.longest.as_ref().is_none_or(|longest| longest.end - longest.start < found.end - found.start) {
                overlap.longest = Some(found);
            }
        }
        Ok(overlap)
    }
}

fn map_all<T>(lists: Vec<Vec<T>>, as_match: impl Fn(T) -> Match) -> Vec<Vec<Match>> {
    lists.into_iter().map(|list| list.into_iter().map(&as_match).collect()).collect()
}

/// The matches of both lists that lie in no longer one. Equal ones are joined, with the rows of `matches` first.
fn outermost(mut matches: Vec<Match>, more: Vec<Match>) -> Vec<Match> {
    matches.extend(more);
    matches.sort_by_key(|found| (found.start, Reverse(found.end)));
    matches.dedup_by(|next, kept| {
        if (next.start, next.end) == (kept.start, kept.end) {
            kept.rows.append(&mut next.rows);
        }
        next.end <= kept.end
    });
    matches
}
