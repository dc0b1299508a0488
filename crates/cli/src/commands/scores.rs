//! `wee scores`.

use crate::output::Field::{Number, Text};
use crate::output::{Style, to_stdout};
use crate::{input, queries};
use anyhow::Result;
use std::io::Write;
use std::path::PathBuf;
use wee_corpus::{Index, Reads, Search, wanted, with_index};
use wee_cst::{Score, Symbol};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// Files, folders, or - for standard input, read as `wee build` does; each document is a query
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    input: input::Options,
}

const EXAMPLES: &str = "\
Prints query<TAB>offset<TAB>context_length<TAB>context_count<TAB>next_count: the longest context before each offset
that occurs in the index, how often it does, and how often with the symbol at that offset.

Examples:
  wee scores tokens.wee held-out.u16";

pub fn run(args: &Args) -> Result<()> {
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| write_all(out, index, args)))
}

fn write_all<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let (reader, inputs) = queries::inputs_for(index, args.input.reader(), &args.queries)?;
    let write = |out: &mut dyn Write, name: &str, scores: &Vec<Score>| {
        scores.iter().enumerate().try_for_each(|(offset, score)| {
            let fields = [
                ("query", Text(name.as_bytes())),
                ("offset", Number(offset)),
                ("context_length", Number(score.context_len)),
                ("context_count", Number(score.context_count)),
                ("next_count", Number(score.next_count)),
            ];
            args.style.write_row(out, &fields)
        })
    };
    queries::ask_all(out, &reader, &inputs, index, (wanted::Scores, Search::new()), &write)
}
