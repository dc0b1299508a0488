//! `wee extract`.

use crate::ordered;
use crate::output::{Field, Style, escaped, to_stdout};
use anyhow::{Result, bail, ensure};
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;
use wee_corpus::Format;
use wee_corpus::{AnyIndex, Index, Reads, with_index};
use wee_cst::{Documents, Symbol};

const FASTA_WIDTH: usize = 80;
/// The symbols that one thread extracts at a time: whole lines of FASTA.
const PIECE: usize = FASTA_WIDTH << 10;
const PIECES_AT_ONCE: usize = 256;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("one").args(["document", "number"]))]
pub struct Args {
    /// The index
    index: PathBuf,
    /// The name of a document [default: all of them]
    document: Option<String>,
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
    let index = AnyIndex::open(&args.index, if is_one { Reads::Little } else { Reads::All })?;
    to_stdout(|out| with_index!(index, |index| extract(out, index, args)))
}

fn extract<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let documents = index.tree.documents();
    let document = match (&args.document, args.number) {
        (Some(name), _) => find(documents, name)?,
        (None, Some(number)) => {
            ensure!(number.get() <= documents.count(), "there is no document {number} of {}", documents.count());
            number.get() - 1
        }
        (None, None) => {
            let mut all = (0..documents.count()).map(|document| (document, documents.range(document)));
            return Ok(write(out, index, index.preparation.format, &mut all)?);
        }
    };
    let whole = documents.range(document);
    let (start, end) = args.range.unwrap_or_default();
    let (end, len, name) = (end.unwrap_or(whole.len()), whole.len(), documents.name(document));
    ensure!(start.max(end) <= len, "the range goes past the end of {name:?}, whose length is {len}");
    write(out, index, Format::Raw, &mut std::iter::once((document, whole.start + start..whole.start + end)))?;
    if io::stdout().is_terminal() {
        writeln!(out)?;
    }
    Ok(())
}

/// The one document with this name, as it is or as a column shows it.
fn find(documents: &Documents, name: &str) -> Result<usize> {
    let all = |is_named: &dyn Fn(&[u8]) -> bool| {
        Vec::from_iter((0..documents.count()).filter(|&document| is_named(documents.name(document).as_bytes())).take(2))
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
            documents.name(0)
        ),
    }
}

struct Piece {
    document: usize,
    positions: Range<usize>,
    is_first: bool,
    is_last: bool,
}

fn write<S: Symbol>(
    out: &mut dyn Write,
    index: &Index<S>,
    format: Format,
    ranges: &mut dyn Iterator<Item = (usize, Range<usize>)>,
) -> io::Result<()> {
    let mut pieces = ranges.flat_map(|(document, range)| {
        // A cut could fall inside a character, which a JSON string cannot hold.
        let step = if format == Format::Jsonl { range.len().max(1) } else { PIECE };
        (range.start..range.end.max(range.start + 1)).step_by(step).map(move |start| {
            let end = range.end.min(start + step);
            Piece { document, positions: start..end, is_first: start == range.start, is_last: end == range.end }
        })
    });
    let write_piece = |out: &mut dyn Write, piece: &Piece| {
        let symbols = index.tree.extract(piece.positions.clone());
        piece.write(out, format, index.tree.documents().name(piece.document), bytemuck::cast_slice(&symbols))
    };
    loop {
        let batch = Vec::from_iter(pieces.by_ref().take(PIECES_AT_ONCE));
        if batch.is_empty() {
            return Ok(());
        }
        ordered::write_all(out, &batch, |_| 2 * size_of::<S>() * PIECE, write_piece)?;
    }
}

impl Piece {
    fn write(&self, out: &mut dyn Write, format: Format, name: &str, bytes: &[u8]) -> io::Result<()> {
        match format {
            Format::Raw | Format::U16 | Format::U32 => out.write_all(bytes),
            Format::Lines => out.write_all(bytes).and_then(|()| if self.is_last { writeln!(out) } else { Ok(()) }),
            Format::Jsonl => {
                let fields = [("document", Field::Text(name.as_bytes())), ("text", Field::Text(bytes))];
                Style { json: true }.write_row(out, &fields)
            }
            Format::Fasta | Format::Fastq => {
                if self.is_first {
                    writeln!(out, ">{name}")?;
                }
                bytes.chunks(FASTA_WIDTH).try_for_each(|line| out.write_all(line).and_then(|()| writeln!(out)))
            }
        }
    }
}
