//! LCP arrays over an index that has nothing but `SuffixAccess`.

use crate::arrays::check_lcp_array;
use crate::naive::Naive;
use crate::texts::{Sample, below, for_all, pick, seeded};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use wee_lcp::*;

struct Model {
    naive: Naive,
    greatest_limit: AtomicUsize,
}

impl SuffixAccess for &Model {
    fn suffix_count(&self) -> usize {
        self.naive.row_count()
    }

    fn suffix_start(&self, row: usize) -> usize {
        self.naive.positions[row]
    }

    fn shared_prefix(&self, a: usize, b: usize, limit: usize) -> usize {
        assert!(a.max(b) < self.suffix_count());
        self.greatest_limit.fetch_max(limit, Relaxed);
        self.naive.lce(a, b).min(limit)
    }
}

#[test]
fn every_array_has_the_models_values() {
    fn property(sample: Sample, seed: u64) {
        let (g, model) = (&mut seeded(seed), &Model { naive: Naive::new(&sample), greatest_limit: 0.into() });
        let (expected, bound) = (&model.naive.lcp, pick(g, &[0, 3, 20]));
        let wee = WeeLcp::with_params(model, WeeParams::new(pick(g, &[1, 5, 64]), bound)).unwrap();
        model.greatest_limit.store(0, Relaxed);
        check_lcp_array(g, &wee, expected);
        assert!(model.greatest_limit.load(Relaxed) <= bound);
        check_lcp_array(g, &SparseLcp::new(model, 7).unwrap(), expected);
        check_lcp_array(g, &SadakaneLcp::new(model).unwrap(), expected);
        check_lcp_array(g, &RunLengthLcp::new(model).unwrap(), expected);
        check_lcp_array(g, &DirectLcp::new(model).unwrap(), expected);
        check_lcp_array(g, &PlainLcp::new(model).unwrap(), expected);
    }
    for_all(60, property as fn(_, _));
}

#[test]
fn our_own_arrays_keep_the_contract() {
    fn property(sample: Sample, seed: u64) {
        let (g, naive) = (&mut seeded(seed), Naive::new(&sample));
        let array = CompressedSuffixArray::<u32>::new(sample.text()).unwrap();
        for _ in 0..20 {
            let (row, limit) = (below(g, array.suffix_count()), pick(g, &[0, 5, 40, usize::MAX]));
            let (a, b) = (array.suffix_start(row.saturating_sub(1)), array.suffix_start(row));
            assert_eq!(array.shared_prefix(a, b, limit), naive.lcp[row].min(limit));
        }
    }
    for_all(30, property as fn(_, _));
}

/// Claims these positions, and this common prefix for any two but the last.
struct Liar(Vec<usize>, usize);

impl SuffixAccess for Liar {
    fn suffix_count(&self) -> usize {
        self.0.len()
    }

    fn suffix_start(&self, row: usize) -> usize {
        self.0[row]
    }

    fn shared_prefix(&self, a: usize, b: usize, _: usize) -> usize {
        if a.max(b) + 1 == self.0.len() { 0 } else { self.1 }
    }
}

#[test]
fn a_broken_contract_is_an_error_where_that_is_cheap_to_see() {
    for liar in [Liar(vec![], 0), Liar(vec![1, 2, 0], 1), Liar(vec![2, 9, 0], 0)] {
        assert!(matches!(WeeLcp::new(liar), Err(Error::InvalidSuffixArray(_))));
    }
    // Any other lie ends in values or a panic.
    for shared in [1, 1000, usize::MAX] {
        let liar = Liar((0..200).rev().map(|position| position | 1).collect(), shared);
        let count = catch_unwind(AssertUnwindSafe(|| WeeLcp::new(liar).map(|lcp| lcp.iter().count()).ok()));
        assert!(count.ok().flatten().is_none_or(|count| count == 200));
    }
}
