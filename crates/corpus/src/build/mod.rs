//! From a stream of documents to one tree. `builder` holds the options, `single` builds an index of one `tree`, and the
//! others are sinks that the documents pass through.

pub(crate) mod builder;
pub(crate) mod gather;
pub(crate) mod inspection;
pub(crate) mod normalizing;
pub(crate) mod single;
mod streamer;
pub(crate) mod tree;
