//! Builds each index in a process of its own, so that the peak memory is that of its build alone.

use super::frequent::FrequentPatterns;
use super::input::Input;
use super::series::figures_from;
use super::workload;
use anyhow::{Result, anyhow};
use clap::ValueEnum;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use wee_benches::Figure;
use wee_cst::{Profile, SuffixTree};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Task {
    /// Sort the suffixes with libsais, and no more
    Sort,
    /// Build a tree
    Build,
    /// Build a tree and locate frequent patterns
    Locate,
    /// Build a tree, locate frequent patterns and run the workload
    Query,
}

/// What one process is to do.
pub struct Order<'a> {
    pub task: Task,
    pub text: &'a Path,
    pub profile: Profile,
    pub threads: usize,
    pub queries: usize,
    pub walks_whole_tree: bool,
    /// Gets the frequent patterns, if the text has any, so that a peer can locate the same.
    pub pattern_file: Option<&'a Path>,
}

impl<'a> Order<'a> {
    /// On one thread, with one query and no whole walk.
    pub fn new(task: Task, input: &'a Input, profile: Profile) -> Self {
        Self { task, text: &input.path, profile, threads: 1, queries: 1, walks_whole_tree: false, pattern_file: None }
    }

    /// Has a new process [`serve`](Self::serve) the order.
    pub fn run(&self) -> Result<Vec<Figure>> {
        let Self { profile, threads, queries, .. } = self;
        let task = self.task.to_possible_value().expect("no task is skipped");
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["bench", "--worker", task.get_name(), "--text"]).arg(self.text);
        command.args([format!("--profile={profile}"), format!("--threads={threads}"), format!("--queries={queries}")]);
        command.arg(format!("--walk-limit={}", u8::from(self.walks_whole_tree)));
        if let Some(file) = self.pattern_file {
            command.arg("--pattern-file").arg(file);
        }
        figures_from(&mut command)
    }

    /// Does the work in this process, and prints the figures.
    pub fn serve(&self) -> Result<()> {
        let start = Instant::now();
        let text = std::fs::read(self.text)?;
        let rows = text.len() + 1;
        let mut figures;
        if self.task == Task::Sort {
            let sorter = libsais::SuffixArrayConstruction::for_text(&text).in_owned_buffer32().single_threaded();
            let _sorted = sorter.run().map_err(|error| anyhow!("libsais failed: {error:?}"))?;
            figures = build_figures(start, rows);
        } else {
            let tree = SuffixTree::builder().profile(self.profile).build(&text)?;
            figures = build_figures(start, rows);
            figures.extend(workload::sizes(&tree));
            if self.task == Task::Query {
                figures.extend(workload::run(&tree, &text, self.queries, self.walks_whole_tree));
            }
            if self.task != Task::Build {
                figures.extend(self.locate(&tree, &text)?);
            }
        }
        figures.iter().for_each(|figure| println!("{figure}"));
        Ok(())
    }

    fn locate(&self, tree: &SuffixTree, text: &[u8]) -> Result<Vec<Figure>> {
        let patterns = FrequentPatterns::draw(tree, text);
        if patterns.is_empty() {
            return Ok(Vec::new());
        }
        if let Some(file) = self.pattern_file {
            std::fs::write(file, patterns.to_file())?;
        }
        Ok(patterns.measure(tree))
    }
}

fn build_figures(start: Instant, rows: usize) -> Vec<Figure> {
    let time = Figure::pace("build", start.elapsed().as_secs_f64(), rows);
    let peak = peak_bytes().map(|bytes| Figure::new("build_peak", bytes / rows as f64, "bytes/symbol"));
    [time].into_iter().chain(peak).collect()
}

/// Known on Linux only. `getrusage` would not do: its peak can be that of the parent process.
fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    Some(kibibytes.trim().parse::<f64>().ok()? * 1024.0)
}
