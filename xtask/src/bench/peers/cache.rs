//! A folder of the peers' indexes, some of which take minutes to build.

use crate::bench::input::Input;
use crate::process;
use anyhow::{Context, Result};
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use wee_cst::Profile;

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

    /// The index that the program `wee` builds with these `flags`. Another build of the program may make another index.
    pub fn our_index(&self, wee: &Path, input: &Input, profile: Profile, flags: &[&str]) -> Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        hasher.write(&std::fs::read(wee).with_context(|| format!("cannot read {}", wee.display()))?);
        self.get_or_build(input, &format!("{:016x}.{profile}.wee", hasher.finish()), |file| {
            let mut build = Command::new(wee);
            build.args(["build", &format!("--profile={profile}")]).args(flags).arg("-o").args([file, &input.path]);
            process::output(&mut build).map(drop)
        })
    }
}
