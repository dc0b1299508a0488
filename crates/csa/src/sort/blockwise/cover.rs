//! The ranks of a sample of suffixes that any two positions reach after the same short distance: a difference cover
//! (Burkhardt and Kärkkäinen).

use super::keys::Keys;
use super::prefixes::{Entry, PARALLEL_LEN, PrefixSorter, sort_by_key};
use crate::sort::pages;
use crate::tasks;
use crate::text::common_prefix;
use crate::{Resources, Text};
use rayon::prelude::*;
use std::cmp::Ordering;
use std::iter::repeat_n;
use wee_bits::internal::prefetch;
use wee_bits::{Result, Symbol};

const STAGE: &str = "ranking a sample of suffixes";
/// Marks the position of a suffix whose first period equals that of the one before it.
const TIED: usize = 1 << 63;
/// How many entries ahead a rank is prefetched.
const AHEAD: usize = 16;
/// The periods whose keys one task reads.
const TASK_PERIODS: usize = 256;

/// Residues modulo a power of two, such that every residue is the difference of two of them.
pub struct Cover {
    period_bits: u32,
    members: Vec<usize>,
    /// For each member, its index.
    indices: Vec<u16>,
    /// For each difference, a member that gives another when it is added.
    anchors: Vec<u16>,
}

impl Cover {
    /// The marks of a Wichmann ruler (Colbourn and Ling): about √(1.5 `period`) of them.
    pub fn new(period: usize) -> Self {
        assert!(period.is_power_of_two() && (2..=2048).contains(&period));
        let r = (0..).find(|r| 24 * r * r + 36 * r + 13 >= period).expect("the rulers grow without bound");
        let steps = [(0, 1), (1, r), (r + 1, 1), (2 * r + 1, r), (4 * r + 3, 2 * r + 1), (2 * r + 2, r + 1), (1, r)];
        let marks = steps.into_iter().flat_map(|(step, count)| repeat_n(step, count)).scan(0, |mark, step| {
            *mark += step;
            Some(*mark % period)
        });
        let mut members = Vec::from_iter(marks);
        members.sort_unstable();
        members.dedup();
        let (mut indices, mut anchors) = (vec![0; period], vec![0; period]);
        for (index, &member) in members.iter().enumerate() {
            indices[member] = index as u16;
            members.iter().for_each(|other| anchors[other.wrapping_sub(member) % period] = member as u16);
        }
        Self { period_bits: period.ilog2(), members, indices, anchors }
    }

    pub fn period(&self) -> usize {
        1 << self.period_bits
    }

    #[inline]
    fn residue(&self, position: usize) -> usize {
        position & (self.period() - 1)
    }

    /// The sampled positions below `rows`.
    pub fn sample_count(&self, rows: usize) -> usize {
        let in_last_period = self.members.partition_point(|&member| member < self.residue(rows));
        (rows >> self.period_bits) * self.members.len() + in_last_period
    }

    /// The number of a sampled position among them.
    #[inline]
    fn index(&self, position: usize) -> usize {
        (position >> self.period_bits) * self.members.len() + usize::from(self.indices[self.residue(position)])
    }

    /// A distance below the period at which both positions are sampled.
    #[inline]
    fn distance(&self, a: usize, b: usize) -> usize {
        self.residue(usize::from(self.anchors[self.residue(b.wrapping_sub(a))]).wrapping_sub(a))
    }
}

/// The order of the sampled suffixes. At the real period, a text has fewer than 2^32 of them.
pub struct Ranks {
    cover: Cover,
    ranks: Vec<u32>,
}

impl Ranks {
    /// Sorts the sample by its first period of symbols, and then by prefix doubling. `entries` is working space.
    pub fn new<S: Symbol>(
        keys: &Keys<'_, S>,
        cover: Cover,
        entries: &mut Vec<Entry>,
        resources: &Resources,
    ) -> Result<Self> {
        let count = cover.sample_count(keys.text.documents().position_count());
        resources.checkpoint(STAGE, 0, count)?;
        entries.resize(count, Entry::default());
        tasks::for_each(entries.chunks_mut(TASK_PERIODS * cover.members.len()).enumerate(), |(task, entries)| {
            for (entries, number) in entries.chunks_mut(cover.members.len()).zip(task * TASK_PERIODS..) {
                for (entry, member) in entries.iter_mut().zip(&cover.members) {
                    let position = number * cover.period() + member;
                    *entry = Entry { key: keys.at(position), position };
                }
            }
        });
        resources.check_cancelled()?;
        let mark = |group: &mut [Entry]| group[1..].iter_mut().for_each(|entry| entry.position |= TIED);
        PrefixSorter { text: keys.text, limit: cover.period(), settle: &mark }.sort(entries);
        let mut name = 0;
        for entry in entries.iter_mut() {
            name += u64::from(entry.position & TIED == 0);
            *entry = Entry { key: name, position: cover.index(entry.position & !TIED) };
        }
        let ranks = double(entries, cover.members.len(), resources)?;
        Ok(Self { cover, ranks })
    }

    /// The order of two suffixes that share a period of symbols.
    #[inline]
    fn compare_tied(&self, a: usize, b: usize) -> Ordering {
        let distance = self.cover.distance(a, b);
        self.ranks[self.cover.index(a + distance)].cmp(&self.ranks[self.cover.index(b + distance)])
    }

    /// Sorts suffixes that share a period of symbols.
    pub fn sort_tied(&self, group: &mut [Entry]) {
        let order = |a: &Entry, b: &Entry| self.compare_tied(a.position, b.position);
        if group.len() > PARALLEL_LEN { group.par_sort_unstable_by(order) } else { group.sort_unstable_by(order) }
    }

    /// The order of any two suffixes.
    pub fn compare<S: Symbol>(&self, text: &Text<'_, S>, a: usize, b: usize) -> Ordering {
        let (distance, first, second) = (self.cover.distance(a, b), text.suffix(a), text.suffix(b));
        let shared = common_prefix(&first[..first.len().min(distance)], second);
        if shared == distance { self.compare_tied(a, b) } else { (first.get(shared), a).cmp(&(second.get(shared), b)) }
    }
}

/// Refines the order of `entries`, which hold indices of the sample, until none are tied. Tied ones have equal keys,
/// and go on `step` indices later. Each round keeps only those that are still tied (Larsson and Sadakane).
fn double(entries: &mut Vec<Entry>, mut step: usize, resources: &Resources) -> Result<Vec<u32>> {
    let mut ranks = pages::filled(entries.len())?;
    loop {
        rename(entries, &mut ranks);
        resources.checkpoint(STAGE, ranks.len() - entries.len(), ranks.len())?;
        if entries.is_empty() {
            return Ok(ranks);
        }
        tasks::for_each(entries.chunks_mut(PARALLEL_LEN), |entries| {
            for k in 0..entries.len() {
                prefetch(&ranks, entries.get(k + AHEAD).map_or(0, |later| later.position + step));
                entries[k].key |= u64::from(ranks[entries[k].position + step]);
            }
        });
        entries.par_chunk_by_mut(|a, b| a.key >> 32 == b.key >> 32).for_each(sort_by_key);
        step *= 2;
    }
}

/// The top half of a key is the rank of a group, and the entries are sorted by key. Gives each run of equal keys the
/// rank of its first entry, and drops the entries that are alone.
fn rename(entries: &mut Vec<Entry>, ranks: &mut [u32]) {
    let (mut previous, mut group_start, mut run_start, mut kept) = (u64::MAX, 0, 0, 0);
    for k in 0..entries.len() {
        prefetch(ranks, entries.get(k + AHEAD).map_or(0, |later| later.position));
        let Entry { key, position } = entries[k];
        group_start = if key >> 32 == previous >> 32 { group_start } else { k };
        run_start = if key == previous { run_start } else { k };
        let rank = (key >> 32) + (run_start - group_start) as u64;
        ranks[position] = rank as u32;
        let is_tied = key == previous || entries.get(k + 1).is_some_and(|next| next.key == key);
        entries[kept] = Entry { key: rank << 32, position };
        (kept, previous) = (kept + usize::from(is_tied), key);
    }
    entries.truncate(kept);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_two_positions_meet_the_sample_within_a_period() {
        for cover in (1..=11).map(|bits| Cover::new(1 << bits)) {
            let is_sampled = |position| cover.members.contains(&cover.residue(position));
            for (a, b) in (0..2 * cover.period()).flat_map(|b| [(0, b), (b, 5), (3 * b, b)]) {
                let distance = cover.distance(a, b);
                assert!(distance < cover.period() && is_sampled(a + distance) && is_sampled(b + distance));
            }
        }
    }

    #[test]
    fn ranks_fit_at_the_greatest_length() {
        assert!(Cover::new(super::super::PERIOD).sample_count(crate::MAX_POSITIONS) < u32::MAX as usize);
    }
}
