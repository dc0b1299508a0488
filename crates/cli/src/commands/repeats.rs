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
            let write = |range| args.style.write_range(out, index.tree.documents(), range);
            if args.after_first {
                Ok(index.tree.repeated_ranges_after_first(len).try_for_each(write)?)
            } else {
                Ok(index.tree.repeated_ranges(len).try_for_each(write)?)
            }
        })
    })
}
