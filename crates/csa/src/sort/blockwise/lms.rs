//! Sorts the LMS suffixes into a scratch file.
//!
//! The top bits of its key put each LMS suffix in a *bucket*. A block is as many buckets as fit in memory, and one scan
//! of the text fills it. A bucket that does not fit by itself is sorted in runs, which are merged.

use super::cover::{Cover, Ranks};
use super::keys::Keys;
use super::prefixes::{Entry, PrefixSorter};
use crate::Resources;
use crate::resources::Survey;
use crate::rows::BLOCK_ROWS;
use crate::sort::pages;
use crate::sort::scratch::Scratch;
use crate::tasks;
use std::ops::{Range, RangeInclusive};
use wee_bits::internal::{bit_width, prefetch};
use wee_bits::{Result, Symbol};

const STAGE: &str = "sorting blocks of suffixes";
/// The LMS suffixes that are sorted between two reports of progress.
const BATCH: usize = 1 << 22;
/// The positions that a merge holds of each run.
const RUN_BUFFER: usize = 1 << 10;
/// How many LMS suffixes ahead their place in the block is prefetched.
const AHEAD: usize = 8;

/// The sizes of a sort.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// That of the difference cover: a power of two from 2 to 2048.
    pub period: usize,
    /// The LMS suffixes that are in memory at once.
    pub block_len: usize,
}

/// The LMS suffixes in order.
pub struct LmsSuffixes {
    pub positions: Scratch,
    /// How many start with each code.
    pub counts: Vec<usize>,
}

fn bucket_bits(rows: usize) -> usize {
    bit_width(rows).saturating_sub(10).clamp(3, 16)
}

/// The pieces of the text that are scanned side by side.
fn part_count() -> usize {
    rayon::current_num_threads().min(32)
}

/// The tables by bucket and by symbol.
pub fn table_bytes(survey: &Survey) -> usize {
    ((24 * part_count() + 24) << bucket_bits(survey.rows)) + 32 * survey.counts.len()
}

/// The end of the longest run of `sizes` from `start` whose sum is within `limit`; at least one is taken.
fn run_within(sizes: &[usize], start: usize, limit: usize) -> usize {
    let mut sum = sizes[start];
    let more = sizes[start + 1..].iter().take_while(|&size| {
        sum += size;
        sum <= limit
    });
    start + 1 + more.count()
}

fn take_front<'a>(entries: &mut &'a mut [Entry], len: usize) -> &'a mut [Entry] {
    entries.split_off_mut(..len).expect("the LMS suffixes were counted")
}

/// How many LMS suffixes each bucket has.
struct Census {
    shift: usize,
    /// Each piece of the text, and its LMS suffixes by bucket.
    parts: Vec<(Range<usize>, Vec<usize>)>,
    sizes: Vec<usize>,
}

impl Census {
    fn new<S: Symbol>(keys: &Keys<'_, S>, resources: &Resources) -> Result<Self> {
        let (rows, count) = (keys.text.documents().position_count(), part_count());
        let (buckets, shift) = (1 << bucket_bits(rows), 64 - bucket_bits(rows));
        let parts = tasks::map(0..count, |part| {
            let (positions, mut sizes) = (part * rows / count..(part + 1) * rows / count, vec![0; buckets]);
            keys.scan_lms(positions.clone(), 0..=u64::MAX, &mut |lms_suffixes| {
                lms_suffixes.iter().for_each(|suffix| sizes[(suffix.key >> shift) as usize] += 1);
                resources.check_cancelled()
            })?;
            Ok((positions, sizes))
        });
        let parts: Vec<_> = parts.into_iter().collect::<Result<_>>()?;
        let sizes = (0..buckets).map(|bucket| parts.iter().map(|part| part.1[bucket]).sum()).collect();
        Ok(Self { shift, parts, sizes })
    }

    fn keys_of(&self, buckets: &Range<usize>) -> RangeInclusive<u64> {
        (buckets.start as u64) << self.shift..=((buckets.end as u64) << self.shift).wrapping_sub(1)
    }
}

/// Appends LMS suffixes in their final order.
struct Output<'a, S> {
    keys: &'a Keys<'a, S>,
    lms_suffixes: LmsSuffixes,
    len: usize,
    total: usize,
    resources: &'a Resources,
}

impl<S: Symbol> Output<'_, S> {
    fn push(&mut self, entries: &[Entry]) -> Result<()> {
        let first_symbol = |entry: &Entry| self.keys.text.slots()[entry.position];
        for mut entries in entries.chunks(BLOCK_ROWS) {
            self.lms_suffixes.positions.write(self.len, entries.iter().map(|entry| entry.position))?;
            self.len += entries.len();
            while let Some(symbol) = entries.first().map(first_symbol) {
                let count = entries.partition_point(|entry| first_symbol(entry) == symbol);
                let code = self.keys.alphabet.index_of(symbol.into()).expect("the symbol is from the text");
                self.lms_suffixes.counts[code as usize] += count;
                entries = &entries[count..];
            }
        }
        self.resources.checkpoint(STAGE, self.len, self.total)
    }
}

struct Sorter<'a, S> {
    keys: &'a Keys<'a, S>,
    census: &'a Census,
    ranks: &'a Ranks,
    prefixes: PrefixSorter<'a, S>,
    resources: &'a Resources,
}

impl<S: Symbol> Sorter<'_, S> {
    /// Fills `block` with the LMS suffixes of `buckets`, bucket by bucket.
    fn fill(&self, buckets: Range<usize>, mut block: &mut [Entry]) -> Result<()> {
        let Census { shift, parts, .. } = self.census;
        let mut places = Vec::from_iter(parts.iter().map(|_| Vec::with_capacity(buckets.len())));
        for bucket in buckets.clone() {
            for (places, (_, sizes)) in places.iter_mut().zip(parts) {
                places.push(take_front(&mut block, sizes[bucket]));
            }
        }
        tasks::try_for_each(parts.iter().zip(places), |((positions, _), mut places)| {
            self.keys.scan_lms(positions.clone(), self.census.keys_of(&buckets), &mut |lms_suffixes| {
                let bucket = |suffix: &Entry| (suffix.key >> shift) as usize - buckets.start;
                for k in 0..lms_suffixes.len() + AHEAD {
                    if let Some(later) = lms_suffixes.get(k) {
                        prefetch(places[bucket(later)], 0);
                    }
                    if let Some(suffix) = k.checked_sub(AHEAD).map(|k| &lms_suffixes[k]) {
                        take_front(&mut places[bucket(suffix)], 1)[0] = *suffix;
                    }
                }
                self.resources.check_cancelled()
            })
        })
    }

    fn sort_block(&self, buckets: Range<usize>, mut block: &mut [Entry], output: &mut Output<'_, S>) -> Result<()> {
        self.fill(buckets.clone(), block)?;
        let (sizes, mut start) = (&self.census.sizes[buckets], 0);
        while start < sizes.len() {
            let end = run_within(sizes, start, BATCH);
            let batch = take_front(&mut block, sizes[start..end].iter().sum());
            let mut rest = &mut *batch;
            let buckets = Vec::from_iter(sizes[start..end].iter().map(|&size| take_front(&mut rest, size)));
            tasks::for_each(buckets.into_iter(), |bucket| self.prefixes.sort(bucket));
            output.push(batch)?;
            start = end;
        }
        Ok(())
    }

    /// Sorts a bucket that is larger than `block` in runs. Returns them, and where each lies.
    fn sort_runs(&self, bucket: usize, block: &mut [Entry]) -> Result<(Scratch, Vec<Range<usize>>)> {
        let rows = self.keys.text.documents().position_count();
        let (mut file, mut runs) = (Scratch::new(rows, self.resources)?, Vec::new());
        let mut seen = 0;
        self.keys.scan_lms(0..rows, self.census.keys_of(&(bucket..bucket + 1)), &mut |lms_suffixes| {
            for &suffix in lms_suffixes {
                let start = runs.len() * block.len();
                block[seen - start] = suffix;
                seen += 1;
                if seen - start == block.len() || seen == self.census.sizes[bucket] {
                    self.prefixes.sort(&mut block[..seen - start]);
                    for (k, entries) in block[..seen - start].chunks(BLOCK_ROWS).enumerate() {
                        file.write(start + k * BLOCK_ROWS, entries.iter().map(|entry| entry.position))?;
                    }
                    runs.push(start..seen);
                }
            }
            self.resources.check_cancelled()
        })?;
        Ok((file, runs))
    }

    fn merge(&self, (mut file, mut runs): (Scratch, Vec<Range<usize>>), output: &mut Output<'_, S>) -> Result<()> {
        let (run_count, mut buffers) = (runs.len(), vec![Vec::new(); runs.len()]);
        // The least LMS suffix left in each run, and the run, with the least of them last.
        let mut heads: Vec<(usize, usize)> = Vec::new();
        let mut advance = |run: usize, heads: &mut Vec<(usize, usize)>| -> Result<()> {
            if buffers[run].is_empty() {
                let indices = runs[run].start..runs[run].end.min(runs[run].start + RUN_BUFFER);
                runs[run].start = indices.end;
                file.read(indices, &mut buffers[run])?;
                buffers[run].reverse();
            }
            if let Some(suffix) = buffers[run].pop() {
                let is_greater = |head: &(usize, usize)| self.ranks.compare(self.keys.text, head.0, suffix).is_gt();
                // In periodic text, one run wins many times in a row.
                let place =
                    if heads.last().is_none_or(is_greater) { heads.len() } else { heads.partition_point(is_greater) };
                heads.insert(place, (suffix, run));
            }
            Ok(())
        };
        (0..run_count).try_for_each(|run| advance(run, &mut heads))?;
        let mut merged = Vec::new();
        while let Some((position, run)) = heads.pop() {
            merged.push(Entry { key: 0, position });
            advance(run, &mut heads)?;
            if merged.len() == BLOCK_ROWS || heads.is_empty() {
                output.push(&merged)?;
                merged.clear();
            }
        }
        Ok(())
    }
}

pub fn sort<S: Symbol>(keys: &Keys<'_, S>, plan: Plan, resources: &Resources) -> Result<LmsSuffixes> {
    let rows = keys.text.documents().position_count();
    let census = Census::new(keys, resources)?;
    let lms_suffixes =
        LmsSuffixes { positions: Scratch::new(rows, resources)?, counts: vec![0; keys.alphabet.symbols().len()] };
    let total = census.sizes.iter().sum();
    if total == 0 {
        return Ok(lms_suffixes);
    }
    let (cover, block_len) = (Cover::new(plan.period), plan.block_len.clamp(1, total));
    // One allocation serves the sample and every block, so that the allocator cannot hold on to a second.
    let mut block = pages::with_capacity(block_len.max(cover.sample_count(rows)))?;
    let ranks = &Ranks::new(keys, cover, &mut block, resources)?;

    let prefixes = PrefixSorter { text: keys.text, limit: plan.period, settle: &|group| ranks.sort_tied(group) };
    let sorter = Sorter { keys, census: &census, ranks, prefixes, resources };
    let (mut output, mut start) = (Output { keys, lms_suffixes, len: 0, total, resources }, 0);
    while output.len < total {
        start += census.sizes[start..].iter().take_while(|&&size| size == 0).count();
        let end = run_within(&census.sizes, start, block_len);
        let len: usize = census.sizes[start..end].iter().sum();
        block.resize(block.len().max(len.min(block_len)), Entry::default());
        if len <= block_len {
            sorter.sort_block(start..end, &mut block[..len], &mut output)?;
        } else {
            sorter.merge(sorter.sort_runs(start, &mut block[..block_len])?, &mut output)?;
        }
        start = end;
    }
    pages::release(block);
    Ok(output.lms_suffixes)
}
