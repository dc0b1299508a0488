//! The file format, and the memory that structures live in. `docs/file-format.md` describes the bytes.
//!
//! A structure lists its fields once, in [`Encode`]; saving and the [`Space`] report both follow from that list.

mod access;
mod buffer;
mod container;
mod fields;
mod file;
mod file_info;
mod methods;
mod replace;
mod space;

pub use buffer::Buffer;
pub use fields::{Decode, Decoder, Encode, Encoder, Unsaved};
pub use file_info::FileInfo;
pub use methods::Storable;
pub use replace::Replacement;
pub use space::Space;
