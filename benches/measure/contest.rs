//! The inputs and queries on which our lower crates meet their rivals. Each side gives its own closures, so that both
//! are compiled as a user would compile them.

use super::{Job, Tally};
use crate::random::SplitMix64;

/// Bit vectors are this many times as long as the text, so that they take as many bytes.
const BITS_PER_SYMBOL: usize = 8;
const PATTERN_LEN: usize = 20;
/// A few patterns occur millions of times, and would be all that `locate` measures.
const MOST_OCCURRENCES: usize = 100;

/// Random bits, with rank and select queries.
pub struct Bits {
    /// The bits, lowest first, a whole number of words.
    pub words: Vec<u64>,
    name: &'static str,
    positions: Vec<usize>,
    ones: Vec<usize>,
    zeros: Vec<usize>,
}

impl Bits {
    /// A vector with half of its bits set, and one with a sixteenth.
    pub fn both(text_len: usize, queries: usize) -> [Self; 2] {
        [("dense", 1), ("sparse", 4)].map(|(name, draws)| {
            let mut random = SplitMix64(1);
            let word = |_| (0..draws).fold(u64::MAX, |word, _| word & random.next_word());
            let words: Vec<u64> = (0..(text_len * BITS_PER_SYMBOL).div_ceil(64)).map(word).collect();
            let (len, count) = (64 * words.len(), words.iter().map(|word| word.count_ones() as usize).sum());
            let [positions, ones, zeros] = [len, count, len - count].map(|bound| random.many_below(queries, bound));
            Self { words, name, positions, ones, zeros }
        })
    }

    /// The number of bits.
    pub fn bit_count(&self) -> usize {
        64 * self.words.len()
    }

    /// The prefix of the figures of `structure` on these bits.
    pub fn subject(&self, structure: &str) -> String {
        format!("{}_bits/{structure}", self.name)
    }

    /// `rank1`, `select1` and `select0`.
    pub fn jobs<'a>(
        &'a self,
        structure: &str,
        rank1: impl Fn(usize) -> usize + Sync + 'a,
        select1: impl Fn(usize) -> Option<usize> + Sync + 'a,
        select0: impl Fn(usize) -> Option<usize> + Sync + 'a,
    ) -> [Job<'a>; 3] {
        [
            Job::each("rank1", &self.positions, rank1),
            Job::each("select1", &self.ones, move |rank| select1(rank).expect("there are more ones")),
            Job::each("select0", &self.zeros, move |rank| select0(rank).expect("there are more zeros")),
        ]
        .map(|job| job.of(&self.subject(structure)))
    }
}

/// Ranks of symbols in a text, with the symbols as frequent as they are there.
pub struct Ranks(Vec<(u8, usize)>);

impl Ranks {
    /// Draws the queries.
    pub fn draw(text: &[u8], queries: usize) -> Self {
        let mut random = SplitMix64(1);
        Self((0..queries).map(|_| (text[random.below(text.len())], random.below(text.len()))).collect())
    }

    /// The prefix of the figures of `structure`.
    pub fn subject(structure: &str) -> String {
        format!("symbols/{structure}")
    }

    /// `rank`, whose queries are independent, and `rank_chained`, where each waits for the one before, as in a search.
    pub fn jobs<'a>(&'a self, structure: &str, rank: impl Fn(u8, usize) -> usize + Copy + Sync + 'a) -> [Job<'a>; 2] {
        let chained = move |last: &mut usize, &(symbol, position): &(u8, usize)| {
            *last = rank(symbol, position.saturating_sub(*last & 1));
            Some(*last)
        };
        [
            Job::each("rank", &self.0, move |(symbol, position)| rank(symbol, position)),
            Job::new("rank_chained", move || self.0.iter().scan(0, chained).collect()),
        ]
        .map(|job| job.of(&Self::subject(structure)))
    }
}

/// Patterns from a text.
pub struct Patterns<'a> {
    all: Vec<&'a [u8]>,
    rare: Vec<&'a [u8]>,
}

impl<'a> Patterns<'a> {
    /// Draws the patterns; `count` tells which are rare enough to locate.
    pub fn draw(text: &'a [u8], queries: usize, count: impl Fn(&[u8]) -> usize) -> Self {
        let all = SplitMix64(1).pieces(text, queries.div_ceil(4), PATTERN_LEN);
        let rare = all.iter().copied().filter(|pattern| count(pattern) <= MOST_OCCURRENCES);
        Self { rare: rare.take(all.len().div_ceil(4)).collect(), all }
    }

    /// The prefix of the figures of `structure`.
    pub fn subject(structure: &str) -> String {
        format!("search/{structure}")
    }

    /// `count` and `locate`, for each pattern, and as batches. A locate answers with the sum of the positions.
    pub fn jobs(
        &'a self,
        structure: &str,
        count: impl Fn(&[u8]) -> usize + Sync + 'a,
        count_batch: impl Fn(&[&[u8]]) -> Tally + Sync + 'a,
        locate: impl Fn(&[u8]) -> usize + Sync + 'a,
        locate_batch: impl Fn(&[&[u8]]) -> Tally + Sync + 'a,
    ) -> [Job<'a>; 4] {
        [
            Job::each("count", &self.all, count),
            Job::new("count_batch", move || count_batch(&self.all)),
            Job::each("locate", &self.rare, locate),
            Job::new("locate_batch", move || locate_batch(&self.rare)),
        ]
        .map(|job| job.of(&Self::subject(structure)))
    }
}
