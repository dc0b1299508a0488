//! What can be learnt about a text, before it is sorted, that decides the size of its index.
//!
//! Bounds that hold for every text are several times too high for real ones, so these come from samples. Each is
//! chosen to err on the high side.

use crate::Text;
use crate::rows::read_bwt;
use crate::tasks;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use wee_bits::internal::Alphabet;
use wee_bits::{Space, Symbol};

/// One suffix in this many is sampled, within the bounds below.
const SAMPLE_STEP: usize = 256;
const MIN_SAMPLE: usize = 1 << 14;
const MAX_SAMPLE: usize = 1 << 21;
/// The symbols by which sampled suffixes are sorted.
const SAMPLE_DEPTH: usize = 256;
/// The windows that are looked for in the rest of the text.
const PROBES: usize = 1 << 12;
const FILTER_BITS: usize = 18;
/// The symbols of one task of that search.
const PROBE_TASK: usize = 1 << 20;

/// Facts about a text.
pub struct Survey {
    /// The number of positions.
    pub rows: usize,
    /// The number of documents.
    pub documents: usize,
    /// A bound on the share of positions that start a repeat of [`REPEAT_LEN`](Self::REPEAT_LEN) symbols.
    pub repeated_share: f64,
    /// A bound on the number of different lengths that one suffix has in common with the others.
    pub distinct_prefix_lengths: usize,
    pub(crate) text_bytes: usize,
    #[cfg_attr(not(feature = "libsais"), allow(dead_code))]
    pub(crate) symbol_bytes: usize,
    pub(crate) alphabet: Alphabet,
    /// How often each code of the alphabet occurs.
    pub(crate) counts: Vec<usize>,
    /// The BWT codes of a sample of the suffixes, in their order. A stretch of it mixes more contexts than a stretch
    /// of the whole BWT, so it compresses no better.
    pub(crate) sampled_bwt: Vec<u32>,
    /// The share of positions at which the symbols stop falling and go on to rise.
    #[cfg_attr(not(feature = "libsais"), allow(dead_code))]
    pub(crate) valley_share: f64,
}

impl Survey {
    /// The symbols that a fingerprint covers: one for each of its bits.
    pub const REPEAT_LEN: usize = 64;

    /// Three passes over the text, and 1 MB or a fifth of a byte a symbol.
    pub fn new<S: Symbol>(text: &Text<'_, S>) -> Self {
        let (rows, documents) = (text.documents().position_count(), text.documents().count());
        let ((alphabet, counts), (sample, repeated_share)) =
            tasks::join(|| text.count_symbols(), || (sorted_sample(text), repeated_share(text.slots())));
        let share = |count: usize| count as f64 / sample.len() as f64;
        let mut sampled_bwt = vec![0; sample.len()];
        read_bwt(text, &alphabet, &Vec::from_iter(sample.iter().map(|suffix| suffix.position)), &mut sampled_bwt);
        // A suffix shares more than `SAMPLE_DEPTH` symbols only with those that the sample cannot tell from it.
        let groups = sample.chunk_by(|a, b| (a.key, a.prefix) == (b.key, b.prefix));
        let largest_group = groups.map(<[_]>::len).max().unwrap_or(0);
        Self {
            rows,
            documents,
            repeated_share,
            distinct_prefix_lengths: rows.min(SAMPLE_DEPTH + (share(largest_group + 8) * 1.05 * rows as f64) as usize),
            text_bytes: text.held_bytes(),
            symbol_bytes: size_of::<S>(),
            valley_share: count_valleys(text.slots()) as f64 / rows as f64,
            sampled_bwt,
            alphabet,
            counts,
        }
    }

    /// Whether the BWT may have so few runs that an index keeps it as those. If a text with fewer long repeats has
    /// few runs all the same, its BWT takes that much less than its sample says.
    pub fn may_have_few_runs(&self) -> bool {
        self.repeated_share > 0.6
    }

    /// Counting the symbols, and the tables by symbol of the index.
    pub(crate) fn alphabet_bytes(&self) -> usize {
        let greatest = self.alphabet.symbols().last().map_or(0, |&symbol| symbol as usize);
        96 * self.counts.len() + 16 * greatest.min(1 << 20) + self.index_table_bytes()
    }

    /// The part of that which is not there yet during a sort.
    pub(crate) fn index_table_bytes(&self) -> usize {
        32 * self.counts.len()
    }
}

impl<S: Symbol> Text<'_, S> {
    pub(crate) fn held_bytes(&self) -> usize {
        size_of_val(self.slots()) + Space::of(self.documents()).bytes()
    }

    /// The alphabet, and how often each of its codes occurs.
    pub(crate) fn count_symbols(&self) -> (Alphabet, Vec<usize>) {
        Alphabet::count((0..self.documents().count()).map(|document| self.document(document)))
    }
}

/// Counted and not sampled, since nothing can watch what the sorter takes for them.
fn count_valleys<S: Symbol>(symbols: &[S]) -> usize {
    let in_task = |symbols: &[S]| {
        let (mut count, mut has_fallen) = (1, false);
        for pair in symbols.windows(2) {
            count += usize::from(has_fallen & (pair[0] < pair[1]));
            has_fallen = (pair[0] > pair[1]) | has_fallen & (pair[0] == pair[1]);
        }
        count
    };
    tasks::map(symbols.chunks(PROBE_TASK), in_task).into_iter().sum()
}

pub fn scramble(value: u64) -> u64 {
    let product = value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 32
}

/// One position from each of `count` equal stretches of `0..len`, at offsets that follow no period.
fn spread(len: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |k| {
        let (start, end) = (k * len / count, (k + 1) * len / count);
        start + scramble(scramble(k as u64)) as usize % (end - start)
    })
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sampled<'t, S> {
    /// The first symbols of the prefix, which spare most comparisons a look at the text.
    key: u64,
    prefix: &'t [S],
    position: usize,
}

fn sorted_sample<'t, S: Symbol>(text: &'t Text<'_, S>) -> Vec<Sampled<'t, S>> {
    let rows = text.documents().position_count();
    let positions = spread(rows, (rows / SAMPLE_STEP).clamp(MIN_SAMPLE, MAX_SAMPLE).min(rows));
    let mut sample = Vec::from_iter(positions.map(|position| {
        let (suffix, bits) = (text.suffix(position), 8 * size_of::<S>());
        let symbol = |k| suffix.get(k).map_or(0, |&symbol| u64::from(Into::<u32>::into(symbol)));
        let key = (0..64 / bits).fold(0, |key, k| key << bits | symbol(k));
        Sampled { key, prefix: &suffix[..suffix.len().min(SAMPLE_DEPTH)], position }
    }));
    sample.sort_unstable();
    sample
}

/// Slides the window on by one symbol.
#[inline(always)]
fn roll<S: Symbol>(fingerprint: u64, symbol: &S) -> u64 {
    (fingerprint << 1).wrapping_add(scramble(u64::from((*symbol).into())))
}

fn repeated_share<S: Symbol>(symbols: &[S]) -> f64 {
    let Some(counts) = occurrences(symbols, PROBES, 2) else { return 1.0 };
    let repeated = counts.into_iter().filter(|&count| count > 1).count();
    // Four standard errors.
    (repeated as f64 / PROBES as f64 + 2.0 / (PROBES as f64).sqrt()).min(1.0)
}

/// Whether so few of the windows of `symbols` are distinct that a prefix-free parse is likely to pay. One quick pass.
pub fn repeats_much<S: Symbol>(symbols: &[S]) -> bool {
    const FEW_PROBES: usize = 256;
    let distinct = |counts: Vec<u8>| counts.into_iter().map(|count| 1.0 / f64::from(count)).sum::<f64>();
    occurrences(symbols, FEW_PROBES, 64).is_some_and(|counts| 9.0 * distinct(counts) < FEW_PROBES as f64)
}

/// How often each of `count` sampled windows occurs, up to `most`, if there are so many windows.
fn occurrences<S: Symbol>(symbols: &[S], count: usize, most: u8) -> Option<Vec<u8>> {
    const LEAD: usize = Survey::REPEAT_LEN - 1;
    let windows = symbols.len().checked_sub(LEAD).filter(|&windows| windows >= count)?;
    let fingerprint = |start: usize, len: usize| symbols[start..start + len].iter().fold(0, roll);
    let mut probes = Vec::from_iter(spread(windows, count).map(|start| fingerprint(start, LEAD + 1)));
    probes.sort_unstable();
    let cell = |fingerprint: u64| (fingerprint >> (64 - FILTER_BITS)) as usize;
    let mut filter = vec![0u64; 1 << (FILTER_BITS - 6)];
    probes.iter().for_each(|&probe| filter[cell(probe) / 64] |= 1 << (cell(probe) % 64));
    let first_of = |fingerprint: u64| probes.partition_point(|&probe| probe < fingerprint);

    let sightings: Vec<AtomicU8> = probes.iter().map(|_| AtomicU8::new(0)).collect();
    tasks::for_each(symbols[LEAD..].chunks(PROBE_TASK).enumerate(), |(task, symbols)| {
        let (mut window, mut settled) = (fingerprint(task * PROBE_TASK, LEAD), None);
        for symbol in symbols {
            window = roll(window, symbol);
            if filter[cell(window) / 64] >> (cell(window) % 64) & 1 == 1 && settled != Some(window) {
                let index = first_of(window);
                let count_one = |seen| (seen < most).then_some(seen + 1);
                if probes.get(index) != Some(&window)
                    || sightings[index].fetch_update(Relaxed, Relaxed, count_one).is_err()
                {
                    settled = Some(window);
                }
            }
        }
    });
    Some(probes.iter().map(|&probe| sightings[first_of(probe)].load(Relaxed)).collect())
}
