//! The paper's bounds on the time of an access, by counting. `docs/paper.md` states them.

use crate::naive::Naive;
use crate::texts::{Sample, fibonacci, narrow, random, repetitive, seeded};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use wee_lcp::*;

const DNA: [u32; 4] = [0, 1, 2, 3];

/// Values that are small, that leap, and that are huge.
fn texts() -> [Vec<u32>; 4] {
    let g = &mut seeded(0);
    [random(g, 8000, &DNA), random(g, 4001, &DNA).repeat(2), repetitive(g, 8000, &DNA), fibonacci(8000)]
}

/// A plain suffix array that counts what is asked of it.
struct Counting<'a> {
    text: &'a [u32],
    positions: &'a [usize],
    lookups: &'a AtomicUsize,
    matched: &'a AtomicUsize,
}

impl SuffixAccess for Counting<'_> {
    fn suffix_count(&self) -> usize {
        self.positions.len()
    }

    fn suffix_start(&self, row: usize) -> usize {
        self.lookups.fetch_add(1, Relaxed);
        self.positions[row]
    }

    fn shared_prefix(&self, a: usize, b: usize, limit: usize) -> usize {
        let len = self.text[a..].iter().zip(&self.text[b..]).take(limit).take_while(|(a, b)| a == b).count();
        self.matched.fetch_add(len, Relaxed);
        len
    }
}

#[test]
fn theorem_1_an_access_makes_two_lookups_and_compares_at_most_s_symbols() {
    let mut most_matched = 0;
    for text in texts() {
        let (model, [lookups, matched]) = (Naive::new(&Sample::bytes(text.clone())), &[0, 0].map(AtomicUsize::new));
        let log_n = (model.row_count() as f64).log2();
        let settings = [
            (WeeParams::from_delta(0.5), log_n.sqrt()),
            (WeeParams::from_delta(1.0), log_n),
            // λ is below 4 log n, and s is λ log n / 2.
            (WeeParams::default(), 2.0 * log_n * log_n),
        ];
        for (params, bound) in settings {
            let array = Counting { text: &text, positions: &model.positions, lookups, matched };
            let lcp = WeeLcp::with_params(array, params).unwrap();
            for (row, &expected) in model.lcp.iter().enumerate() {
                lookups.store(0, Relaxed);
                matched.store(0, Relaxed);
                assert_eq!(lcp.get(row), expected);
                let (lookups, matched) = (lookups.load(Relaxed), matched.load(Relaxed));
                assert!(lookups <= 2 && matched as f64 <= bound, "{params:?}, row {row}: {lookups} and {matched}");
                most_matched = most_matched.max(matched);
            }
        }
    }
    assert!(most_matched > 13, "the default is meant to compare more than log n symbols");
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only a debug build counts steps")]
fn corollary_2_an_access_takes_a_few_lookups_and_s_steps() {
    use wee_csa::internal::FmIndex;
    /// Steps of both rows that an access may try before its first lookup.
    const FIRST_TRY: usize = 2 * 128;
    for (text, (rate, levels, lookup)) in
        texts().into_iter().flat_map(|text| [(64, 2, 2 * 8), (64, 3, 3 * 4)].map(|sampling| (text.clone(), sampling)))
    {
        let builder = CompressedSuffixArray::builder().sample_rate(rate).sample_levels(levels);
        let array = builder.build(narrow::<u8>(&text)).unwrap();
        let lcp = WeeLcp::with_params(&array, WeeParams::from_delta(0.5)).unwrap();
        let most_steps = |query: &dyn Fn(usize) -> usize| {
            let steps = |row| {
                let before = FmIndex::steps_taken();
                query(row);
                FmIndex::steps_taken() - before
            };
            (0..array.row_count()).map(steps).max().unwrap()
        };
        // h levels make a lookup h · rate^(1/h) steps.
        for steps in [most_steps(&|row| array.position(row)), most_steps(&|position| array.row(position))] {
            assert!((lookup / 2..=lookup).contains(&steps), "a lookup took {steps} steps with {levels} levels");
        }
        let steps = most_steps(&|row| lcp.get(row));
        assert!(steps <= FIRST_TRY + 5 * lookup + 2 * lcp.max_compared(), "{steps} steps with {levels} levels");
    }
}
