//! What `cargo xtask bench`, the criterion benchmarks and the driver of the rival crates have in common.

pub mod contest;
mod figure;
mod random;
pub mod texts;
mod timing;

pub use figure::Figure;
pub use random::SplitMix64;
pub use timing::{Job, Tally, measure, median, passes_after, wall_time};
