//! The clock, the rows and the generated inputs that all measurements share.
//!
//! `xtask`, the micro-benchmarks and the rivals' driver use this library. It depends on none of the wee crates, so the
//! rivals' driver can be compiled with flags of its own without compiling them again.

pub mod contest;
mod figure;
mod random;
pub mod texts;
mod timing;

pub use figure::Figure;
pub use random::SplitMix64;
pub use timing::{Job, Tally, measure, median, passes_after, wall_time};
