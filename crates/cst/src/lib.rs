//! Compressed suffix trees for genomes, source code and text corpora: exact answers in a few bits a symbol, with
//! no copy of the text.
//!
//! ```
//! use wee_cst::SuffixTree;
//!
//! let tree = SuffixTree::new(b"CACAACCAC")?;
//! let node = tree.find(b"CAC").unwrap();
//! assert_eq!((tree.string_depth(node), node.leaf_count()), (3, 2));
//! for child in tree.children(node) {
//!     println!("{:?}", String::from_utf8(tree.path_label(child)));
//! }
//! # Ok::<(), wee_cst::Error>(())
//! ```
//!
//! Start at [`SuffixTree`]. A text is bytes, `u16` or `u32` tokens, or a [`Collection`] of documents of those, and a
//! [`Profile`] trades space for time. A *row* is an index into the suffix array, a *position* one into the text.
//!
//! The default feature `libsais` sorts with that C library. Without it the crate needs no C compiler, and builds
//! more slowly.

// The documentation lists the methods of `SuffixTree` in the order of these modules.
mod builder;
mod tree;
mod walk;

mod matching;

mod algorithms;
mod bottom_up;
mod document_index;
mod forks;
mod labels;
mod node;
mod range_minima;
mod supports;

pub use algorithms::{BothStrandsMatch, Marker, MarkerQuery, MaximalMatch, Score, Substring, SuperMaximalMatch};
pub use builder::SuffixTreeBuilder;
pub use node::Node;
pub use range_minima::RangeMinima;
pub use tree::SuffixTree;
pub use walk::{Postorder, Preorder, PreorderWithStringDepths};
pub use wee_csa::{
    Anchor, Automaton, Collection, CompressedSuffixArray, CompressedSuffixArrayBuilder, Cursor, DocumentStream,
    Documents, Error, FileInfo, InexactMatch, InexactPattern, InexactPlace, Location, MAX_POSITIONS,
    MAX_REPETITIVE_POSITIONS, MemoryEstimate, PlainSuffixArray, Position, Profile, Progress, Resources, Result, Space,
    SuffixArray, Symbol, SymbolType, Text, TextCoding,
};
pub use wee_lcp::{LcpCoding, WeeParams};
