//! From files to the ranges of their repeats, by whole programs as a user runs them.

use super::options::Options;
use crate::process::{self, Usage};
use anyhow::{Context, Result};
use std::ffi::OsStr;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;
use wee_benches::{Figure, median};
use wee_cst::Profile;

/// The least length of a repeat, as in the paper of Google's deduplicator.
pub const MIN_LEN: &str = "100";

/// The figures of two stages, and of the `ranges` that they found: lines that end in a start and an end.
pub fn figures(
    build: Usage,
    search: Usage,
    ranges: impl Iterator<Item = std::io::Result<String>>,
) -> Result<Vec<Figure>> {
    let (mut count, mut covered, mut checksum) = (0, 0, 0u64);
    for line in ranges {
        let line = line?;
        let mut numbers = line.split_whitespace().rev().map(str::parse::<u64>);
        let (end, start) = numbers.next().zip(numbers.next()).with_context(|| format!("{line:?} is no range"))?;
        let (start, end) = (start?, end?);
        (count, covered) = (count + 1, covered + end - start);
        checksum = [start, end].iter().fold(checksum, |sum, bound| (sum ^ bound).wrapping_mul(0x100_0000_01b3));
    }
    let mut figures = [usage_figures("build", build), usage_figures("repeats", search)].concat();
    figures.extend(usage_figures("total", in_turn(build, search)));
    figures.push(Figure { checksum: Some(checksum), ..Figure::new("ranges", count.into(), "ranges") });
    figures.push(Figure::new("covered", covered as f64, "bytes"));
    Ok(figures)
}

pub fn usage_figures(stage: &str, usage: Usage) -> Vec<Figure> {
    vec![
        Figure::new(stage, usage.wall.as_secs_f64(), "s"),
        Figure::new(format!("{stage}_cpu"), usage.cpu.as_secs_f64(), "s"),
        Figure::new(format!("{stage}_peak"), usage.peak_bytes as f64 / 1e6, "MB"),
    ]
}

/// What two processes use, one after the other.
pub fn in_turn(first: Usage, second: Usage) -> Usage {
    Usage {
        wall: first.wall + second.wall,
        cpu: first.cpu + second.cpu,
        peak_bytes: first.peak_bytes.max(second.peak_bytes),
    }
}

/// Runs all `subjects` in turn, as often as the options ask, and gives each the medians of its figures.
pub fn in_rounds<T>(
    options: &Options,
    subjects: &[T],
    run: impl Fn(&T) -> Result<Vec<Figure>>,
) -> Result<Vec<Vec<Figure>>> {
    let rounds: Vec<Vec<_>> =
        (0..options.rounds).map(|_| subjects.iter().map(&run).collect()).collect::<Result<_>>()?;
    let medians = |(subject, first): (usize, &Vec<Figure>)| {
        let value = |figure: usize| median(rounds.iter().map(|round| round[subject][figure].value).collect());
        first.iter().enumerate().map(|(at, figure)| Figure { value: value(at), ..figure.clone() }).collect()
    };
    Ok(rounds[0].iter().enumerate().map(medians).collect())
}

/// The `wee` program.
pub struct Wee {
    program: PathBuf,
    threads: usize,
}

impl Wee {
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self { program: process::wee(options.wee.as_deref())?, threads: options.threads })
    }

    pub fn command(&self, name: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(name).arg(format!("--threads={}", self.threads));
        command
    }

    pub fn build(&self, arguments: &[impl AsRef<OsStr>], profile: Profile, index: &Path) -> Result<Usage> {
        process::run(self.command("build").args(arguments).arg(format!("--profile={profile}")).arg("-qo").arg(index))
    }

    /// Builds an index with these inputs and flags, and lists its repeats.
    pub fn find_repeats(&self, arguments: &[impl AsRef<OsStr>], profile: Profile) -> Result<Vec<Figure>> {
        let scratch = tempfile::tempdir()?;
        let (index, ranges) = (scratch.path().join("index"), scratch.path().join("ranges"));
        let build = self.build(arguments, profile, &index)?;
        let search =
            process::run(self.command("repeats").arg(index).args(["-l", MIN_LEN]).stdout(File::create(&ranges)?))?;
        figures(build, search, BufReader::new(File::open(ranges)?).lines())
    }
}
