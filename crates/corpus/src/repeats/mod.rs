//! Exact repeats, within a file or across shards. `docs/shards.md` explains the method.

mod batch;
mod bins;
mod buffers;
mod exchange;
mod files;
mod likeness;
mod local;
mod marks;
mod minimizers;
mod options;
mod records;
mod search;
mod top;

pub use options::Repeats;
pub use search::RepeatSearch;
pub use top::{TopRepeat, top_repeats};
