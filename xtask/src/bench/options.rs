//! The flags that the suites read.

use super::{input, profiles};
use clap::builder::RangedU64ValueParser;
use std::path::PathBuf;
use wee_cst::Profile;

#[derive(clap::Args)]
pub struct Options {
    /// Files, or folders of *.txt files as `cargo xtask corpus` makes one [default: generated texts]
    #[arg(long = "text", value_name = "PATH", num_args = 1..)]
    pub texts: Vec<PathBuf>,
    /// Use only the first BYTES of each text, or generate texts of this length
    #[arg(long, value_name = "BYTES", value_parser = at_least(input::SHORTEST))]
    pub prefix: Option<usize>,
    /// Profiles by name, such as small,fast [default: all]
    #[arg(long = "profile", value_name = "PROFILE", value_delimiter = ',')]
    pub profiles: Vec<Profile>,
    /// The queries behind each figure [default: by suite and profile]
    #[arg(long, value_parser = at_least(1))]
    pub queries: Option<usize>,
    /// Run sdsl-lite's trees too, show ratios, and fail if a checksum differs
    #[arg(long)]
    pub peers: bool,
    /// Run sdsl-lite's cst_sada beside the balanced profile too
    #[arg(long, requires = "peers")]
    pub sada: bool,
    /// Run the r-index too: the folder that holds its programs ri-build and ri-locate
    #[arg(long, value_name = "FOLDER")]
    pub r_index: Option<PathBuf>,
    /// Run ropebwt3 too, on the texts that are DNA: the path of its program
    #[arg(long, value_name = "PROGRAM")]
    pub ropebwt3: Option<PathBuf>,
    /// For the suites `reads` and `inexact`: folders that hold haplotypes.fa and reads.fa, such as corpus/genome
    #[arg(long, value_name = "FOLDER", num_args = 1..)]
    pub reads: Vec<PathBuf>,
    /// For the suite `inexact`: FASTA files of many near copies of a genome
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub genomes: Vec<PathBuf>,
    /// For the suite `genomes`: a folder of FASTA files, each a genome
    #[arg(long, value_name = "FOLDER")]
    pub genome_folder: Option<PathBuf>,
    /// The samples of that suite: each takes one file in N
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "50,10,1", value_parser = at_least(1))]
    pub every: Vec<usize>,
    /// Run bwa in the suite `reads`: its program
    #[arg(long, value_name = "PROGRAM")]
    pub bwa: Option<PathBuf>,
    /// For the suite `tokens`: a file of 16-bit tokens, such as corpus/tokens.u16
    #[arg(long, value_name = "FILE")]
    pub tokens: Option<PathBuf>,
    /// Run tokengrams in the suite `tokens`: a Python program that can import it
    #[arg(long, value_name = "PYTHON")]
    pub tokengrams: Option<PathBuf>,
    /// Run Google's deduplicate-text-datasets in the suite `dedup`: the path of its program, dedup_dataset
    #[arg(long, value_name = "PROGRAM")]
    pub deduplicator: Option<PathBuf>,
    /// The numbers of shards that the suite `shards` compares; 1 is an index of one file
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "1,2,10,32", value_parser = at_least(1))]
    pub shards: Vec<usize>,
    /// How often the suites `reads`, `genomes`, `inexact`, `dedup`, `shards` and `boilerplate` run each command, for the median
    #[arg(long, default_value_t = 3, value_parser = at_least(1))]
    pub rounds: usize,
    /// Have those suites and `stream` measure this `wee` program, not a fresh release build
    #[arg(long, value_name = "PROGRAM")]
    pub wee: Option<PathBuf>,
    /// Keep the peers' indexes here. One that is there already is not built again, and has no build time
    #[arg(long, value_name = "FOLDER")]
    pub peer_cache: Option<PathBuf>,
    /// Skip a peer's whole-tree walk if it may take longer; 0 skips the whole-tree walks on both sides
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    pub walk_limit: u32,
    /// The threads that build our trees
    #[arg(long, default_value_t = 2, value_parser = at_least(1))]
    pub threads: usize,
    /// Print rows of figure, value, unit and checksum, not tables
    #[arg(long)]
    pub tsv: bool,
    /// The folder for report.md, report.json and the plots [default: a new one in target/bench]
    #[arg(long, value_name = "FOLDER")]
    pub out: Option<PathBuf>,
}

fn at_least(least: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least as u64..)
}

impl Options {
    pub fn profiles(&self) -> &[Profile] {
        if self.profiles.is_empty() { Profile::ALL } else { &self.profiles }
    }

    pub fn tree_queries(&self, profile: Profile) -> usize {
        self.queries.unwrap_or(profiles::matchup(profile).queries)
    }
}
