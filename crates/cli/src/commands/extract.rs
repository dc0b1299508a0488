//! `wee extract`.

use crate::output::to_stdout;
use crate::{hyphens, input, wording};
use anyhow::{Result, ensure};
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use wee_corpus::{Index, Input, Reads, Span, with_index};
use wee_cst::Symbol;

/// The symbols of one document that are held at a time.
const PIECE: usize = 1 << 24;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("one").args(["document", "number"]))]
pub struct Args {
    /// The index
    index: PathBuf,
    /// The name of a document, or a region such as chr1:100-200, from 1 and with both ends [default: all documents]
    #[arg(value_parser = hyphens::argument())]
    document: Vec<OsString>,
    /// Print the ranges of a BED file instead, or of standard input for -
    #[arg(long, value_name = "FILE", conflicts_with_all = ["one", "range"])]
    bed: Option<PathBuf>,
    /// Pick the document by its place in the index instead, from 1
    #[arg(long, value_name = "N")]
    number: Option<NonZeroUsize>,
    /// Part of the document, zero-based and half-open; either end may be left out
    #[arg(long, value_name = "START..END", requires = "one", value_parser = parse_range)]
    range: Option<(usize, Option<usize>)>,
}

const EXAMPLES: &str = "\
One document or region comes as its bare symbols. Several, and those of --bed, come as FASTA for sequences and otherwise
as JSON Lines. All documents come as FASTA for sequences, as lines or JSON Lines for lines or records, and otherwise end
to end.

Examples:
  wee extract genome.wee > genome.fa
  wee extract genome.wee chr2 --range 1000..1200
  wee extract genome.wee chr2:1001-1200
  wee locate genome.wee GATTACA | wee extract genome.wee --bed -";

fn parse_range(range: &str) -> Result<(usize, Option<usize>), &'static str> {
    const FORM: &str = "write it as in 100..200, 100.. or ..200";
    let (start, end) = range.split_once("..").ok_or(FORM)?;
    let bound = |digits: &str| (!digits.is_empty()).then(|| digits.parse().map_err(|_| FORM)).transpose();
    let (start, end) = (bound(start)?.unwrap_or(0), bound(end)?);
    if end.is_some_and(|end| end < start) { Err("it ends before it starts") } else { Ok((start, end)) }
}

pub fn run(args: &Args) -> Result<()> {
    let is_part = !args.document.is_empty() || args.number.is_some() || args.bed.is_some();
    let index = crate::index::open(&args.index, if is_part { Reads::Little } else { Reads::All })?;
    to_stdout(|out| with_index!(index, |index| extract(out, index, args)))
}

fn extract<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let regions = Vec::from_iter(args.document.iter().map(|region| region.to_string_lossy()));
    let part = match (&regions[..], args.number, &args.bed) {
        (_, _, Some(bed)) => return Ok(index.write_spans(&index.read_bed(&input::reader(), &Input::new(bed)?)?, out)?),
        (_, Some(number), _) => {
            let (count, document) = (index.documents().len(), number.get() - 1);
            ensure!(document < count, "there is no document {number} of {count}");
            Span { document, start: 0, end: index.document_len(document) }
        }
        ([], ..) => return Ok(index.write_documents(out)?),
        ([_], ..) => index.find_regions(&regions, wording::warn)?[0],
        _ => {
            ensure!(args.range.is_none(), "--range is for one document: write regions, as in chr1:100-200");
            return Ok(index.write_spans(&index.find_regions(&regions, wording::warn)?, out)?);
        }
    };
    let (start, end) = args.range.unwrap_or_default();
    let (document, len) = (part.document, part.end - part.start);
    let name = regions.first().cloned().unwrap_or_else(|| index.document_name(document));
    let end = end.unwrap_or(len);
    ensure!(start.max(end) <= len, "the range goes past the end of {name:?}, whose length is {len}");
    let (start, end) = (part.start + start, part.start + end);
    for start in (start..end).step_by(PIECE) {
        out.write_all(bytemuck::cast_slice(&index.extract(Span { document, start, end: end.min(start + PIECE) })))?;
    }
    if io::stdout().is_terminal() {
        writeln!(out)?;
    }
    Ok(())
}
