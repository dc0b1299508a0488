//! Opens the index that a command names.

use std::path::Path;
use wee_corpus::{AnyIndex, Reads, Result};

/// Maps the index at `path`.
#[allow(unsafe_code)]
pub fn open(path: &Path, reads: Reads) -> Result<AnyIndex> {
    // SAFETY: wee never writes into an index, and the manual tells users that nothing else may while a command runs.
    unsafe { AnyIndex::map(path, reads) }
}
