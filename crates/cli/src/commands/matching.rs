//! `wee match`.

use super::super_maximal::Report;
use crate::output::Field::{Number, Text};
use crate::output::{Style, to_stdout};
use crate::patterns::StrandFlag;
use crate::queries::{self, Query};
use crate::{input, wording};
use anyhow::{Result, anyhow};
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use wee_corpus::wanted::MatchingStatistics;
use wee_corpus::{Index, PatternWarnings, Reads, Search, with_index};
use wee_cst::Symbol;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// Files, folders, or - for standard input, read as `wee build` does; each document is a query
    #[arg(value_name = "QUERY", required_unless_present = "pattern", conflicts_with = "pattern")]
    queries: Vec<PathBuf>,
    /// Take the query from the command line instead
    #[arg(short, long, allow_hyphen_values = true)]
    pattern: Option<OsString>,
    /// Print the matches that lie in no longer one (SMEMs), not matching statistics
    #[arg(short, long)]
    super_maximal: bool,
    /// Leave out shorter matches
    #[arg(short = 'l', long, value_name = "L", default_value_t = 0)]
    min_length: usize,
    /// With -s, print a line for each of up to N occurrences, or for all; 0 leaves their columns out
    #[arg(long, value_name = "N|all", default_value = "1", requires = "super_maximal", value_parser = parse_positions)]
    positions: usize,
    #[command(flatten)]
    strands: StrandFlag,
    /// Let N match nothing, not even an N
    #[arg(long)]
    mask_n: bool,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    input: input::Options,
}

const EXAMPLES: &str = "\
Prints query<TAB>offset<TAB>length: the longest string that starts at each offset and occurs in the index.
With -s, prints query<TAB>start<TAB>end<TAB>count, then the document and start of one of the occurrences,
and with --both-strands its strand.

Examples:
  wee match genome.wee reads.fq.gz --super-maximal --min-length 19
  wee match genome.wee reads.fq.gz -s -l 31 --both-strands --positions all
  wee match corpus.wee --pattern 'to be or not to be'";

fn parse_positions(word: &str) -> Result<usize, &'static str> {
    if word == "all" { Ok(usize::MAX) } else { word.parse().map_err(|_| "write a number, or all") }
}

pub fn run(args: &Args) -> Result<()> {
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| answer_all(out, index, args)))
}

fn answer_all<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let (strands, mask_n) = (args.strands.get(), args.mask_n);
    let search = Search::new().strands(strands).mask_n(mask_n);
    let report =
        Report { index, min_len: args.min_length, strands, mask_n, positions: args.positions, style: args.style };
    let write = |out: &mut dyn Write, name: &str, lengths: &Vec<usize>| write_statistics(out, name, lengths, args);
    if let Some(typed) = &args.pattern {
        let symbols = index.parse_pattern(typed.as_encoded_bytes())?;
        PatternWarnings::new(index).check_query("pattern", &symbols).iter().for_each(wording::warn);
        let query = Query { name: "pattern".to_owned(), symbols };
        if args.super_maximal {
            return report.write_one(out, &query);
        }
        let lengths = index.answer(&wee_corpus::Query::new(&[&query], MatchingStatistics).search(search))?;
        return Ok(write(out, &query.name, &lengths[0])?);
    }
    let (reader, inputs) = queries::inputs_for(index, args.input.reader(), &args.queries)
        .map_err(|error| anyhow!("{}; --pattern takes a query as text", wording::message(&error.into())))?;
    if args.super_maximal {
        return report.write_all(out, &reader, &inputs);
    }
    queries::ask_all(out, &reader, &inputs, index, (MatchingStatistics, search), &write)
}

fn write_statistics(out: &mut dyn Write, name: &str, lengths: &[usize], args: &Args) -> io::Result<()> {
    lengths.iter().enumerate().filter(|&(_, &len)| len >= args.min_length).try_for_each(|(offset, &len)| {
        let fields = [("query", Text(name.as_bytes())), ("offset", Number(offset)), ("length", Number(len))];
        args.style.write_row(out, &fields)
    })
}
