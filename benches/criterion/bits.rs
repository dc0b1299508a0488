use crate::shared::{LEN, TEXT, bench_random};
use criterion::Criterion;
use std::cell::LazyCell;
use wee_benches::{SplitMix64, texts};
use wee_bits::{EliasFano, PackedInts, Parentheses, Profile, RankSelect, Sequence};

pub fn bench(c: &mut Criterion) {
    let bits = LazyCell::new(|| {
        let mut random = SplitMix64(1);
        RankSelect::from_words((0..LEN / 8).map(|_| random.next_word()).collect(), 8 * LEN).unwrap()
    });
    bench_random(c, "bits/rank1", &bits, 8 * LEN, RankSelect::rank1);
    bench_random(c, "bits/select1", &bits, 4 * LEN, RankSelect::select1);
    bench_random(c, "bits/select0", &bits, 4 * LEN, RankSelect::select0);

    let values = LazyCell::new(|| {
        let mut values = SplitMix64(1).many_below(LEN, 32 * LEN);
        values.sort_unstable();
        values
    });
    let sorted = LazyCell::new(|| EliasFano::new(&values).unwrap());
    bench_random(c, "bits/elias_fano/get", &sorted, LEN, EliasFano::get);
    bench_random(c, "bits/elias_fano/rank", &sorted, 32 * LEN, EliasFano::rank);
    bench_random(c, "bits/packed/get", &LazyCell::new(|| PackedInts::new(&values)), LEN, PackedInts::get);

    let tree = LazyCell::new(|| Parentheses::new(texts::parentheses(LEN).collect()).unwrap());
    bench_random(c, "bits/parentheses/match", &tree, 2 * LEN, |tree, at| {
        if tree.bits().get(at) { tree.find_close(at) } else { tree.find_open(at) }
    });

    for &profile in Profile::ALL {
        let (sequence, text) = (LazyCell::new(|| Sequence::with_profile(&TEXT, profile)), &TEXT[..]);
        bench_random(c, &format!("bits/sequence/{profile}/get"), &sequence, LEN, Sequence::get);
        bench_random(c, &format!("bits/sequence/{profile}/rank"), &sequence, LEN, |sequence, at| {
            sequence.rank(text[at % 4096], at)
        });
    }
}
