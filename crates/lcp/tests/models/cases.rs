//! Inputs with known answers, and bad arguments.

use crate::arrays::{check_all, check_lcp_array};
use crate::texts::seeded;
use std::panic::{AssertUnwindSafe, catch_unwind};
use wee_lcp::*;

fn check<'a>(text: impl Into<Text<'a>>, expected: &[usize]) {
    let (g, text) = (&mut seeded(0), text.into());
    check_all(g, &PlainSuffixArray::new(&text).unwrap(), expected);
    check_all(g, &CompressedSuffixArray::new(&text).unwrap(), expected);
}

#[test]
fn known_values() {
    check("CACAACCAC", &[0, 0, 1, 2, 2, 0, 1, 2, 3, 1]);
    check("GAGAGAGA", &[0, 0, 1, 3, 5, 0, 2, 4, 6]);
    check("", &[0]);
    check("\0\0", &[0, 0, 1]);
}

#[test]
fn no_value_crosses_a_terminator() {
    let documents = ["pq", "rs", "pq", "rs"].map(|document| ("", document));
    check(Collection::from_iter(documents), &[0, 0, 0, 0, 0, 2, 0, 1, 0, 2, 0, 1]);
    // A terminator is kept as a zero, so here every window of the text is equal to every other.
    check(Collection::from_iter([("", "\0"); 100]), &[&[0; 101][..], &[1; 99]].concat());
}

#[test]
fn an_array_over_a_coded_text_survives_saving() {
    let array = PlainSuffixArray::new("GAGAGAGA").unwrap().with_text_coding(TextCoding::Compressed);
    let mut bytes = Vec::new();
    WeeLcp::new(&array).unwrap().write_to(&mut bytes).unwrap();
    let loaded = WeeLcp::<PlainSuffixArray>::read_from(&bytes[..]).unwrap();
    assert_eq!(loaded.suffix_array().text_coding(), TextCoding::Compressed);
    check_lcp_array(&mut seeded(0), &loaded, &[0, 0, 1, 3, 5, 0, 2, 4, 6]);
}

#[test]
fn invalid_parameters_are_named() {
    let array = PlainSuffixArray::new("abc").unwrap();
    let named = |error| if let Some(Error::InvalidParameter { name, .. }) = error { name } else { "nothing" };
    let refused = |params| named(WeeLcp::with_params(&array, params).err());
    for len in [0, (1 << 24) + 1, usize::MAX] {
        assert_eq!(
            [refused(WeeParams::new(len, 8)), named(SparseLcp::new(&array, len).err())],
            ["miniblock_len", "step"]
        );
    }
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(
            [WeeParams::from_delta(bad), WeeParams::from_budget(bad)].map(refused),
            ["delta", "bits_per_symbol"]
        );
    }
    assert_eq!([WeeParams::from_delta(1.01), WeeParams::from_budget(9e-6)].map(refused), ["delta", "bits_per_symbol"]);
    let budgets = [1e-5, f64::MAX].map(WeeParams::from_budget);
    for extreme in [WeeParams::new(1 << 24, usize::MAX), WeeParams::from_delta(1.0)].into_iter().chain(budgets) {
        check_lcp_array(&mut seeded(0), &WeeLcp::with_params(&array, extreme).unwrap(), &[0; 4]);
    }
}

#[test]
fn a_bad_row_panics() {
    fn check(lcp: impl LcpArray) {
        for row in [4, usize::MAX] {
            assert!(catch_unwind(AssertUnwindSafe(|| lcp.get(row))).is_err());
            assert!(catch_unwind(AssertUnwindSafe(|| lcp.get_batch(&[0, row]))).is_err());
        }
    }
    let (plain, compressed) = (&PlainSuffixArray::new("abc").unwrap(), &CompressedSuffixArray::new("abc").unwrap());
    check(WeeLcp::new(plain).unwrap());
    check(WeeLcp::new(compressed).unwrap());
    check(SparseLcp::new(plain, 2).unwrap());
    check(RunLengthLcp::new(plain).unwrap());
    check(SadakaneLcp::new(plain).unwrap());
    check(DirectLcp::new(plain).unwrap());
    check(PlainLcp::new(plain).unwrap());
}
