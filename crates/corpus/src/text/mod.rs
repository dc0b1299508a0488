//! Getting the text back out of an index.

pub(crate) mod export;
mod regions;
pub(crate) mod utf8;
