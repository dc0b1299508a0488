//! `wee extract`.

use crate::hyphens;
use crate::output::{escaped, to_stdout};
use anyhow::{Result, bail, ensure};
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use wee_corpus::{Index, Reads, Span, with_index};
use wee_cst::Symbol;

/// The symbols of one document that are held at a time.
const PIECE: usize = 1 << 24;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("one").args(["document", "number"]))]
pub struct Args {
    /// The index
    index: PathBuf,
    /// The name of a document [default: all of them]
    #[arg(value_parser = hyphens::argument())]
    document: Option<OsString>,
    /// Pick the document by its place in the index instead, from 1
    #[arg(long, value_name = "N")]
    number: Option<NonZeroUsize>,
    /// Part of the document, zero-based and half-open; either end may be left out
    #[arg(long, value_name = "START..END", requires = "one", value_parser = parse_range)]
    range: Option<(usize, Option<usize>)>,
}

const EXAMPLES: &str = "\
One document comes as its bare symbols. All of them come as FASTA if the input was FASTA or FASTQ, as lines or JSON
Lines if it was that, and otherwise end to end.

Examples:
  wee extract genome.wee > genome.fa
  wee extract genome.wee chr2 --range 1000..1200";

fn parse_range(range: &str) -> Result<(usize, Option<usize>), &'static str> {
    const FORM: &str = "write it as in 100..200, 100.. or ..200";
    let (start, end) = range.split_once("..").ok_or(FORM)?;
    let bound = |digits: &str| (!digits.is_empty()).then(|| digits.parse().map_err(|_| FORM)).transpose();
    let (start, end) = (bound(start)?.unwrap_or(0), bound(end)?);
    if end.is_some_and(|end| end < start) { Err("it ends before it starts") } else { Ok((start, end)) }
}

pub fn run(args: &Args) -> Result<()> {
    let is_one = args.document.is_some() || args.number.is_some();
    let index = crate::index::open(&args.index, if is_one { Reads::Little } else { Reads::All })?;
    to_stdout(|out| with_index!(index, |index| extract(out, index, args)))
}

fn extract<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let count = index.documents().len();
    let document = match (&args.document, args.number) {
        (Some(name), _) => find(index, &name.to_string_lossy())?,
        (None, Some(number)) => {
            ensure!(number.get() <= count, "there is no document {number} of {count}");
            number.get() - 1
        }
        (None, None) => return Ok(index.write_documents(out)?),
    };
    let (start, end) = args.range.unwrap_or_default();
    let (len, name) = (index.document_len(document), index.document_name(document));
    let end = end.unwrap_or(len);
    ensure!(start.max(end) <= len, "the range goes past the end of {name:?}, whose length is {len}");
    for start in (start..end).step_by(PIECE) {
        out.write_all(bytemuck::cast_slice(&index.extract(Span { document, start, end: end.min(start + PIECE) })))?;
    }
    if io::stdout().is_terminal() {
        writeln!(out)?;
    }
    Ok(())
}

/// The one document with this name, as it is or as a column shows it.
fn find<S: Symbol>(index: &Index<S>, name: &str) -> Result<usize> {
    let all = |is_named: &dyn Fn(&[u8]) -> bool| {
        Vec::from_iter(index.documents().filter(|&document| is_named(index.document_name(document).as_bytes())).take(2))
    };
    let mut found = all(&|it| it == name.as_bytes());
    if found.is_empty() {
        found = all(&|it| *escaped(it) == *name.as_bytes());
    }
    match found[..] {
        [document] => Ok(document),
        [first, second, ..] => {
            bail!("documents {} and {} are both named {name:?}: pick one with --number", first + 1, second + 1)
        }
        [] => bail!(
            "no document is named {name:?}: the first is {:?}, and `wee info --documents` lists all",
            index.document_name(0)
        ),
    }
}
