//! 44 runs and their counters in two cache lines.
//!
//! Each run has a *class*: 0 to 3 for the four commonest codes, and [`RARE`] for any other. A line is 64 words of 16 bits.
//!
//! | Words | Hold |
//! |---|---|
//! | 45 | The *bounds*: where each run starts, counted from the start of the line, and where the last one ends |
//! | 3 × 3 | Three planes, each with one bit of every run's class |
//! | 4 × 2, and 2 | How often each common class occurs before the line, in 40 bits: the low words, and then the top bytes |
//!
//! A line that spans 2^16 positions or more is *long*, as many are in a large collection. It holds the low 16 bits of its
//! bounds, and their high bytes lie apart. One that spans 2^24 or more is *wide*: its first word is 1, and the next two
//! say where its bounds are. In format version 2, every long line is stored as a wide one.

use crate::system::cpu::{BOUNDS, Bounds, Cpu};
use std::ops::Range;

pub const RUNS: usize = 44;
pub const WORDS: usize = 64;
pub const RARE: usize = 4;

const PLANES: usize = RUNS + 1;
const COUNTERS: usize = PLANES + 9;
const TOP_BYTES: usize = COUNTERS + 8;

/// Appends a line of runs, each a class and a length, which follows these `counts` of the common classes.
/// Returns the high bytes of its bounds if it is long, which it is only if it `may_be_long`.
pub fn encode(
    runs: &[(usize, usize)],
    counts: [usize; RARE],
    may_be_long: bool,
    words: &mut Vec<u16>,
    wide_bounds: &mut Vec<u64>,
) -> Option<[u8; BOUNDS]> {
    let (mut line, mut bounds) = ([0; WORDS], [0; RUNS + 1]);
    for slot in 0..RUNS {
        let (class, len) = runs.get(slot).copied().unwrap_or_default();
        bounds[slot + 1] = bounds[slot] + len as u64;
        (0..3).for_each(|plane| line[PLANES + 3 * plane + slot / 16] |= ((class >> plane & 1) << (slot % 16)) as u16);
    }
    let is_long = may_be_long && (1 << 16..1 << 24).contains(&bounds[RUNS]);
    if is_long || bounds[RUNS] < 1 << 16 {
        line[..=RUNS].copy_from_slice(&bounds.map(|bound| bound as u16));
    } else {
        let number = wide_bounds.len() / (RUNS + 1);
        line[..3].copy_from_slice(&[1, number as u16, (number >> 16) as u16]);
        wide_bounds.extend(bounds);
    }
    for (class, count) in counts.into_iter().enumerate() {
        line[COUNTERS + 2 * class..][..2].copy_from_slice(&[count as u16, (count >> 16) as u16]);
        line[TOP_BYTES + class / 2] |= ((count >> 32) << (8 * (class % 2))) as u16;
    }
    words.extend(line);
    is_long.then(|| std::array::from_fn(|slot| (bounds[slot.min(RUNS)] >> 16) as u8))
}

/// A line as queries read it. An *offset* is a position counted from its start, and a *slot* is the number of a run in it.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub words: &'a [u16; WORDS],
    /// Zeros, unless it is long.
    pub highs: &'a [u8; BOUNDS],
    pub wide_bounds: &'a [u64],
    pub start: usize,
}

impl<'a> Line<'a> {
    /// Unless it is wide. What follows the last bound means nothing.
    #[inline(always)]
    fn bounds(self) -> Bounds<'a> {
        Bounds { lows: self.words.first_chunk().expect("a line has more words"), highs: self.highs }
    }

    #[inline(always)]
    fn is_wide(self) -> bool {
        self.words[0] != 0
    }

    #[inline(always)]
    fn pair(self, word: usize) -> usize {
        usize::from(self.words[word]) | usize::from(self.words[word + 1]) << 16
    }

    #[inline(always)]
    fn bound(self, slot: usize) -> usize {
        if self.is_wide() {
            self.wide_bounds[self.pair(1) * (RUNS + 1) + slot] as usize
        } else {
            self.bounds().get(slot) as usize
        }
    }

    #[inline(always)]
    pub fn offsets(self, slot: usize) -> Range<usize> {
        self.bound(slot)..self.bound(slot + 1)
    }

    /// The bits past the last run mean nothing.
    #[inline(always)]
    fn plane(self, plane: usize) -> u64 {
        bytemuck::cast::<[u16; 4], _>(*self.words[PLANES + 3 * plane..].first_chunk().expect("counters follow"))
    }

    #[inline(always)]
    pub fn class(self, slot: usize) -> usize {
        (0..3).fold(0, |class, plane| class | (self.plane(plane) as usize >> slot & 1) << plane)
    }

    /// A bit for each run of `class`.
    #[inline(always)]
    fn slots_of(self, class: usize) -> u64 {
        (0..3).fold((1 << RUNS) - 1, |slots, plane| {
            slots & (self.plane(plane) ^ (class as u64 >> plane & 1).wrapping_sub(1))
        })
    }

    /// How often `class` occurs before the line.
    #[inline(always)]
    pub fn count_before(self, class: usize) -> usize {
        let common = |class: usize| {
            let top = self.words[TOP_BYTES + class / 2] >> (8 * (class % 2)) & 0xff;
            self.pair(COUNTERS + 2 * class) | usize::from(top) << 32
        };
        if class < RARE { common(class) } else { self.start - (0..RARE).map(common).sum::<usize>() }
    }

    /// The run that holds `offset`.
    #[inline(always)]
    pub fn slot_at(self, cpu: Cpu, offset: usize) -> usize {
        if self.is_wide() {
            return (1..RUNS).filter(|&slot| self.bound(slot) <= offset).count();
        }
        (self.bounds().up_to(cpu, offset as u32) & ((1 << RUNS) - 2)).count_ones() as usize
    }

    /// How often `class` occurs before `offset`, in this line and all earlier ones.
    #[inline(always)]
    pub fn rank(self, cpu: Cpu, class: usize, offset: usize) -> usize {
        let slots = self.slots_of(class);
        if self.is_wide() {
            return self.count_before(class) + self.rank_if_wide(slots, offset);
        }
        self.count_before(class) + self.bounds().sum_before(cpu, slots, offset as u32) as usize
    }

    /// [`rank`](Self::rank) at two offsets, which share the unpacking of the line.
    #[inline(always)]
    pub fn ranks(self, cpu: Cpu, class: usize, [first, second]: [usize; 2]) -> [usize; 2] {
        let (slots, before) = (self.slots_of(class), self.count_before(class));
        if self.is_wide() {
            return [before + self.rank_if_wide(slots, first), before + self.rank_if_wide(slots, second)];
        }
        let bounds = self.bounds();
        [
            before + bounds.sum_before(cpu, slots, first as u32) as usize,
            before + bounds.sum_before(cpu, slots, second as u32) as usize,
        ]
    }

    #[cold]
    fn rank_if_wide(self, slots: u64, offset: usize) -> usize {
        let chosen = (0..RUNS).filter(|slot| slots >> slot & 1 == 1).map(|slot| self.offsets(slot));
        chosen.map(|run| run.end.min(offset) - run.start.min(offset)).sum()
    }

    /// The offset of the occurrence of `class` that has this `rank`, and how many of its run are left from there on.
    #[inline(always)]
    pub fn select(self, class: usize, rank: usize) -> (usize, usize) {
        let (mut slots, mut rank) = (self.slots_of(class), rank - self.count_before(class));
        loop {
            assert!(slots != 0, "corrupt index: a line of runs lacks a code");
            let run = self.offsets(slots.trailing_zeros() as usize);
            let Some(later) = rank.checked_sub(run.len()) else { return (run.start + rank, run.len() - rank) };
            (slots, rank) = (slots & (slots - 1), later);
        }
    }
}
