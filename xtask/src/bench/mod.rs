//! `cargo xtask bench`: space and time, alone or beside peers. `docs/workload.md` describes what is measured.

mod input;
mod peer;
mod plot;
mod report;
mod series;
mod suites;
mod table;
mod targets;
mod worker;
mod workload;

use anyhow::{Result, ensure};
use clap::builder::RangedU64ValueParser;
use input::Inputs;
use report::Report;
use std::path::PathBuf;
use suites::Suite;
use wee_cst::Profile;

const PROFILES: [Profile; 3] = [Profile::Small, Profile::Balanced, Profile::Fast];

const EXAMPLES: &str = "Examples:
  cargo xtask bench                         all four crates, on generated text
  cargo xtask bench --text corpus --peers   every text and profile, beside sdsl-lite
  cargo xtask bench --text corpus/dna.txt --profile fast --queries 20000 --tsv
  cargo xtask bench --text corpus/dna.txt --suite lcp,sampling";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to measure [default: trees; without --text, also bits, csa and lcp]
    #[arg(long = "suite", value_name = "SUITE", value_delimiter = ',')]
    suites: Vec<Suite>,
    /// Files, or folders of *.txt files as `cargo xtask corpus` makes one [default: generated texts]
    #[arg(long = "text", value_name = "PATH", num_args = 1..)]
    texts: Vec<PathBuf>,
    /// Use only the first BYTES of each text, or generate texts of this length
    #[arg(long, value_name = "BYTES", value_parser = at_least(input::SHORTEST))]
    prefix: Option<usize>,
    /// small, balanced or fast [default: all three]
    #[arg(long = "profile", value_name = "PROFILE", value_delimiter = ',')]
    profiles: Vec<Profile>,
    /// The queries behind each figure [default: by suite and profile]
    #[arg(long, value_parser = at_least(1))]
    queries: Option<usize>,
    /// Run sdsl-lite's trees too, show ratios, and fail if a checksum differs
    #[arg(long)]
    peers: bool,
    /// Run sdsl-lite's cst_sada beside the balanced profile too
    #[arg(long, requires = "peers")]
    sada: bool,
    /// Skip a peer's whole-tree walk if it may take longer; 0 skips the whole-tree walks on both sides
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    walk_limit: u32,
    /// The threads that build our trees
    #[arg(long, default_value_t = 2, value_parser = at_least(1))]
    threads: usize,
    /// Print rows of figure, value, unit and checksum, not tables
    #[arg(long)]
    tsv: bool,
    /// The folder for report.md, report.json and the plots [default: a new one in target/bench]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Be the process that builds one index
    #[arg(long, hide = true, requires = "texts")]
    worker: Option<worker::Task>,
}

fn at_least(least: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least as u64..)
}

impl Args {
    fn profiles(&self) -> &[Profile] {
        if self.profiles.is_empty() { &PROFILES } else { &self.profiles }
    }

    fn suites(&self) -> &[Suite] {
        match (&self.suites[..], &self.texts[..]) {
            ([], []) => &[Suite::Bits, Suite::Csa, Suite::Lcp, Suite::Trees],
            ([], _) => &[Suite::Trees],
            (chosen, _) => chosen,
        }
    }

    /// The queries on a tree. The slower its peer, the fewer.
    fn tree_queries(&self, profile: Profile) -> usize {
        self.queries.unwrap_or(match profile {
            Profile::Small => 1_000,
            Profile::Fast => 20_000,
            _ => 5_000,
        })
    }
}

pub fn run(args: Args) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(args.threads).build_global()?;
    if let Some(task) = args.worker {
        return worker::serve(task, &args);
    }
    ensure!(!args.peers || args.suites().contains(&Suite::Trees), "--peers belongs to the suite `trees`");
    let inputs = Inputs::gather(&args.texts, args.prefix)?;
    let mut report = Report::new(&args, &inputs)?;
    for &suite in args.suites() {
        report.begin(suite);
        suite.run(&args, &inputs, &mut report)?;
        report.end()?;
    }
    report.finish()
}
