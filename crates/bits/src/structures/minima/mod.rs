//! Integers under a wide tree of minima: access, range minima, and the nearest value below a threshold.

mod block;
mod scale;

use crate::error::check_index;
use crate::stored;
use crate::system::cpu::{Cpu, dispatch};
use block::{BLOCK, Floor, Level, LevelBuilder};
use std::hint::select_unpredictable;
use std::ops::Range;

/// 56^7 exceeds any length.
const MAX_LEVELS: usize = 7;

/// Directly addressable integers. Each level above the first holds the minima of the blocks of the one below.
#[derive(Clone, Debug)]
pub struct MinTree {
    levels: Vec<Level>,
}

stored!(MinTree { levels } if |tree| {
    tree.levels.len() <= MAX_LEVELS
        && tree.levels.last().is_some_and(|top| top.len <= BLOCK)
        && tree.levels.windows(2).all(|pair| pair[1].len == pair[0].len.div_ceil(BLOCK))
});

impl MinTree {
    /// The number of values.
    #[inline]
    pub fn count(&self) -> usize {
        self.levels[0].len
    }

    /// The value at `index`.
    #[inline(always)]
    pub fn get(&self, index: usize) -> usize {
        check_index(index, self.count());
        let (level, block, slot) = (&self.levels[0], index / BLOCK, index % BLOCK);
        level.prefetch_if_often_wide(block);
        // Where most values have extra bits, a test for them would only be mispredicted.
        if !level.is_mostly_wide()
            && let Some(value) = level.outline(block).floor(slot).exact()
        {
            return value;
        }
        Self::get_wide(level, block, slot)
    }

    #[inline(never)]
    fn get_wide(level: &Level, block: usize, slot: usize) -> usize {
        dispatch(
            #[inline(always)]
            move |cpu| level.block(block).get(cpu, slot),
        )
    }

    /// Starts loading the block of `index`. Any index is allowed.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        self.levels[0].prefetch(index / BLOCK);
        self.levels[0].prefetch_if_often_wide(index / BLOCK);
    }

    /// Starts loading what a search from `index` is likely to read. Any index is allowed.
    #[inline(always)]
    pub fn prefetch_around(&self, index: usize) {
        let (level, block) = (&self.levels[0], index / BLOCK);
        level.prefetch(block.wrapping_sub(1));
        level.prefetch(block + 1);
        self.levels.get(1).inspect(|above| above.prefetch(block / BLOCK));
        level.prefetch_extras(block);
    }

    /// Replaces each index by its value, with the misses overlapped.
    pub fn get_many(&self, indices: &mut [usize]) {
        const AHEAD: usize = 16;
        indices.iter().for_each(|&index| check_index(index, self.count()));
        dispatch(
            #[inline(always)]
            |cpu| {
                for k in 0..indices.len() {
                    if let Some(&later) = indices.get(k + AHEAD) {
                        self.levels[0].prefetch(later / BLOCK);
                        self.levels[0].prefetch_extras(later / BLOCK);
                    }
                    indices[k] = self.levels[0].block(indices[k] / BLOCK).get(cpu, indices[k] % BLOCK);
                }
            },
        );
    }

    /// The first index from `start` whose value is below `threshold`.
    pub fn next_below(&self, start: usize, threshold: usize) -> Option<usize> {
        dispatch(
            #[inline(always)]
            move |cpu| Some(self.descend::<true>(cpu, self.climb::<true>(cpu, start, threshold)?, threshold)),
        )
    }

    /// The last index before `end` whose value is below `threshold`.
    pub fn previous_below(&self, end: usize, threshold: usize) -> Option<usize> {
        let last = end.checked_sub(1)?;
        dispatch(
            #[inline(always)]
            move |cpu| Some(self.descend::<false>(cpu, self.climb::<false>(cpu, last, threshold)?, threshold)),
        )
    }

    /// [`previous_below`](Self::previous_below) `range.start` and [`next_below`](Self::next_below) from `range.end`,
    /// with their misses overlapped. Where there is none, the index is zero or the count. `range.start` is not zero.
    #[inline]
    pub fn both_below(&self, range: Range<usize>, threshold: usize) -> (usize, usize) {
        let (last, first) = (range.start - 1, range.end);
        dispatch(
            #[inline(always)]
            move |cpu| {
                let before = self.climb::<false>(cpu, last, threshold);
                let after = self.climb::<true>(cpu, first, threshold);
                let before = match before {
                    Some(entry) => self.descend::<false>(cpu, entry, threshold),
                    None => 0,
                };
                match after {
                    Some(entry) => (before, self.descend::<true>(cpu, entry, threshold)),
                    None => (before, self.count()),
                }
            },
        )
    }

    /// The height and index of the nearest entry from `index` on that is below `threshold`. Starts loading its block.
    #[inline(always)]
    fn climb<const FORWARD: bool>(&self, cpu: Cpu, mut index: usize, threshold: usize) -> Option<(usize, usize)> {
        for (height, level) in self.levels.iter().enumerate() {
            let (block, slot) = (index / BLOCK, index % BLOCK);
            if index >= level.len {
                break;
            }
            let (first, last) = if FORWARD { (slot, level.last_slot(block)) } else { (0, slot) };
            if let Some(slot) = level.block(block).find_below::<FORWARD>(cpu, first, last, threshold) {
                self.levels.get(height.wrapping_sub(1)).inspect(|below| {
                    below.prefetch(block * BLOCK + slot);
                    below.prefetch_if_often_wide(block * BLOCK + slot);
                });
                return Some((height, block * BLOCK + slot));
            }
            index = if FORWARD { block + 1 } else { block.checked_sub(1)? };
        }
        None
    }

    /// The first or last index under an entry whose value is below `threshold`, as the entry's is.
    #[inline(always)]
    fn descend<const FIRST: bool>(&self, cpu: Cpu, (height, mut index): (usize, usize), threshold: usize) -> usize {
        for level in self.levels[..height].iter().rev() {
            let slot = level.block(index).find_below::<FIRST>(cpu, 0, level.last_slot(index), threshold);
            index = index * BLOCK + slot.expect("corrupt index: a block lacks its minimum");
        }
        index
    }

    /// The least value in `range`, which is not empty.
    #[inline(always)]
    pub fn min(&self, range: Range<usize>) -> usize {
        self.short_min(range.clone()).map_or_else(|| self.any_min(range), |(value, _)| value)
    }

    /// The least value in `range`, which is not empty, and the first index that has it.
    #[inline(always)]
    pub fn first_min(&self, range: Range<usize>) -> (usize, usize) {
        self.short_min(range.clone()).unwrap_or_else(|| self.min_at::<true>(range))
    }

    /// [`first_min`](Self::first_min), if the classes of two blocks settle it, as for most nodes of a suffix tree.
    #[inline(always)]
    fn short_min(&self, range: Range<usize>) -> Option<(usize, usize)> {
        let (level, block, first) = (&self.levels[0], range.start / BLOCK, range.start % BLOCK);
        let last = range.end.wrapping_sub(block * BLOCK + 1);
        level.prefetch_if_often_wide(block);
        if level.is_mostly_wide() || last >= 2 * BLOCK || range.is_empty() || range.end > level.len {
            return None;
        }
        let (floor, slot) = if last < BLOCK {
            level.outline(block).least(Cpu::BASELINE, first, last)
        } else {
            let left = level.outline(block).least(Cpu::BASELINE, first, BLOCK - 1);
            let right = level.outline(block + 1).least(Cpu::BASELINE, 0, last - BLOCK);
            select_unpredictable(right.0 < left.0, (right.0, BLOCK + right.1), left)
        };
        Some((floor.exact()?, block * BLOCK + slot))
    }

    #[inline(never)]
    fn any_min(&self, range: Range<usize>) -> usize {
        let (first, last) = self.ends(range);
        dispatch(
            #[inline(always)]
            move |cpu| {
                // A piece at either end often has only wide values, whose extra bits cannot matter.
                if last - first >= BLOCK
                    && let Some(value) = self.least_floor(cpu, first, last).exact()
                {
                    return value;
                }
                self.highest_min::<true>(cpu, first, last).0
            },
        )
    }

    #[inline(always)]
    fn least_floor(&self, cpu: Cpu, mut first: usize, mut last: usize) -> Floor {
        let mut least = Floor::MAX;
        for level in &self.levels {
            let (left, right) = (first / BLOCK, last / BLOCK);
            if left == right {
                return least.min(level.outline(left).least(cpu, first % BLOCK, last % BLOCK).0);
            }
            least = least.min(level.outline(left).least(cpu, first % BLOCK, BLOCK - 1).0);
            least = least.min(level.outline(right).least(cpu, 0, last % BLOCK).0);
            if right - left < 2 {
                break;
            }
            (first, last) = (left + 1, right - 1);
        }
        least
    }

    /// The least value in `range`, which is not empty, and the first or else the last index that has it.
    #[inline(never)]
    pub fn min_at<const FIRST: bool>(&self, range: Range<usize>) -> (usize, usize) {
        let (first, last) = self.ends(range);
        dispatch(
            #[inline(always)]
            move |cpu| {
                let (value, height, mut index) = self.highest_min::<FIRST>(cpu, first, last);
                for level in self.levels[..height].iter().rev() {
                    index = index * BLOCK + level.outline(index).least_slot::<FIRST>(cpu, level.last_slot(index));
                }
                (value, index)
            },
        )
    }

    /// The first and last index of `range`. Starts loading the blocks at both, and those above them.
    #[inline(always)]
    fn ends(&self, range: Range<usize>) -> (usize, usize) {
        assert!(range.start < range.end && range.end <= self.count(), "corrupt index, or a node of another tree");
        self.levels[0].prefetch(range.start / BLOCK);
        self.levels[0].prefetch((range.end - 1) / BLOCK);
        if let Some(above) = self.levels.get(1).filter(|_| range.len() > BLOCK) {
            self.levels[0].prefetch_if_often_wide((range.end - 1) / BLOCK);
            for block in [range.start, range.end - 1].map(|index| index / (BLOCK * BLOCK)) {
                above.prefetch(block);
                above.prefetch_if_often_wide(block);
            }
        }
        (range.start, range.end - 1)
    }

    /// The least value from `first` through `last`, with the height and index of the entry that stands for it.
    #[inline(always)]
    fn highest_min<const FIRST: bool>(&self, cpu: Cpu, mut first: usize, mut last: usize) -> (usize, usize, usize) {
        // The best of the pieces at the left end, which come in order, and of those at the right, in reverse.
        let (mut left_best, mut right_best) = ((usize::MAX, 0, 0), (usize::MAX, 0, 0));
        for (height, level) in self.levels.iter().enumerate() {
            let (left, right) = (first / BLOCK, last / BLOCK);
            let through = select_unpredictable(left == right, last % BLOCK, BLOCK - 1);
            level.prefetch(right);
            let (value, slot) = level.block(left).min::<FIRST>(cpu, first % BLOCK, through);
            let wins = if FIRST { value < left_best.0 } else { value <= left_best.0 };
            left_best = select_unpredictable(wins, (value, height, left * BLOCK + slot), left_best);
            if left == right {
                break;
            }
            let (value, slot) = level.block(right).min::<FIRST>(cpu, 0, last % BLOCK);
            let wins = if FIRST { value <= right_best.0 } else { value < right_best.0 };
            right_best = select_unpredictable(wins, (value, height, right * BLOCK + slot), right_best);
            if right - left < 2 {
                break;
            }
            (first, last) = (left + 1, right - 1);
        }
        let left_wins = if FIRST { left_best.0 <= right_best.0 } else { left_best.0 < right_best.0 };
        select_unpredictable(left_wins, left_best, right_best)
    }
}

/// Takes the values of a [`MinTree`] in order.
#[derive(Debug)]
pub struct MinTreeBuilder {
    levels: Vec<LevelBuilder>,
}

impl MinTreeBuilder {
    /// For exactly `len` values.
    pub fn new(len: usize) -> Self {
        let lens = std::iter::successors(Some(len), |&len| (len > BLOCK).then(|| len.div_ceil(BLOCK)));
        Self { levels: lens.map(LevelBuilder::new).collect() }
    }

    /// Appends a value.
    #[inline]
    pub fn push(&mut self, mut value: usize) {
        for level in &mut self.levels {
            let Some(min) = level.push(value) else { return };
            value = min;
        }
    }

    /// The bytes that it holds.
    pub fn held_bytes(&self) -> usize {
        self.levels.iter().map(LevelBuilder::held_bytes).sum()
    }

    /// The tree.
    pub fn finish(self) -> MinTree {
        MinTree { levels: self.levels.into_iter().map(LevelBuilder::finish).collect() }
    }
}
