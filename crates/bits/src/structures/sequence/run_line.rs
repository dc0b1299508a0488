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
//! A line that spans 65,536 positions or more is *wide*. Its first word is 1, and the next two say where its bounds are.

use std::ops::Range;

pub const RUNS: usize = 44;
pub const WORDS: usize = 64;
pub const RARE: usize = 4;

const PLANES: usize = RUNS + 1;
const COUNTERS: usize = PLANES + 9;
const TOP_BYTES: usize = COUNTERS + 8;
/// The runs, rounded up to whole vectors. What lies past the last bound is masked out.
const LANES: usize = 48;

/// Appends a line of runs, each a class and a length, which follows these `counts` of the common classes.
pub fn encode(runs: &[(usize, usize)], counts: [usize; RARE], words: &mut Vec<u16>, wide_bounds: &mut Vec<u64>) {
    let (mut line, mut bounds) = ([0; WORDS], [0; RUNS + 1]);
    for slot in 0..RUNS {
        let (class, len) = runs.get(slot).copied().unwrap_or_default();
        bounds[slot + 1] = bounds[slot] + len as u64;
        (0..3).for_each(|plane| line[PLANES + 3 * plane + slot / 16] |= ((class >> plane & 1) << (slot % 16)) as u16);
    }
    if bounds[RUNS] <= u16::MAX.into() {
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
}

/// A line as queries read it. An *offset* is a position counted from its start, and a *slot* is the number of a run in it.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub words: &'a [u16; WORDS],
    pub wide_bounds: &'a [u64],
    pub start: usize,
}

impl Line<'_> {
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
            self.words[slot].into()
        }
    }

    #[inline(always)]
    pub fn offsets(self, slot: usize) -> Range<usize> {
        self.bound(slot)..self.bound(slot + 1)
    }

    #[inline(always)]
    fn plane(self, plane: usize) -> u64 {
        self.pair(PLANES + 3 * plane) as u64 | u64::from(self.words[PLANES + 3 * plane + 2]) << 32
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
    pub fn slot_at(self, offset: usize) -> usize {
        if self.is_wide() {
            return (1..RUNS).filter(|&slot| self.bound(slot) <= offset).count();
        }
        let is_passed = |slot: u16| (slot < RUNS as u16 - 1) & (self.words[usize::from(slot) + 1] <= offset as u16);
        (0..LANES as u16).map(|slot| u16::from(is_passed(slot))).sum::<u16>().into()
    }

    /// How often `class` occurs before `offset`, in this line and all earlier ones.
    #[inline(always)]
    pub fn rank(self, class: usize, offset: usize) -> usize {
        let slots = self.slots_of(class);
        if self.is_wide() {
            return self.count_before(class) + self.rank_if_wide(slots, offset);
        }
        // Each run gives what it has before the offset. Without a branch, this compiles to a few vector instructions.
        let (offset, mut sums) = (offset as u16, [0u16; 16]);
        for first in [0, 16, 32] {
            let chosen = (slots >> first) as u16;
            for (lane, sum) in sums.iter_mut().enumerate() {
                let [start, end] = [0, 1].map(|next| self.words[first + lane + next].min(offset));
                *sum = sum.wrapping_add(end.wrapping_sub(start) & 0u16.wrapping_sub((chosen & 1 << lane != 0).into()));
            }
        }
        self.count_before(class) + usize::from(sums.into_iter().fold(0, u16::wrapping_add))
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
