//! Picks the blocks of a compressed text that go in its dictionary, and the width of each one's codeword.

use rayon::prelude::*;
use std::cmp::Reverse;
use std::ops::Range;
use wee_bits::internal::bit_width;

pub const CLASSES: usize = 16;
/// The class of the blocks that are too rare for the dictionary, and stand for themselves.
pub const LITERAL: usize = CLASSES - 1;

/// Entries of the dictionary that are told apart by an index of `width` bits.
pub struct Class {
    pub width: usize,
    pub entries: Range<usize>,
}

pub struct Dictionary {
    /// The most frequent first.
    pub blocks: Vec<u64>,
    pub classes: Vec<Class>,
    /// Of the dictionary and of all indices.
    pub coded_bits: usize,
}

impl Dictionary {
    /// For a text of these blocks, each of `block_bits` bits.
    pub fn new(mut blocks: Vec<u64>, block_bits: usize) -> Self {
        blocks.par_sort_unstable();
        let repeats = blocks.chunk_by(|a, b| a == b).filter(|equal| equal.len() > 1);
        let mut repeated: Vec<_> = repeats.map(|equal| (Reverse(equal.len()), equal[0])).collect();
        repeated.par_sort_unstable();

        let savings = Savings::new(repeated.iter().map(|(count, _)| count.0).collect(), block_bits);
        let widths = savings.best_widths();
        let mut classes: Vec<Class> = savings.classes(widths).collect();
        let kept = classes[LITERAL - 1].entries.end;
        classes.push(Class { width: block_bits, entries: kept..kept });
        let coded_bits = blocks.len() * block_bits - savings.of(widths);
        Self { blocks: repeated[..kept].iter().map(|&(_, block)| block).collect(), classes, coded_bits }
    }
}

/// The bits that a choice of widths saves, against writing every block as it is.
struct Savings {
    block_bits: usize,
    /// How often the blocks before each occur in all.
    totals: Vec<usize>,
    /// For each width, how many blocks would save more than their entry takes.
    worthwhile: Vec<usize>,
}

type Widths = [usize; LITERAL];

impl Savings {
    /// `counts` does not increase.
    fn new(counts: Vec<usize>, block_bits: usize) -> Self {
        let worthwhile = |width| counts.partition_point(|count| count * block_bits.saturating_sub(width) > block_bits);
        let mut totals = vec![0];
        counts.iter().enumerate().for_each(|(rank, count)| totals.push(totals[rank] + count));
        Self { block_bits, totals, worthwhile: (0..=bit_width(counts.len())).map(worthwhile).collect() }
    }

    fn classes(&self, widths: Widths) -> impl Iterator<Item = Class> {
        widths.into_iter().scan(0, |end, width| {
            let start = *end;
            *end = self.worthwhile[width].clamp(start, start + (1 << width));
            Some(Class { width, entries: start..*end })
        })
    }

    fn of(&self, widths: Widths) -> usize {
        let saved = |Class { width, entries }: Class| {
            let occurrences = self.totals[entries.end] - self.totals[entries.start];
            occurrences * self.block_bits.saturating_sub(width) - entries.len() * self.block_bits
        };
        self.classes(widths).map(saved).sum()
    }

    /// Starts from even widths, which code rank r in at most log r + 2 bits, and changes one at a time while that pays.
    fn best_widths(&self) -> Widths {
        let choices = self.worthwhile.len();
        let mut best: Widths = std::array::from_fn(|class| (2 * class).min(choices - 1));
        loop {
            let changes = (0..LITERAL * choices).map(|change| {
                let mut widths = best;
                widths[change / choices] = change % choices;
                widths.sort_unstable();
                widths
            });
            match changes.max_by_key(|&widths| self.of(widths)) {
                Some(widths) if self.of(widths) > self.of(best) => best = widths,
                _ => return best,
            }
        }
    }
}
