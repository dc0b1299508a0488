//! `wee`: compressed suffix trees from the command line.

mod commands;
mod hyphens;
mod index;
mod input;
mod ordered;
mod output;
mod patterns;
mod pipeline;
mod progress;
mod queries;
mod selection;
mod signals;
mod wording;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use commands::{
    build, change, count, dedup, documents, draw, extract, info, locate, markers, matching, mummer, overlap, repeats,
    scores, verify,
};
use output::note;
use std::io::{self, ErrorKind};
use std::num::NonZeroU16;
use std::process::ExitCode;

/// Index genomes and text corpora in a compressed suffix tree, and search them
#[derive(Parser)]
#[command(name = "wee", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "Resources")]
    threads: Option<NonZeroU16>,
}

const EXAMPLES: &str = "\
Examples:
  wee build genome.fa.gz -o genome.wee
  wee count genome.wee GATTACA
  wee locate genome.wee GATTACA > hits.bed
  wee help build";

#[derive(Subcommand)]
enum Command {
    /// Index files, folders or standard input
    Build(build::Args),
    /// Take documents out of a folder of shards
    Remove(change::RemoveArgs),
    /// Join the small shards of a folder
    Compact(change::CompactArgs),
    /// Show an index's documents, length and space
    Info(info::Args),
    /// Check an index for damage
    Verify(verify::Args),
    /// Count the occurrences of patterns
    Count(count::Args),
    /// List the occurrences of patterns
    Locate(locate::Args),
    /// List the documents that hold patterns
    Documents(documents::Args),
    /// Find the shortest strings that set a group of documents apart
    Markers(markers::Args),
    /// Print the text, documents or regions
    Extract(extract::Args),
    /// List the ranges that long repeats cover
    Repeats(repeats::Args),
    /// Write the documents without their repeats
    Dedup(dedup::Args),
    /// Find what a query shares with the text
    Match(matching::Args),
    /// Measure how much of each query occurs in the text
    Overlap(overlap::Args),
    /// Count the longest context before each symbol of a query
    Scores(scores::Args),
    /// Draw a small tree or subtree for Graphviz
    Draw(draw::Args),
    /// Find maximal matches, as MUMmer 3's `mummer` does
    Mummer(mummer::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Examples:\n  source <(wee completions bash)\n  wee completions fish | source")]
    Completions { shell: clap_complete::Shell },
}

/// Idle threads look for work in each other's queues, which takes time quadratic in their number.
fn most_threads() -> usize {
    std::thread::available_parallelism().map_or(0, |cores| 4 * cores.get()).max(64)
}

fn run(cli: Cli) -> Result<()> {
    // From outside the pool, every small parallel step would wait for another thread to wake. Zero is the default.
    let threads = cli.threads.map_or(0, |threads| usize::from(threads.get()).min(most_threads()));
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    match cli.command {
        Command::Build(args) => build::run(&args),
        Command::Remove(args) => change::remove(&args),
        Command::Compact(args) => change::compact(&args),
        Command::Markers(args) => markers::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Count(args) => count::run(&args),
        Command::Locate(args) => locate::run(&args),
        Command::Documents(args) => documents::run(&args),
        Command::Scores(args) => scores::run(&args),
        Command::Extract(args) => extract::run(&args),
        Command::Repeats(args) => repeats::run(&args),
        Command::Dedup(args) => dedup::run(&args),
        Command::Match(args) => matching::run(&args),
        Command::Overlap(args) => overlap::run(&args),
        Command::Draw(args) => draw::run(&args),
        Command::Mummer(args) => mummer::run(&args),
        Command::Completions { shell } => {
            // The generator panics if a write fails.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "wee", &mut script);
            output::to_stdout(|out| Ok(out.write_all(&script)?))
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let closed = wee_corpus::ErrorKind::Io(ErrorKind::BrokenPipe);
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
        || error.downcast_ref::<wee_corpus::Error>().is_some_and(|error| error.kind() == closed)
}

fn main() -> ExitCode {
    signals::ignore_file_size_limit();
    std::panic::set_hook(Box::new(|panic| {
        let cause = panic.to_string().replace('\n', " ");
        note(format_args!("{cause}; either the index is damaged, which `wee verify` tells, or this is a bug"));
    }));
    let arguments = hyphens::masked(&Cli::command(), mummer::with_double_dashes(std::env::args_os()));
    match std::panic::catch_unwind(|| run(Cli::parse_from(arguments))) {
        Ok(Err(error)) if !is_closed_pipe(&error) => {
            note(wording::message(&error));
            ExitCode::FAILURE
        }
        Ok(_) => ExitCode::SUCCESS,
        Err(_) => ExitCode::FAILURE,
    }
}
