//! Files in, documents out: reads genomes, text corpora and token files a piece at a time.
//!
//! ```
//! use wee_input::Reader;
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("genome.fa");
//! std::fs::write(&path, ">chr1\nGATT\naca\n")?;
//! let (reader, mut documents) = (Reader::new(), Vec::<(String, Vec<u8>)>::new());
//! reader.open(&reader.inputs([path])?)?.read(&mut documents)?;
//! assert_eq!(documents, [("chr1".to_owned(), b"GATTACA".to_vec())]);
//! # Ok::<(), wee_input::Error>(())
//! ```
//!
//! A [`Reader`] holds the options, lists the [`Input`]s and opens them as a [`Corpus`], which streams its documents to a
//! [`Sink`]. Nothing is printed: failures are [`Error`]s, and [`Warning`]s go to a callback.
//!
//! The features `parquet` and `arrow` read those formats. Both are on by default, and each needs a C compiler.

// `files` lists the inputs. `walk` opens each, through compression and tar, and `dispatch` hands it to the module of its
// format. All of those give their documents to an `emitter`, which names them and passes them to the caller's sink.
// `corpus` runs all this twice: up to the first document, to learn the format, and then in full.

mod archive;
#[cfg(feature = "arrow")]
mod arrow;
#[cfg(any(feature = "arrow", feature = "parquet"))]
#[allow(missing_docs, reason = "only `internal` exports from it")]
mod columns;
mod corpus;
mod datatrove;
mod decompress;
mod detect;
mod dispatch;
mod emitter;
mod encoding;
mod error;
mod files;
mod flat_file;
mod format;
#[allow(missing_docs, reason = "only `internal` exports from it")]
mod json;
mod json_stream;
#[allow(missing_docs, reason = "only `internal` exports from it")]
mod lines;
mod llm_c;
mod magic;
mod megatron;
mod memory;
mod message;
mod names;
mod npy;
#[allow(missing_docs, reason = "only `internal` exports from it")]
mod options;
#[cfg(feature = "parquet")]
#[allow(missing_docs, reason = "only `internal` exports from it")]
mod parquet;
#[allow(missing_docs, reason = "only `internal` exports from it")]
mod pattern_table;
mod reader;
mod remembered;
mod rows;
mod sam;
mod sequences;
mod side_files;
mod sink;
mod spelling;
#[allow(missing_docs, reason = "only `internal` exports from it")]
mod stream;
mod structure;
mod table;
mod tokenizer;
mod tokens;
mod walk;
mod warning;
mod wet;

pub use corpus::Corpus;
pub use encoding::Encoding;
pub use error::{Error, ErrorKind, Result};
pub use files::Input;
pub use format::Format;
pub use memory::default_memory_limit;
pub use message::Setting;
pub use reader::Reader;
pub use sink::{FileInfo, Need, Sink};
pub use spelling::spelled;
pub use tokenizer::Tokenizer;
pub use warning::{Warning, WarningKind};
pub use wee_bits::Symbol;

/// What `wee-corpus` needs to read patterns and to rewrite records. It is no part of the API and changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::json::Record;
    pub use crate::lines::Lines;
    pub use crate::memory::address_space;
    pub use crate::options::Options;
    pub use crate::pattern_table::PatternTable;
    pub use crate::sequences::is_residue;
    #[cfg(feature = "parquet")]
    pub use crate::{
        columns::{Cell, Role},
        parquet::{Cells, Column, decode},
        stream::Stretch,
    };
}
