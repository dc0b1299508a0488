//! The model of a suffix array and its LCP array, for the tests of this crate and of those above it.
#![allow(dead_code, reason = "each crate's tests use a part")]

use crate::texts::Sample;
use std::ops::Range;

/// Terminators sort first, by document, and no two are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Letter {
    End(u32),
    Symbol(u32),
}

impl Letter {
    pub fn symbol(self) -> Option<u32> {
        if let Self::Symbol(symbol) = self { Some(symbol) } else { None }
    }
}

pub struct Naive {
    pub letters: Vec<Letter>,
    /// By row.
    pub positions: Vec<usize>,
    /// By position.
    pub rows: Vec<usize>,
    pub lcp: Vec<usize>,
    /// The position of each document's terminator.
    ends: Vec<usize>,
}

impl Naive {
    /// Prefix doubling and Kasai's algorithm, since the definitions take quadratic time on the long texts. A test
    /// holds both to the definitions on short ones.
    pub fn new(sample: &Sample) -> Self {
        let (mut letters, mut ends) = (Vec::new(), Vec::new());
        for (number, document) in (0..).zip(&sample.documents) {
            letters.extend(document.iter().map(|&symbol| Letter::Symbol(symbol)).chain([Letter::End(number)]));
            ends.push(letters.len() - 1);
        }
        let len = letters.len();
        let mut rows = ranks(&letters);
        for half in (0..=len.ilog2()).map(|round| 1 << round) {
            rows = ranks(&Vec::from_iter((0..len).map(|at| rows[at] * len + rows.get(at + half).unwrap_or(&0))));
        }
        let mut positions = vec![0; len];
        (0..len).for_each(|position| positions[rows[position]] = position);

        let mut naive = Self { letters, positions, rows, lcp: vec![0; len], ends };
        let mut known = 0;
        for (position, &row) in naive.rows.iter().enumerate().filter(|&(_, &row)| row > 0) {
            naive.lcp[row] = known + naive.lce(position + known, naive.positions[row - 1] + known);
            known = naive.lcp[row].saturating_sub(1);
        }
        naive
    }

    pub fn row_count(&self) -> usize {
        self.letters.len()
    }

    /// The symbols from `position` to its terminator.
    pub fn remaining(&self, position: usize) -> usize {
        self.ends[self.ends.partition_point(|&end| end < position)] - position
    }

    pub fn symbols(&self, positions: Range<usize>) -> Vec<u32> {
        self.letters[positions].iter().map(|letter| letter.symbol().unwrap()).collect()
    }

    pub fn lce(&self, a: usize, b: usize) -> usize {
        self.letters[a..].iter().zip(&self.letters[b..]).take_while(|(a, b)| a == b && a.symbol().is_some()).count()
    }

    pub fn find(&self, pattern: &[u32]) -> Option<Range<usize>> {
        let order = |&position: &usize| {
            let pattern = pattern.iter().map(|&symbol| Letter::Symbol(symbol));
            self.letters[position..].iter().copied().take(pattern.len()).cmp(pattern)
        };
        let start = self.positions.partition_point(|position| order(position).is_lt());
        Some(start..self.positions.partition_point(|position| order(position).is_le())).filter(|rows| !rows.is_empty())
    }

    pub fn locate(&self, pattern: &[u32]) -> Vec<usize> {
        self.positions[self.find(pattern).unwrap_or_default()].to_vec()
    }
}

/// For each key, how many are smaller.
fn ranks<K: Ord + Copy>(keys: &[K]) -> Vec<usize> {
    let mut sorted: Vec<(K, usize)> = keys.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by_key(|&(key, _)| key);
    let (mut ranks, mut smaller) = (vec![0; keys.len()], 0);
    for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
        equal.iter().for_each(|&(_, index)| ranks[index] = smaller);
        smaller += equal.len();
    }
    ranks
}
