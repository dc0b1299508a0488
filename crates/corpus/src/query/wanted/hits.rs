//! Where a pattern occurs.

use super::sample::Random;
use super::{Search, Task, Wanted, sealed::Sealed};
use crate::index::Index;
use crate::query::Query;
use crate::query::found::{self, Found, Hit};
use crate::query::wire::wired;
use wee_cst::{Resources, Symbol};
use wee_input::Result;

/// Where each pattern occurs, in the order of the text. [`Query`] has an example.
///
/// It costs what [`Count`](super::Count) does, and a batched lookup for each hit, or else one pass over the text. It
/// holds eight words for each hit; [`Index::locate_batch`] holds less.
#[derive(Clone, Copy, Debug)]
pub struct Hits;

pub struct Occurrences {
    count: usize,
    /// In the order of shards. They become `hits`.
    found: Vec<Found>,
    hits: Vec<Hit>,
}

wired!(Occurrences { count, hits } without found);

impl Occurrences {
    /// Those of `found` that are to be looked up, on the machine whose shards start at `first_shard`.
    fn chosen(&mut self, search: Search, first_shard: usize) -> Vec<Found> {
        let (mut all, limit) = (std::mem::take(&mut self.found), search.most_hits());
        if self.count <= limit {
            return all;
        }
        // A search hands them over in any order.
        all.sort_unstable_by_key(|found| (found.shard, found.strand, found.unit, found.range.start));
        let Some(seed) = search.seed else { return found::first(&all, limit).collect() };
        let (mut rest, mut passed) = (&all[..], 0);
        let one = |rank: usize| {
            while rank >= passed + rest[0].count() {
                (passed, rest) = (passed + rest[0].count(), &rest[1..]);
            }
            let number = rest[0].range.start + rank - passed;
            Found { range: number..number + 1, ..rest[0] }
        };
        Random::new(seed, [first_shard, 0]).choose(limit, self.count).into_iter().map(one).collect()
    }

    fn merge(&mut self, mut later: Self, search: Search) {
        let (limit, total) = (search.most_hits(), self.count + later.count);
        if let Some(seed) = search.seed.filter(|_| self.hits.len() + later.hits.len() > limit) {
            // Each side has a uniform sample of its own. Draw how many the whole takes of each, and then which.
            let mut random = Random::new(seed, [self.count, total]);
            let from_first = random.choose(limit, total).range(..self.count).count();
            for (hits, count) in [(&mut self.hits, from_first), (&mut later.hits, limit - from_first)] {
                *hits = random.choose(count, hits.len()).into_iter().map(|k| hits[k]).collect();
            }
        }
        self.count = total;
        self.found.append(&mut later.found);
        self.hits.append(&mut later.hits);
        self.hits.truncate(limit);
    }
}

impl Sealed for Hits {}

impl<S: Symbol> Wanted<S> for Hits {
    type Answer = Vec<Hit>;
    type Part = Occurrences;
    const FINDS_PATTERNS: bool = true;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Occurrences>> {
        let locates_all = task.search.most_hits() >= task.tree().leaf_count();
        let part =
            |found: Vec<Found>| Occurrences { count: found.iter().map(Found::count).sum(), found, hits: Vec::new() };
        Ok(task.find_all(locates_all)?.into_iter().map(part).collect())
    }

    fn merge(&self, part: &mut Occurrences, later: Occurrences, search: Search) {
        part.merge(later, search);
    }

    fn look_up(
        &self,
        index: &Index<S>,
        parts: &mut [Occurrences],
        search: Search,
        resources: &Resources,
    ) -> Result<()> {
        let chosen = Vec::from_iter(parts.iter_mut().map(|part| part.chosen(search, index.shards()[0].number())));
        let hits = index.hits_of_each(&mut chosen.iter().map(|found| (&found[..], usize::MAX)), resources);
        parts.iter_mut().zip(hits).for_each(|(part, hits)| part.hits = hits);
        Ok(resources.check_cancelled()?)
    }

    fn finish(&self, part: Occurrences, _: Search) -> Vec<Hit> {
        part.hits
    }
}

impl<S: Symbol> Index<S> {
    /// Where `pattern` occurs as `search` asks, in the order of the text. The cost and the errors are those of
    /// [`locate_batch`](Self::locate_batch).
    pub fn locate<'a>(&'a self, pattern: &[S], search: Search) -> Result<impl Iterator<Item = Hit> + use<'a, S>> {
        Ok(self.stream(&Query::new(&[pattern], Hits).search(search))?.map(|(_, hit)| hit))
    }

    /// The answers of [`Hits`] end to end, each hit with the index of its pattern. They are looked up as the iterator
    /// advances, which holds three words for each of a million hits, or of those of one pattern in one shard.
    ///
    /// # Errors
    /// Those of [`answer`](Self::answer).
    pub fn locate_batch<'a, P: AsRef<[S]>>(
        &'a self,
        patterns: &[P],
        search: Search,
    ) -> Result<impl Iterator<Item = (usize, Hit)> + use<'a, S, P>> {
        self.stream(&Query::new(patterns, Hits).search(search))
    }

    fn stream<'a>(&'a self, query: &Query<'_, S, Hits>) -> Result<impl Iterator<Item = (usize, Hit)> + use<'a, S>> {
        let parts = self.parts(query, false)?.into_iter();
        Ok(self.stream_hits(parts.map(|mut part| part.chosen(query.search, self.shards()[0].number())).collect()))
    }
}
