//! Seeded, uniform choices.

use std::collections::BTreeSet;
use xxhash_rust::xxh3::xxh3_64_with_seed;

pub struct Random {
    seed: u64,
    counter: u64,
}

impl Random {
    /// Each `stream` of one `seed` has other numbers.
    pub fn new(seed: u64, stream: [usize; 2]) -> Self {
        Self { seed: xxh3_64_with_seed(bytemuck::bytes_of(&stream), seed), counter: 0 }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.counter += 1;
        ((u128::from(xxh3_64_with_seed(&self.counter.to_le_bytes(), self.seed)) * bound as u128) >> 64) as usize
    }

    /// `count` distinct numbers below `bound`, or all, in order. This is Floyd's algorithm.
    pub fn choose(&mut self, count: usize, bound: usize) -> BTreeSet<usize> {
        let mut chosen = BTreeSet::new();
        for last in bound.saturating_sub(count)..bound {
            if !chosen.insert(self.below(last + 1)) {
                chosen.insert(last);
            }
        }
        chosen
    }
}
