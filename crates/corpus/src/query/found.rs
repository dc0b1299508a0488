//! Occurrences as a search finds them, and the lookups that make hits of them.

use super::parallel;
use super::strands::Strand;
use super::wire::wired;
use crate::index::{Index, Span};
use rayon::prelude::*;
use std::ops::Range;
use wee_csa::internal::FmIndex;
use wee_cst::{Resources, Symbol};

/// The occurrences that one thread looks up together.
const TASK: usize = 1 << 13;
const POSITION_BITS: usize = 40;
/// Bounds the distance of a hit.
pub const DISTANCE_BITS: usize = 23;

/// An occurrence of a pattern or of a match. Hits sort in the order of the text. [`Search`](crate::Search) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// Where it lies in the text as that was indexed, whatever the strand.
    pub span: Span,
    /// Whether the text has the query there, or its reverse complement.
    pub strand: Strand,
    /// Its mismatches or edits.
    pub distance: usize,
}

wired!(Hit { span, strand, distance });
wired!(Span { document, start, end });

/// What the numbers in a [`Found`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    Row,
    Position,
    /// The place of the terminator before a document that starts with the string.
    Terminator,
}

/// Occurrences of one string, on one strand of one shard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// The shard's place among those that are open.
    pub shard: u32,
    pub strand: Strand,
    pub unit: Unit,
    pub range: Range<usize>,
    pub len: usize,
    pub distance: u32,
}

impl Found {
    pub fn new(strand: Strand, unit: Unit, range: Range<usize>, len: usize) -> Self {
        Self { shard: 0, strand, unit, range, len, distance: 0 }
    }

    pub fn count(&self) -> usize {
        self.range.len()
    }

    /// The position of one of its numbers, unless that takes a lookup.
    pub fn known_position(&self, index: &FmIndex, number: usize) -> Option<usize> {
        match self.unit {
            Unit::Row => None,
            Unit::Position => Some(number),
            Unit::Terminator => Some(index.start_after_terminator(number)),
        }
    }
}

/// The first `limit` occurrences of `all`.
pub fn first(all: &[Found], limit: usize) -> impl Iterator<Item = Found> {
    all.iter().scan(limit, |left, found| {
        let count = found.count().min(*left);
        *left -= count;
        (count > 0).then(|| Found { range: found.range.start..found.range.start + count, ..*found })
    })
}

impl<S: Symbol> Index<S> {
    /// Any `limit` occurrences of `all`: those that are quickest to look up.
    pub(super) fn quickest<'a>(&'a self, all: &'a [Found], limit: usize) -> impl Iterator<Item = Found> + use<'a, S> {
        first(all, limit).zip(all.iter().filter(|found| found.count() > 0)).map(|(part, whole)| {
            let index = self.shards()[whole.shard as usize].tree().suffix_array().index();
            let rows = (whole.unit == Unit::Row).then(|| index.quickest_rows(whole.range.clone(), part.count()));
            Found { range: rows.unwrap_or(part.range), ..part }
        })
    }
}

/// A hit in two words that sort as hits do: its shard and position; its length, strand and distance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Located(usize, usize);

/// Replaces each row by its position, on all threads. If that is cancelled, the rest become zero.
pub fn look_up(index: &FmIndex, rows: &mut [usize], resources: &Resources) {
    parallel::for_each_part(rows, TASK, &|rows| match resources.check_cancelled() {
        Ok(()) => index.positions(rows),
        Err(_) => rows.fill(0),
    });
}

/// All occurrences of `all`, in one batch of lookups. Each list is sorted, and `ends` says where they end in `all`.
pub fn locate<'a>(
    shard: &(dyn Fn(usize) -> &'a FmIndex + Sync),
    all: &[Found],
    ends: &[usize],
    resources: &Resources,
) -> Vec<Located> {
    let slots = || all.iter().map(|found| found.shard as usize);
    let (Some(first), Some(last)) = (slots().min(), slots().max()) else { return Vec::new() };
    let mut rows = vec![Vec::new(); last + 1 - first];
    for found in all.iter().filter(|found| found.unit == Unit::Row) {
        rows[found.shard as usize - first].extend(found.range.clone());
    }
    match &mut rows[..] {
        [rows] => look_up(shard(first), rows, resources),
        rows => rows.par_iter_mut().enumerate().for_each(|(k, rows)| look_up(shard(first + k), rows, resources)),
    }

    let mut positions = Vec::from_iter(rows.into_iter().map(Vec::into_iter));
    let (mut located, mut start) = (Vec::with_capacity(all.iter().map(Found::count).sum()), 0);
    for &end in ends {
        let first_hit = located.len();
        for found in &all[std::mem::replace(&mut start, end)..end] {
            let (slot, index) = (found.shard as usize, shard(found.shard as usize));
            let details = (found.len << 1 | found.strand as usize) << DISTANCE_BITS | found.distance as usize;
            located.extend(found.range.clone().map(|number| {
                let position = found.known_position(index, number).or_else(|| positions[slot - first].next());
                Located(slot << POSITION_BITS | position.expect("each row was looked up"), details)
            }));
        }
        match &mut located[first_hit..] {
            many if many.len() > TASK => many.par_sort_unstable(),
            few => few.sort_unstable(),
        }
    }
    located
}

impl<S: Symbol> Index<S> {
    pub(super) fn locate_lists(&self, all: &[Found], ends: &[usize], resources: &Resources) -> Vec<Located> {
        locate(&|slot| self.shards()[slot].tree().suffix_array().index(), all, ends, resources)
    }

    #[inline]
    pub(super) fn hit(&self, Located(place, details): Located) -> Hit {
        let (position, len) = (place % (1 << POSITION_BITS), details >> DISTANCE_BITS >> 1);
        Hit {
            span: self.shards()[place >> POSITION_BITS].span(position..position + len),
            strand: if details >> DISTANCE_BITS & 1 == 0 { Strand::Forward } else { Strand::Reverse },
            distance: details % (1 << DISTANCE_BITS),
        }
    }

    /// The hits of the first `limit` occurrences of each list, in the order of the text.
    pub(super) fn hits_of_each(
        &self,
        lists: &mut dyn Iterator<Item = (&[Found], usize)>,
        resources: &Resources,
    ) -> Vec<Vec<Hit>> {
        self.hits_of_parts(lists.map(|(list, limit)| first(list, limit)), resources)
    }

    /// The same for any `limit` occurrences of each.
    pub(super) fn any_hits(
        &self,
        lists: &mut dyn Iterator<Item = &[Found]>,
        limit: usize,
        resources: &Resources,
    ) -> Vec<Vec<Hit>> {
        self.hits_of_parts(lists.map(|list| self.quickest(list, limit)), resources)
    }

    fn hits_of_parts(
        &self,
        lists: impl Iterator<Item: Iterator<Item = Found>>,
        resources: &Resources,
    ) -> Vec<Vec<Hit>> {
        let (mut all, mut ends, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for list in lists {
            let start = all.len();
            all.extend(list);
            ends.push(all.len());
            counts.push(all[start..].iter().map(Found::count).sum());
        }
        let mut located = self.locate_lists(&all, &ends, resources).into_iter();
        counts.into_iter().map(|count| located.by_ref().take(count).map(|it| self.hit(it)).collect()).collect()
    }

    /// The hits of each list with the list's index, looked up as they are asked for. A list is in the order of shards.
    pub(super) fn stream_hits(&self, lists: Vec<Vec<Found>>) -> impl Iterator<Item = (usize, Hit)> {
        /// Lists and shards are located together while they have no more occurrences than this.
        const HITS_AT_ONCE: usize = 1 << 20;
        let numbered =
            lists.into_iter().enumerate().flat_map(|(number, list)| list.into_iter().map(move |it| (number, it)));
        let mut waiting = numbered.peekable();
        let groups = std::iter::from_fn(move || {
            // The index of each list in the group, and the hits up to its end.
            let (mut all, mut ends, mut lists, mut hits) = (Vec::<Found>::new(), Vec::new(), Vec::new(), 0);
            while let Some((number, found)) = waiting.next_if(|(number, next)| {
                let last = lists.last().zip(all.last()).map(|(&(list, _), last)| (list, last.shard));
                last.is_none_or(|last| last == (*number, next.shard) || hits + next.count() <= HITS_AT_ONCE)
            }) {
                hits += found.count();
                all.push(found);
                if lists.pop_if(|&mut (list, _)| list == number).is_some() {
                    ends.pop();
                }
                lists.push((number, hits));
                ends.push(all.len());
            }
            let located = Some(self.locate_lists(&all, &ends, &Resources::new())).filter(|it| !it.is_empty())?;
            let mut list = 0;
            Some(located.into_iter().enumerate().map(move |(k, located)| {
                list += usize::from(k == lists[list].1);
                (lists[list].0, self.hit(located))
            }))
        });
        groups.flatten()
    }
}
