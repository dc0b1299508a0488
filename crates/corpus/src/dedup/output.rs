//! A file or folder that appears only when it is whole, and replaces nothing that must be kept.

use super::naming::{is_gzip, refusal, unpacked_name};
use crate::index::is_index;
use crate::sharding::is_part_of_index;
use flate2::write::GzEncoder;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};
use tempfile::TempDir;
use wee_bits::internal::Replacement;
use wee_input::{Error, Input, Result};

const BUFFER_BYTES: usize = 1 << 16;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// Writes the bytes of one file.
type Fill<'a> = &'a mut dyn FnMut(&mut (dyn Write + Send)) -> Result<()>;

enum Draft {
    Stdout,
    File(Replacement),
    Folder(TempDir),
}

pub(super) struct Output {
    path: PathBuf,
    draft: Draft,
    is_gzip: bool,
}

/// A name as a path that cannot leave the folder it is joined to.
pub(super) fn relative_path(name: &str) -> PathBuf {
    Path::new(name).components().filter(|part| matches!(part, Component::Normal(_))).collect()
}

/// Refuses an output that would do harm, or fail after the work. It gives no file a name, so a signal leaves none.
/// Returns where `path` leads: what a link points to is replaced, not the link.
pub(super) fn check(
    path: &Path,
    is_folder: bool,
    overwrites: bool,
    inputs: &[&Input],
    index: Option<&Path>,
) -> Result<PathBuf> {
    if path == Path::new("-") {
        let refused = || refusal("several files cannot go to standard output: name a folder");
        return (!is_folder).then(|| path.to_owned()).ok_or_else(refused);
    } else if is_index(path) || index.is_some_and(|folder| is_part_of_index(path, folder)) {
        return Err(refusal("the output would replace an index"));
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    Err(match fs::metadata(&path).ok() {
        Some(old) if is_folder && (!old.is_dir() || fs::read_dir(&path)?.next().is_some()) => {
            refusal("the output exists, and must be a new or empty folder, since there are several files")
        }
        Some(old) if !is_folder && !old.is_file() => refusal("the output exists and is not a regular file"),
        Some(_) if Handle::from_path(&path).is_ok_and(|old| inputs.iter().any(|input| input.is(&old))) => {
            refusal("the output is also an original")
        }
        Some(old) if !is_folder && old.len() > 0 && !overwrites => {
            refusal("the output exists").remedy("pass <overwrite=true> to replace it")
        }
        _ if !is_folder && path.to_string_lossy().ends_with(std::path::is_separator) => {
            refusal("the output must be a file, not a folder")
        }
        _ => match tempfile::tempfile_in(Replacement::folder_of(&path)) {
            Ok(_) => return Ok(path),
            Err(error) => unwritable(error),
        },
    })
}

fn unwritable(error: io::Error) -> Error {
    Error::from(error).context("cannot write to the output's folder")
}

impl Output {
    /// `path` is from [`check`].
    pub fn new(path: PathBuf, is_folder: bool, is_gzip: bool) -> Result<Self> {
        let draft = if path == Path::new("-") {
            Ok(Draft::Stdout)
        } else if is_folder {
            let folder = Replacement::folder_of(&path);
            tempfile::Builder::new().prefix(Replacement::PREFIX).tempdir_in(folder).map(Draft::Folder)
        } else {
            Replacement::new(&path).map(Draft::File)
        };
        Ok(Self { path, draft: draft.map_err(unwritable)?, is_gzip })
    }

    /// Has `fill` write the output, or the file `within` it if it is a folder.
    pub fn write(&self, within: &Path, fill: Fill<'_>) -> Result<()> {
        match &self.draft {
            Draft::Stdout => write_through(io::stdout(), false, fill),
            Draft::File(replacement) => write_through(replacement.file(), self.is_gzip, fill),
            Draft::Folder(folder) => {
                let file = create(&folder.path().join(within))?;
                write_through(&file, is_gzip(within), fill)?;
                Ok(file.sync_all()?)
            }
        }
    }

    /// Has `fill` write an output that is a file, and compresses nothing.
    pub fn write_as_is(&self, fill: Fill<'_>) -> Result<()> {
        match &self.draft {
            Draft::File(replacement) => write_through(replacement.file(), false, fill),
            _ => self.write(Path::new(""), fill),
        }
    }

    /// Adds a file to a folder. If its name is taken or cannot be that of a file, the document's number helps out.
    pub fn write_document(&self, name: &Path, number: usize, bytes: &[u8]) -> Result<()> {
        let Draft::Folder(folder) = &self.draft else { unreachable!("several documents make a folder") };
        // The build has mostly unpacked the file, and the new one must be what its name says.
        let packs = is_gzip(name) && !bytes.starts_with(GZIP_MAGIC);
        let name = &unpacked_name(name.to_owned());
        let mut numbered = name.to_owned();
        numbered.as_mut_os_string().push(format!("~{}", number + 1));
        let create = |name: &Path| create(&folder.path().join(name));
        let named = Some(name).filter(|name| !name.as_os_str().is_empty()).and_then(|name| create(name).ok());
        let bare = PathBuf::from(format!("~{}", number + 1));
        match named {
            Some(file) => write_through(file, packs, &mut |out| Ok(out.write_all(bytes)?)),
            None => Ok(create(&numbered).or_else(|_| create(&bare))?.write_all(bytes)?),
        }
    }

    /// Moves a finished file into a folder.
    pub fn take(&self, file: &Path, within: &Path) -> io::Result<()> {
        let Draft::Folder(folder) = &self.draft else { unreachable!("only a folder takes files") };
        let path = folder.path().join(within);
        fs::create_dir_all(Replacement::folder_of(&path))?;
        fs::rename(file, path)
    }

    pub fn commit(self) -> Result<()> {
        match self.draft {
            Draft::Stdout => {}
            Draft::File(replacement) => replacement.commit()?,
            Draft::Folder(mut folder) => {
                rename(folder.path(), &self.path)?;
                folder.disable_cleanup(true);
            }
        }
        Ok(())
    }
}

pub(super) fn rename(finished: &Path, path: &Path) -> io::Result<()> {
    // Not every system renames over an empty folder.
    let _ = fs::remove_dir(path);
    fs::rename(finished, path)
}

fn create(path: &Path) -> io::Result<File> {
    fs::create_dir_all(Replacement::folder_of(path))?;
    File::create_new(path)
}

fn write_through(file: impl Write + Send, is_gzip: bool, fill: Fill<'_>) -> Result<()> {
    let mut buffered = |file: &mut (dyn Write + Send)| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        fill(&mut out)?;
        Ok::<_, Error>(out.flush()?)
    };
    if !is_gzip {
        return buffered(&mut { file });
    }
    let mut packed = GzEncoder::new(file, flate2::Compression::default());
    buffered(&mut packed)?;
    Ok(packed.try_finish()?)
}
