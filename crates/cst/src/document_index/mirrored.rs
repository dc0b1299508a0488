//! Range minima of values that tend to rise, in 2.3 bits each.
//!
//! These are the parentheses of [`RangeMinima`](crate::RangeMinima), without the ties, for the values from last to
//! first. In their own order rising values would nest deeply, and a large excess takes more bits to index.

use crate::range_minima::RangeMinimaBuilder;
use std::ops::Range;
use wee_bits::internal::{BitWriter, Prefix};
use wee_bits::{Parentheses, RankSelect, stored};

#[derive(Clone, Debug)]
pub struct MirroredMinima {
    parentheses: Parentheses,
}

stored!(MirroredMinima { parentheses });

/// Some consecutive values, as the parentheses before the two that open its ends. Those spare a split two selects.
#[derive(Clone, Copy)]
pub struct Stretch {
    first: Prefix,
    last: Prefix,
}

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

    /// The values at `indices`, which are not empty.
    pub fn stretch(&self, indices: Range<usize>) -> Stretch {
        let (first, last) = self.parentheses.openings(self.len() - indices.end, self.len() - 1 - indices.start);
        Stretch { first, last }
    }

    /// The index of a least value, and the values at lower and at higher indices, where there are any.
    #[inline]
    pub fn split(&self, Stretch { first, last }: Stretch) -> (usize, [Option<Stretch>; 2]) {
        let least = if first == last { first } else { self.parentheses.lowest_between(first, last) };
        let rank = least.opened();
        assert!((first.opened()..=last.opened()).contains(&rank), "corrupt index: a minimum lies outside its range");
        // The next value is greater, so it opens at once.
        let next = Prefix { len: least.len + 1, excess: least.excess + 1 };
        let lower = (rank < last.opened()).then_some(Stretch { first: next, last });
        let higher = (rank > first.opened()).then(|| Stretch { first, last: self.previous_opening(least) });
        (self.len() - 1 - rank, [lower, higher])
    }

    #[inline]
    fn previous_opening(&self, from: Prefix) -> Prefix {
        let last = from.len - 1;
        match (self.parentheses.bits().words()[last / 64] << (63 - last % 64)).leading_zeros() as usize {
            64 => self.parentheses.opening(from.opened() - 1),
            closed => Prefix { len: last - closed, excess: from.excess + closed - 1 },
        }
    }
}
