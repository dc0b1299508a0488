//! Suffix arrays, plain and compressed, over bytes, tokens and collections of documents.
//!
//! A *row* is an index into the suffix array, a *position* one into the text. Each document ends in a virtual
//! terminator that sorts first, so a text of m symbols has m + 1 rows and every symbol value is legal.
//!
//! | Type | Keeps | Space | A row's position |
//! |---|---|---|---|
//! | [`PlainSuffixArray`] | the text and the array | 4 or 8 bytes a symbol, and the text in a [`TextCoding`] | one cache miss |
//! | [`CompressedSuffixArray`] | a BWT and samples; no text | often less than the text | a walk to a sample |
//!
//! Both implement [`SuffixArray`].
//!
//! ```
//! use wee_csa::{CompressedSuffixArray, SuffixArray};
//!
//! let index = CompressedSuffixArray::new("stuvwst")?;
//! assert_eq!(index.count(b"st"), 2);
//! assert_eq!(index.locate(b"st"), [5, 0]);
//! assert_eq!(index.extract(2..5), b"uvw");
//! # Ok::<(), wee_csa::Error>(())
//! ```
//!
//! A compressed array also finds what nearly matches: an [`InexactPattern`] has mismatches, edits or sets of symbols,
//! and an [`Automaton`] is any pattern of your own.
//!
//! The default feature `libsais` sorts with that C library. Without it the crate needs no C compiler, and sorts
//! several times more slowly with the `suffix` crate.

mod anchor;
mod compressed;
mod cursor;
mod documents;
mod fm;
mod inexact;
mod parse;
mod plain;
mod resources;
mod route;
mod rows;
mod runs;
mod sort;
mod stream;
mod suffix_array;
mod tasks;
mod text;
mod text_coding;
mod walk;

pub use anchor::Anchor;
pub use compressed::{CompressedSuffixArray, CompressedSuffixArrayBuilder};
pub use cursor::Cursor;
pub use documents::{Documents, Location};
pub use inexact::{InexactMatch, InexactPattern, InexactPlace};
pub use plain::{PlainSuffixArray, Position};
pub use resources::{MAX_POSITIONS, MAX_REPETITIVE_POSITIONS, MemoryEstimate, Progress, Resources};
pub use stream::DocumentStream;
pub use suffix_array::SuffixArray;
pub use text::{Collection, Text};
pub use text_coding::TextCoding;
pub use walk::Automaton;
pub use wee_bits::{Error, FileInfo, Profile, Result, Space, Symbol, SymbolType};

/// What the other wee crates build on. It is no part of the API and changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::fm::FmIndex;
    pub use crate::resources::{Footprint, Survey};
    pub use crate::route::Route;
    pub use crate::rows::RowSource;
    pub use crate::suffix_array::in_parallel;
    pub use crate::tasks::map as map_tasks;
    pub use crate::text_coding::Suffixes;
}
