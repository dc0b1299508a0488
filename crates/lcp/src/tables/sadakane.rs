//! Sadakane's 2n bits: a one for each position, which has as many zeros before it as the position's reach.

use super::{Bounds, Runs, SmallShare, Table};
use wee_bits::{RankSelect, stored};

/// The bits of a cache line.
const LINE: usize = 512;

#[derive(Clone, Debug)]
pub struct Sadakane {
    bits: RankSelect,
    /// The share of values so small that the one of position p lies in the same cache line as bit 2p.
    small: SmallShare,
}

stored!(Sadakane { bits, small });

impl Table for Sadakane {
    const IS_EXACT: bool = true;

    #[inline(always)]
    fn bounds(&self, position: usize) -> Bounds {
        // The one of `position` is at twice that plus its value, so a small value spares the search for it.
        let one = if self.small.is_most() {
            self.bits.select1_shortly_after(position, 2 * position)
        } else {
            self.bits.select1(position).expect("corrupt index: a position has no value")
        };
        Bounds { low: one - 2 * position, high: one - 2 * position }
    }
}

/// Takes the values in any order.
pub struct SadakaneBuilder {
    rows: usize,
    words: Vec<u64>,
    small: usize,
}

impl SadakaneBuilder {
    pub fn new(rows: usize) -> Self {
        Self { rows, words: vec![0; rows / 32 + 24], small: 0 }
    }

    pub fn push(&mut self, positions: &[usize], values: &[usize]) {
        for (position, value) in positions.iter().zip(values) {
            let bit = 2 * position + value;
            self.words[bit / 64] |= 1 << (bit % 64);
            self.small += usize::from(bit / LINE == 2 * position / LINE);
        }
    }

    pub fn finish(self) -> Sadakane {
        let bits = RankSelect::from_words(self.words, 2 * self.rows).expect("the words hold 2n bits");
        Sadakane { bits, small: SmallShare::new(self.small, self.rows) }
    }

    /// The same bits, as runs.
    pub fn finish_as_runs(self) -> Runs {
        Runs::new(|| {
            let (mut ones, mut last_bit) = (0, 0);
            self.words.iter().enumerate().flat_map(move |(index, &word)| {
                // The reach rises at the ones that follow a zero.
                let (before, mut rises) = (ones, word & !(word << 1 | last_bit));
                (ones, last_bit) = (ones + word.count_ones() as usize, word >> 63);
                std::iter::from_fn(move || {
                    let bit = (rises != 0).then(|| rises.trailing_zeros() as usize)?;
                    let position = before + (word & !(u64::MAX << bit)).count_ones() as usize;
                    rises &= rises - 1;
                    Some((position, 64 * index + bit - position))
                })
            })
        })
    }
}
