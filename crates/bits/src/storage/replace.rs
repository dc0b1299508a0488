//! Replaces a file whole or not at all.

use super::access;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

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
        if access::may_be_planted(&entry, &fs::metadata(Replacement::folder_of(&path))?) {
            let cause = format!("{} belongs to another user, in a folder that anyone can write to", path.display());
            return Err(io::Error::new(ErrorKind::PermissionDenied, cause));
        }
        if !entry.is_symlink() {
            return Ok((path, Some(entry)));
        }
        path = Replacement::folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::new(ErrorKind::InvalidInput, "the path is a loop of symbolic links"))
}

/// A temporary file beside a path, which takes the path's place when it is done. Dropped before that, it is deleted.
pub struct Replacement {
    file: NamedTempFile,
    path: PathBuf,
}

impl Replacement {
    /// How the names of temporary files start.
    pub const PREFIX: &str = ".wee-";

    /// The folder that `path` is an entry of.
    pub fn folder_of(path: &Path) -> &Path {
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// Of what `path` leads to. A link stays a link.
    pub fn new(path: &Path) -> io::Result<Self> {
        let seen_by_kernel = if_present(fs::metadata(path))?;
        let (path, old) = follow_links(path)?;
        if seen_by_kernel.iter().chain(&old).any(|old| !old.is_file()) {
            return Err(io::Error::new(ErrorKind::InvalidInput, "the path exists and is not a regular file"));
        }
        Self::beside(path, old)
    }

    /// Of the entry `path` itself, for a name that wee chose: a link there is replaced, and not followed.
    pub fn of_entry(path: &Path) -> io::Result<Self> {
        if path.is_symlink() { Self::beside(path.to_owned(), None) } else { Self::new(path) }
    }

    fn beside(path: PathBuf, old: Option<Metadata>) -> io::Result<Self> {
        // The umask decides who may read a new file. One that replaces another is private until it has that one's rights.
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if old.is_some() { 0o600 } else { 0o666 });
        let folder = Self::folder_of(&path);
        let file = tempfile::Builder::new().prefix(Self::PREFIX).make_in(folder, |path| options.open(path))?;
        if let Some(old) = old {
            access::inherit(file.as_file(), &path, &old)?;
        }
        Ok(Self { file, path })
    }

    /// The file to fill.
    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Puts it in place, without waiting for the disk.
    pub fn rename(self) -> io::Result<()> {
        self.file.persist(&self.path).map(drop).map_err(|failure| failure.error)
    }

    /// Puts it in place so that even after a power cut the path holds the old file or all of the new.
    pub fn commit(self) -> io::Result<()> {
        self.file().sync_all()?;
        let folder = File::open(Self::folder_of(&self.path));
        self.rename()?;
        // Not every system can sync a folder, and the file is whole either way.
        let _ = folder.and_then(|folder| folder.sync_all());
        Ok(())
    }
}
