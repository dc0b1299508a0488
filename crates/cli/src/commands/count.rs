//! `wee count`.

use crate::output::Field::{Excerpt, Number, Text};
use crate::output::{Style, to_stdout, written};
use crate::patterns;
use anyhow::Result;
use std::io::Write;
use std::path::PathBuf;
use wee_corpus::{Index, Query, Reads, wanted, with_index};
use wee_cst::Symbol;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// List each distinct string that matches, with its distance and its count
    #[arg(long)]
    by_match: bool,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    patterns: patterns::Args,
}

const EXAMPLES: &str = "\
Prints pattern<TAB>count, with a FASTA or FASTQ record's name for its pattern. Occurrences may overlap.
With --by-match, prints pattern<TAB>match<TAB>distance<TAB>count, the closest and commonest first.

Examples:
  wee count genome.wee GATTACA ggatcc
  wee count genome.wee -f primers.fa --both-strands
  wee count strains.wee -f primers.fa --both-strands --iupac --mismatches 2 --by-match
  wee count corpus.wee -f phrases.txt --json
  wee count words.wee un --anchor start
  wee count tokens.wee 464,3290";

pub fn run(args: &Args) -> Result<()> {
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| count(out, index, args)))
}

fn count<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let search = args.patterns.search();
    args.patterns.for_each_batch(index, &mut |patterns| {
        let name = |k: usize| ("pattern", Text(&patterns[k].name));
        if !args.by_match {
            let counts = index.count_batch(patterns, search)?;
            (0..counts.len()).try_for_each(|k| args.style.write_row(out, &[name(k), ("count", Number(counts[k]))]))?;
            return Ok((0..counts.len()).filter(|&k| counts[k] == 0).collect());
        }
        let strings = index.answer(&Query::new(patterns, wanted::Strings).search(search))?;
        for (k, it) in strings.iter().enumerate().flat_map(|(k, all)| all.iter().map(move |it| (k, it))) {
            let (text, distance) = (written(&it.symbols), ("distance", Number(it.distance)));
            args.style.write_row(out, &[name(k), ("match", Excerpt(&text)), distance, ("count", Number(it.count))])?;
        }
        Ok((0..strings.len()).filter(|&k| strings[k].is_empty()).collect())
    })
}
