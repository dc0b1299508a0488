//! Google's deduplicate-text-datasets, through its program `dedup_dataset`.

use crate::bench::input::Input;
use crate::bench::pipeline::{self, MIN_LEN, in_turn};
use crate::process::{self, Usage};
use anyhow::{Context, Result};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use wee_benches::Figure;

/// Its merge expects each part to run this far into the next.
const OVERLAP: usize = 100_000;

/// Its two ways to a suffix array.
#[derive(Clone, Copy)]
pub enum Sort {
    Whole,
    /// A part for each thread, and a merge, as its script does with large files.
    InParts,
}

impl Sort {
    pub const ALL: [Self; 2] = [Self::Whole, Self::InParts];

    pub fn name(self) -> &'static str {
        match self {
            Self::Whole => "google",
            Self::InParts => "google-parts",
        }
    }
}

pub struct Deduplicator {
    program: PathBuf,
    threads: usize,
}

impl Deduplicator {
    pub fn find(program: &Path, threads: usize) -> Result<Self> {
        let found = program.canonicalize().ok().filter(|program| program.is_file());
        Ok(Self {
            program: found.with_context(|| format!("--deduplicator: {} is no program", program.display()))?,
            threads,
        })
    }

    pub fn find_repeats(&self, input: &Input, sort: Sort) -> Result<Vec<Figure>> {
        // It writes beside its input.
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        fs::copy(&input.path, folder.join("text"))?;
        fs::create_dir(folder.join("cache"))?;
        let build = match sort {
            Sort::Whole => self.run(folder, "make --data-file text")?,
            Sort::InParts => self.sort_in_parts(folder, input.len)?,
        };
        let flags = format!("--data-file text --length-threshold {MIN_LEN} --cache-dir cache");
        let search = self.run(folder, &format!("self-similar {flags} --num-threads {}", self.threads))?;
        let search = in_turn(search, self.run(folder, &format!("collect {flags}"))?);
        let printed = BufReader::new(File::open(folder.join("printed"))?).lines();
        pipeline::figures(
            build,
            search,
            printed.skip_while(|line| line.as_ref().is_ok_and(|line| line != "out")).skip(1),
        )
    }

    fn sort_in_parts(&self, folder: &Path, len: usize) -> Result<Usage> {
        let (start, step) = (Instant::now(), len.div_ceil(self.threads).max(2 * OVERLAP));
        let parts = Vec::from_iter((0..len).step_by(step).map(|first| (first, len.min(first + step + OVERLAP))));
        let sorts = std::thread::scope(|scope| {
            let sort = |&(first, end)| {
                let arguments = format!("make-part --data-file text --start-byte {first} --end-byte {end}");
                scope.spawn(move || self.run(folder, &arguments))
            };
            let running = Vec::from_iter(parts.iter().map(sort));
            running
                .into_iter()
                .map(|sort| sort.join().expect("running a program does not panic"))
                .collect::<Result<Vec<_>>>()
        })?;
        let paths =
            String::from_iter(parts.iter().map(|(first, end)| format!(" --suffix-path text.part.{first}-{end}")));
        let merge = self.run(folder, &format!("merge --output-file table --num-threads {}{paths}", self.threads))?;
        let mut table = File::create(folder.join("text.table.bin"))?;
        for thread in 0..self.threads {
            io::copy(&mut File::open(folder.join(format!("table.table.bin.{thread:04}")))?, &mut table)?;
        }
        Ok(Usage {
            wall: start.elapsed(),
            cpu: sorts.iter().chain([&merge]).map(|usage| usage.cpu).sum(),
            peak_bytes: merge.peak_bytes.max(sorts.iter().map(|usage| usage.peak_bytes).sum()),
        })
    }

    fn run(&self, folder: &Path, arguments: &str) -> Result<Usage> {
        let printed = File::create(folder.join("printed"))?;
        process::run(Command::new(&self.program).args(arguments.split(' ')).current_dir(folder).stdout(printed))
    }
}
