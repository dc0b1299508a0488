//! The texts of a run, as files, since other processes read them too.

use anyhow::{Context, Result, bail, ensure};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use tempfile::TempDir;
use wee_benches::texts;

/// The workload cuts pieces of 100 symbols.
pub const SHORTEST: usize = 101;
const GENERATED_LEN: usize = 3_000_000;
/// Ends the name of the long version of a text, which only the suite `growth` takes from a folder.
const LONG_VERSION: &str = "-500m.txt";

#[derive(Clone, Debug)]
pub struct Input {
    pub name: String,
    /// Absolute.
    pub path: PathBuf,
    pub len: usize,
}

impl Input {
    fn open(path: &Path) -> Result<Self> {
        let metadata = fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(metadata.is_file(), "{} is not a regular file", path.display());
        let (name, len) = (path.file_stem().unwrap_or_default().to_string_lossy().into(), metadata.len() as usize);
        ensure!(len >= SHORTEST, "{} has {len} bytes, and the workload needs {SHORTEST}", path.display());
        Ok(Self { name, path: std::path::absolute(path)?, len })
    }

    /// The long version that lies beside this text, if one does.
    pub fn long_version(&self) -> Option<Self> {
        Self::open(&self.path.with_file_name(format!("{}{LONG_VERSION}", self.name))).ok()
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        fs::read(&self.path).with_context(|| format!("cannot read {}", self.path.display()))
    }
}

pub struct Inputs {
    pub texts: Vec<Input>,
    scratch: TempDir,
}

impl Inputs {
    pub fn none() -> Result<Self> {
        Ok(Self { texts: Vec::new(), scratch: tempfile::tempdir()? })
    }

    /// The files that `paths` name, cut to `prefix`; generated texts if they name none.
    pub fn gather(paths: &[PathBuf], prefix: Option<usize>) -> Result<Self> {
        let mut inputs = Self::none()?;
        if paths.is_empty() {
            let len = prefix.unwrap_or(GENERATED_LEN);
            inputs.texts =
                vec![inputs.store("genome", &texts::genome(len))?, inputs.store("prose", &texts::prose(len))?];
        }
        for path in paths {
            for file in if path.is_dir() { texts_in(path)? } else { vec![path.clone()] } {
                let input = Input::open(&file)?;
                ensure!(
                    inputs.texts.iter().all(|other| other.name != input.name),
                    "two texts are named {}",
                    input.name
                );
                inputs.texts.push(inputs.cut(&input, &input.name, prefix.unwrap_or(input.len))?);
            }
        }
        Ok(inputs)
    }

    fn store(&self, name: &str, text: &[u8]) -> Result<Input> {
        let path = self.scratch.path().join(format!("{name}.txt"));
        fs::write(&path, text)?;
        Input::open(&path)
    }

    /// The first of `parts` equal parts of `input`.
    pub fn fraction(&self, input: &Input, parts: usize) -> Result<Input> {
        self.cut(input, &format!("{}-1of{parts}", input.name), SHORTEST.max(input.len / parts))
    }

    /// The first `len` bytes of `input`, under another name.
    fn cut(&self, input: &Input, name: &str, len: usize) -> Result<Input> {
        if len >= input.len {
            return Ok(Input { name: name.into(), ..input.clone() });
        }
        let path = self.scratch.path().join(format!("{name}.{len}"));
        io::copy(&mut File::open(&input.path)?.take(len as u64), &mut File::create(&path)?)?;
        Ok(Input { name: name.into(), path, len })
    }
}

fn texts_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension() == Some("txt".as_ref()) && !file.to_string_lossy().ends_with(LONG_VERSION));
    if files.is_empty() {
        bail!("{} holds no *.txt file; `cargo xtask corpus` makes some", folder.display());
    }
    files.sort();
    Ok(files)
}
