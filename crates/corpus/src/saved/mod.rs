//! What an index saves beside its trees: how the text was prepared, the numbers and files of documents, and the list of shards.

pub(crate) mod fields;
pub(crate) mod manifest;
pub(crate) mod numbering;
pub(crate) mod preparation;
pub(crate) mod sources;
