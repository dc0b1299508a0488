//! Turns the files that people have into documents, a piece at a time.
//!
//! `reader` holds the options and `files` lists the inputs. `walk` opens each, through compression and tar, and
//! `dispatch` hands it to the module of its format. All of those give their documents to an `emitter`, which names them
//! and passes them to the caller's sink. `corpus` runs all this twice: up to the first document, to learn the format,
//! and then in full.

mod archive;
#[cfg(feature = "arrow")]
mod arrow;
#[cfg(any(feature = "arrow", feature = "parquet"))]
pub(crate) mod columns;
mod corpus;
mod decompress;
mod detect;
mod dispatch;
mod emitter;
mod encoding;
mod files;
pub(crate) mod json;
mod lines;
mod magic;
mod megatron;
mod names;
mod npy;
mod options;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
mod reader;
mod sequences;
mod sink;
mod stream;
mod tokenizer;
mod tokens;
mod walk;

pub use corpus::Corpus;
pub(crate) use decompress::{LEAST_WINDOW, WINDOW_SHARE};
pub use encoding::Encoding;
pub use files::Input;
pub(crate) use lines::Lines;
pub use reader::Reader;
pub(crate) use sequences::is_residue;
pub use sink::{FileInfo, Need, Sink};
#[cfg(feature = "parquet")]
pub(crate) use stream::Stretch;
pub use tokenizer::Tokenizer;
