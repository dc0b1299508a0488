//! Files in, an index out: reads inputs into documents, builds their suffix tree, and opens it again.
//!
//! ```
//! use wee_corpus::{AnyIndex, Builder, Reader};
//!
//! # let folder = tempfile::tempdir()?;
//! # let (genome, saved) = (folder.path().join("genome.fa"), folder.path().join("genome.wee"));
//! std::fs::write(&genome, ">chr1\nGATT\nACA\n")?;
//! Builder::new().build_file(&Reader::new().inputs([genome])?, &saved)?;
//!
//! let AnyIndex::U8(index) = AnyIndex::load(&saved)? else { panic!("FASTA gives bytes") };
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

mod build;
mod dedup;
mod index;
mod query;
mod repeats;
mod saved;
mod sharding;
pub mod steps;
mod text;

pub use build::builder::Builder;
pub use dedup::{Dedup, DedupReport};
pub use index::{AnyIndex, Index, Reads, Selection, Shard, Span, is_index};
pub use query::{
    Case, Hit, Match, MatchedString, Overlap, Pattern, PatternWarnings, Query, Search, Strand, Strands, wanted,
};
pub use repeats::{Repeats, TopRepeat, top_repeats};
pub use saved::preparation::Preparation;
pub use wee_input::{
    Corpus, Encoding, Error, ErrorKind, FileInfo, Format, Input, Need, Reader, Result, Setting, Sink, Tokenizer,
    Warning, WarningKind, default_memory_limit, spelled,
};
