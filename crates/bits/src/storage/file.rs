//! Saving to, loading from and mapping a path.
#![allow(unsafe_code)]

use super::buffer::Image;
use super::container::{TRAILING_DATA, parse, parse_verified, read_image, write_to};
use super::fields::{Decode, Encode, require};
use super::replace::Replacement;
use crate::Result;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

/// Writes a file that appears whole or not at all.
pub fn save(value: &impl Encode, kind: &str, path: &Path) -> Result<()> {
    let replacement = Replacement::new(path)?;
    write_to(value, kind, &mut BufWriter::new(replacement.file()))?;
    Ok(replacement.commit()?)
}

/// Reads and checks the file at `path`.
pub fn load<T: Decode>(path: &Path, kind: &str) -> Result<T> {
    let mut file = File::open(path)?;
    let len = file.metadata()?.len() as usize;
    let value = parse_verified(&read_image(&mut file, kind, len)?, kind)?;
    require(file.read(&mut [0])? == 0, TRAILING_DATA)?;
    Ok(value)
}

/// Maps the file at `path` and checks its header and table.
///
/// # Safety
/// The file must not change while the value, a clone of it or a structure that keeps it lives.
pub unsafe fn open<T: Decode>(path: &Path, kind: &str) -> Result<T> {
    // Asked first, since opening a pipe waits for a writer.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::new(ErrorKind::InvalidInput, "only a regular file can be mapped").into());
    }
    let file = File::open(path)?;
    // SAFETY: the caller keeps the file unchanged.
    let map = unsafe { memmap2::Mmap::map(&file)? };
    // Huge pages are not asked for here: with them, each fault on a file that is not cached reads megabytes.
    parse(&Arc::new(Image::Mapped(map)), kind)
}
