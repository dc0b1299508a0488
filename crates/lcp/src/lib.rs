//! The longest-common-prefix array of a suffix array, in as little as a tenth of a bit per symbol.
//!
//! `LCP[row]` is the length of the common prefix of the suffixes of `row - 1` and `row`, and zero for row 0. It
//! never crosses a terminator. [`WeeLcp`] is the structure of Fischer's "Wee LCP"; the others are what it is measured
//! against. All implement [`LcpArray`], over a suffix array of `wee-csa` or, through [`SuffixAccess`], over your own.
//!
//! | Type | Bits a symbol | An access costs |
//! |---|---|---|
//! | [`WeeLcp`] | o(1); about 0.13 | a suffix array lookup, and comparing a bounded number of symbols |
//! | [`SparseLcp`] | log n / step | a lookup, and a comparison that is short only on average |
//! | [`RunLengthLcp`] | in proportion to the number of runs in the BWT | a lookup, and a predecessor search |
//! | [`SadakaneLcp`] | 2.13 | a lookup, and a select |
//! | [`DirectLcp`] | 5 to 15 | two cache misses, and no suffix array |
//! | [`PlainLcp`] | log of the greatest value | one cache miss, and no suffix array |
//!
//! ```
//! use wee_lcp::{LcpArray, PlainSuffixArray, WeeLcp};
//!
//! let (text, positions) = (b"CACAACCAC", [3u32, 7, 1, 4, 8, 2, 6, 0, 5]);
//! let lcp = WeeLcp::new(PlainSuffixArray::from_parts(text, &positions)?)?; // copies neither
//! assert_eq!(lcp.get(8), 3);
//! assert!(lcp.iter().eq([0, 0, 1, 2, 2, 0, 1, 2, 3, 1]));
//! # Ok::<(), wee_lcp::Error>(())
//! ```

mod access;
mod arrays;
mod at_heads;
mod block_minima;
mod build;
mod coding;
mod comparison;
mod consecutive;
mod native;
mod over_csa;
mod over_text;
mod params;
mod scan;
mod store;
mod tables;

pub use access::SuffixAccess;
pub use arrays::{DirectLcp, LcpArray, PlainLcp, RunLengthLcp, SadakaneLcp, SparseLcp, WeeLcp};
pub use coding::LcpCoding;
pub use params::WeeParams;
pub use wee_csa::{
    Anchor, Automaton, Collection, CompressedSuffixArray, CompressedSuffixArrayBuilder, Cursor, DocumentStream,
    Documents, Error, FileInfo, InexactMatch, InexactPattern, InexactPlace, Location, MAX_POSITIONS,
    MAX_REPETITIVE_POSITIONS, MemoryEstimate, PlainSuffixArray, Position, Profile, Progress, Resources, Result, Space,
    SuffixArray, Symbol, SymbolType, Text, TextCoding,
};

/// What the other wee crates build on. It is no part of the API and changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::block_minima::BlockMinima;
    pub use crate::build::LcpBuilder;
    pub use crate::over_csa::{Goal, OverCsa};
    pub use crate::scan::Scan;
    pub use crate::store::LcpStore;
}
