//! Heng Li's ropebwt3, through its own program. It indexes DNA only, and has no tree.

use super::cache::Cache;
use crate::bench::input::Input;
use crate::process;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use wee_benches::Figure;

pub const NAME: &str = "ropebwt3";
/// Its default: one sample of the suffix array in 2^8.
const SAMPLE_SHIFT: &str = "-s8";

pub struct Ropebwt3(PathBuf);

impl Ropebwt3 {
    pub fn find(program: &Path) -> Result<Self> {
        let found = program.canonicalize().ok().filter(|program| program.is_file());
        Ok(Self(found.with_context(|| format!("--ropebwt3: {} is no program", program.display()))?))
    }

    /// It reads any other letter as N, so those must be rare: under one in a hundred.
    pub fn accepts(text: &[u8]) -> bool {
        100 * text.iter().filter(|byte| !b"ACGTN\n".contains(byte)).count() < text.len()
    }

    /// Indexes each line as a sequence, and only the forward strand, as we do. `build` is the time of the BWT alone.
    pub fn run(&self, input: &Input, cache: &Cache, threads: usize) -> Result<Vec<Figure>> {
        let (mut figures, rows, threads) = (Vec::new(), input.len + 1, format!("-t{threads}"));
        let bwt = cache.get_or_build(input, "fmd", |file| {
            let start = Instant::now();
            process::output(Command::new(&self.0).args(["build", "-LRd", &threads, "-o"]).args([file, &input.path]))?;
            figures.push(Figure::pace("build", start.elapsed().as_secs_f64(), rows));
            Ok(())
        })?;
        let samples = cache.get_or_build(input, "ssa", |file| {
            process::output(Command::new(&self.0).args(["ssa", SAMPLE_SHIFT, &threads, "-o"]).args([file, &bwt]))?;
            Ok(())
        })?;
        let (bwt, samples) = (bwt.metadata()?.len() as usize, samples.metadata()?.len() as usize);
        figures.extend([Figure::size("size", bwt + samples, rows), Figure::size("size_bwt", bwt, rows)]);
        Ok(figures)
    }
}
