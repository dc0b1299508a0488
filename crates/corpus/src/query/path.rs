//! The one path of every query: into tasks, over the shards, and through one merge.

use super::matching::Matcher;
use super::parallel::reduce;
use super::search::Search;
use super::task::Task;
use super::wanted::Wanted;
use super::wire::Wire;
use crate::index::Index;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use wee_cst::{Resources, Symbol};
use wee_input::{Error, Result};

/// The most patterns that one thread takes at a time.
const MOST_IN_TASK: usize = 2048;

/// A question to an [`Index`]: some patterns, how they match, and [which answer is wanted](crate::wanted). Setters take
/// O(1).
///
/// ```
/// use wee_corpus::{Index, Query, Search, wanted};
///
/// let index = Index::new(wee_cst::SuffixTree::new("Colour, color, COLOR")?)?;
/// let search = Search::new().ignore_case(true);
/// assert_eq!(index.answer(&Query::new(&["color", "colour"], wanted::Count).search(search))?, [2, 1]);
/// let hits = index.answer(&Query::new(&["color"], wanted::Hits).search(search.edits(1)))?;
/// assert!(hits[0].iter().map(|hit| (hit.span.start, hit.distance)).eq([(0, 1), (8, 0), (15, 0)]));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Query<'a, S, W> {
    patterns: Vec<&'a [S]>,
    pub(super) search: Search,
    wanted: W,
    resources: Resources,
}

impl<'a, S: Symbol, W: Wanted<S>> Query<'a, S, W> {
    /// Asks for `wanted` of the exact occurrences of `patterns`. Two words for each.
    pub fn new(patterns: &'a [impl AsRef<[S]>], wanted: W) -> Self {
        let patterns = patterns.iter().map(AsRef::as_ref).collect();
        Self { patterns, search: Search::new(), wanted, resources: Resources::new() }
    }

    /// Sets how the patterns match.
    pub fn search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// Ends the query with `Cancelled` soon after `flag` is set.
    pub fn cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { resources: self.resources.cancel_flag(flag), ..self }
    }

    /// The answers of a whole index, from what [`Index::answer_in_part`] gave for its shards, in their order. The
    /// query's patterns are not read. Time and space linear in the parts.
    ///
    /// # Errors
    /// `InvalidInput` if a part is not one of this query, from this release.
    pub fn merge(&self, parts: &[impl AsRef<[u8]>]) -> Result<Vec<W::Answer>> {
        let refusal = || Error::invalid("the parts are not answers to this query");
        let mut merged: Option<Vec<W::Part>> = None;
        for bytes in parts {
            let words = Vec::from_iter(bytes.as_ref().as_chunks().0.iter().map(|word| usize::from_le_bytes(*word)));
            let mut words = words.iter();
            let later = Vec::<W::Part>::read(&mut words).filter(|_| words.len() == 0).ok_or_else(refusal)?;
            merged = Some(match merged {
                Some(earlier) if earlier.len() != later.len() => return Err(refusal()),
                Some(earlier) => self.merged(earlier, later),
                None => later,
            });
        }
        Ok(self.finished(merged.unwrap_or_default()))
    }

    fn merged(&self, mut earlier: Vec<W::Part>, later: Vec<W::Part>) -> Vec<W::Part> {
        earlier.iter_mut().zip(later).for_each(|(part, later)| self.wanted.merge(part, later, self.search));
        earlier
    }

    fn finished(&self, parts: Vec<W::Part>) -> Vec<W::Answer> {
        parts.into_iter().map(|part| self.wanted.finish(part, self.search)).collect()
    }
}

impl<S: Symbol> Index<S> {
    /// Answers `query`, in the caller's rayon pool: one answer for each pattern, unless its [kind](crate::wanted) joins
    /// them. Each kind states its cost. [`Query`] has an example.
    ///
    /// # Errors
    /// `InvalidOptions` if the [`Search`] contradicts itself, the index or the kind of answer; `InvalidInput` for a
    /// pattern that it cannot take, such as one that would match everywhere; `Cancelled`.
    pub fn answer<W: Wanted<S>>(&self, query: &Query<'_, S, W>) -> Result<Vec<W::Answer>> {
        match query.wanted.in_rounds(self, &query.patterns, query.search) {
            Some(answers) => Ok(answers),
            None => self.parts(query, true).map(|parts| query.finished(parts)),
        }
    }

    /// What the [open shards](crate::AnyIndex::map_shards) add to the answers, for [`Query::merge`] on another machine.
    /// The cost and the errors are those of [`answer`](Self::answer).
    pub fn answer_in_part<W: Wanted<S>>(&self, query: &Query<'_, S, W>) -> Result<Vec<u8>> {
        let mut words = Vec::new();
        self.parts(query, true)?.write(&mut words);
        Ok(bytemuck::cast_slice(&words).to_vec())
    }

    /// The parts of all shards, merged. Unless it `looks_up`, they still have rows in place of hits.
    pub(super) fn parts<W: Wanted<S>>(&self, query: &Query<'_, S, W>, looks_up: bool) -> Result<Vec<W::Part>> {
        let Query { patterns, search, wanted, resources } = query;
        wanted.check(*search)?;
        let complement = self.complement(search.strands)?;
        let task_len = task_len(patterns.len(), W::LEAST_IN_TASK);
        let of_task = |task: usize| {
            let patterns = &patterns[task * task_len..patterns.len().min((task + 1) * task_len)];
            let (search, complement) = (*search, complement.as_ref());
            let matcher = &match W::FINDS_PATTERNS {
                true => Matcher::new(patterns, search, complement, self.preparation())?,
                false => Matcher::none(),
            };
            let of_shard = |slot: usize| {
                resources.check_cancelled()?;
                let shard = &self.shards()[slot];
                wanted.of_shard(&Task { patterns, search, resources, complement, shard, slot, matcher })
            };
            let mut parts = reduce(0..self.shards().len(), &of_shard, &|a, b| Ok(query.merged(a?, b?)))?;
            if looks_up {
                wanted.look_up(self, &mut parts, search, resources)?;
            }
            Ok(parts)
        };
        reduce(0..patterns.len().div_ceil(task_len), &of_task, &|earlier: Result<Vec<_>>, later| {
            let mut parts = earlier?;
            parts.append(&mut later?);
            Ok(parts)
        })
    }
}

fn task_len(patterns: usize, least: usize) -> usize {
    if patterns <= least {
        return patterns.max(1);
    }
    // Two for each thread, so that uneven ones even out.
    patterns.div_ceil(2 * rayon::current_num_threads() - 1).min(MOST_IN_TASK).max(least)
}
