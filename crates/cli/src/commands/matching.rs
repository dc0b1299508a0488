//! `wee match`.

use crate::output::Field::{Number, Text};
use crate::output::to_stdout;
use crate::queries::{self, Query};
use crate::{output, patterns};
use anyhow::{Result, anyhow};
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use wee_corpus::input::{self, FormatChoice, Reader};
use wee_corpus::{AnyIndex, Index, Reads, with_index};
use wee_cst::{SuffixArray, SuffixTree, Symbol};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// Files, folders, or - for standard input, read as `wee build` does; each document is a query
    #[arg(value_name = "QUERY", required_unless_present = "pattern", conflicts_with = "pattern")]
    queries: Vec<PathBuf>,
    /// Take the query from the command line instead
    #[arg(short, long)]
    pattern: Option<OsString>,
    /// Print the matches that lie in no longer one (SMEMs), not matching statistics
    #[arg(short, long)]
    super_maximal: bool,
    /// Leave out shorter matches
    #[arg(short = 'l', long, value_name = "L", default_value_t = 0)]
    min_length: usize,
    #[command(flatten)]
    style: output::Style,
    #[command(flatten)]
    input: input::Options,
}

const EXAMPLES: &str = "\
Prints query<TAB>offset<TAB>length: the longest string that starts at each offset and occurs in the index.
With -s, prints query<TAB>start<TAB>end<TAB>count, then the document and start of one of the occurrences.

Examples:
  wee match genome.wee reads.fq.gz --super-maximal --min-length 19
  wee match corpus.wee --pattern 'to be or not to be'";

pub fn run(args: &Args) -> Result<()> {
    let index = AnyIndex::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| answer_all(out, index, args)))
}

fn answer_all<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let write = if args.super_maximal { write_super_maximal } else { write_statistics };
    let answer = |out: &mut dyn Write, query: &Query<S>| write(out, &index.tree, query, args);
    if let Some(typed) = &args.pattern {
        let symbols = patterns::from_argument(typed, index.preparation)?;
        return Ok(answer(out, &Query { name: "pattern".to_owned(), symbols })?);
    }
    let inputs = input::expand(&args.queries).map_err(|error| anyhow!("{error:#}; --pattern takes a query as text"))?;
    let mut options = args.input.clone();
    if size_of::<S>() > 1 && Reader::new(&options).declared_format(&inputs).is_none() {
        options.format = FormatChoice(Some(index.preparation.format));
    }
    queries::answer_all(out, &Reader::new(&options), &inputs, index.preparation, &answer).map(drop)
}

fn write_statistics<S: Symbol>(
    out: &mut dyn Write,
    tree: &SuffixTree<S>,
    query: &Query<S>,
    args: &Args,
) -> io::Result<()> {
    let lengths = tree.par_matching_statistics(&query.symbols).into_iter().enumerate();
    lengths.filter(|&(_, len)| len >= args.min_length).try_for_each(|(offset, len)| {
        let fields = [("query", Text(query.name.as_bytes())), ("offset", Number(offset)), ("length", Number(len))];
        args.style.write_row(out, &fields)
    })
}

fn write_super_maximal<S: Symbol>(
    out: &mut dyn Write,
    tree: &SuffixTree<S>,
    query: &Query<S>,
    args: &Args,
) -> io::Result<()> {
    tree.par_super_maximal_matches(&query.symbols, args.min_length).try_for_each(|found| {
        let place = tree.documents().location(tree.suffix_array().position(found.node.rows().start));
        let fields = [
            ("query", Text(query.name.as_bytes())),
            ("start", Number(found.query_offset)),
            ("end", Number(found.query_offset + found.len)),
            ("count", Number(found.node.leaf_count())),
            ("document", Text(tree.documents().name(place.document).as_bytes())),
            ("document_start", Number(place.offset)),
        ];
        args.style.write_row(out, &fields)
    })
}
