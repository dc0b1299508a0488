//! `wee repeats`.

use crate::output::{Style, to_stdout};
use anyhow::Result;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use wee_corpus::{AnyIndex, Reads, with_index};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// The symbols that a repeat has at least
    #[arg(short = 'l', long, value_name = "L")]
    min_length: NonZeroUsize,
    /// Leave out each repeat's first occurrence, so that the ranges are what to cut
    #[arg(long)]
    after_first: bool,
    #[command(flatten)]
    style: Style,
}

const EXAMPLES: &str = "\
Prints merged ranges as document<TAB>start<TAB>end, zero-based and half-open as in BED.

Examples:
  wee repeats genome.wee --min-length 1000 > repeats.bed
  wee repeats corpus.wee --min-length 200 --after-first --json";

pub fn run(args: &Args) -> Result<()> {
    let (index, len) = (AnyIndex::open(&args.index, Reads::All)?, args.min_length.get());
    to_stdout(|out| {
        with_index!(index, |index| {
            let tree = index.tree().ok_or_else(|| anyhow::anyhow!("repeats need one index file"))?;
            let write = |range: std::ops::Range<usize>| {
                let at = tree.documents().location(range.start);
                let span = wee_corpus::Span { document: at.document, start: at.offset, end: at.offset + range.len() };
                args.style.write_span(out, index, span, &[])
            };
            if args.after_first {
                Ok(tree.repeated_ranges_after_first(len).try_for_each(write)?)
            } else {
                Ok(tree.repeated_ranges(len).try_for_each(write)?)
            }
        })
    })
}
