//! Files in, an index out: reads inputs into documents, builds their suffix tree, and opens it again.
#![allow(missing_docs)]

#[allow(dead_code)]
mod error;
mod format;
pub mod gather;
mod index;
pub mod input;
pub mod memory;
mod preparation;
mod spelling;

pub use error::{Error, ErrorKind, Result};
pub use format::Format;
pub use index::{AnyIndex, Index, Reads, is_index};
pub use preparation::Preparation;
pub use spelling::spelled;
