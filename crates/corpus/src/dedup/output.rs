//! A file or folder that appears only when it is whole, and replaces nothing that must be kept.

use crate::index::is_index;
use crate::sharding::is_part_of_index;
use flate2::write::GzEncoder;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};
use tempfile::TempDir;
use wee_bits::internal::Replacement;
use wee_input::{Error, ErrorKind, Input, Result};

const BUFFER_BYTES: usize = 1 << 16;
/// The compressions that are read and not written.
const UNWRITTEN: [&str; 5] = ["bgz", "bz2", "xz", "zst", "zstd"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    File,
    Folder,
}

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

fn has_extension(path: &Path, among: &[&str]) -> bool {
    path.extension().is_some_and(|extension| among.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// `path` without the extension of a compression that is not written.
pub(super) fn unpacked_name(path: PathBuf) -> PathBuf {
    if has_extension(&path, &UNWRITTEN) { path.with_extension("") } else { path }
}

impl Output {
    pub fn new(path: &Path, layout: Layout, overwrites: bool, inputs: &[&Input], index: Option<&Path>) -> Result<Self> {
        let refuse = |cause: &str| Err(Error::new(ErrorKind::InvalidOutput, cause));
        let is_gzip = has_extension(path, &["gz"]);
        if path == Path::new("-") {
            return match layout {
                Layout::File => Ok(Self { path: path.to_owned(), draft: Draft::Stdout, is_gzip }),
                Layout::Folder => refuse("several files cannot go to standard output: name a folder"),
            };
        } else if layout == Layout::File && has_extension(path, &UNWRITTEN) {
            return refuse("this compression is not written: end the name in .gz, or pipe -o - into a compressor");
        }
        // What a link points to is replaced, not the link.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&path).ok();
        if is_index(&path) || index.is_some_and(|folder| is_part_of_index(&path, folder)) {
            return refuse("the output would replace an index");
        }
        let draft = match (layout, old) {
            (Layout::Folder, Some(old)) if !old.is_dir() || fs::read_dir(&path)?.next().is_some() => {
                return refuse("the output exists, and must be a new or empty folder, since there are several files");
            }
            (Layout::Folder, _) => tempfile::Builder::new()
                .prefix(Replacement::PREFIX)
                .tempdir_in(Replacement::folder_of(&path))
                .map(Draft::Folder),
            (_, Some(old)) if !old.is_file() => return refuse("the output exists and is not a regular file"),
            (_, Some(_)) if Handle::from_path(&path).is_ok_and(|old| inputs.iter().any(|input| input.is(&old))) => {
                return refuse("the output is also an original");
            }
            (_, Some(old)) if old.len() > 0 && !overwrites => {
                return refuse("the output exists").map_err(|it| it.remedy("pass <overwrite=true> to replace it"));
            }
            _ if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return refuse("the output must be a file, not a folder");
            }
            _ => Replacement::new(&path).map(Draft::File),
        };
        let draft = draft.map_err(|error| Error::from(error).context("cannot write to the output's folder"))?;
        Ok(Self { path, draft, is_gzip })
    }

    /// Has `fill` write the output, or the file `within` it if it is a folder.
    pub fn write(&self, within: &Path, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
        match &self.draft {
            Draft::Stdout => write_through(io::stdout(), false, fill),
            Draft::File(replacement) => write_through(replacement.file(), self.is_gzip, fill),
            Draft::Folder(folder) => {
                let file = create(&folder.path().join(within))?;
                write_through(&file, has_extension(within, &["gz"]), fill)?;
                Ok(file.sync_all()?)
            }
        }
    }

    /// Has `fill` write an output that is a file, and compresses nothing.
    pub fn write_as_is(&self, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
        match &self.draft {
            Draft::File(replacement) => write_through(replacement.file(), false, fill),
            _ => self.write(Path::new(""), fill),
        }
    }

    /// Adds a file to a folder. If its name is taken or cannot be that of a file, the document's number helps out.
    pub fn write_document(&self, name: &Path, number: usize, bytes: &[u8]) -> Result<()> {
        let Draft::Folder(folder) = &self.draft else { unreachable!("several documents make a folder") };
        let mut numbered = name.to_owned();
        numbered.as_mut_os_string().push(format!("~{}", number + 1));
        let create = |name: &Path| create(&folder.path().join(name));
        let named = Some(name).filter(|name| !name.as_os_str().is_empty()).and_then(|name| create(name).ok());
        let bare = PathBuf::from(format!("~{}", number + 1));
        Ok(named.map_or_else(|| create(&numbered).or_else(|_| create(&bare)), Ok)?.write_all(bytes)?)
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
                // Not every system renames over an empty folder.
                let _ = fs::remove_dir(&self.path);
                fs::rename(folder.path(), &self.path)?;
                folder.disable_cleanup(true);
            }
        }
        Ok(())
    }
}

fn create(path: &Path) -> io::Result<File> {
    fs::create_dir_all(Replacement::folder_of(path))?;
    File::create_new(path)
}

fn write_through(
    file: impl Write + Send,
    is_gzip: bool,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<()> {
    let buffered = |file: &mut (dyn Write + Send)| {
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
