//! The suites: each measures one thing, and may sum its figures up in tables.

mod algorithms;
mod bits;
mod construction;
mod csa;
mod dedup;
mod depth;
mod genomes;
mod growth;
mod inexact;
mod lcp;
mod paths;
mod reads;
mod repetition;
mod rivals;
mod sampling;
mod shards;
mod storage;
mod theorem;
mod tokens;
mod trees;

use super::input::Inputs;
use super::options::Options;
use super::report::Report;
use super::series::Series;
use super::table::Table;
use anyhow::Result;
use clap::ValueEnum;
use clap::builder::PossibleValue;

/// Each description is also the first line of the suite's part of the report.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Suite {
    /// Bit vectors, integers, parentheses and symbol sequences
    Bits,
    /// Plain and compressed suffix arrays
    Csa,
    /// LCP arrays, with sizes beyond the text and the suffix array, and their worst queries
    Lcp,
    /// The suffix tree's build, size, operations, batches and walks
    Trees,
    /// Size against the repetition of the text, and `locate` of frequent patterns: the quick part of `trees`
    Repetition,
    /// Suffix array samples in several levels, against one level
    Sampling,
    /// The tree with the settings of the paper's Theorem 2, beside the default `Small`
    Theorem,
    /// The tree's operations with each instruction set that the processor has
    Paths,
    /// Operations on a^n and Fibonacci words at two lengths, with tree depths and node ids stored
    Depth,
    /// Repeats, matches and pattern queries, against the time of the build
    Algorithms,
    /// Builds on one thread and on several, beside the suffix sorter alone
    Construction,
    /// A text beside one ten times as long
    Growth,
    /// Saving, opening and loading, and queries on a mapped file against a loaded one
    Storage,
    /// The super-maximal matches of reads on both strands, against bwa and ropebwt3
    Reads,
    /// Samples of a folder of real genomes: the build from a pipe, the size, and seeding against ropebwt3
    Genomes,
    /// Mismatches, edits, any case and regular expressions, against bowtie, RazerS3, Yara, seqkit, Sassy and ripgrep
    Inexact,
    /// The tokens that follow a context, and counts of long patterns, against tokengrams
    Tokens,
    /// The `wee` program from a file to the ranges of its repeats, against Google's deduplicator
    Dedup,
    /// The same work on a text in several numbers of shards
    Shards,
    /// The same with one header in every document, and with a long run in each
    Boilerplate,
    /// The peak memory of a sharded build of ten copies of a text
    Stream,
    /// Our lower crates as a user gets them, against sux, vers-vecs, qwt and genedex built for this processor
    Rivals,
}

impl Suite {
    pub fn run(self, options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
        let run = match self {
            Self::Bits => bits::run,
            Self::Csa => csa::run,
            Self::Lcp => lcp::run,
            Self::Trees => trees::run,
            Self::Repetition => repetition::run,
            Self::Sampling => sampling::run,
            Self::Theorem => theorem::run,
            Self::Paths => paths::run,
            Self::Depth => depth::run,
            Self::Algorithms => algorithms::run,
            Self::Construction => construction::run,
            Self::Growth => growth::run,
            Self::Storage => storage::run,
            Self::Reads => reads::run,
            Self::Genomes => genomes::run,
            Self::Inexact => inexact::run,
            Self::Tokens => tokens::run,
            Self::Dedup => dedup::run,
            Self::Shards => shards::run,
            Self::Boilerplate => shards::run_boilerplate,
            Self::Stream => shards::run_stream,
            Self::Rivals => rivals::run,
        };
        report.begin(self.to_string(), self.description(), move |series| self.summary(series));
        run(options, inputs, report)?;
        report.end()
    }

    fn summary(self, series: &[Series]) -> Vec<Table> {
        match self {
            Self::Bits | Self::Csa | Self::Rivals => Vec::new(),
            Self::Trees => trees::summary(series),
            Self::Repetition => vec![repetition::summary(series)],
            Self::Lcp => vec![lcp::summary(series)],
            Self::Sampling => vec![sampling::summary(series)],
            Self::Theorem => vec![theorem::summary(series)],
            Self::Paths => vec![paths::summary(series)],
            Self::Depth => vec![depth::summary(series)],
            Self::Algorithms => vec![algorithms::summary(series)],
            Self::Construction => vec![construction::summary(series)],
            Self::Growth => vec![growth::summary(series)],
            Self::Reads => vec![reads::summary(series)],
            Self::Genomes => vec![genomes::summary(series)],
            Self::Inexact => vec![inexact::summary(series)],
            Self::Tokens => vec![tokens::summary(series)],
            Self::Dedup => vec![dedup::summary(series)],
            Self::Shards | Self::Boilerplate => vec![shards::summary(series)],
            Self::Stream => Vec::new(),
            Self::Storage => vec![storage::summary(series)],
        }
    }

    fn description(self) -> String {
        self.flag().get_help().map(ToString::to_string).unwrap_or_default()
    }

    fn flag(self) -> PossibleValue {
        self.to_possible_value().expect("no suite is skipped")
    }
}

impl std::fmt::Display for Suite {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.flag().get_name())
    }
}
