//! Sizes follow the entropy, and steps follow the levels.

use crate::naive::Naive;
use crate::texts::{Sample, below, narrow, random, seeded};
use wee_csa::{CompressedSuffixArray, PlainSuffixArray, Profile, SuffixArray, TextCoding};

const LEN: usize = 200_000;

/// Each of 32 symbols is as frequent, so H_0 is 5. After each, 2^`entropy` are as likely, so H_1 is `entropy`.
fn markov(entropy: u32) -> Vec<u8> {
    let g = &mut seeded(entropy.into());
    let next = |&symbol: &u8| Some((symbol * 5 + 1 + below(g, 1 << entropy) as u8) % 32);
    std::iter::successors(Some(0), next).take(LEN).collect()
}

/// With next to no samples.
fn bwt_bits(text: &[u8]) -> f64 {
    let array = CompressedSuffixArray::builder().profile(Profile::Small).sample_rate(1 << 16).build(text).unwrap();
    (8 * array.space().bytes()) as f64 / text.len() as f64
}

fn text_bits(text: &[u8], coding: TextCoding) -> f64 {
    let array = PlainSuffixArray::new(text).unwrap().with_text_coding(coding);
    (8 * array.space().part("text").unwrap().bytes()) as f64 / text.len() as f64
}

#[test]
fn size_follows_the_entropy() {
    for entropy in [1, 2, 3, 5] {
        let (text, entropy) = (markov(entropy), f64::from(entropy));
        let [packed, compressed] = [TextCoding::Packed, TextCoding::Compressed].map(|coding| text_bits(&text, coding));
        let bwt = bwt_bits(&text);
        println!("H_1 = {entropy}: BWT {bwt:.2}, packed {packed:.2}, compressed {compressed:.2}");
        assert!((5.0..5.05).contains(&packed));
        assert!((entropy..1.15 * entropy + 0.4).contains(&bwt));
        assert!((entropy..f64::min(entropy + 1.4, 1.1 * packed)).contains(&compressed));
    }
}

#[test]
fn size_all_but_vanishes_on_one_symbol() {
    let text = vec![b'a'; LEN];
    let (bwt, compressed) = (bwt_bits(&text), text_bits(&text, TextCoding::Compressed));
    assert!(bwt < 0.2 && compressed < 0.15, "BWT {bwt}, compressed {compressed}");
}

/// A lookup panics past twice `lookup_steps`, so right answers in all rows prove that bound. The run is where samples
/// in the order of rows would bound nothing.
#[test]
fn more_levels_take_fewer_steps() {
    let genome = random(&mut seeded(0), 3000, &[0, 1, 2, 3]);
    let text = [&genome[..2000], &[4; 6000], &genome[2000..]].concat();
    let model = Naive::new(&Sample::bytes(text.clone()));
    for (levels, root) in [(1, 64), (2, 8), (3, 4), (6, 2)] {
        let builder = CompressedSuffixArray::builder().profile(Profile::Fast).sample_rate(64).sample_levels(levels);
        let array = builder.build(narrow::<u8>(&text)).unwrap();
        assert!(2 * array.index().lookup_steps() <= levels * root, "{levels} levels");
        assert!((0..=text.len()).all(|row| array.position(row) == model.positions[row]), "{levels} levels");
        assert!((0..=text.len()).all(|position| array.row(position) == model.rows[position]), "{levels} levels");
    }
}
