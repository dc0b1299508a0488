//! Builds each index in a process of its own, so that the peak memory is that of its build alone.

use super::input::Input;
use super::series::figures_from;
use super::{Args, workload};
use crate::measure::Figure;
use anyhow::{Result, anyhow};
use clap::ValueEnum;
use std::process::Command;
use std::time::Instant;
use wee_cst::{Profile, SuffixTree};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Task {
    /// Sort the suffixes with libsais, and no more
    Sort,
    /// Build a tree
    Build,
    /// Build a tree and run the workload on it
    Query,
}

/// Runs `task` in a new process. `walk_limit` tells it whether to walk the whole tree.
pub fn spawn(
    task: Task,
    input: &Input,
    profile: Profile,
    threads: usize,
    queries: usize,
    walk_limit: u32,
) -> Result<Vec<Figure>> {
    let task = task.to_possible_value().expect("no task is skipped");
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["bench", "--worker", task.get_name(), "--text"]).arg(&input.path);
    command.args([format!("--profile={profile}"), format!("--threads={threads}")]);
    figures_from(command.args([format!("--queries={queries}"), format!("--walk-limit={walk_limit}")]))
}

/// The other end of [`spawn`].
pub fn serve(task: Task, args: &Args) -> Result<()> {
    let (start, profile) = (Instant::now(), args.profiles()[0]);
    let text = std::fs::read(&args.texts[0])?;
    let rows = text.len() + 1;
    let mut figures;
    if task == Task::Sort {
        let sorter = libsais::SuffixArrayConstruction::for_text(&text).in_owned_buffer32().single_threaded();
        let _sorted = sorter.run().map_err(|error| anyhow!("libsais failed: {error:?}"))?;
        figures = build_figures(start, rows);
    } else {
        let tree = SuffixTree::builder().profile(profile).build(&text)?;
        figures = build_figures(start, rows);
        figures.extend(workload::sizes(&tree));
        if task == Task::Query {
            figures.extend(workload::run(&tree, &text, args.tree_queries(profile), args.walk_limit > 0));
        }
    }
    figures.iter().for_each(|figure| println!("{figure}"));
    Ok(())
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
