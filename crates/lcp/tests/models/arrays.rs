//! One checker, on every LCP array over every kind of suffix array.

use crate::naive::Naive;
use crate::texts::{Sample, boundary_samples, for_all, long_samples, pick, seeded, some_of, with_symbol_type};
use quickcheck::Gen;
use wee_bits::internal::on_each_cpu_path;
use wee_csa::{Profile, Symbol};
use wee_lcp::*;

pub fn check_lcp_array(g: &mut Gen, lcp: &impl LcpArray, expected: &[usize]) {
    let name = std::any::type_name_of_val(lcp);
    assert_eq!([lcp.row_count(), lcp.iter().len()], [expected.len(); 2], "{name}");
    assert_eq!(lcp.iter().zip(expected).position(|(value, &expected)| value != expected), None, "{name}");
    for row in some_of(g, expected.len(), 40) {
        assert_eq!(lcp.get(row), expected[row], "{name} in row {row}");
    }
    let most = pick(g, &[40, 40, 40, 600]);
    let rows = some_of(g, expected.len(), most);
    let values = Vec::from_iter(rows.iter().map(|&row| expected[row]));
    assert_eq!([lcp.get_batch(&rows), lcp.par_get_batch(&rows)], [&values[..]; 2], "{name}");
    assert!(lcp.get_batch(&[]).is_empty());
}

fn check_wee(g: &mut Gen, array: impl SuffixArray, expected: &[usize]) {
    let fixed = WeeParams::new(pick(g, &[1, 2, 5, 16, 128]), pick(g, &[0, 3, 20, 300, usize::MAX]));
    let rules = [WeeParams::default(), WeeParams::from_delta(0.7), WeeParams::from_budget(pick(g, &[0.01, 0.3, 9.0]))];
    let rule = pick(g, &rules);
    let params = pick(g, &[fixed, rule]);
    println!("{params:?}");
    check_lcp_array(g, &WeeLcp::with_params(array, params).unwrap(), expected);
}

pub fn check_all(g: &mut Gen, array: &impl SuffixArray, expected: &[usize]) {
    let step = pick(g, &[1, 3, 32, 64, 1000]);
    check_wee(g, array, expected);
    check_lcp_array(g, &SparseLcp::new(array, step).unwrap(), expected);
    check_lcp_array(g, &RunLengthLcp::new(array).unwrap(), expected);
    check_lcp_array(g, &SadakaneLcp::new(array).unwrap(), expected);
    check_lcp_array(g, &DirectLcp::new(array).unwrap(), expected);
    check_lcp_array(g, &PlainLcp::new(array).unwrap(), expected);
}

/// Each CPU path gets every LCP array over both kinds of suffix array. With `in_turns` it gets only one kind, but for
/// the first path, so that both are checked on a machine that has no other.
fn check_as<S: Symbol>(g: &mut Gen, sample: &Sample, in_turns: Option<usize>) {
    let (expected, plain) = (&Naive::new(sample).lcp, PlainSuffixArray::<S>::new(sample.text()).unwrap());
    for coding in [TextCoding::Packed, TextCoding::Compressed] {
        let coded = plain.clone().with_text_coding(coding);
        check_wee(g, &coded, expected);
        check_lcp_array(g, &SparseLcp::new(&coded, 500).unwrap(), expected);
    }
    let mut path = 0;
    on_each_cpu_path(|| {
        let turn = in_turns.filter(|_| path > 0).map(|first| (first + path) % 2);
        path += 1;
        if turn != Some(0) {
            check_all(g, &plain, expected);
        }
        if turn != Some(1) {
            let profile = pick(g, Profile::ALL);
            let (rate, levels) = pick(g, &[(1, 1), (3, 1), (12, 1), (40, 1), (16, 2)]);
            let builder = CompressedSuffixArray::builder().profile(profile).sample_rate(rate).sample_levels(levels);
            check_all(g, &builder.build_from(&plain).unwrap(), expected);
        }
    });
}

#[test]
fn short_texts() {
    fn property(sample: Sample, seed: u64) {
        with_symbol_type!(sample, check_as(&mut seeded(seed), &sample, None));
    }
    for_all(60, property as fn(_, _));
}

#[test]
fn sizes_at_a_boundary() {
    let g = &mut seeded(0);
    boundary_samples().zip(0..).for_each(|(sample, k)| with_symbol_type!(sample, check_as(g, &sample, Some(k % 2))));
}

#[test]
fn long_texts() {
    for (name, sample) in long_samples() {
        println!("{name}");
        with_symbol_type!(sample, check_as(&mut seeded(name.len() as u64), &sample, Some(0)));
    }
}
