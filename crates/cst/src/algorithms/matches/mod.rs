//! Matches between a query and the text.
//!
//! All kinds derive from the longest match at each offset, which is found from right to left. To run that on many
//! parts of one query at once, and to hand out results from left to right:
//!
//! 1. `filter` rules out the offsets where no match of the minimum length starts, without reading most of them;
//! 2. `stretches` finds the longest match at the end of each stretch that is left, which makes them independent;
//! 3. `sweep` takes a group of stretches through their offsets in lockstep, as the results are asked for;
//! 4. `windows` and `spans` add the shorter matches, where all maximal ones are wanted.

mod filter;
mod search;
mod spans;
mod stretches;
mod sweep;
mod windows;

use super::{MaximalMatch, SuperMaximalMatch};
use crate::SuffixTree;
use search::{Search, Threads};
use std::cmp::Reverse;
use stretches::Stretch;
use wee_csa::Symbol;
use wee_csa::internal::map_tasks;

/// # Matching one long query
impl<S: Symbol> SuffixTree<S> {
    /// The maximal exact matches (MEMs) of at least `min_len` symbols. Each pairs a substring of `query` with an equal
    /// one of a document, and cannot be lengthened at either end. They come by query offset, then in the order of rows.
    /// A match is never empty, so a `min_len` of 0 counts as 1.
    ///
    /// Each symbol of the query takes O(1) batched steps, moves and LCP accesses, amortised. Where no match starts,
    /// most symbols are skipped, provided that `min_len` is well above the length of chance matches. Each match takes
    /// one batched lookup, one move, one LCP access and O(log n) steps.
    ///
    /// The iterator holds a bounded batch of matches, however many there are. It also holds five words for each part of
    /// the query that may have matches. There is at most one such part for every `min_len` or 8 symbols, and about one
    /// for every 1,024 inside a long match.
    pub fn maximal_matches<'a>(&'a self, query: &'a [S], min_len: usize) -> impl Iterator<Item = MaximalMatch> {
        Search::new(self, query, min_len, Threads::One).maximal()
    }

    /// [`maximal_matches`](Self::maximal_matches) in the caller's rayon pool, with the same output.
    pub fn par_maximal_matches<'a>(&'a self, query: &'a [S], min_len: usize) -> impl Iterator<Item = MaximalMatch> {
        Search::new(self, query, min_len, Threads::Pool).maximal()
    }

    /// The super-maximal exact matches (SMEMs) of at least `min_len` symbols, by query offset. Each is a substring of
    /// `query` that occurs in the text, and lies inside no longer one that does.
    ///
    /// Each symbol of the query costs as much as in [`maximal_matches`](Self::maximal_matches). A match costs nothing
    /// more, since its occurrences are not located. For many short queries,
    /// [`super_maximal_matches_batch`](Self::super_maximal_matches_batch) is much faster.
    pub fn super_maximal_matches<'a>(
        &'a self,
        query: &'a [S],
        min_len: usize,
    ) -> impl Iterator<Item = SuperMaximalMatch> {
        Search::new(self, query, min_len, Threads::One).super_maximal()
    }

    /// [`super_maximal_matches`](Self::super_maximal_matches) in the caller's rayon pool, with the same output.
    pub fn par_super_maximal_matches<'a>(
        &'a self,
        query: &'a [S],
        min_len: usize,
    ) -> impl Iterator<Item = SuperMaximalMatch> {
        Search::new(self, query, min_len, Threads::Pool).super_maximal()
    }

    /// The maximal matches whose string occurs once in the whole text, by query offset: MUMmer's `-mumreference`.
    ///
    /// Costs as much as [`super_maximal_matches`](Self::super_maximal_matches), and one batched lookup for each match.
    pub fn matches_unique_in_text<'a>(&'a self, query: &'a [S], min_len: usize) -> impl Iterator<Item = MaximalMatch> {
        Search::new(self, query, min_len, Threads::One).unique_in_text()
    }

    /// [`matches_unique_in_text`](Self::matches_unique_in_text) in the caller's rayon pool, with the same output.
    pub fn par_matches_unique_in_text<'a>(
        &'a self,
        query: &'a [S],
        min_len: usize,
    ) -> impl Iterator<Item = MaximalMatch> {
        Search::new(self, query, min_len, Threads::Pool).unique_in_text()
    }

    /// The maximal unique matches (MUMs), by query offset: the maximal matches whose string occurs once in the whole
    /// text and once in `query`. This is MUMmer's `-mum`.
    ///
    /// Any later part of the query can rule a match out, so this first collects and sorts all of
    /// [`matches_unique_in_text`](Self::matches_unique_in_text). Those take three words each, and there is at most one
    /// for each offset.
    pub fn matches_unique_in_both(&self, query: &[S], min_len: usize) -> impl Iterator<Item = MaximalMatch> {
        unique_in_query(self.matches_unique_in_text(query, min_len).collect()).into_iter()
    }

    /// [`matches_unique_in_both`](Self::matches_unique_in_both) in the caller's rayon pool, with the same output.
    pub fn par_matches_unique_in_both(&self, query: &[S], min_len: usize) -> impl Iterator<Item = MaximalMatch> {
        unique_in_query(self.par_matches_unique_in_text(query, min_len).collect()).into_iter()
    }

    /// [`matching_statistics`](Self::matching_statistics) of one long query, cut into pieces for the caller's rayon
    /// pool. The total work is at most about twice as much.
    pub fn par_matching_statistics(&self, query: &[S]) -> Vec<usize> {
        let (search, mut lengths) = (Search::new(self, query, 1, Threads::Pool), vec![0; query.len()]);
        let (mut rest, mut first) = (&mut lengths[..], 0);
        let parts = search.groups().map(|group| {
            let (start, end) = (first, group[group.len() - 1].offsets.end);
            first = end;
            (group, start, rest.split_off_mut(..end - start).expect("stretches lie in the query"))
        });
        map_tasks(Vec::from_iter(parts).into_iter(), |(group, start, lengths)| {
            search.sweep(group, |step| {
                step.offsets.iter().zip(step.here).for_each(|(offset, here)| lengths[offset - start] = here.len);
            });
        });
        lengths
    }
}

impl<S: Symbol> Search<'_, S> {
    fn maximal(self) -> impl Iterator<Item = MaximalMatch> {
        let spans = self.threads.flat_map(self.groups(), move |group| self.spans(group));
        self.threads.flat_map(self.batches(spans), move |batch| self.expand(&batch))
    }

    fn super_maximal(self) -> impl Iterator<Item = SuperMaximalMatch> {
        self.threads.flat_map(self.groups(), move |group| self.super_maximal_in(group))
    }

    fn unique_in_text(self) -> impl Iterator<Item = MaximalMatch> {
        self.threads.flat_map(self.groups(), move |group| {
            let mut unique = self.super_maximal_in(group);
            unique.retain(|found| found.node.is_leaf());
            let mut positions: Vec<usize> = unique.iter().map(|found| found.node.start).collect();
            self.tree.index().positions(&mut positions);
            let located = unique.into_iter().zip(positions);
            located
                .map(|(SuperMaximalMatch { query_offset, len, .. }, position)| MaximalMatch {
                    query_offset,
                    position,
                    len,
                })
                .collect()
        })
    }

    fn super_maximal_in(self, group: Vec<Stretch>) -> Vec<SuperMaximalMatch> {
        let mut found = Vec::new();
        self.sweep(group, |step| {
            for ((&query_offset, here), before) in step.offsets.iter().zip(step.here).zip(step.before) {
                if before.len <= here.len && here.len >= self.min_len {
                    found.push(SuperMaximalMatch { query_offset, len: here.len, node: here.node });
                }
            }
        });
        found.sort_unstable_by_key(|found| found.query_offset);
        found
    }
}

/// Of all matches that are unique in the text, keeps those that are so in the query. A second occurrence there would
/// be part of another of them, which covers the same positions.
fn unique_in_query(mut matches: Vec<MaximalMatch>) -> Vec<MaximalMatch> {
    let in_text = |found: &MaximalMatch| (found.position, Reverse(found.len));
    matches.sort_unstable_by_key(in_text);
    let (mut kept, mut covered) = (0, 0);
    for k in 0..matches.len() {
        let found = matches[k];
        let has_twin = matches.get(k + 1).is_some_and(|next| in_text(next) == in_text(&found));
        if found.position + found.len > covered && !has_twin {
            matches[kept] = found;
            kept += 1;
        }
        covered = covered.max(found.position + found.len);
    }
    matches.truncate(kept);
    matches.sort_unstable();
    matches
}
