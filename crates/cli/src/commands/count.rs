//! `wee count`.

use crate::output::{Field, Style, to_stdout};
use crate::patterns;
use anyhow::Result;
use std::io::Write;
use std::path::PathBuf;
use wee_corpus::{Index, Reads, with_index};
use wee_cst::Symbol;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    #[command(flatten)]
    patterns: patterns::Args,
    #[command(flatten)]
    style: Style,
}

const EXAMPLES: &str = "\
Prints pattern<TAB>count, with a FASTA or FASTQ record's name for its pattern. Occurrences may overlap.

Examples:
  wee count genome.wee GATTACA ggatcc
  wee count genome.wee -f primers.fa --both-strands
  wee count corpus.wee -f phrases.txt --json
  wee count words.wee un --anchor start
  wee count tokens.wee 464,3290";

pub fn run(args: &Args) -> Result<()> {
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| count(out, index, args)))
}

fn count<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    args.patterns.for_each_batch(index, |patterns, counts| {
        Ok(patterns.iter().zip(counts).try_for_each(|(pattern, &count)| {
            args.style.write_row(out, &[("pattern", Field::Text(&pattern.name)), ("count", Field::Number(count))])
        })?)
    })
}
