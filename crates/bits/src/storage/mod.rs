//! The file format, and the memory that structures live in. `docs/file-format.md` describes the bytes.
//!
//! A structure lists its fields once, in [`Encode`]; saving and the [`Space`] report both follow from that list.

mod buffer;
mod container;
mod fields;
mod file;
mod methods;
mod space;

pub use buffer::Buffer;
pub use container::{Kind, detached, read_from, repair_checksums, verify, write_to};
pub use fields::{Decode, Decoder, Encode, Encoder, require};
pub use file::{load, open, save};
pub use space::Space;
