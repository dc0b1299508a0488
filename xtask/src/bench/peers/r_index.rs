//! The r-index of Gagie, Navarro and Prezza, through its own programs. It counts and locates, and has no tree.

use super::cache::Cache;
use crate::bench::frequent;
use crate::bench::input::Input;
use crate::process;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use wee_benches::{Figure, median, passes_after};

pub const NAME: &str = "r-index";

pub struct RIndex {
    build: PathBuf,
    locate: PathBuf,
}

impl RIndex {
    pub fn find(folder: &Path) -> Result<Self> {
        let program = |name| {
            let missing = || format!("--r-index: {} holds no program {name}", folder.display());
            folder.join(name).canonicalize().with_context(missing)
        };
        Ok(Self { build: program("ri-build")?, locate: program("ri-locate")? })
    }

    /// It keeps the bytes 0 and 1 for itself.
    pub fn accepts(text: &[u8]) -> bool {
        text.iter().all(|&byte| byte > 1)
    }

    pub fn run(&self, input: &Input, cache: &Cache, patterns: Option<&Path>) -> Result<Vec<Figure>> {
        let (mut figures, rows) = (Vec::new(), input.len + 1);
        let index = cache.get_or_build(input, "ri", |file| {
            let mut command = Command::new(&self.build);
            // The faster of its two sorters. It adds the extension itself.
            command.args(["-divsufsort", "-o"]).arg(file.with_extension("")).arg(&input.path);
            command.current_dir(file.parent().expect("the file is in a folder")).stdout(Stdio::null());
            figures.push(Figure::pace("build", process::run(&mut command)?.wall.as_secs_f64(), rows));
            Ok(())
        })?;
        figures.push(Figure::size("size", index.metadata()?.len() as usize, rows));
        figures.extend(patterns.map(|patterns| self.locate(&index, patterns)).transpose()?);
        Ok(figures)
    }

    /// The time is by the program's own clock, which leaves loading out. Positions are written in an untimed pass.
    fn locate(&self, index: &Path, patterns: &Path) -> Result<Figure> {
        let positions = tempfile::NamedTempFile::new()?;
        process::output(Command::new(&self.locate).arg("-o").args([positions.path(), index, patterns]))?;
        let positions = std::fs::read_to_string(positions)?;
        let positions = positions.lines().map(str::parse).collect::<Result<Vec<u64>, _>>();
        let positions = positions.context("ri-locate wrote something other than positions")?;
        ensure!(!positions.is_empty(), "ri-locate found no occurrence");

        let pass = || seconds_in(&process::output(Command::new(&self.locate).args([index, patterns]))?);
        let mut seconds = vec![pass()?];
        while seconds.len() < passes_after(seconds[0]) {
            seconds.push(pass()?);
        }
        let time = Figure::new(frequent::FIGURE, median(seconds) * 1e9 / positions.len() as f64, "ns");
        Ok(Figure { checksum: Some(positions.iter().sum()), ..time })
    }
}

fn seconds_in(output: &str) -> Result<f64> {
    let line = output.lines().find_map(|line| line.strip_prefix("Total time : ")?.strip_suffix(" milliseconds"));
    let milliseconds: Option<f64> = line.and_then(|number| number.parse().ok());
    Ok(milliseconds.with_context(|| format!("ri-locate printed no total time:\n{output}"))? / 1e3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_leaves_loading_out() {
        assert_eq!(seconds_in("Load time : 7 milliseconds\nTotal time : 250 milliseconds\n").unwrap(), 0.25);
        assert!(seconds_in("Load time : 7 milliseconds\n").is_err());
    }
}
