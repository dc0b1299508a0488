//! `wee documents`.

use crate::output::Field::{Number, Text};
use crate::output::{Style, to_stdout};
use crate::{hyphens, patterns, wording};
use anyhow::Result;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use wee_corpus::{Index, PatternWarnings, Query, Reads, wanted, with_index};
use wee_cst::Symbol;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("patterns", |arg| arg.required_unless_present("without")))]
pub struct Args {
    /// The index
    index: PathBuf,
    /// Take the documents that hold any of the patterns, not all
    #[arg(long)]
    any: bool,
    /// Leave out the documents that hold this pattern; it can be given several times
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, value_parser = hyphens::argument())]
    without: Vec<OsString>,
    /// Take the other documents instead
    #[arg(long)]
    invert: bool,
    /// Print only their number
    #[arg(long, conflicts_with = "limit")]
    count: bool,
    /// Print each input file, and how many of them came from it
    #[arg(long, conflicts_with_all = ["count", "limit"])]
    by_file: bool,
    /// Stop after the first N
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    patterns: patterns::Args,
}

const EXAMPLES: &str = "\
Prints the name of each document that holds all the patterns, in the order of the documents. It is fastest on an index
that was built with --document-index.

Examples:
  wee documents corpus.wee 'suffix tree' compressed --without wavelet
  wee documents corpus.wee 'the ' --count
  wee documents corpus.wee 'all rights reserved' --by-file
  wee documents strains.wee -f primers.fa --both-strands --mismatches 1 --invert";

pub fn run(args: &Args) -> Result<()> {
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| write_documents(out, index, args)))
}

fn write_documents<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let (search, mut patterns) = (args.patterns.search(), Vec::new());
    args.patterns.for_each_batch(index, &mut |batch| {
        patterns.extend_from_slice(batch);
        Ok(Vec::new())
    })?;
    anyhow::ensure!(!patterns.is_empty() || !args.without.is_empty(), "there is no pattern to search for");
    patterns.extend(args.patterns.parse(index, &args.without)?);
    let mut warnings = PatternWarnings::new(index).search(search);
    for pattern in &patterns {
        // Few patterns look mistaken, so only those are counted to see whether they occur.
        let is_suspect = PatternWarnings::new(index).search(search).check_pattern(&pattern.symbols).is_some();
        if is_suspect && index.count_batch(&[pattern], search)? == [0] {
            warnings.check_pattern(&pattern.symbols).iter().for_each(wording::warn);
        }
    }

    let documents = if args.any { wanted::Documents::any() } else { wanted::Documents::all() };
    let documents = documents.without_last(args.without.len()).invert(args.invert);
    if args.count {
        let count = index.answer(&Query::new(&patterns, documents.count()).search(search))?[0];
        return Ok(args.style.write_row(out, &[("count", Number(count))])?);
    }
    let documents = index.answer(&Query::new(&patterns, documents).search(search.limit(args.limit)))?.remove(0);
    if args.by_file {
        for (file, count) in index.count_by_file(&documents)? {
            args.style.write_row(out, &[("file", Text(file.as_bytes())), ("count", Number(count))])?;
        }
        return Ok(());
    }
    for document in documents {
        args.style.write_row(out, &[("document", Text(index.document_name(document).as_bytes()))])?;
    }
    Ok(())
}
