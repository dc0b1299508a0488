//! Blocks of 56 integers, each in half a cache line at a known address.
//!
//! A block stores its least value, the *base*. What each value has above the base falls into one of 16 *classes*:
//! ranges of numbers, in order, such as 0, 1, 2, 3, 4..8, 8..16 and so on. A block picks the *scale*, one of eight such
//! divisions, that suits its values best. So a value is the base, plus the start of its class, plus its *extra bits*. A
//! class of only one number needs no extra bits.
//!
//! The 56 classes take 4 bits each, and one vector instruction compares them all. That answers most queries. The extra
//! bits lie in another array, ordered by class and then by slot, so that those of one class are neighbours.

use super::scale::{CLASSES, OPEN_CLASS, SCALES, Scale, bucket, cheapest};
use crate::storage::Buffer;
use crate::stored;
use crate::structures::bit_writer::BitWriter;
use crate::system::cpu::{Cpu, NIBBLES, Nibbles, dispatch, pack_nibbles, prefetch};
use std::hint::select_unpredictable;

pub const BLOCK: usize = NIBBLES;
/// The most blocks whose extra bytes fit a header's offset.
const BLOCKS_PER_GROUP: usize = 16;

// A header, from its lowest bit: 10 bits of base, 3 of scale, 6 of the open class's width, 13 of byte offset.
const SCALE_SHIFT: usize = 10;
const WIDTH_SHIFT: usize = 13;
const OFFSET_SHIFT: usize = 19;
/// Stands for a base that is a word before the extra bits.
const FAR_BASE: usize = (1 << SCALE_SHIFT) - 1;

#[derive(Clone, Debug)]
pub struct Level {
    pub len: usize,
    /// For each block, its classes and its header.
    cells: Buffer<u8>,
    /// Where the extra bits of each group of blocks start, in bytes.
    group_starts: Buffer<u64>,
    /// Padded, so that a word can be read from any byte.
    extras: Buffer<u64>,
}

stored!(Level { len, cells, group_starts, extras } if |level| level.cells.len() / 32 == level.len.div_ceil(BLOCK));

impl Level {
    /// The last slot of a block that holds a value.
    #[inline(always)]
    pub fn last_slot(&self, block: usize) -> usize {
        (self.len - 1 - block * BLOCK).min(BLOCK - 1)
    }

    #[inline(always)]
    pub fn outline(&self, index: usize) -> Outline<'_> {
        let cell: &[u8; 32] = &self.cells.as_chunks().0[index];
        Outline { classes: Nibbles(cell), header: u32::from_le_bytes(cell.as_chunks().0[7]) as usize }
    }

    #[inline(always)]
    pub fn block(&self, index: usize) -> Block<'_> {
        let outline @ Outline { classes, header } = self.outline(index);
        let scale = outline.scale();
        let mut block = Block { base: header & FAR_BASE, classes, scale, header, index, level: self };
        if block.base == FAR_BASE {
            block.base = self.word_at(block.first_byte());
            block.header += 8 << OFFSET_SHIFT;
        }
        block
    }

    #[inline(always)]
    fn word_at(&self, byte: usize) -> usize {
        let bytes: &[u8] = bytemuck::cast_slice(&self.extras);
        usize::from_le_bytes(*bytes[byte..].first_chunk().expect("the extra bits are padded"))
    }

    /// Starts loading a block's classes. Any index is allowed.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        prefetch(&self.cells, index.wrapping_mul(32));
    }

    /// Whether the values have more than four extra bits each, on average.
    #[inline(always)]
    pub fn is_mostly_wide(&self) -> bool {
        16 * self.extras.len() > self.len
    }

    /// Starts loading a block and its extra bits, if the values have more than one extra bit each, on average.
    #[inline(always)]
    pub fn prefetch_if_often_wide(&self, index: usize) {
        if 64 * self.extras.len() > self.len {
            self.prefetch(index);
            self.prefetch_extras(index);
        }
    }

    /// Starts loading the likely place of a block's extra bits, without waiting for its header.
    #[inline(always)]
    pub fn prefetch_extras(&self, index: usize) {
        if let Some(&[start, end]) = self.group_starts.get(index / BLOCKS_PER_GROUP..).and_then(<[u64]>::first_chunk) {
            let share = end.wrapping_sub(start).wrapping_mul(2 * (index % BLOCKS_PER_GROUP) as u64 + 1);
            let guess = start.wrapping_add(share / (2 * BLOCKS_PER_GROUP as u64)) as usize;
            let bytes: &[u8] = bytemuck::cast_slice(&self.extras);
            prefetch(bytes, guess.wrapping_sub(24));
            prefetch(bytes, guess.wrapping_add(24));
        }
    }
}

/// A lower bound on a value, from its class alone. Of two equal bounds, one that may fall short is the smaller.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Floor(usize);

impl Floor {
    pub const MAX: Self = Self(usize::MAX);

    /// The value, if the bound is known to be it.
    #[inline(always)]
    pub fn exact(self) -> Option<usize> {
        (self.0 % 2 == 1 && self.0 < 2 * FAR_BASE).then_some(self.0 / 2)
    }
}

/// A block without its extra bits. Its queries are short and have no branch, so the processor can go on to the next
/// query while they wait for memory.
#[derive(Clone, Copy)]
pub struct Outline<'a> {
    classes: Nibbles<'a>,
    header: usize,
}

impl Outline<'_> {
    #[inline(always)]
    fn scale(self) -> &'static Scale {
        &SCALES[self.header >> SCALE_SHIFT & 7]
    }

    #[inline(always)]
    fn floor_of(self, class: usize) -> Floor {
        Floor(2 * (self.header & FAR_BASE) + self.scale().floors[class] as usize)
    }

    #[inline(always)]
    pub fn floor(self, slot: usize) -> Floor {
        self.floor_of(self.classes.get(slot))
    }

    /// The floor of the least value from slot `first` through `last`, and the first slot of its class.
    #[inline(always)]
    pub fn least(self, cpu: Cpu, first: usize, last: usize) -> (Floor, usize) {
        let (class, slot) = self.classes.least(cpu, first, last);
        (self.floor_of(class), slot)
    }

    /// The first or last slot through `last` that has the block's least value.
    #[inline(always)]
    pub fn least_slot<const FIRST: bool>(self, cpu: Cpu, last: usize) -> usize {
        pick::<FIRST>(self.classes.below(cpu, 1) & slots(0, last))
    }
}

#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// The least value.
    base: usize,
    classes: Nibbles<'a>,
    scale: &'static Scale,
    header: usize,
    index: usize,
    level: &'a Level,
}

/// The extra bits of one class of a block.
#[derive(Clone, Copy)]
struct Extras<'a> {
    level: &'a Level,
    members: u64,
    first_bit: usize,
    width: usize,
}

impl Extras<'_> {
    #[inline(always)]
    fn get(self, slot: usize) -> usize {
        let bit = self.first_bit + (self.members & !(u64::MAX << slot)).count_ones() as usize * self.width;
        self.level.word_at(bit / 8) >> (bit % 8) & !(usize::MAX << self.width)
    }
}

/// The first or last set slot.
#[inline(always)]
fn pick<const FIRST: bool>(slots: u64) -> usize {
    if FIRST { slots.trailing_zeros() as usize } else { 63 - slots.leading_zeros() as usize }
}

#[inline(always)]
fn slots(first: usize, last: usize) -> u64 {
    u64::MAX << first & u64::MAX >> (63 - last)
}

impl Block<'_> {
    #[inline(always)]
    fn first_byte(&self) -> usize {
        self.level.group_starts[self.index / BLOCKS_PER_GROUP] as usize + (self.header >> OFFSET_SHIFT)
    }

    #[inline(always)]
    fn members(&self, cpu: Cpu, class: usize) -> u64 {
        self.classes.below(cpu, class + 1) ^ self.classes.below(cpu, class)
    }

    #[inline(always)]
    fn extras(&self, cpu: Cpu, class: usize) -> Extras<'_> {
        let width =
            select_unpredictable(class == OPEN_CLASS, self.header >> WIDTH_SHIFT, self.scale.widths[class].into());
        let first_bit = 8 * self.first_byte() + self.classes.weigh_below(cpu, &self.scale.widths, class);
        Extras { level: self.level, members: self.members(cpu, class), first_bit, width: width % 64 }
    }

    /// The value of a slot, with no branch on its class.
    #[inline(always)]
    pub fn get(&self, cpu: Cpu, slot: usize) -> usize {
        let class = self.classes.get(slot);
        self.base + self.scale.starts[class] as usize + self.extras(cpu, class).get(slot)
    }

    /// The first or last slot from `first` through `last` whose value is below `threshold`.
    #[inline(always)]
    pub fn find_below<const FIRST: bool>(
        &self,
        cpu: Cpu,
        first: usize,
        last: usize,
        threshold: usize,
    ) -> Option<usize> {
        let limit = threshold.saturating_sub(self.base);
        let class = usize::from(self.scale.classes[bucket(limit)]) % CLASSES;
        let (sure, extra_limit) = (self.classes.below(cpu, class), limit - self.scale.starts[class] as usize);
        let possible = self.classes.below(cpu, class + usize::from(extra_limit > 0));
        let mut candidates = possible & slots(first, last);
        let mut slot = (candidates != 0).then(|| pick::<FIRST>(candidates))?;
        if sure >> slot & 1 == 0 {
            let extras = self.extras(cpu, class);
            while sure >> slot & 1 == 0 && extras.get(slot) >= extra_limit {
                candidates ^= 1 << slot;
                slot = (candidates != 0).then(|| pick::<FIRST>(candidates))?;
            }
        }
        Some(slot)
    }

    /// The least value from slot `first` through `last`, and the first or last slot that has it.
    #[inline(always)]
    pub fn min<const FIRST: bool>(&self, cpu: Cpu, first: usize, last: usize) -> (usize, usize) {
        let class = self.classes.least(cpu, first, last).0;
        let start = self.base + self.scale.starts[class] as usize;
        let mut tied = self.classes.below(cpu, class + 1) & slots(first, last);
        if self.scale.widths[class] == 0 {
            return (start, pick::<FIRST>(tied));
        }
        // The slot rides in the low bits of the key, inverted if the last is to win.
        let (extras, flip, mut best) = (self.extras(cpu, class), if FIRST { 0 } else { 63 }, usize::MAX);
        while tied != 0 {
            let slot = tied.trailing_zeros() as usize;
            best = best.min((extras.get(slot) << 6) | (slot ^ flip));
            tied &= tied - 1;
        }
        (start + (best >> 6), (best % 64) ^ flip)
    }
}

#[derive(Debug)]
pub struct LevelBuilder {
    len: usize,
    left: usize,
    filled: usize,
    pending: [usize; BLOCK],
    cells: Vec<u8>,
    group_starts: Vec<u64>,
    extras: BitWriter,
}

impl LevelBuilder {
    pub fn new(len: usize) -> Self {
        let (cells, extras) = (Vec::with_capacity(32 * len.div_ceil(BLOCK) + 64), BitWriter::with_capacity(8 * len));
        Self { len, left: len, filled: 0, pending: [0; BLOCK], cells, group_starts: Vec::new(), extras }
    }

    pub fn held_bytes(&self) -> usize {
        self.cells.len() + size_of_val(&self.group_starts[..]) + self.extras.position() / 8
    }

    /// Appends a value below 2^56, and returns its block's minimum if it was the block's last.
    #[inline]
    pub fn push(&mut self, value: usize) -> Option<usize> {
        self.pending[self.filled] = value;
        self.filled += 1;
        (self.filled == self.left.min(BLOCK)).then(|| self.close_block())
    }

    #[inline(never)]
    fn close_block(&mut self) -> usize {
        let len = std::mem::take(&mut self.filled);
        self.left -= len;
        let base = self.pending[..len].iter().copied().min().unwrap_or(0);
        self.pending[len..].fill(base);
        dispatch(
            #[inline(always)]
            |cpu| self.encode(cpu, base),
        );
        base
    }

    #[inline(always)]
    fn encode(&mut self, cpu: Cpu, base: usize) {
        let (mut buckets, mut max) = ([0; BLOCK], 0);
        for (value, its_bucket) in self.pending.iter_mut().zip(&mut buckets) {
            *value -= base;
            (*its_bucket, max) = (bucket(*value) as u16, max.max(*value));
        }
        let (number, open_width) = cheapest(&buckets, max);
        let (scale, first_byte) = (&SCALES[number], self.extras.position() / 8);
        if self.cells.len().is_multiple_of(32 * BLOCKS_PER_GROUP) {
            self.group_starts.push(first_byte as u64);
        }
        let offset = first_byte - self.group_starts[self.group_starts.len() - 1] as usize;
        let header = base.min(FAR_BASE) | number << SCALE_SHIFT | open_width << WIDTH_SHIFT | offset << OFFSET_SHIFT;
        let classes = buckets.map(|bucket| scale.classes[usize::from(bucket)]);
        let cell = pack_nibbles(&classes, (header as u32).to_le_bytes());
        self.cells.extend(cell);

        if base >= FAR_BASE {
            self.extras.push(base as u64, 64);
        }
        let first_wide = scale.widths.iter().position(|&width| width > 0).unwrap_or(OPEN_CLASS);
        let mut written = Nibbles(&cell).below(cpu, first_wide);
        for class in first_wide..CLASSES {
            let mut members = Nibbles(&cell).below(cpu, class + 1) & !written;
            written |= members;
            let width = if class == OPEN_CLASS { open_width } else { scale.widths[class].into() };
            while members != 0 {
                let value = self.pending[members.trailing_zeros() as usize];
                self.extras.push(value as u64 - u64::from(scale.starts[class]), width);
                members &= members - 1;
            }
        }
        self.extras.push_zeros(self.extras.position().wrapping_neg() % 8);
    }

    pub fn finish(self) -> Level {
        assert_eq!(self.left + self.filled, 0, "a MinTree got another number of values than announced");
        let Self { len, cells, group_starts, extras, .. } = self;
        Level { len, cells: cells.into(), group_starts: group_starts.into(), extras: extras.into_words().into() }
    }
}
