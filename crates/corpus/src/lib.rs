//! Files in, an index out: reads inputs into documents, builds their suffix tree, and opens it again.
//!
//! ```
//! use wee_corpus::{AnyIndex, Builder, Reader, Reads};
//!
//! # let folder = tempfile::tempdir()?;
//! # let (genome, saved) = (folder.path().join("genome.fa"), folder.path().join("genome.wee"));
//! std::fs::write(&genome, ">chr1\nGATT\nACA\n")?;
//! Builder::new().build_file(&Reader::new().inputs([genome])?, &saved)?;
//!
//! let AnyIndex::U8(index) = AnyIndex::open(&saved, Reads::Little)? else { panic!("FASTA gives bytes") };
//! assert_eq!((index.symbol_count(), &*index.document_name(0)), (7, "chr1"));
//! # Ok::<(), wee_corpus::Error>(())
//! ```
//!
//! A [`Reader`] turns files into documents and streams them to a [`Sink`]. A [`Builder`] makes an [`Index`] of them
//! within a memory limit, as one file or a folder of shards, and [`AnyIndex`] opens a saved one. An index is searched,
//! and finds and [cuts](Dedup) its repeats; [`steps`] spreads that work over machines. Nothing is printed: failures are [`Error`]s, and
//! [`Warning`]s go to a callback.
//!
//! The features `parquet` and `arrow` read those formats, and `libsais` sorts with that C library. All three are on by
//! default, and each needs a C compiler.

mod builder;
mod dedup;
mod error;
mod export;
mod format;
mod gather;
mod index;
mod input;
mod inspection;
mod manifest;
mod memory;
mod numbering;
mod preparation;
mod query;
mod repeats;
mod replacement;
mod sharding;
mod spelling;
pub mod steps;
mod streamer;
mod utf8;
mod warning;

pub use builder::Builder;
pub use dedup::{Dedup, DedupReport};
pub use error::{Error, ErrorKind, Result};
pub use format::Format;
pub use index::{AnyIndex, Index, Reads, Shard, Span, is_index};
pub use input::{Corpus, Encoding, FileInfo, Input, Need, Reader, Sink, Tokenizer};
pub use memory::default_memory_limit;
pub use preparation::Preparation;
pub use query::{Case, Hit, Match, Overlap, Pattern, PatternWarnings, Search, Strand, Strands};
pub use repeats::{Repeats, TopRepeat, top_repeats};
pub use spelling::spelled;
pub use warning::{Warning, WarningKind};
