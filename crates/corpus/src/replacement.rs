//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// How the names of temporary files start, as those of a saved tree do.
pub(crate) const TEMPORARY_PREFIX: &str = ".wee-";

/// A temporary file beside a path, which takes the path's place when it is done. Dropped before that, it is deleted.
pub(crate) struct Replacement {
    file: NamedTempFile,
    path: PathBuf,
}

/// The folder that `path` is an entry of.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Replacement {
    pub fn new(path: &Path) -> io::Result<Self> {
        // Opened as any new file is, so that the umask decides who may read it.
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let file = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder_of(path), create)?;
        if let Ok(old) = fs::metadata(path) {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self { file, path: path.to_owned() })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn rename(self) -> io::Result<()> {
        self.file.persist(&self.path).map(drop).map_err(|failure| failure.error)
    }

    /// Renames it so that even after a power cut the path holds the old file or all of the new.
    pub fn commit(self) -> io::Result<()> {
        self.file().sync_all()?;
        let folder = File::open(folder_of(&self.path));
        self.rename()?;
        // Not every system can sync a folder, and the file is whole either way.
        let _ = folder.and_then(|folder| folder.sync_all());
        Ok(())
    }
}
