//! `wee draw`.

use crate::output::to_stdout;
use crate::patterns;
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use wee_corpus::{AnyIndex, Index, Reads, with_index};
use wee_cst::Symbol;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// Draw only the suffixes that start with this
    pattern: Option<OsString>,
    /// Stop after this many nodes, the highest first; the drawing says what is left out
    #[arg(long, value_name = "N", default_value = "200")]
    max_nodes: NonZeroUsize,
}

const EXAMPLES: &str = "\
Examples:
  printf banana | wee build - -o banana.wee && wee draw banana.wee | dot -Tsvg > banana.svg
  wee draw genome.wee GATTACA --max-nodes 40 | dot -Tpdf > subtree.pdf";

pub fn run(args: &Args) -> Result<()> {
    let index = AnyIndex::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| draw(out, index, args)))
}

fn draw<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let top = match &args.pattern {
        None => index.tree.root(),
        Some(typed) => {
            let found = index.tree.find(&patterns::from_argument(typed, index.preparation)?);
            found.with_context(|| format!("pattern {typed:?} does not occur"))?
        }
    };
    Ok(index.tree.write_dot(top, args.max_nodes.get(), out)?)
}
