//! `wee overlap`.

use super::decontaminate;
use crate::input;
use crate::output::Field::{Missing, Number, Text};
use crate::output::{Style, to_stdout};
use crate::patterns::StrandFlag;
use crate::queries;
use anyhow::{Result, ensure};
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use wee_corpus::{Index, Match, Overlap, Query, Reads, Search, wanted, with_index};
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
    /// Print a row for every document that shares a stretch with a query instead
    #[arg(long)]
    documents: bool,
    #[command(flatten)]
    strands: StrandFlag,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    input: input::Options,
    #[command(flatten)]
    writing: decontaminate::Args,
}

const EXAMPLES: &str = "\
Prints query<TAB>length<TAB>covered, where covered counts the symbols in shared stretches. Then come the start and end
of the longest in the query, and the document and start of one place that has it; a dot for each if there is none.
With --documents it prints query<TAB>document. With --output alone it prints nothing.

Examples:
  wee overlap corpus test.jsonl --min-length 50 --name-field id
  wee overlap corpus test.jsonl --min-length 50 --documents
  wee overlap corpus test.jsonl --min-length 50 -o clean/ --originals crawl/
  wee overlap genome.wee contigs.fa --min-length 100 --both-strands --json";

pub fn run(args: &Args) -> Result<()> {
    let output = args.writing.output.as_deref();
    ensure!(!(args.documents && output == Some(Path::new("-"))), "--documents and -o - both need standard output");
    let index = crate::index::open(&args.index, if output.is_some() { Reads::All } else { Reads::Little })?;
    if args.documents || output.is_some() {
        return with_index!(index, |index| by_document(index, args));
    }
    to_stdout(|out| with_index!(index, |index| answer_all(out, index, args)))
}

fn answer_all<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let (reader, inputs) = queries::inputs_for(index, args.input.reader(), &args.queries)?;
    let asked = (wanted::Overlaps::new(args.min_length.get()), Search::new().strands(args.strands.get()));
    queries::ask_all(out, &reader, &inputs, index, asked, &|out, name, it| write_overlap(out, index, name, it, args))
}

fn by_document<S: Symbol>(index: &Index<S>, args: &Args) -> Result<()> {
    let (reader, inputs) = queries::inputs_for(index, args.input.reader(), &args.queries)?;
    if let Some(output) = args.writing.output.as_ref().and_then(|output| output.canonicalize().ok()) {
        let is_query =
            inputs.iter().any(|input| input.path().and_then(|it| it.canonicalize().ok()).as_ref() == Some(&output));
        ensure!(!is_query, "{}: the output is also a query", output.display());
    }
    args.writing.check(index)?;
    let (wanted, mut sharing) = (wanted::SharingDocuments::new(args.min_length.get()), BTreeSet::new());
    let listed = to_stdout(|out| {
        queries::in_batches(&reader, &inputs, index, queries::BATCH_QUERIES, &mut |queries| {
            let answers =
                index.answer(&Query::new(&queries, wanted).search(Search::new().strands(args.strands.get())))?;
            for (query, documents) in queries.iter().zip(answers) {
                for &document in documents.iter().filter(|_| args.documents) {
                    let name = index.document_name(document);
                    let fields = [("query", Text(query.name.as_bytes())), ("document", Text(name.as_bytes()))];
                    args.style.write_row(out, &fields)?;
                }
                sharing.extend(documents);
            }
            Ok(())
        })
    });
    // A closed pipe passes for success, which it is not while the output is missing.
    if let (Err(error), Some(output)) = (&listed, &args.writing.output) {
        anyhow::bail!("{}; {} was not written", crate::wording::message(error), output.display());
    }
    listed?;
    args.writing.write_without(index, sharing.into_iter().collect())
}

fn write_overlap<S: Symbol>(
    out: &mut dyn Write,
    index: &Index<S>,
    query: &str,
    overlap: &Overlap,
    args: &Args,
) -> io::Result<()> {
    let longest = overlap.longest.as_ref();
    let source = longest.and_then(|longest| longest.hits().first());
    let name = source.map(|hit| index.document_name(hit.span.document));
    let fields = [
        ("query", Text(query.as_bytes())),
        ("length", Number(overlap.query_len)),
        ("covered", Number(overlap.covered)),
        ("start", longest.map(Match::start).map_or(Missing, Number)),
        ("end", longest.map(Match::end).map_or(Missing, Number)),
        ("document", name.as_ref().map_or(Missing, |name| Text(name.as_bytes()))),
        ("document_start", source.map_or(Missing, |hit| Number(hit.span.start))),
    ];
    let strand = source.map_or(Missing, |hit| Text(hit.strand.as_str().as_bytes()));
    args.style.write_row(out, fields.iter().chain(&args.strands.both_strands.then_some(("strand", strand))))
}
