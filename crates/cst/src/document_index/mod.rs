//! The optional part of a tree that counts and lists the documents below a node.
//!
//! `pairs` gives their number, and the range minima of `mirrored` lead to one row of each. `algorithms::documents` has
//! the queries.

mod build;
mod mirrored;
mod pairs;
mod part;

pub use build::DocumentIndexBuilder;
pub use part::{DocumentIndex, TrailingPart};
