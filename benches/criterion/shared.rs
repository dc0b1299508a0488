//! The text and the timing loop of all micro-benchmarks.

use criterion::Criterion;
use std::sync::LazyLock;
use wee_benches::{SplitMix64, texts};

pub const LEN: usize = 4_000_000;

pub static TEXT: LazyLock<Vec<u8>> = LazyLock::new(|| texts::prose(LEN));

/// Times `query` on random numbers below `bound`. They never repeat in a cycle that the caches could learn.
pub fn bench_random<T, A>(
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
        bencher.iter(|| query(structure, ((u128::from(random.next_word()) * bound as u128) >> 64) as usize));
    });
}
