use crate::shared::{LEN, TEXT, bench_random};
use criterion::Criterion;
use std::cell::LazyCell;
use wee_lcp::{
    CompressedSuffixArray, DirectLcp, LcpArray, PlainSuffixArray, Result, RunLengthLcp, SadakaneLcp, SparseLcp, WeeLcp,
};

fn bench_get<L: LcpArray>(c: &mut Criterion, name: &str, build: impl FnOnce() -> Result<L>) {
    bench_random(c, &format!("lcp/{name}/get"), &LazyCell::new(|| build().unwrap()), LEN, L::get);
}

pub fn bench(c: &mut Criterion) {
    let plain = LazyCell::new(|| PlainSuffixArray::new(&*TEXT).unwrap());
    bench_get(c, "direct", || DirectLcp::new(&*plain));
    bench_get(c, "sadakane", || SadakaneLcp::new(&*plain));
    bench_get(c, "run_length", || RunLengthLcp::new(&*plain));
    bench_get(c, "sparse", || SparseLcp::new(&*plain, 64));
    bench_get(c, "wee", || WeeLcp::new(&*plain));

    let compressed = LazyCell::new(|| CompressedSuffixArray::builder().build_from(&*plain).unwrap());
    bench_get(c, "sadakane_csa", || SadakaneLcp::new(&*compressed));
    bench_get(c, "wee_csa", || WeeLcp::new(&*compressed));

    let short = PlainSuffixArray::new(&TEXT[..LEN / 10]).unwrap();
    c.bench_function("lcp/wee/build", |bencher| bencher.iter(|| WeeLcp::new(&short).unwrap()));
    let wee = WeeLcp::new(&short).unwrap();
    c.bench_function("lcp/wee/iterate", |bencher| bencher.iter(|| wee.iter().sum::<usize>()));
}
