//! Builds and runs the driver of sdsl-lite, which stays a separate program because of its licence.

use super::cache::Cache;
use crate::bench::input::Input;
use crate::bench::machine::cpu;
use crate::bench::series::figures_from;
use crate::process::workspace_root;
use anyhow::{Context, Result, ensure};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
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
        if let Some(cache) = cache {
            // The driver's name changes with its source, and so whenever a configuration may have.
            let driver = self.0.file_name().unwrap_or_default().to_string_lossy();
            command.arg(cache.file(input, &format!("{driver}.{config}"))?);
        }
        figures_from(&mut command)
    }
}
