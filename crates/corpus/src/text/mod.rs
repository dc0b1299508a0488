//! Getting the text back out of an index.

pub(crate) mod export;
pub(crate) mod utf8;
