//! Keeps a second build out of a folder.

use same_file::Handle;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use wee_input::{Error, ErrorKind, Result};

/// It also marks a folder as wee's before there is a manifest.
pub(super) const LOCK_FILE: &str = ".wee.lock";
/// Where files cannot be locked, as on some mounts of Lustre and NFS, whoever made this one has the lock.
const BUSY_FILE: &str = ".wee.busy";

/// It ends when it is dropped.
#[derive(Debug)]
pub(super) struct Lock {
    file: File,
    busy_file: Option<PathBuf>,
}

impl Lock {
    pub fn new(folder: &Path) -> Result<Self> {
        Self::by(folder, File::try_lock)
    }

    fn by(folder: &Path, try_lock: fn(&File) -> Result<(), TryLockError>) -> Result<Self> {
        let (path, busy_path) = (folder.join(LOCK_FILE), folder.join(BUSY_FILE));
        let unwritable = |error| Error::from(error).context("cannot write to the output's folder");
        // A cache that links its files has one empty file for all, which may be read-only.
        if path.is_symlink() {
            fs::remove_file(&path).map_err(unwritable)?;
        }
        let file = File::options().read(true).append(true).create(true).open(&path).map_err(unwritable)?;
        let refusal = || Error::new(ErrorKind::InvalidOutput, "another build is writing to this index");
        let busy = || refusal().remedy("try again when it has ended");
        let marked = || busy().remedy(format_args!("if it was killed, delete the folder's {BUSY_FILE}"));
        let busy_file = match try_lock(&file) {
            Err(TryLockError::WouldBlock) => return Err(busy()),
            // Another machine may mount the folder without locks.
            Ok(()) if busy_path.exists() => return Err(marked()),
            Ok(()) => None,
            Err(TryLockError::Error(_)) => match File::create_new(&busy_path) {
                Ok(_) => Some(busy_path),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => return Err(marked()),
                Err(error) => return Err(unwritable(error)),
            },
        };
        let lock = Self { file, busy_file };
        // A build that failed may have removed its folder between our opening and locking.
        let is_in_place = Handle::from_path(&path).ok() == Some(Handle::from_file(lock.file.try_clone()?)?);
        if is_in_place { Ok(lock) } else { Err(busy()) }
    }

    /// Removes `folder` if it holds nothing but this lock.
    pub fn remove_if_alone(&mut self, folder: &Path) {
        if fs::read_dir(folder).is_ok_and(|entries| entries.count() == 1 + usize::from(self.busy_file.is_some())) {
            let files = [Some(folder.join(LOCK_FILE)), self.busy_file.take()];
            let _ = files.iter().flatten().try_for_each(fs::remove_file).and_then(|()| fs::remove_dir(folder));
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing the file is not enough, since a forked process may have it open too.
        let _ = self.busy_file.as_ref().map_or_else(|| self.file.unlock(), fs::remove_file);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_stands_in_where_the_system_cannot_lock() {
        let folder = tempfile::tempdir().unwrap();
        let without = || Lock::by(folder.path(), |_| Err(TryLockError::Error(io::ErrorKind::Unsupported.into())));
        let first = without().unwrap();
        for second in [without(), Lock::new(folder.path())] {
            assert!(second.unwrap_err().to_string().contains("delete the folder's .wee.busy"));
        }
        drop(first);
        without().unwrap().remove_if_alone(folder.path());
        assert!(!folder.path().exists());
    }
}
