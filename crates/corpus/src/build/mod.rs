//! From a stream of documents to one tree. `builder` holds the options; the others are sinks that it reads into.

pub(crate) mod builder;
pub(crate) mod gather;
pub(crate) mod inspection;
pub(crate) mod normalizing;
mod streamer;
