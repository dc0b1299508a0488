//! Range minima of values that tend to rise, in 2.3 bits each.
//!
//! These are the parentheses of [`RangeMinima`](crate::RangeMinima), without the ties, for the values from last to
//! first. In their own order rising values would nest deeply, and a large excess takes more bits to index.

use crate::range_minima::RangeMinimaBuilder;
use std::ops::Range;
use wee_bits::internal::BitWriter;
use wee_bits::{Parentheses, RankSelect, stored};

#[derive(Clone, Debug)]
pub struct MirroredMinima {
    parentheses: Parentheses,
}

stored!(MirroredMinima { parentheses });

impl MirroredMinima {
    /// From right to left, a value pops just those whose pairs lie directly in its own from left to right.
    pub fn new(values: RangeMinimaBuilder) -> Self {
        let forward = values.into_parentheses();
        let (len, words) = (forward.position(), forward.into_words());
        // A stack of bits: a one for each pair around the position, and then a zero for each pair seen directly in it.
        let (mut stack, mut height) = (vec![0u64; len / 128 + 1], 0);
        let mut mirrored = BitWriter::with_capacity(len);
        for position in (0..len).rev() {
            if words[position / 64] >> (position % 64) & 1 == 1 {
                let top = (0..height).rfind(|bit| stack[bit / 64] >> (bit % 64) & 1 == 1).expect("a pair is open");
                mirrored.push_unary(height - 1 - top);
                height = top;
            }
            stack[height / 64] ^= 1 << (height % 64);
            height += 1;
        }
        drop((words, stack));
        mirrored.push_zeros(height);
        Self { parentheses: Parentheses::new(RankSelect::with_slow_select(mirrored)).expect("every push was popped") }
    }

    pub fn len(&self) -> usize {
        self.parentheses.len() / 2
    }

    /// Starts loading what a range that starts or ends at `index` reads first.
    pub fn prefetch(&self, index: usize) {
        self.parentheses.prefetch_opening(self.len() - index);
    }

    /// The index of a least value in `range`, which is not empty.
    pub fn min_index(&self, range: Range<usize>) -> usize {
        if range.len() == 1 {
            return range.start;
        }
        let (first, last) = self.parentheses.openings(self.len() - range.end, self.len() - 1 - range.start);
        let index = self.len() - 1 - self.parentheses.lowest_between(first, last).opened();
        assert!(range.contains(&index), "corrupt index: a minimum lies outside its range");
        index
    }
}
