//! Where the steps of a search keep their files.

use super::bins::{BinFile, BinWriter};
use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use wee_bits::internal::Replacement;
use wee_input::{Error, Result};

#[derive(Debug)]
pub(super) enum Exchange {
    /// Named files, which other processes see.
    Folder(PathBuf),
    /// One file without a name in this folder, which vanishes however the process ends. One step writes at a time.
    Spool(PathBuf, Mutex<Spool>),
}

#[derive(Debug)]
pub(super) struct Spool {
    last: BinFile,
    files: HashMap<String, BinFile>,
}

fn nameless(folder: &Path) -> Result<BinFile> {
    let file = tempfile::tempfile_in(folder).and_then(|file| BinFile::new(folder.to_string_lossy(), file));
    file.map_err(|error| Error::from(error).context("cannot hold scratch files").in_file(folder.display()))
}

impl Exchange {
    pub fn spool(folder: &Path) -> Result<Self> {
        Ok(Self::Spool(folder.to_owned(), Mutex::new(Spool { last: nameless(folder)?, files: HashMap::new() })))
    }

    /// A file for one step alone.
    pub fn scratch(&self, search: u64, bins: usize) -> Result<BinWriter> {
        let (Self::Folder(folder) | Self::Spool(folder, _)) = self;
        Ok(BinWriter::after(&nameless(folder)?, search, bins))
    }

    /// Writes a file that appears whole or not at all, so that a step may be killed, or run twice at once. Returns
    /// its size.
    pub fn write(
        &self,
        name: &str,
        search: u64,
        bins: usize,
        fill: impl FnOnce(&mut BinWriter) -> Result<()>,
    ) -> Result<u64> {
        let write = |earlier: &BinFile| {
            let mut out = BinWriter::after(earlier, search, bins);
            fill(&mut out)?;
            Ok::<_, Error>(out.finish()?)
        };
        match self {
            Self::Folder(folder) => {
                let in_place = || {
                    let replacement = Replacement::of_entry(&folder.join(name))?;
                    let len = write(&BinFile::new(name, replacement.file().try_clone()?)?)?.len;
                    // Not synced: its checksums show what a power cut has done, and the step can be run again.
                    replacement.rename()?;
                    Ok(len)
                };
                in_place().map_err(|error: Error| error.in_file(folder.join(name).display()))
            }
            Self::Spool(folder, spool) => {
                let spool = || spool.lock().unwrap_or_else(PoisonError::into_inner);
                let last = spool().last.clone();
                let explained = |error: Error| {
                    error.context("cannot use a scratch file").remedy("pick another folder with <scratch_dir>")
                };
                let file = write(&last).map_err(|error| explained(error).in_file(folder.display()))?;
                spool().last = file.clone();
                spool().files.insert(name.to_owned(), file.clone());
                Ok(file.len)
            }
        }
    }

    pub fn open(&self, name: &str) -> Result<BinFile> {
        match self {
            Self::Folder(folder) => {
                let path = folder.join(name);
                let file = File::open(&path).and_then(|file| BinFile::new(path.to_string_lossy(), file));
                file.map_err(|error| {
                    Error::from(error).context("the result of an earlier step is missing").in_file(path.display())
                })
            }
            Self::Spool(_, spool) => Ok(spool.lock().unwrap_or_else(PoisonError::into_inner).files[name].clone()),
        }
    }
}
