//! From the paths on a command line to the files behind them.

use crate::format::Format;
use crate::spelling::spelled;
use anyhow::{Context, Result, anyhow, ensure};
use same_file::Handle;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fmt, io};
use walkdir::WalkDir;

/// A file, or standard input.
#[derive(Clone, Debug)]
pub struct Input {
    path: Option<PathBuf>,
    pub name: String,
    /// Known for regular files.
    pub size: Option<u64>,
}

impl Input {
    /// The file at `path`, or standard input for `-`.
    pub fn new(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self { path: None, name: "stdin".to_owned(), size: None });
        }
        let name = spelled(path.as_os_str().as_encoded_bytes()).into_owned();
        let metadata = fs::metadata(path).with_context(|| name.clone())?;
        Ok(Self { path: Some(path.to_owned()), name, size: metadata.is_file().then_some(metadata.len()) })
    }

    pub(super) fn open(&self) -> io::Result<super::Stream> {
        Ok(match &self.path {
            Some(path) => Box::new(File::open(path)?),
            None => Box::new(io::stdin()),
        })
    }

    /// Whether this is `file`, under whatever name or link.
    pub fn is(&self, file: &Handle) -> bool {
        let handle = match &self.path {
            None => Handle::stdin(),
            // Opening a named pipe would disturb its writer.
            Some(_) if self.size.is_none() => return false,
            Some(path) => Handle::from_path(path),
        };
        handle.is_ok_and(|handle| handle == *file)
    }

    pub(super) fn format_by_extension(&self) -> Option<Format> {
        let name = self.path.as_ref()?.file_name()?.to_string_lossy().to_ascii_lowercase();
        let packed = [".gz", ".bgz", ".zst", ".zstd", ".xz"].iter().find_map(|suffix| name.strip_suffix(suffix));
        match packed.unwrap_or(&name).rsplit_once('.')?.1 {
            "fa" | "fasta" | "fna" | "faa" | "ffn" | "fas" => Some(Format::Fasta),
            "fq" | "fastq" => Some(Format::Fastq),
            "jsonl" | "ndjson" => Some(Format::Jsonl),
            "u16" => Some(Format::U16),
            "u32" => Some(Format::U32),
            _ => None,
        }
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// The inputs behind `paths`, in order. A folder gives its files by name, at any depth, without hidden ones.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<Input>> {
    ensure!(paths.iter().filter(|path| *path == Path::new("-")).count() < 2, "standard input can be read only once");
    let mut inputs = Vec::new();
    for path in paths {
        if path != Path::new("-") && path.is_dir() {
            inputs.append(&mut files_under(path)?);
        } else {
            inputs.push(Input::new(path)?);
        }
    }
    Ok(inputs)
}

fn files_under(folder: &Path) -> Result<Vec<Input>> {
    let (mut files, mut hidden) = (Vec::new(), 0);
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().filter_entry(|entry| {
        let is_hidden = entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        hidden += usize::from(is_hidden);
        !is_hidden
    });
    for entry in entries {
        let entry = entry.map_err(|error| anyhow!("{error}"))?;
        if entry.file_type().is_file() {
            files.push(Input::new(entry.path())?);
        }
    }
    if hidden > 0 {
        let _ = writeln!(io::stderr(), "wee: {}: hidden files and folders left out: {hidden}", folder.display());
    }
    ensure!(!files.is_empty(), "{}: the folder holds no files", folder.display());
    Ok(files)
}
