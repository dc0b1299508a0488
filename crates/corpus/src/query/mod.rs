//! The questions that an [`Index`](crate::Index) answers, as its methods.

mod context;
mod continuations;
mod matches;
mod pattern_file;
mod patterns;
mod search;
mod strands;
mod warnings;

pub use matches::{Match, Overlap};
pub use pattern_file::Pattern;
pub use patterns::Case;
pub use search::{Hit, Search};
pub(crate) use strands::partner_in_dna;
pub use strands::{Strand, Strands};
pub use warnings::PatternWarnings;
