//! Replaces a file whole or not at all.

use super::access;
use crate::Result;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Only `NotFound` means that nothing is there. Any other error may be the kernel refusing to follow a link.
fn if_present(metadata: io::Result<Metadata>) -> io::Result<Option<Metadata>> {
    match metadata {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        metadata => metadata.map(Some),
    }
}

/// Where `path` leads, and what is there.
fn follow_links(path: &Path) -> io::Result<(PathBuf, Option<Metadata>)> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        let Some(entry) = if_present(fs::symlink_metadata(&path))? else { return Ok((path, None)) };
        // The kernel does not see these steps, and a link may have appeared since it was asked.
        if access::may_be_planted(&entry, &fs::metadata(folder_of(&path))?) {
            let cause = format!("{} belongs to another user, in a folder that anyone can write to", path.display());
            return Err(io::Error::new(ErrorKind::PermissionDenied, cause));
        }
        if !entry.is_symlink() {
            return Ok((path, Some(entry)));
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::new(ErrorKind::InvalidInput, "the path is a loop of symbolic links"))
}

/// Has `write` fill a temporary file beside what `path` leads to, flushes that to disk and renames it.
pub fn replace(path: &Path, write: &dyn Fn(&mut File) -> Result<()>) -> Result<()> {
    let seen_by_kernel = if_present(fs::metadata(path))?;
    let (path, old) = follow_links(path)?;
    if seen_by_kernel.iter().chain(&old).any(|old| !old.is_file()) {
        return Err(io::Error::new(ErrorKind::InvalidInput, "the path exists and is not a regular file").into());
    }
    // The umask decides who may read a new file. One that replaces another is private until it has that one's rights.
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if old.is_some() { 0o600 } else { 0o666 });
    let mut file = tempfile::Builder::new().prefix(".wee-").make_in(folder_of(&path), |path| options.open(path))?;
    if let Some(old) = old {
        access::inherit(file.as_file(), &path, &old)?;
    }
    write(file.as_file_mut())?;
    file.as_file().sync_all()?;
    file.persist(&path).map_err(|failure| failure.error)?;
    // Makes the rename durable. Not every system can sync a folder, and the file is whole either way.
    let _ = File::open(folder_of(&path)).and_then(|folder| folder.sync_all());
    Ok(())
}
