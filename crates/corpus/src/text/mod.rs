//! Getting the text back out of an index.

pub(crate) mod export;
pub(crate) mod normalizer;
mod regions;
pub(crate) mod utf8;
