//! Prefix-free parsing (Boucher, Gagie, Kuhnle, Langmead, Manzini and Mun): the runs of the BWT, without the text.
//!
//! A *trigger* is a window of w symbols that a hash picks, about one in a hundred. A *phrase* goes from one trigger
//! through the next, so neighbouring phrases overlap by w symbols. Equal stretches of text are cut alike, and so a
//! repetitive text has few distinct phrases. They form the *dictionary*, and the text becomes a list of *items*, each
//! the number of a phrase.
//!
//! Every suffix of the text starts with the end of a phrase, more than w symbols long. None of these ends is a prefix
//! of another, since each has a trigger last and none inside. So two suffixes are ordered by those ends, or if the ends
//! are equal, by the items that follow. Sorting the dictionary's suffixes and the items' suffixes orders them all.

mod heads;
mod occurrences;
mod parser;
mod phrases;
mod rows;

pub use parser::Parser;
pub use phrases::Parse;
pub use rows::runs_of_parse;

#[cfg(test)]
mod tests;
