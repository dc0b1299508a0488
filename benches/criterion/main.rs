//! Micro-benchmarks of the four crates, to compare two revisions: `cargo bench -p wee-benches -- FILTER`.
//!
//! Each structure is built only if a benchmark of it runs.

mod bits;
mod csa;
mod cst;
mod lcp;
mod shared;

use criterion::{Criterion, criterion_group, criterion_main};
use std::time::Duration;

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    targets = bits::bench, csa::bench, lcp::bench, cst::bench
}
criterion_main!(benches);
