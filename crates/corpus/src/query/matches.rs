//! What a query shares with the text.

use super::search::{Hit, Rows, positions};
use super::strands::{Strand, Strands};
use crate::error::Result;
use crate::index::Index;
use rayon::iter::Either;
use rayon::prelude::*;
use std::cmp::Reverse;
use wee_cst::{SuperMaximalMatch, Symbol};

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
        let reverse = self.complement(strands)?.map(|complement| complement.reverse(query));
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
