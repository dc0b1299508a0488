//! Which arrays get checked: every type and option, on every kind of text and CPU path.

use crate::checker::{check_steps, check_suffix_array};
use crate::naive::Naive;
use crate::texts::{Sample, boundary_samples, for_all, long_samples, pick, seeded, with_symbol_type};
use quickcheck::{Arbitrary, Gen};
use wee_bits::internal::on_each_cpu_path;
use wee_csa::{CompressedSuffixArray, PlainSuffixArray, Profile, SuffixArray, Symbol, TextCoding};

pub const PROFILES: [Profile; 4] = [Profile::Small, Profile::Balanced, Profile::Fast, Profile::Repetitive];
pub const TEXT_CODINGS: [TextCoding; 3] = [TextCoding::Plain, TextCoding::Packed, TextCoding::Compressed];

fn check_plain<S: Symbol>(g: &mut Gen, sample: &Sample, model: &Naive) {
    let mut array = PlainSuffixArray::<S>::new(sample.text()).unwrap();
    assert_eq!(array.positions(0..model.row_count()), model.positions);
    // Each coding is made from the one before.
    for coding in [TextCoding::Compressed, TextCoding::Packed, TextCoding::Plain] {
        array = array.with_text_coding(coding);
        if bool::arbitrary(g) {
            let mut bytes = Vec::new();
            array.write_to(&mut bytes).unwrap();
            array = PlainSuffixArray::read_from(&bytes[..]).unwrap();
        }
        assert_eq!(array.text_coding(), coding);
        check_suffix_array(g, &array, sample, model);
    }
    let omitted = usize::from(sample.documents.len() == 1 && bool::arbitrary(g));
    let supplied = PlainSuffixArray::<S>::from_parts(sample.text(), &model.positions[omitted..]).unwrap();
    check_suffix_array(g, &supplied, sample, model);
}

fn check_compressed<S: Symbol>(g: &mut Gen, sample: &Sample, model: &Naive) {
    let coded = PlainSuffixArray::<S>::new(sample.text()).unwrap().with_text_coding(pick(g, &TEXT_CODINGS));
    on_each_cpu_path(|| {
        for profile in PROFILES {
            let samplings = [(0, 1), (0, 1), (0, 2), (1, 1), (2, 1), (7, 1), (4, 2), (8, 3), (128, 2), (256, 5)];
            let (rate, levels) = pick(g, &samplings);
            let builder = CompressedSuffixArray::builder().profile(profile).sample_levels(levels);
            let builder = if rate == 0 { builder } else { builder.sample_rate(rate) };
            println!("{profile}, rate {rate}, {levels} levels");
            let array = if bool::arbitrary(g) { builder.build(sample.text()) } else { builder.build_from(&coded) };
            let array = array.unwrap();
            let is_rounded = profile == Profile::Repetitive && array.sample_rate() == rate.next_power_of_two();
            assert!(rate == 0 || array.sample_rate() == rate || is_rounded);
            check_suffix_array(g, &array, sample, model);
            check_steps(g, &array, sample, model);
        }
    });
}

fn check(g: &mut Gen, sample: &Sample) {
    let model = &Naive::new(sample);
    with_symbol_type!(sample, check_plain(g, sample, model));
    with_symbol_type!(sample, check_compressed(g, sample, model));
}

#[test]
fn short_texts() {
    for_all(60, (|sample, seed| check(&mut seeded(seed), &sample)) as fn(Sample, u64));
}

#[test]
fn sizes_at_a_boundary() {
    let g = &mut seeded(0);
    boundary_samples().for_each(|sample| check(g, &sample));
}

#[test]
fn long_texts() {
    for (name, sample) in long_samples() {
        println!("{name}");
        check(&mut seeded(name.len() as u64), &sample);
    }
}

#[test]
fn the_model_follows_the_definitions() {
    fn property(sample: Sample) {
        let model = Naive::new(&sample);
        let mut sorted = Vec::from_iter(0..model.row_count());
        sorted.sort_by_key(|&position| &model.letters[position..]);
        assert_eq!(model.positions, sorted);
        let lcp = sorted.windows(2).map(|pair| model.lce(pair[0], pair[1]));
        assert_eq!(model.lcp, Vec::from_iter([0].into_iter().chain(lcp)));
    }
    for_all(100, property as fn(_));
}
