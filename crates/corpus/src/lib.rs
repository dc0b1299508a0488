//! Files in, an index out: reads inputs into documents, builds their suffix tree, and opens it again.
#![allow(missing_docs)]

#[allow(dead_code)]
mod error;
mod export;
mod format;
pub mod gather;
mod index;
pub mod input;
#[allow(dead_code)]
mod manifest;
pub mod memory;
mod preparation;
mod query;
mod repeats;
#[allow(dead_code)]
mod replacement;
mod spelling;
mod utf8;

pub use error::{Error, ErrorKind, Result};
pub use format::Format;
pub use index::{AnyIndex, Index, Reads, Shard, Span, is_index};
pub use manifest::{Manifest, ShardRecord};
pub use preparation::Preparation;
pub use query::{Hit, Match, Overlap, Pattern, PatternWarnings, Search, Strand, Strands};
pub use repeats::{RepeatSearch, Repeats, TopRepeat, top_repeats};
pub use spelling::spelled;
