//! The runs of the BWT, which are all that `Profile::Repetitive` is built from.
//!
//! They come from a suffix array (`from_rows`) or from a prefix-free parse (`crate::parse`), and are the same either way.

mod from_rows;
mod list;

pub use from_rows::{count_if_few, count_runs, runs_of_rows, starts_run};
pub use list::BwtRuns;
