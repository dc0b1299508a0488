//! `wee overlap`.

use crate::input;
use crate::output::Field::{Missing, Number, Text};
use crate::output::{Style, to_stdout};
use crate::patterns::StrandFlag;
use crate::queries::{self, Query};
use anyhow::Result;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use wee_corpus::{Index, Match, Reads, with_index};
use wee_cst::Symbol;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// Files, folders, or - for standard input, read as `wee build` does; each document is a query
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    /// The symbols that a shared stretch has at least
    #[arg(short = 'l', long, value_name = "L")]
    min_length: NonZeroUsize,
    #[command(flatten)]
    strands: StrandFlag,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    input: input::Options,
}

const EXAMPLES: &str = "\
Prints query<TAB>length<TAB>covered, where covered counts the symbols in shared stretches. Then come the start and end
of the longest in the query, and the document and start of one place that has it; a dot for each if there is none.

Examples:
  wee overlap corpus test.jsonl --min-length 50 --name-field id
  wee overlap genome.wee contigs.fa --min-length 100 --both-strands --json";

pub fn run(args: &Args) -> Result<()> {
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| answer_all(out, index, args)))
}

fn answer_all<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let mut reader = args.input.reader();
    let inputs = reader.inputs(&args.queries)?;
    if size_of::<S>() > 1 && reader.declared_format(&inputs).is_none() {
        reader = reader.format(index.preparation().format());
    }
    let answer = |out: &mut dyn Write, query: &Query<S>| write_overlap(out, index, query, args);
    queries::answer_all(out, &reader, &inputs, index, &answer).map(drop)
}

fn write_overlap<S: Symbol>(out: &mut dyn Write, index: &Index<S>, query: &Query<S>, args: &Args) -> io::Result<()> {
    let overlap = index.overlap(&query.symbols, args.min_length.get(), args.strands.get()).map_err(io::Error::other)?;
    let longest = overlap.longest.as_ref();
    let source = longest.and_then(|longest| index.occurrences(longest, 1).next());
    let name = source.map(|hit| index.document_name(hit.span.document));
    let fields = [
        ("query", Text(query.name.as_bytes())),
        ("length", Number(query.symbols.len())),
        ("covered", Number(overlap.covered)),
        ("start", longest.map(Match::start).map_or(Missing, Number)),
        ("end", longest.map(Match::end).map_or(Missing, Number)),
        ("document", name.as_ref().map_or(Missing, |name| Text(name.as_bytes()))),
        ("document_start", source.map_or(Missing, |hit| Number(hit.span.start))),
    ];
    let strand = source.map_or(Missing, |hit| Text(hit.strand.as_str().as_bytes()));
    args.style.write_row(out, fields.iter().chain(&args.strands.both_strands.then_some(("strand", strand))))
}
