//! Integers under a wide tree of minima: access, range minima, and the nearest value below a threshold.

mod block;

use crate::cpu::{Cpu, dispatch};
use crate::error::check_index;
use crate::stored_fields;
use block::{BLOCK, Level, LevelBuilder};
use std::ops::Range;

/// 64^7 exceeds any length.
const MAX_LEVELS: usize = 7;

/// Directly addressable integers. Each level above the first holds the minima of the blocks of the one below.
#[derive(Clone, Debug)]
pub struct MinTree {
    levels: Vec<Level>,
}

stored_fields!(MinTree { levels } if |tree| {
    tree.levels.len() <= MAX_LEVELS
        && tree.levels.last().is_some_and(|top| top.len <= BLOCK)
        && tree.levels.windows(2).all(|pair| pair[1].len == pair[0].len.div_ceil(BLOCK))
});

/// The slots of a block from `first`, which is below 64.
#[inline(always)]
fn from_slot(first: usize) -> u64 {
    u64::MAX << first
}

/// The slots of a block up to and with `last`, which is below 64.
#[inline(always)]
fn through_slot(last: usize) -> u64 {
    u64::MAX >> (63 - last)
}

/// The first or last set slot.
#[inline(always)]
fn pick<const FIRST: bool>(slots: u64) -> usize {
    if FIRST { slots.trailing_zeros() as usize } else { 63 - slots.leading_zeros() as usize }
}

impl MinTree {
    /// The number of values.
    #[inline]
    pub fn count(&self) -> usize {
        self.levels[0].len
    }

    /// The value at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> usize {
        check_index(index, self.count());
        dispatch(
            #[inline(always)]
            move |cpu| self.get_on(cpu, index),
        )
    }

    /// As [`get`](Self::get), for an index in bounds, inside a dispatched operation.
    #[inline(always)]
    pub fn get_on(&self, cpu: Cpu, index: usize) -> usize {
        self.levels[0].block(index / BLOCK).get(cpu, index % BLOCK)
    }

    /// Starts loading the block of `index`, which is in bounds.
    #[inline]
    pub fn prefetch(&self, index: usize) {
        self.levels[0].prefetch_block(index / BLOCK);
    }

    /// Replaces each index by its value, with the misses overlapped.
    pub fn get_many(&self, indices: &mut [usize]) {
        const AHEAD: usize = 12;
        indices.iter().for_each(|&index| check_index(index, self.count()));
        let level = &self.levels[0];
        dispatch(
            #[inline(always)]
            |cpu| {
                for k in 0..indices.len() {
                    if let Some(&far) = indices.get(k + 2 * AHEAD) {
                        level.prefetch_header(far / BLOCK);
                        level.prefetch_block(indices[k + AHEAD] / BLOCK);
                    }
                    indices[k] = self.get_on(cpu, indices[k]);
                }
            },
        );
    }

    /// The first index from `start` whose value is below `threshold`.
    pub fn next_below(&self, start: usize, threshold: usize) -> Option<usize> {
        dispatch(
            #[inline(always)]
            |_| self.nearest_below::<true>(start, threshold),
        )
    }

    /// The last index before `end` whose value is below `threshold`.
    pub fn previous_below(&self, end: usize, threshold: usize) -> Option<usize> {
        let last = end.checked_sub(1)?;
        dispatch(
            #[inline(always)]
            |_| self.nearest_below::<false>(last, threshold),
        )
    }

    #[inline(always)]
    fn nearest_below<const FORWARD: bool>(&self, mut index: usize, threshold: usize) -> Option<usize> {
        let mut height = 0;
        let mut slots = if FORWARD { from_slot(index % BLOCK) } else { through_slot(index % BLOCK) };
        let mut descending = false;
        loop {
            let level = self.levels.get(height).filter(|level| index < level.len)?;
            let block = index / BLOCK;
            match level.block(block).find_below::<FORWARD>(slots & level.slots(block), threshold) {
                Some(slot) if height == 0 => return Some(block * BLOCK + slot),
                Some(slot) => {
                    (height, index, slots, descending) = (height - 1, (block * BLOCK + slot) * BLOCK, u64::MAX, true)
                }
                None => {
                    assert!(!descending, "corrupt index: a block lacks its minimum");
                    index = if FORWARD { block + 1 } else { block.checked_sub(1)? };
                    slots = if FORWARD { from_slot(index % BLOCK) } else { through_slot(index % BLOCK) };
                    height += 1;
                }
            }
        }
    }

    /// The least value in `range`, which is not empty.
    pub fn min(&self, range: Range<usize>) -> usize {
        dispatch(
            #[inline(always)]
            |_| self.highest_min::<true>(range).0,
        )
    }

    /// The least value in `range`, which is not empty, and the first or else the last index that has it.
    pub fn min_at<const FIRST: bool>(&self, range: Range<usize>) -> (usize, usize) {
        dispatch(
            #[inline(always)]
            |_| {
                let (value, height, mut index) = self.highest_min::<FIRST>(range);
                for level in self.levels[..height].iter().rev() {
                    index = index * BLOCK + pick::<FIRST>(level.block(index).min(level.slots(index)).1);
                }
                (value, index)
            },
        )
    }

    /// The least value in `range`, with the height and index of the entry that stands for it.
    #[inline(always)]
    fn highest_min<const FIRST: bool>(&self, range: Range<usize>) -> (usize, usize, usize) {
        assert!(range.start < range.end && range.end <= self.count(), "bad range {range:?}");
        let (mut first, mut last) = (range.start, range.end - 1);
        if first / BLOCK == last / BLOCK {
            let (value, slots) =
                self.levels[0].block(first / BLOCK).min(from_slot(first % BLOCK) & through_slot(last % BLOCK));
            return (value, 0, first / BLOCK * BLOCK + pick::<FIRST>(slots));
        }
        // Entries of different heights compare by the first index that they cover.
        let (mut best, mut best_order) = ((usize::MAX, 0, 0), usize::MAX);
        for (height, level) in self.levels.iter().enumerate() {
            let (left, right) = (first / BLOCK, last / BLOCK);
            let (from, through) = (from_slot(first % BLOCK), through_slot(last % BLOCK));
            let pieces = if left == right { &[(left, from & through)][..] } else { &[(left, from), (right, through)] };
            for &(index, slots) in pieces {
                let block = level.block(index);
                if block.base <= best.0 {
                    let (value, slots) = block.min(slots);
                    let index = index * BLOCK + pick::<FIRST>(slots);
                    let order = if FIRST { index << (6 * height) } else { !(index << (6 * height)) };
                    if (value, order) <= (best.0, best_order) {
                        (best, best_order) = ((value, height, index), order);
                    }
                }
            }
            if right - left < 2 {
                break;
            }
            (first, last) = (left + 1, right - 1);
        }
        best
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

    /// The tree.
    pub fn finish(self) -> MinTree {
        MinTree { levels: self.levels.into_iter().map(LevelBuilder::finish).collect() }
    }
}
