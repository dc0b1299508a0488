//! Bad parameters and data give typed errors, and bad indices panic.

use crate::arrays::{PROFILES, TEXT_CODINGS};
use crate::naive::Naive;
use crate::texts::{Sample, below, for_all, seeded};
use std::panic::{AssertUnwindSafe, catch_unwind};
use wee_csa::{Collection, CompressedSuffixArray, Error, PlainSuffixArray, Position, SuffixArray, Text};

fn is_refused<'a, P: Position>(text: impl Into<Text<'a, u32>>, positions: &'a [P]) -> bool {
    matches!(PlainSuffixArray::from_parts(text, positions), Err(Error::InvalidSuffixArray(_)))
}

#[test]
fn invalid_parameters_are_named() {
    let array = PlainSuffixArray::new("abc").unwrap();
    let rates = [(0, 1), (65_537, 1), (usize::MAX, 1), (12, 2), (4, 3)].map(|options| (options, "sample_rate"));
    let levels = [(8, 0), (8, 17), (8, usize::MAX)].map(|options| (options, "sample_levels"));
    for ((rate, levels), expected) in rates.into_iter().chain(levels) {
        let builder = CompressedSuffixArray::builder().sample_rate(rate).sample_levels(levels);
        for result in [builder.build("abc"), builder.build_from(&array)] {
            assert!(matches!(result, Err(Error::InvalidParameter { name, .. }) if name == expected), "{builder:?}");
        }
    }
    let extreme = CompressedSuffixArray::builder().sample_rate(65_536).sample_levels(16).build("abc").unwrap();
    assert_eq!(extreme.positions(0..4), [3, 0, 1, 2]);
}

#[test]
fn of_all_arrays_only_the_sorted_one_is_accepted() {
    for documents in [&[&[0, 0, 0][..]][..], &[&[1, 0, 1]], &[&[0], &[0]], &[&[], &[1, 0]], &[&[], &[], &[5]]] {
        let sample = Sample { max: u32::MAX, documents: documents.iter().map(|symbols| symbols.to_vec()).collect() };
        let (text, sorted) = (sample.text(), Naive::new(&sample).positions);
        for number in 0..5usize.pow(4) {
            let positions = [1, 5, 25, 125].map(|place| number / place % 5);
            assert_eq!(is_refused(&text, &positions), positions != sorted[..], "{positions:?} for {documents:?}");
            let is_right = documents.len() == 1 && positions[1..] == sorted[1..];
            assert_eq!(is_refused(&text, &positions[1..]), !is_right, "{positions:?} for {documents:?}");
        }
    }
}

#[test]
fn any_damage_to_a_suffix_array_is_noticed() {
    type Damage<'a> = dyn Fn(&mut Vec<usize>) + 'a;
    fn property(sample: Sample, seed: u64) {
        let (g, text, sorted) = (&mut seeded(seed), sample.text(), Naive::new(&sample).positions);
        let (a, b, len) = (below(g, sorted.len()), below(g, sorted.len()), sorted.len());
        let damages: [&Damage<'_>; 6] = [
            &|positions| positions.swap(a, b),
            &|positions| positions.swap(a, (a + 1) % len),
            &|positions| positions[a] = positions[b],
            &|positions| positions[a] += len,
            &|positions| positions[a] += 1 << 32,
            &|positions| positions.push(len),
        ];
        for damage in damages {
            let mut positions = sorted.clone();
            damage(&mut positions);
            assert_eq!(is_refused(&text, &positions), positions != sorted, "{positions:?}");
        }
    }
    for_all(200, property as fn(_, _));
}

#[test]
fn every_type_of_position_is_checked() {
    let text = &[3, 1, 2];
    assert!(!is_refused(text, &[1u32, 2, 0]) && !is_refused(text, &[1i32, 2, 0]) && !is_refused(text, &[1i64, 2, 0]));
    assert!(is_refused(text, &[1i32, 2, -1]) && is_refused(text, &[1i64, i64::MIN, 0]) && is_refused(text, &[1u64, 2]));
}

#[test]
fn a_bad_index_panics() {
    fn check(array: impl SuffixArray) {
        let queries: [&dyn Fn(); 7] = [
            &|| _ = array.position(6),
            &|| _ = array.row(6),
            &|| _ = array.positions(2..7),
            &|| _ = array.position_batch(&[0, 6]),
            &|| _ = array.extract(3..6),
            &|| _ = array.extract(1..3),
            &|| _ = array.documents().location(6),
        ];
        for (number, query) in queries.iter().enumerate() {
            assert!(catch_unwind(AssertUnwindSafe(query)).is_err(), "query {number}");
        }
    }
    let text = Text::from(Collection::from_iter([("", "pq"), ("", "rs")]));
    for (coding, profile) in TEXT_CODINGS.into_iter().zip(PROFILES) {
        check(PlainSuffixArray::new(&text).unwrap().with_text_coding(coding));
        check(CompressedSuffixArray::builder().profile(profile).build(&text).unwrap());
    }
}
