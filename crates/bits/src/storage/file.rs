//! Saving to, loading from and mapping a path.
#![allow(unsafe_code)]

use super::buffer::Image;
use super::container::{Kind, parse, parse_verified, read_image, write_to};
use super::fields::{Decode, Encode, require};
use crate::Result;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

/// Writes a temporary file beside `path`, flushes it to disk and renames it.
pub fn save<T: Encode + Kind>(value: &T, path: &Path) -> Result<()> {
    // Replace what a link points to, not the link.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::new(ErrorKind::InvalidInput, "the path exists and is not a regular file").into());
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as any new file is, so that the umask decides who may read it.
    let mut file = tempfile::Builder::new().prefix(".wee-").make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    write_to(value, &mut BufWriter::new(file.as_file_mut()))?;
    file.as_file().sync_all()?;
    file.persist(&path).map_err(|failure| failure.error)?;
    // Makes the rename durable. Not every system can sync a folder, and the file is whole either way.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Reads and checks the file at `path`.
pub fn load<T: Decode + Kind>(path: &Path) -> Result<T> {
    let mut file = File::open(path)?;
    let len = file.metadata()?.len() as usize;
    let value = parse_verified(&read_image::<T>(&mut file, len)?)?;
    require(file.read(&mut [0])? == 0, "it has data past its last part")?;
    Ok(value)
}

/// Maps the file at `path` and checks its header and table.
///
/// # Safety
/// The file must not change while the value or a clone of it lives.
pub unsafe fn open<T: Decode + Kind>(path: &Path) -> Result<T> {
    let file = File::open(path)?;
    if !file.metadata()?.is_file() {
        return Err(io::Error::new(ErrorKind::InvalidInput, "only a regular file can be mapped").into());
    }
    // SAFETY: the caller keeps the file unchanged.
    let map = unsafe { memmap2::Mmap::map(&file)? };
    parse(&Arc::new(Image::Mapped(map)))
}
