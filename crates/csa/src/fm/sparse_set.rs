//! A sparse set built for membership tests, which an LF walk makes at every step.

use wee_bits::internal::{Buffer, partition_point, prefetch};
use wee_bits::stored;

/// With buckets of at most 256 values, a group's members fit a 16-bit counter.
const BUCKETS_PER_GROUP: usize = 256;
/// Members compared at once.
const WINDOW: usize = 16;

/// A set with a member for at most this many integers keeps a bit for each integer, which takes about as much space.
const MAX_DENSE_SPACING: usize = 10;

/// A set of integers, at 10 to 12 bits a member: each keeps its offset in a bucket as one byte. A dense one keeps bits.
#[derive(Clone, Debug)]
pub struct SparseSet {
    bucket_bits: usize,
    /// The members before each bucket, since the start of its group.
    bucket_ranks: Buffer<u16>,
    group_ranks: Buffer<u64>,
    /// Padded by one window.
    offsets: Buffer<u8>,
    /// In place of the offsets, four words for each bucket.
    bits: Option<Buffer<u64>>,
}

stored!(SparseSet { bucket_bits, bucket_ranks, group_ranks, offsets, bits since 2 } if |set| {
    set.bucket_bits <= 8 && set.offsets.len() >= WINDOW && set.bucket_ranks.len() >= 2
        && set.group_ranks.len() == set.bucket_ranks.len().div_ceil(BUCKETS_PER_GROUP)
});

impl SparseSet {
    /// The number of members.
    pub fn count(&self) -> usize {
        (self.group_ranks[self.group_ranks.len() - 1] as usize)
            .wrapping_add(self.bucket_ranks[self.bucket_ranks.len() - 1].into())
    }

    #[inline(always)]
    fn before(&self, bucket: usize) -> usize {
        self.group_ranks[bucket / BUCKETS_PER_GROUP] as usize + usize::from(self.bucket_ranks[bucket])
    }

    /// How many members are smaller than `value`, if it is one. `value` is within the universe.
    #[inline(always)]
    pub fn index_of(&self, value: usize) -> Option<usize> {
        const ONES: u128 = u128::MAX / 255;
        if let Some(bits) = &self.bits {
            return (bits[value / 64] >> (value % 64) & 1 == 1).then(|| self.rank_in(bits, value));
        }
        let bucket = value >> self.bucket_bits;
        let offset = (value - (bucket << self.bucket_bits)) as u64 * (u64::MAX / 255);
        let pattern = u128::from(offset) << 64 | u128::from(offset);
        let (mut start, end) = (self.before(bucket), self.before(bucket + 1));
        loop {
            let window = self.offsets[start..].first_chunk::<WINDOW>().expect("the offsets are padded");
            let difference = u128::from_le_bytes(*window) ^ pattern;
            let found = (difference.wrapping_sub(ONES) & !difference & (ONES << 7)).trailing_zeros() as usize / 8;
            if end <= start + WINDOW || found < WINDOW {
                return (start + found < end).then_some(start + found);
            }
            start += WINDOW;
        }
    }

    #[inline(always)]
    fn rank_in(&self, bits: &[u64], value: usize) -> usize {
        let (words, last) = (&bits.as_chunks::<4>().0[value / 256], value / 64 % 4);
        let ones = |k: usize| if k < last { words[k].count_ones() } else { 0 };
        self.before(value / 256)
            + (ones(0) + ones(1) + ones(2) + (words[last] & !(u64::MAX << (value % 64))).count_ones()) as usize
    }

    /// About the index that `value` has if it is a member, if the set is so dense that it well may be one.
    #[inline(always)]
    pub fn likely_index(&self, value: usize) -> Option<usize> {
        self.bits.as_ref()?;
        let (start, end) = (self.before(value / 256), self.before(value / 256 + 1));
        Some(start + (end - start) * (value % 256) / 256)
    }

    /// The member that has `index` smaller ones, by binary search.
    pub fn get(&self, index: usize) -> usize {
        let (mut bucket, mut end) = (0, self.bucket_ranks.len());
        while end - bucket > 1 {
            let middle = bucket.midpoint(end);
            if self.before(middle) <= index { bucket = middle } else { end = middle }
        }
        let Some(bits) = &self.bits else { return bucket << self.bucket_bits | usize::from(self.offsets[index]) };
        partition_point(256 * bucket + 1..256 * bucket + 256, |value| self.rank_in(bits, value) <= index) - 1
    }

    /// Starts loading the counter that [`prefetch_members`](Self::prefetch_members) reads.
    #[inline(always)]
    pub fn prefetch_counter(&self, value: usize) {
        prefetch(&self.bucket_ranks, value >> self.bucket_bits);
    }

    /// Starts loading the counter of `value` and, by a guess that does not wait for it, the members near it.
    #[inline(always)]
    pub fn prefetch(&self, value: usize) {
        let bucket = value >> self.bucket_bits;
        prefetch(&self.bucket_ranks, bucket);
        if let Some(bits) = &self.bits {
            prefetch(bits, value / 64);
        } else if let Some(&[start, end]) =
            self.group_ranks.get(bucket / BUCKETS_PER_GROUP..).and_then(<[u64]>::first_chunk)
        {
            let share = end.wrapping_sub(start).wrapping_mul((bucket % BUCKETS_PER_GROUP) as u64);
            let guess = start.wrapping_add(share / BUCKETS_PER_GROUP as u64) as usize;
            prefetch(&self.offsets, guess.wrapping_sub(WINDOW));
            prefetch(&self.offsets, guess.wrapping_add(2 * WINDOW));
        }
    }

    /// Starts loading the members near `value`.
    #[inline(always)]
    pub fn prefetch_members(&self, value: usize) {
        if let Some(bits) = &self.bits {
            return prefetch(bits, value / 64);
        }
        let start = self.before(value >> self.bucket_bits);
        prefetch(&self.offsets, start);
        prefetch(&self.offsets, start + WINDOW - 1);
    }
}

/// Takes the members of a [`SparseSet`] in increasing order.
#[derive(Debug)]
pub struct SparseSetBuilder {
    buckets: usize,
    bucket_bits: usize,
    bucket_ranks: Vec<u16>,
    group_ranks: Vec<u64>,
    count: usize,
    offsets: Vec<u8>,
    bits: Option<Vec<u64>>,
}

impl SparseSetBuilder {
    /// For `count` members below `universe`.
    pub fn new(universe: usize, count: usize) -> Self {
        let (is_dense, bucket_bits, buckets) = Self::shape(universe, count);
        let (bucket_ranks, offsets) =
            (Vec::with_capacity(buckets + 32), Vec::with_capacity(if is_dense { 0 } else { count + WINDOW + 64 }));
        let bits = is_dense.then(|| vec![0; 4 * buckets]);
        Self { buckets, bucket_bits, bucket_ranks, group_ranks: Vec::new(), count: 0, offsets, bits }
    }

    /// Whether such a set is dense, the bits of an offset, and the number of buckets.
    fn shape(universe: usize, count: usize) -> (bool, usize, usize) {
        // Four to eight members a bucket, so that few buckets overflow a window.
        let is_dense = universe <= MAX_DENSE_SPACING * count;
        let bucket_bits = if is_dense { 8 } else { ((universe / count.max(1)).ilog2() as usize + 3).min(8) };
        (is_dense, bucket_bits, (universe >> bucket_bits) + 2)
    }

    /// The bytes of such a set.
    pub fn bytes(universe: usize, count: usize) -> usize {
        let (is_dense, _, buckets) = Self::shape(universe, count);
        2 * buckets + 8 * (buckets / BUCKETS_PER_GROUP) + if is_dense { universe / 8 } else { count }
    }

    fn open_buckets(&mut self, count: usize) {
        for bucket in self.bucket_ranks.len()..count {
            if bucket % BUCKETS_PER_GROUP == 0 {
                self.group_ranks.push(self.count as u64);
            }
            self.bucket_ranks.push((self.count as u64 - self.group_ranks[bucket / BUCKETS_PER_GROUP]) as u16);
        }
    }

    /// Adds a member greater than all before it, and returns its index.
    pub fn push(&mut self, value: usize) -> usize {
        self.open_buckets((value >> self.bucket_bits) + 1);
        match &mut self.bits {
            Some(bits) => bits[value / 64] |= 1 << (value % 64),
            None => self.offsets.push((value & ((1 << self.bucket_bits) - 1)) as u8),
        }
        self.count += 1;
        self.count - 1
    }

    /// The set.
    pub fn finish(mut self) -> SparseSet {
        self.open_buckets(self.buckets);
        self.offsets.extend([0; WINDOW]);
        SparseSet {
            bucket_bits: self.bucket_bits,
            bucket_ranks: self.bucket_ranks.into(),
            group_ranks: self.group_ranks.into(),
            offsets: self.offsets.into(),
            bits: self.bits.map(Buffer::from),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Arbitrary, Gen};

    #[test]
    fn it_agrees_with_a_sorted_list() {
        let g = &mut Gen::from_size_and_seed(1, 0);
        for universe in [0, 1, 2, 255, 256, 257, 65_535, 65_536, 65_537, 140_000] {
            for sparseness in [1, 3, 40] {
                // Stretches in which all values are members overflow the windows.
                let is_member =
                    |&value: &usize| value / 300 % 29 == 3 || usize::from(u16::arbitrary(g)) % sparseness == 0;
                let model = Vec::from_iter((0..universe).filter(is_member));
                let mut builder = SparseSetBuilder::new(universe, model.len());
                model.iter().for_each(|&value| _ = builder.push(value));
                let set = builder.finish();
                (0..universe).for_each(|value| assert_eq!(set.index_of(value), model.binary_search(&value).ok()));
                assert!((0..set.count()).map(|index| set.get(index)).eq(model));
            }
        }
    }
}
