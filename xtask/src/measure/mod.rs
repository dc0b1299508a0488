//! The clock, the rows and the generated inputs of all measurements.
//!
//! `benches/` compiles these files and `random.rs` too, so they use nothing else of this package. It cannot depend on
//! it instead without building all of our crates with the rivals' flags.

pub mod contest;
mod figure;
pub mod texts;
mod timing;

pub use figure::Figure;
pub use timing::{Job, Tally, measure, median, passes_after, wall_time};
