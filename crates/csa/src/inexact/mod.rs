//! Search with mismatches, edits and sets of symbols.
//!
//! `plan` chooses for each pattern among three ways: `walks` goes through the index with one of the `automata`;
//! `filter` cuts the pattern into parts, whose walks give candidates for `check`; or `check` reads the whole text.
//! With edits, many overlapping stretches match, and `picking` keeps one of them.

mod alignment;
mod automata;
mod check;
mod filter;
mod pattern;
mod picking;
mod plan;
#[cfg(test)]
mod tests;
mod walks;

pub use pattern::{InexactMatch, InexactPattern, InexactPlace};
pub use plan::search;
