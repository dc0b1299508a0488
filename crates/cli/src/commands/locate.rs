//! `wee locate`.

use crate::output::{Style, to_stdout};
use crate::patterns;
use anyhow::Result;
use rayon::prelude::*;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use wee_corpus::{AnyIndex, Index, Reads, with_index};
use wee_cst::{SuffixArray, Symbol};

/// The occurrences that one thread looks up together.
const TASK: usize = 1 << 13;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// What to find; in an index of tokens, numbers with commas or spaces between them
    pattern: OsString,
    #[command(flatten)]
    style: Style,
}

const EXAMPLES: &str = "\
Prints document<TAB>start<TAB>end in the order of the text, zero-based and half-open as in BED.

Examples:
  wee locate genome.wee GAATTC > sites.bed
  wee locate src.wee --json -- '->next'";

pub fn run(args: &Args) -> Result<()> {
    let index = AnyIndex::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| locate(out, index, args)))
}

fn locate<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let pattern = patterns::from_argument(&args.pattern, index.preparation)?;
    let array = index.tree.suffix_array();
    let mut found = Vec::from_iter(array.find(&pattern).unwrap_or_default());
    found.par_chunks_mut(TASK).for_each(|rows| rows.copy_from_slice(&array.position_batch(rows)));
    found.sort_unstable();
    let write = |start| args.style.write_range(out, array.documents(), start..start + pattern.len());
    Ok(found.into_iter().try_for_each(write)?)
}
