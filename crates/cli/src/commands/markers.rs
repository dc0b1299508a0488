//! `wee markers`.

use crate::output::Field::{Number, Text};
use crate::output::{Style, to_stdout, written};
use crate::patterns::StrandFlag;
use crate::{progress, selection};
use anyhow::{Result, bail, ensure};
use bytesize::ByteSize;
use std::io::Write;
use std::path::PathBuf;
use wee_corpus::{Index, Reads, default_memory_limit, with_index};
use wee_cst::{MarkerQuery, Resources, Symbol};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("first").args(["first_file", "first_names"]).required(true).multiple(true))]
pub struct Args {
    /// The index
    index: PathBuf,
    /// The first group: the documents of these input files or folders, spelled as the build was given them
    #[arg(long, value_name = "INPUT", num_args = 1..)]
    first_file: Vec<PathBuf>,
    /// The first group: a file with a document's name on each line, or - for standard input
    #[arg(long, value_name = "LIST")]
    first_names: Option<PathBuf>,
    /// The second group, by file [default: all other documents]
    #[arg(long, value_name = "INPUT", num_args = 1..)]
    second_file: Vec<PathBuf>,
    /// The second group, by name
    #[arg(long, value_name = "LIST")]
    second_names: Option<PathBuf>,
    /// The least share of the first group that has a marker, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 1.0, value_parser = share)]
    min_share: f64,
    /// The greatest share of the second group that has a marker, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, value_parser = share)]
    max_share: f64,
    /// The symbols that a marker has at least
    #[arg(short = 'l', long, value_name = "L", default_value_t = 1)]
    min_length: usize,
    /// The symbols that a marker has at most
    #[arg(long, value_name = "L")]
    max_length: Option<usize>,
    #[command(flatten)]
    strands: StrandFlag,
    /// Print only the first N
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    style: Style,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    /// The most memory for a tree of the groups, which shards and both strands need [default: what the machine allows]
    #[arg(long, value_name = "SIZE", help_heading = "Resources")]
    memory: Option<ByteSize>,
    /// Where to put what does not fit in memory [default: the temporary folder]
    #[arg(long, value_name = "FOLDER", help_heading = "Resources")]
    scratch_dir: Option<PathBuf>,
}

const EXAMPLES: &str = "\
Prints marker<TAB>length<TAB>in_first<TAB>in_second, shortest first. The last two count the documents of each group that
have it. No marker holds another.

Examples:
  wee markers strains.wee --first-file delta.fa --min-share 0.95 --max-share 0.01 --min-length 20 --both-strands
  wee markers corpus --first-names spam.txt --second-file books/ --min-share 0.2 --limit 50";

fn share(typed: &str) -> Result<f64, &'static str> {
    typed.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("a share is from 0 to 1, such as 0.95")
}

pub fn run(args: &Args) -> Result<()> {
    ensure!(args.max_length.is_none_or(|most| most >= args.min_length.max(1)), "--max-length is below --min-length");
    let index = crate::index::open(&args.index, Reads::All)?;
    to_stdout(|out| with_index!(index, |index| write_markers(out, index, args)))
}

fn groups<S: Symbol>(index: &Index<S>, args: &Args) -> Result<(Vec<usize>, Vec<usize>)> {
    let first = index.select(&selection::of(args.first_names.as_deref(), &args.first_file)?)?;
    let is_in_first = |document: &usize| first.binary_search(document).is_ok();
    let second = match (args.second_names.as_deref(), &args.second_file[..]) {
        (None, []) => index.documents().filter(|document| !is_in_first(document)).collect(),
        (list, files) => index.select(&selection::of(list, files)?)?,
    };
    ensure!(!first.is_empty(), "the first group has no document");
    ensure!(!second.is_empty(), "the second group has no document, so there is nothing to tell the first from");
    if let Some(&shared) = second.iter().find(|document| is_in_first(document)) {
        bail!("the document {:?} is in both groups", index.document_name(shared));
    }
    Ok((first, second))
}

fn write_markers<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let ((first, second), bar) = (groups(index, args)?, progress::steps(args.quiet));
    let memory = args.memory.map_or_else(default_memory_limit, |size| size.as_u64() as usize);
    let resources = Resources::new().memory_limit(memory).on_progress(progress::show(&bar));
    let query = MarkerQuery::new(first, second).min_share(args.min_share).max_share(args.max_share);
    let query = query.min_len(args.min_length).max_len(args.max_length.unwrap_or(usize::MAX));
    let query = query.resources(args.scratch_dir.iter().fold(resources, Resources::scratch_dir));
    let markers = index.markers(&query, args.strands.get());
    bar.finish_and_clear();
    for marker in markers?.iter().take(args.limit.unwrap_or(usize::MAX)) {
        let symbols = written(&marker.symbols);
        let fields = [
            ("marker", Text(&symbols)),
            ("length", Number(marker.symbols.len())),
            ("in_first", Number(marker.in_first)),
            ("in_second", Number(marker.in_second)),
        ];
        args.style.write_row(out, &fields)?;
    }
    Ok(())
}
