//! The questions that an [`Index`](crate::Index) answers. Each takes one path:
//!
//! ```text
//! Query -> for each shard: ranges of rows -> counts | hits | documents | … -> merge of shards -> answers
//!                          `matching`        `wanted`                         `path`
//! ```
//!
//! A new kind of pattern goes into `matching`, and a new kind of answer into `wanted`. Neither knows of the other, nor
//! of shards, threads or machines.

mod context;
mod found;
mod markers;
mod matching;
mod parallel;
mod path;
mod pattern_file;
mod patterns;
mod search;
mod strands;
mod task;
pub mod wanted;
mod warnings;
mod wire;

pub use found::Hit;
pub use path::Query;
pub use pattern_file::Pattern;
pub use patterns::Case;
pub use search::Search;
pub(crate) use strands::partner_in_dna;
pub use strands::{Strand, Strands};
pub use wanted::matches::Match;
pub use wanted::overlaps::Overlap;
pub use wanted::strings::MatchedString;
pub use warnings::PatternWarnings;
