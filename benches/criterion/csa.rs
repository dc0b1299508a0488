use crate::shared::{LEN, TEXT, bench_random};
use criterion::Criterion;
use std::cell::LazyCell;
use wee_csa::{CompressedSuffixArray, PlainSuffixArray, Profile, SuffixArray};

pub fn bench(c: &mut Criterion) {
    c.bench_function("csa/plain/build", |bencher| bencher.iter(|| PlainSuffixArray::new(&TEXT[..LEN / 10]).unwrap()));
    let plain = LazyCell::new(|| PlainSuffixArray::new(&*TEXT).unwrap());
    bench_random(c, "csa/plain/count", &plain, LEN - 20, |array, at| array.count(&TEXT[at..at + 20]));

    for &profile in Profile::ALL {
        let array = LazyCell::new(|| CompressedSuffixArray::builder().profile(profile).build_from(&*plain).unwrap());
        let name = |operation| format!("csa/{profile}/{operation}");
        bench_random(c, &name("lf"), &array, LEN, CompressedSuffixArray::lf);
        bench_random(c, &name("psi"), &array, LEN, CompressedSuffixArray::psi);
        bench_random(c, &name("position"), &array, LEN, SuffixArray::position);
        bench_random(c, &name("row"), &array, LEN, SuffixArray::row);
        bench_random(c, &name("positions_100"), &array, LEN - 100, |array, row| array.positions(row..row + 100));
        bench_random(c, &name("extract_100"), &array, LEN - 100, |array, at| array.extract(at..at + 100));
        bench_random(c, &name("count"), &array, LEN - 20, |array, at| array.count(&TEXT[at..at + 20]));
    }
}
