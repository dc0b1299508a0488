//! A folder of the peers' indexes, some of which take minutes to build.

use crate::bench::input::Input;
use anyhow::{Context, Result};
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

pub struct Cache(PathBuf);

impl Cache {
    pub fn open(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(Self(std::path::absolute(folder)?))
    }

    /// Where this kind of index of `input` belongs. The name follows the content, so a changed text gets a new index.
    pub fn file(&self, input: &Input, kind: &str) -> Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        hasher.write(&input.read()?);
        Ok(self.0.join(format!("{}-{:016x}.{kind}", input.name, hasher.finish())))
    }

    /// The index's file. If it is missing, `build` must make it at the path that it is given, in a scratch folder.
    pub fn get_or_build(&self, input: &Input, kind: &str, build: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        let file = self.file(input, kind)?;
        if !file.exists() {
            let scratch = tempfile::tempdir_in(&self.0)?;
            let unfinished = scratch.path().join(format!("index.{kind}"));
            build(&unfinished)?;
            std::fs::rename(&unfinished, &file).with_context(|| format!("the peer wrote no {kind} file"))?;
        }
        Ok(file)
    }
}
