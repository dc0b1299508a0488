//! Micro-benchmarks of the four crates, to compare two revisions: `cargo bench -p wee-benches -- FILTER`.
//!
//! Each structure is built only if a benchmark of it runs.

mod bits;
mod csa;
mod cst;
mod lcp;
#[allow(dead_code)]
#[path = "../../xtask/src/random.rs"]
mod random;
#[allow(dead_code)]
#[path = "../../xtask/src/measure/texts.rs"]
mod texts;

use criterion::{Criterion, criterion_group, criterion_main};
use random::SplitMix64;
use std::sync::LazyLock;
use std::time::Duration;
use wee_bits::Profile;

const LEN: usize = 4_000_000;
const PROFILES: [Profile; 3] = [Profile::Small, Profile::Balanced, Profile::Fast];

static TEXT: LazyLock<Vec<u8>> = LazyLock::new(|| texts::prose(LEN));

/// Times `query` on random numbers below `bound`. They never repeat in a cycle that the caches could learn.
fn bench_random<T, A>(
    criterion: &mut Criterion,
    name: &str,
    structure: &impl std::ops::Deref<Target = T>,
    bound: usize,
    query: impl Fn(&T, usize) -> A,
) {
    let mut random = SplitMix64(1);
    criterion.bench_function(name, |bencher| {
        let structure = &**structure;
        // A multiplication, as a division would take longer than some queries.
        bencher.iter(|| query(structure, ((u128::from(random.next()) * bound as u128) >> 64) as usize));
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    targets = bits::bench, csa::bench, lcp::bench, cst::bench
}
criterion_main!(benches);
