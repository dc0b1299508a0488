//! Saving to, loading from and mapping a path.
#![allow(unsafe_code)]

use super::buffer::Image;
use super::container::{TRAILING_DATA, parse, parse_verified, read_image, write_to};
use super::fields::{Decode, Encode, require};
use crate::Result;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// Where `path` leads, whether or not a file is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::new(ErrorKind::InvalidInput, "the path is a loop of symbolic links"))
}

/// Writes a temporary file beside `path`, flushes it to disk and renames it.
pub fn save(value: &impl Encode, kind: &str, path: &Path) -> Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::new(ErrorKind::InvalidInput, "the path exists and is not a regular file").into());
    }
    // Replace what a link points to, not the link.
    let path = follow_links(path)?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // The umask decides who may read a new file. One that replaces another is private until it has that one's mode.
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if old.is_some() { 0o600 } else { 0o666 });
    let mut file = tempfile::Builder::new().prefix(".wee-").make_in(folder, |path| options.open(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    write_to(value, kind, &mut BufWriter::new(file.as_file_mut()))?;
    file.as_file().sync_all()?;
    file.persist(&path).map_err(|failure| failure.error)?;
    // Makes the rename durable. Not every system can sync a folder, and the file is whole either way.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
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
    let image = Arc::new(Image::Mapped(map));
    // After parsing, which should not wait for megabytes of a file that is not cached.
    parse(&image, kind).inspect(|_| crate::system::huge_pages::prefer_huge_pages(image.bytes()))
}
