//! Other people's indexes. Each runs as a separate program, and none is linked.

pub mod cache;
pub mod deduplicator;
pub mod r_index;
pub mod ropebwt3;
pub mod sdsl;
