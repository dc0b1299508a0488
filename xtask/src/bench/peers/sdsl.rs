//! Builds and runs the driver of sdsl-lite, which stays a separate program because of its licence.

use super::cache::Cache;
use crate::bench::input::Input;
use crate::bench::machine::cpu;
use crate::bench::series::figures_from;
use crate::process::workspace_root;
use anyhow::{Context, Result, ensure};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use wee_benches::Figure;

pub const FLAGS: [&str; 4] = ["-std=c++14", "-O3", "-DNDEBUG", "-march=native"];
const LIBRARIES: [&str; 3] = ["-lsdsl", "-ldivsufsort", "-ldivsufsort64"];
const INSTALL_HINT: &str = "cannot build the sdsl-lite driver. On Debian or Ubuntu, install what it needs with\n    \
                            apt-get install g++ libsdsl-dev libdivsufsort-dev";

pub struct Driver(PathBuf);

impl Driver {
    /// Compiles the driver, unless this source has been compiled for this processor.
    pub fn build() -> Result<Self> {
        let source = workspace_root().join("benches/peers/sdsl_bench.cpp");
        let compiler = std::env::var_os("CXX").unwrap_or_else(|| "g++".into());
        let mut hasher = DefaultHasher::new();
        (std::fs::read(&source)?, &compiler, FLAGS, cpu()).hash(&mut hasher);
        let folder = workspace_root().join("target/peers");
        let program = folder.join(format!("sdsl_bench-{:016x}", hasher.finish()));
        if !program.exists() {
            eprintln!("compiling the sdsl-lite driver");
            std::fs::create_dir_all(&folder)?;
            let unfinished = program.with_extension(std::process::id().to_string());
            let mut compile = Command::new(compiler);
            crate::process::run(compile.args(FLAGS).arg(source).args(LIBRARIES).arg("-o").arg(&unfinished))
                .context(INSTALL_HINT)?;
            std::fs::rename(unfinished, &program)?;
        }
        Ok(Self(program))
    }

    pub fn check(input: &Input) -> Result<()> {
        ensure!(!input.read()?.contains(&0), "{} holds a zero byte, which sdsl-lite cannot index", input.name);
        Ok(())
    }

    pub fn run(
        &self,
        config: &str,
        input: &Input,
        queries: usize,
        walk_limit: u32,
        cache: Option<&Cache>,
    ) -> Result<Vec<Figure>> {
        // sdsl-lite writes its scratch files to the current folder.
        let scratch = tempfile::tempdir()?;
        let mut command = Command::new(&self.0);
        command.current_dir(&scratch).arg(config).arg(&input.path).args([queries.to_string(), walk_limit.to_string()]);
        let Some(cache) = cache else { return figures_from(&mut command) };
        // The driver's name changes with its source, and so whenever a configuration may have.
        let driver = self.0.file_name().unwrap_or_default().to_string_lossy();
        let index = cache.file(input, &format!("{driver}.{config}"))?;
        let figures = figures_from(command.arg(&index))?;
        with_kept_peak(figures, &index.with_extension(format!("{config}.peak")))
    }
}

/// A build's peak memory is the same in every run, unlike its time. So `file` keeps it for runs that load the index.
fn with_kept_peak(mut figures: Vec<Figure>, file: &Path) -> Result<Vec<Figure>> {
    match figures.iter().find(|figure| figure.name == "build_peak") {
        Some(peak) => std::fs::write(file, peak.to_string())?,
        None => figures.extend(std::fs::read_to_string(file).ok().and_then(|row| Figure::parse(row.trim_end()))),
    }
    Ok(figures)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loaded_index_has_the_peak_of_its_build_and_not_the_time() {
        let folder = tempfile::tempdir().unwrap();
        let run = |figures: &[Figure]| with_kept_peak(figures.to_vec(), &folder.path().join("peak")).unwrap();
        let built = [Figure::new("build", 900.0, "ns/symbol"), Figure::new("build_peak", 5.125, "bytes/symbol")];
        assert_eq!(run(&[]), []);
        assert_eq!(run(&built), built);
        assert_eq!(run(&[]), built[1..]);
    }
}
