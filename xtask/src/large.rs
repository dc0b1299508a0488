//! `cargo xtask large`: builds under a memory limit, each in a process of its own whose peak is measured.

mod genome;
pub mod queries;

use crate::process::{self, Usage};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::time::Instant;
use wee_cst::{Profile, Resources, SuffixTree, Text};

const GENOME_LEN: usize = 3_100_000_000;
const GENOME_MEMORY: usize = 8_000_000_000;
const CHROMOSOMES: usize = 24;
const BEYOND_U32_LEN: usize = (1 << 32) + (1 << 24);
const BEYOND_U32_MEMORY: usize = 10_000_000_000;
/// What a short trial gets on top of its share of the memory, for the program itself.
const TRIAL_ALLOWANCE: usize = 12_000_000;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    case: Case,
    /// Use only this many symbols, for a trial; K, M and G are powers of 1000
    #[arg(long, global = true, value_parser = parse_count)]
    len: Option<usize>,
    /// The limit in bytes [default for genome: 8G; for beyond-u32: 10G; both scaled by --len]
    #[arg(long, global = true, value_parser = parse_count)]
    memory: Option<usize>,
    /// small, balanced, fast or repetitive
    #[arg(long, global = true, default_value_t)]
    profile: Profile,
    /// The folder for scratch files and indexes [default: the system's temporary one]
    #[arg(long, global = true)]
    scratch: Option<PathBuf>,
    /// Be the measured process, and save the index here
    #[arg(long, global = true, hide = true)]
    build_into: Option<PathBuf>,
    #[arg(long, global = true, hide = true)]
    unlimited: bool,
}

#[derive(clap::Subcommand)]
enum Case {
    /// Build a file's tree without a limit and under --memory, and compare time, peak memory and bytes
    Limited {
        /// The text, as raw bytes
        #[arg(long)]
        text: PathBuf,
    },
    /// Build, save, open and query the tree of a generated genome of 3.1 billion bases
    Genome,
    /// Build, save, open and query the tree of one generated text of more than 2^32 symbols
    BeyondU32,
}

fn parse_count(count: &str) -> Result<usize> {
    let units = [("K", 1e3), ("M", 1e6), ("G", 1e9)];
    let in_units = units.iter().find_map(|&(suffix, unit)| Some((count.strip_suffix(suffix)?, unit)));
    let (number, unit) = in_units.unwrap_or((count, 1.0));
    let number = number.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
    Ok((number.context("expected a number such as 1250M")? * unit).round() as usize)
}

impl Args {
    fn len(&self) -> Result<usize> {
        Ok(match &self.case {
            Case::Limited { text } => {
                let file = text.metadata().with_context(|| format!("cannot read {}", text.display()))?;
                self.len.unwrap_or(usize::MAX).min(file.len() as usize)
            }
            Case::Genome => self.len.unwrap_or(GENOME_LEN),
            Case::BeyondU32 => self.len.unwrap_or(BEYOND_U32_LEN),
        })
    }

    fn limit(&self) -> Result<usize> {
        let (full_len, memory) = match self.case {
            Case::Limited { .. } => return self.memory.context("this case needs --memory"),
            Case::Genome => (GENOME_LEN, GENOME_MEMORY),
            Case::BeyondU32 => (BEYOND_U32_LEN, BEYOND_U32_MEMORY),
        };
        let scaled = |len| (memory as f64 * len as f64 / full_len as f64) as usize + TRIAL_ALLOWANCE;
        Ok(self.memory.or(self.len.map(scaled)).unwrap_or(memory))
    }

    fn scratch(&self) -> PathBuf {
        self.scratch.clone().unwrap_or_else(std::env::temp_dir)
    }

    fn text(&self) -> Result<Text<'static>> {
        let len = self.len()?;
        Ok(match &self.case {
            Case::Limited { text } => {
                let mut bytes = vec![0; len];
                File::open(text)?.read_exact(&mut bytes)?;
                bytes.into()
            }
            Case::Genome => genome::generate(len, CHROMOSOMES),
            Case::BeyondU32 => genome::generate(len, 1),
        })
    }
}

pub fn run(args: Args) -> Result<()> {
    if let Some(index) = &args.build_into {
        return build(&args, index);
    }
    let (len, limit) = (args.len()?, args.limit()?);
    let folder = tempfile::tempdir_in(args.scratch())?;
    let (index, reference) = (folder.path().join("limited.wee"), folder.path().join("unlimited.wee"));
    let limited = measure(&format!("{len} symbols under {limit} bytes"), &index, &[], len)?;
    ensure!(limited.peak_bytes <= limit as u64, "the peak of {} bytes passed the limit", limited.peak_bytes);
    if let Case::Limited { .. } = args.case {
        let unlimited = measure(&format!("{len} symbols without a limit"), &reference, &["--unlimited"], len)?;
        ensure!(have_same_bytes(&index, &reference)?, "the two indexes differ");
        let ratio = limited.wall.div_duration_f64(unlimited.wall);
        println!("the indexes are identical, and the limited build took {ratio:.2} times as long");
    }
    Ok(())
}

/// Runs this command again, as the process that builds.
fn measure(title: &str, index: &Path, flags: &[&str], len: usize) -> Result<Usage> {
    println!("{title}");
    let mut command = Command::new(std::env::current_exe()?);
    let usage = process::run(command.args(std::env::args_os().skip(1)).args(flags).arg("--build-into").arg(index))?;
    let (seconds, peak) = (usage.wall.as_secs_f64(), usage.peak_bytes);
    println!("  process: {seconds:.1} s, peak {peak} bytes ({:.2} a symbol)", peak as f64 / len as f64);
    Ok(usage)
}

fn have_same_bytes(a: &Path, b: &Path) -> Result<bool> {
    let (mut a, mut b) = (BufReader::new(File::open(a)?), BufReader::new(File::open(b)?));
    loop {
        let (from_a, from_b) = (a.fill_buf()?, b.fill_buf()?);
        let len = from_a.len().min(from_b.len());
        if len == 0 || from_a[..len] != from_b[..len] {
            return Ok(from_a.is_empty() && from_b.is_empty());
        }
        a.consume(len);
        b.consume(len);
    }
}

/// Prints when each stage begins.
fn announcing_stages(start: Instant) -> Resources {
    let current = Mutex::new("");
    Resources::new().on_progress(move |progress| {
        if std::mem::replace(&mut *current.lock().expect("printing does not panic"), progress.stage) != progress.stage {
            eprintln!("  {:8.2} s  {}", start.elapsed().as_secs_f64(), progress.stage);
        }
    })
}

fn build(args: &Args, index: &Path) -> Result<()> {
    let text = args.text()?;
    let (len, start) = (text.documents().symbol_count() as f64, Instant::now());
    let resources = announcing_stages(start).scratch_dir(args.scratch());
    let resources = if args.unlimited { resources } else { resources.memory_limit(args.limit()?) };
    let tree = SuffixTree::builder().profile(args.profile).resources(resources).build(&text)?;
    let (seconds, bits) = (start.elapsed().as_secs_f64(), 8.0 * tree.space().bytes() as f64 / len);
    println!("  build: {seconds:.1} s ({:.0} ns a symbol), index of {bits:.2} bits a symbol", 1e9 * seconds / len);
    tree.save(index)?;
    drop(tree);
    if !matches!(args.case, Case::Limited { .. }) {
        let positions = queries::check(index, &text)?;
        println!("  queries at {} positions in {positions:?} agree with the text", queries::SAMPLES);
    }
    Ok(())
}
