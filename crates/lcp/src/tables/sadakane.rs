//! Sadakane's 2n bits: the one of each position follows as many zeros as its reach.

use super::{Bounds, Runs, Table};
use wee_bits::{RankSelect, stored_fields};

#[derive(Clone, Debug)]
pub struct Sadakane {
    bits: RankSelect,
}

stored_fields!(Sadakane { bits });

impl Table for Sadakane {
    #[inline(always)]
    fn bounds(&self, position: usize) -> Bounds {
        let reach = self.bits.select1(position).expect("every position has a one") - position;
        Bounds::from_reaches(position, reach, reach)
    }
}

/// Takes the values in any order.
pub struct SadakaneBuilder {
    rows: usize,
    words: Vec<u64>,
}

impl SadakaneBuilder {
    pub fn new(rows: usize) -> Self {
        Self { rows, words: vec![0; rows / 32 + 24] }
    }

    pub fn push(&mut self, positions: &[usize], values: &[usize]) {
        for (position, value) in positions.iter().zip(values) {
            let bit = 2 * position + value;
            self.words[bit / 64] |= 1 << (bit % 64);
        }
    }

    pub fn finish(self) -> Sadakane {
        Sadakane { bits: RankSelect::from_words(self.words, 2 * self.rows).expect("the words hold 2n bits") }
    }

    /// The same bits, as runs.
    pub fn finish_as_runs(self) -> Runs {
        Runs::new(|| {
            let ones = self.words.iter().enumerate().flat_map(|(index, &word)| {
                let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
                rests.take_while(|&rest| rest != 0).map(move |rest| 64 * index + rest.trailing_zeros() as usize)
            });
            ones.enumerate().map(|(position, bit)| (position, bit - position))
        })
    }
}
