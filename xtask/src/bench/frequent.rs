//! `locate` of frequent patterns, timed for each occurrence.

use std::ops::RangeInclusive;
use wee_benches::{Figure, Job, SplitMix64, Tally, measure};
use wee_cst::SuffixTree;

/// The name of the figure. Its checksum is the sum of all positions, so their order does not matter.
pub const FIGURE: &str = "locate_frequent";

const PATTERN_LEN: usize = 32;
/// Fewer occurrences would time the search; with more, a handful of patterns would be all that is measured.
const FREQUENT: RangeInclusive<usize> = 10..=10_000;
const ENOUGH_OCCURRENCES: usize = 500_000;
const MOST_DRAWS: usize = 20_000;

pub struct FrequentPatterns<'a>(Vec<&'a [u8]>);

impl<'a> FrequentPatterns<'a> {
    /// The frequent ones among pieces from random places. A text that hardly repeats may have none.
    pub fn draw(tree: &SuffixTree, text: &'a [u8]) -> Self {
        let (mut patterns, mut occurrences) = (Vec::new(), 0);
        for pattern in SplitMix64(1).pieces(text, MOST_DRAWS.min(text.len() / PATTERN_LEN), PATTERN_LEN) {
            let count = tree.count(pattern);
            if FREQUENT.contains(&count) {
                patterns.push(pattern);
                occurrences += count;
            }
            if occurrences >= ENOUGH_OCCURRENCES {
                break;
            }
        }
        Self(patterns)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn measure(&self, tree: &SuffixTree) -> Vec<Figure> {
        let add = |tally: Tally, positions: Vec<usize>| Tally {
            checksum: tally.checksum.wrapping_add(positions.iter().sum::<usize>() as u64),
            count: tally.count + positions.len(),
        };
        measure(&[Job::new(FIGURE, || self.0.iter().map(|pattern| tree.locate(pattern)).fold(Tally::default(), add))])
    }

    /// In the format of the Pizza&Chili benchmarks, which the r-index reads.
    pub fn to_file(&self) -> Vec<u8> {
        let header = format!("# number={} length={PATTERN_LEN} file=text forbidden=\n", self.0.len());
        [header.into_bytes(), self.0.concat()].concat()
    }
}
