//! `cargo xtask bench`: space and time, alone or beside peers. `docs/workload.md` describes what is measured.

mod comparison;
mod frequent;
mod input;
mod machine;
mod options;
mod peers;
mod pipeline;
mod plot;
mod profiles;
mod report;
mod series;
mod size_plot;
mod suites;
mod table;
mod worker;
mod workload;

use anyhow::{Result, ensure};
use input::Inputs;
use options::Options;
use report::Report;
use std::path::PathBuf;
use suites::Suite;
use worker::{Order, Task};

const EXAMPLES: &str = "Examples:
  cargo xtask bench                         all four crates, on generated text
  cargo xtask bench --text corpus --peers   every text and profile, beside sdsl-lite
  cargo xtask bench --text corpus/dna.txt --profile fast --queries 20000 --tsv
  cargo xtask bench --text corpus/dna.txt --suite lcp,sampling
  cargo xtask bench --text corpus/versions.txt --suite repetition --r-index FOLDER";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to measure [default: trees; without --text, also bits, csa and lcp]
    #[arg(long = "suite", value_name = "SUITE", value_delimiter = ',')]
    suites: Vec<Suite>,
    #[command(flatten)]
    options: Options,
    /// Be the process that builds one index
    #[arg(long, hide = true, requires = "texts")]
    worker: Option<Task>,
    /// Where that process leaves the patterns that it located
    #[arg(long, hide = true, requires = "worker")]
    pattern_file: Option<PathBuf>,
}

impl Args {
    fn suites(&self) -> &[Suite] {
        match (&self.suites[..], &self.options.texts[..]) {
            ([], []) => &[Suite::Bits, Suite::Csa, Suite::Lcp, Suite::Trees],
            ([], _) => &[Suite::Trees],
            (chosen, _) => chosen,
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let options = &args.options;
    rayon::ThreadPoolBuilder::new().num_threads(options.threads).build_global()?;
    if let Some(task) = args.worker {
        let profile = options.profiles()[0];
        let order = Order {
            task,
            text: &options.texts[0],
            profile,
            threads: options.threads,
            queries: options.tree_queries(profile),
            walks_whole_tree: options.walk_limit > 0,
            pattern_file: args.pattern_file.as_deref(),
        };
        return order.serve();
    }
    let repetitive = [Suite::Trees, Suite::Repetition];
    let peers: [(&str, bool, &[Suite]); 6] = [
        ("--peers", options.peers, &[Suite::Trees]),
        ("--r-index", options.r_index.is_some(), &repetitive),
        ("--ropebwt3", options.ropebwt3.is_some(), &[Suite::Trees, Suite::Repetition, Suite::Reads, Suite::Genomes]),
        ("--bwa", options.bwa.is_some(), &[Suite::Reads]),
        ("--tokengrams", options.tokengrams.is_some(), &[Suite::Tokens]),
        ("--deduplicator", options.deduplicator.is_some(), &[Suite::Dedup]),
    ];
    for (flag, is_given, suites) in peers {
        let names = Vec::from_iter(suites.iter().map(|suite| format!("`{suite}`"))).join(" or ");
        let is_used = suites.iter().any(|suite| args.suites().contains(suite));
        ensure!(!is_given || is_used, "{flag} belongs to the suite {names}");
    }
    let has_own_input = |suite: &Suite| matches!(suite, Suite::Reads | Suite::Genomes | Suite::Tokens);
    let needs_texts = !args.suites().iter().all(has_own_input);
    let inputs = if needs_texts { Inputs::gather(&options.texts, options.prefix) } else { Inputs::none() }?;
    let mut report = Report::new(options, &inputs)?;
    args.suites().iter().try_for_each(|suite| suite.run(options, &inputs, &mut report))?;
    report.finish()
}
