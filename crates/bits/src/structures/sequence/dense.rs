//! Codes of a large alphabet, in which the frequent ones take fewer levels.
//!
//! [`Levels`] gives every code the same number of bytes, so the commonest token costs as much as the rarest. Here each
//! code gets a *label* of one to four bytes by its frequency, in an (s, c)-dense code (Brisaboa, Fariña, Navarro and
//! Paramá). The c lowest bytes mean that the label goes on, and the s others end it.
//!
//! Level k holds byte k of the labels that have one, in the order that sorting by the earlier bytes leaves. The labels
//! that go on sort first, so a place in one level is a position in the next. After its last level, the occurrences of
//! a code lie together and in order, and one offset takes them to their places among all codes.

use super::extension::{Extension, places_of};
use super::levels::{Levels, LevelsBuilder, MAX_LEN};
use super::starts::starts_of;
use crate::profile::Layout;
use crate::storage::Buffer;
use crate::structures::bit_writer::bit_width;
use crate::{EliasFano, PackedInts, stored};
use std::ops::Range;

const BYTES: usize = 256;
const MAX_LEVELS: usize = 4;
/// The tables take about 85 bits a code, which this bounds to two thirds of a bit for each element.
const MIN_MEAN_COUNT: usize = 128;
/// The bytes of a later level that are encoded at a time.
const CHUNK: usize = 1 << 14;

/// Its queries are explained at [`CodeSequence`](super::CodeSequence).
#[derive(Clone, Debug)]
pub struct Dense {
    /// The number of bytes after which a label goes on: the c of the code.
    continuers: usize,
    levels: Vec<Levels>,
    /// By code, with the first byte lowest.
    labels: Buffer<u32>,
    /// By code: what takes a place in its last level to one among all codes, plus the length.
    offsets: PackedInts,
    /// The first place of each code; then the length.
    starts: EliasFano,
    /// The codes, most frequent first. An index here is a code's *standing*.
    by_standing: PackedInts,
}

stored!(Dense { continuers, levels, labels, offsets, starts, by_standing } if |dense| {
    (1..BYTES).contains(&dense.continuers)
        && (1..=MAX_LEVELS).contains(&dense.levels.len())
        && dense.levels.iter().all(|level| level.digits().len() == 1)
});

/// The label of the code of this standing.
fn label_of(standing: usize, continuers: usize) -> u32 {
    match standing.checked_sub(BYTES - continuers) {
        None => (continuers + standing) as u32,
        Some(later) => (later % continuers) as u32 | label_of(later / continuers, continuers) << 8,
    }
}

/// The number of bytes in a label. Its last is not zero.
#[inline]
fn label_len(label: u32) -> usize {
    MAX_LEVELS - label.leading_zeros() as usize / 8
}

#[inline]
fn byte_of(label: u32, level: usize) -> u32 {
    label >> (8 * level) & 0xff
}

impl Dense {
    #[inline]
    pub fn count(&self) -> usize {
        self.levels[0].count()
    }

    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.levels[0].prefetch(position);
    }

    #[inline]
    pub fn is_trees(&self) -> bool {
        self.levels[0].is_trees()
    }

    pub fn levels(&self) -> &[Levels] {
        &self.levels
    }

    pub fn levels_mut(&mut self) -> &mut [Levels] {
        &mut self.levels
    }

    /// The levels of `code`, each with its byte there.
    #[inline]
    fn path(&self, code: u32) -> impl DoubleEndedIterator<Item = (&Levels, u32)> {
        let label = self.labels[code as usize];
        self.levels[..label_len(label)].iter().enumerate().map(move |(k, level)| (level, byte_of(label, k)))
    }

    #[inline]
    fn offset(&self, code: u32) -> usize {
        self.offsets.get(code as usize).wrapping_sub(self.count())
    }

    /// What `byte` at this level adds to a standing: the inverse of [`label_of`].
    #[inline]
    fn worth(&self, byte: u32, level: usize) -> usize {
        // Counted from the first byte that ends a label, those that go on come last.
        (byte as usize + BYTES - self.continuers) % BYTES * self.continuers.pow(level as u32)
    }

    #[inline]
    fn goes_on(&self, byte: u32) -> bool {
        (byte as usize) < self.continuers
    }

    /// The code of this standing, and the place among all codes of a place in its last level.
    #[inline]
    fn arrive(&self, standing: usize, place: usize) -> (u32, usize) {
        let code = self.by_standing.get(standing) as u32;
        (code, place.wrapping_add(self.offset(code)))
    }

    pub fn lf(&self, mut position: usize) -> (u32, usize) {
        let mut standing = 0;
        for (k, level) in self.levels.iter().enumerate() {
            let byte;
            (byte, position) = level.lf(position);
            standing += self.worth(byte, k);
            if !self.goes_on(byte) {
                break;
            }
        }
        self.arrive(standing, position)
    }

    #[inline]
    pub fn code_at(&self, place: usize) -> u32 {
        self.starts.interval(place).0 as u32
    }

    pub fn psi(&self, place: usize) -> (u32, usize) {
        let code = self.code_at(place);
        (
            code,
            self.path(code).rev().fold(place.wrapping_sub(self.offset(code)), |place, (level, _)| level.psi(place).1),
        )
    }

    pub fn rank(&self, code: u32, position: usize) -> usize {
        let offset = self.offset(code);
        self.path(code).fold(position, |position, (level, byte)| level.rank(byte, position)).wrapping_add(offset)
    }

    pub fn backward_step(&self, code: u32, range: Range<usize>) -> Range<usize> {
        let offset = self.offset(code);
        let places = self.path(code).fold(range, |range, (level, byte)| level.backward_step(byte, range));
        places.start.wrapping_add(offset)..places.end.wrapping_add(offset)
    }

    pub fn lf_many(&self, positions: &mut [usize], codes: &mut [u32]) {
        if let ([position], [code]) = (&mut *positions, &mut *codes) {
            return (*code, *position) = self.lf(*position);
        }
        self.levels[0].lf_many(positions, codes);
        let mut open = Vec::from_iter(0..codes.len());
        open.retain(|&index| self.goes_on(codes[index]));
        codes.iter_mut().for_each(|byte| *byte = self.worth(*byte, 0) as u32);
        for (k, level) in self.levels.iter().enumerate().skip(1) {
            let mut below = Vec::from_iter(open.iter().map(|&index| positions[index]));
            let mut bytes = vec![0; open.len()];
            level.lf_many(&mut below, &mut bytes);
            let mut results = below.into_iter().zip(bytes);
            open.retain(|&index| {
                let (place, byte) = results.next().expect("each has a result");
                (positions[index], codes[index]) = (place, codes[index].wrapping_add(self.worth(byte, k) as u32));
                self.goes_on(byte)
            });
        }
        for (code, place) in codes.iter_mut().zip(positions) {
            (*code, *place) = self.arrive(*code as usize, *place);
        }
    }

    pub fn psi_many(&self, places: &mut [usize], codes: &mut [u32]) {
        if let ([place], [code]) = (&mut *places, &mut *codes) {
            return (*code, *place) = self.psi(*place);
        }
        for (code, place) in codes.iter_mut().zip(&mut *places) {
            *code = self.code_at(*place);
            *place = place.wrapping_sub(self.offset(*code));
        }
        let (mut open, mut above) = (Vec::with_capacity(codes.len()), Vec::with_capacity(codes.len()));
        let mut bytes = vec![0; codes.len()];
        for (k, level) in self.levels.iter().enumerate().rev() {
            open.extend((0..codes.len()).filter(|&index| label_len(self.labels[codes[index] as usize]) > k));
            above.extend(open.iter().map(|&index| places[index]));
            level.psi_many(&mut above, &mut bytes[..open.len()]);
            open.drain(..).zip(above.drain(..)).for_each(|(index, position)| places[index] = position);
        }
    }

    pub fn psi_pairs(&self, pairs: &mut [[usize; 2]], differ: &mut [bool]) {
        const AT_ONCE: usize = 32;
        for (pairs, differ) in pairs.chunks_mut(AT_ONCE).zip(differ.chunks_mut(AT_ONCE)) {
            let mut lens = [0; AT_ONCE];
            for ((pair, differs), len) in pairs.iter_mut().zip(differ).zip(&mut lens).filter(|it| !*it.0.1) {
                let (code, places) = self.starts.interval(pair[0]);
                *differs = pair[1] >= places.end;
                if !*differs {
                    *pair = pair.map(|place| place.wrapping_sub(self.offset(code as u32)));
                    *len = label_len(self.labels[code]);
                }
            }
            for (k, level) in self.levels.iter().enumerate().rev() {
                let count = pairs.len();
                level.psi_pairs(pairs, &mut lens.map(|len| len <= k)[..count]);
            }
        }
    }

    pub fn psi_rising(&self, code: u32, places: &mut [usize]) {
        let offset = self.offset(code);
        places.iter_mut().for_each(|place| *place = place.wrapping_sub(offset));
        self.path(code).rev().for_each(|(level, byte)| level.psi_rising(byte, places));
    }

    pub fn extensions(&self, ranges: &[Range<usize>], found: &mut Vec<Extension>) {
        // Until its label ends, the `code` of a range is what its bytes add to a standing.
        let mut open = Vec::from_iter((0..).zip(ranges).map(|(query, range)| Extension::new(query, 0, range.clone())));
        let mut bytes = Vec::new();
        for (k, level) in self.levels.iter().enumerate() {
            level.extensions(&places_of(&open), &mut bytes);
            let above = std::mem::take(&mut open);
            for byte in bytes.drain(..) {
                let Extension { query, code: standing, .. } = above[byte.query as usize];
                let standing = standing as usize + self.worth(byte.code, k);
                if self.goes_on(byte.code) {
                    open.push(Extension::new(query, standing as u32, byte.places()));
                } else {
                    let (code, start) = self.arrive(standing, byte.start);
                    found.push(Extension::new(query, code, start..start + byte.places().len()));
                }
            }
        }
    }

    pub fn backward_step_many(&self, codes: &[u32], ranges: &mut [Range<usize>]) {
        const AT_ONCE: usize = 64;
        for (codes, ranges) in codes.chunks(AT_ONCE).zip(ranges.chunks_mut(AT_ONCE)) {
            // The queries still open: the index of each, what is left of its label, and its range.
            let (mut open, mut labels, mut below) = ([0; AT_ONCE], [0; AT_ONCE], [const { 0..0 }; AT_ONCE]);
            for (index, (&code, range)) in codes.iter().zip(&*ranges).enumerate() {
                self.offsets.prefetch(code as usize);
                (open[index], labels[index], below[index]) = (index, self.labels[code as usize], range.clone());
            }
            let mut count = codes.len();
            for level in &self.levels {
                // A level of bytes reads only the lowest of each label.
                level.backward_step_many(&labels[..count], &mut below[..count]);
                let mut kept = 0;
                for slot in 0..count {
                    let (index, rest, range) = (open[slot], labels[slot] >> 8, below[slot].clone());
                    ranges[index] = range.clone();
                    (open[kept], labels[kept], below[kept]) = (index, rest, range);
                    kept += usize::from(rest != 0);
                }
                count = kept;
                if count == 0 {
                    break;
                }
            }
            for (&code, range) in codes.iter().zip(ranges) {
                let offset = self.offset(code);
                *range = range.start.wrapping_add(offset)..range.end.wrapping_add(offset);
            }
        }
    }
}

/// A level after the first, whose bytes arrive out of order.
#[derive(Debug)]
struct LaterLevel {
    /// The next free position for each string of earlier bytes, read as a number with the first byte lowest.
    cursors: Vec<usize>,
    bytes: Vec<u8>,
}

/// Takes the codes of a [`Dense`] in order. The first level is encoded as it comes; the others need a byte an element.
#[derive(Debug)]
pub struct DenseBuilder {
    layout: Layout,
    continuers: usize,
    labels: Vec<u32>,
    by_standing: PackedInts,
    starts: Vec<usize>,
    first: LevelsBuilder,
    later: Vec<LaterLevel>,
}

impl DenseBuilder {
    /// For a sequence in which code `c` occurs `counts[c]` times, if that saves a quarter of a level on average.
    pub fn new(counts: &[usize], layout: Layout) -> Option<Self> {
        let (len, fixed_levels) = (counts.iter().sum::<usize>(), bit_width(counts.len().saturating_sub(1)).div_ceil(8));
        if fixed_levels < 2 || len < MIN_MEAN_COUNT * counts.len() || len > MAX_LEN {
            return None;
        }
        let mut by_standing = Vec::from_iter(0..counts.len());
        by_standing.sort_by_key(|&code| !counts[code]);
        let before = starts_of(&Vec::from_iter(by_standing.iter().map(|&code| counts[code])));
        let total_bytes = |continuers: usize| {
            // The standings from `first` on have a byte at the next level.
            let (mut first, mut bytes) = (0, 0);
            for _ in 0..MAX_LEVELS {
                bytes += len - before[first.min(counts.len())];
                first = first * continuers + BYTES - continuers;
            }
            (first >= counts.len()).then_some((bytes, continuers))
        };
        let (bytes, continuers) = (1..BYTES).filter_map(total_bytes).min()?;
        (bytes + len / 4 <= fixed_levels * len).then(|| Self::with_labels(counts, &by_standing, continuers, layout))
    }

    fn with_labels(counts: &[usize], by_standing: &[usize], continuers: usize, layout: Layout) -> Self {
        // A tree for each level would cost a query too many cache misses.
        let layout = if let Layout::BlocksOrLines(block_bits) = layout { Layout::Blocks(block_bits) } else { layout };
        let mut labels = vec![0; counts.len()];
        by_standing.iter().enumerate().for_each(|(standing, &code)| labels[code] = label_of(standing, continuers));
        let mut first_counts = [0; BYTES];
        labels.iter().zip(counts).for_each(|(&label, count)| first_counts[byte_of(label, 0) as usize] += count);
        let later = (1..labels.iter().map(|&label| label_len(label)).max().unwrap_or(0)).map(|k| {
            let mut sizes = vec![0; continuers.pow(k as u32)];
            for (&label, count) in labels.iter().zip(counts).filter(|&(&label, _)| label_len(label) > k) {
                sizes[(0..k).rev().fold(0, |earlier, k| earlier * continuers + byte_of(label, k) as usize)] += count;
            }
            LaterLevel { bytes: vec![0; sizes.iter().sum()], cursors: starts_of(&sizes) }
        });
        let (later, first) = (later.collect(), LevelsBuilder::new(&first_counts, layout));
        Self {
            layout,
            continuers,
            labels,
            by_standing: PackedInts::new(by_standing),
            starts: starts_of(counts),
            first,
            later,
        }
    }

    pub fn push(&mut self, codes: &[u32]) {
        let labels = Vec::from_iter(codes.iter().map(|&code| self.labels[code as usize]));
        self.first.push(&Vec::from_iter(labels.iter().map(|&label| byte_of(label, 0))));
        for mut label in labels.into_iter().filter(|&label| label_len(label) > 1) {
            let (mut earlier, mut scale) = (0, 1);
            for level in &mut self.later[..label_len(label) - 1] {
                earlier += scale * byte_of(label, 0) as usize;
                (label, scale) = (label >> 8, scale * self.continuers);
                level.bytes[level.cursors[earlier]] = label as u8;
                level.cursors[earlier] += 1;
            }
        }
    }

    pub fn held_bytes(&self) -> usize {
        self.first.held_bytes() + self.later.iter().map(|level| level.bytes.len()).sum::<usize>()
    }

    pub fn finish(self) -> Dense {
        let Self { layout, continuers, labels, by_standing, starts, first, later } = self;
        let later = later.into_iter().map(|LaterLevel { bytes, .. }| {
            let mut counts = [0; BYTES];
            bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
            let mut level = LevelsBuilder::new(&counts, layout);
            bytes.chunks(CHUNK).for_each(|chunk| level.push(&Vec::from_iter(chunk.iter().map(|&byte| byte.into()))));
            level.finish()
        });
        let levels = Vec::from_iter([first.finish()].into_iter().chain(later));
        let len = levels[0].count();
        let offsets = labels.iter().zip(&starts).map(|(&label, start)| {
            len + start - (0..label_len(label)).fold(0, |position, k| levels[k].rank(byte_of(label, k), position))
        });
        let offsets = offsets.collect();
        let starts = EliasFano::from_sorted(starts.len(), len, starts.into_iter());
        Dense { continuers, levels, labels: labels.into(), offsets, starts, by_standing }
    }
}
