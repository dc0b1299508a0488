//! `wee draw`.

use crate::hyphens;
use crate::output::to_stdout;
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use wee_corpus::{Index, Reads, with_index};
use wee_cst::Symbol;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// Draw only the suffixes that start with this
    #[arg(value_parser = hyphens::argument())]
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
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| draw(out, index, args)))
}

fn draw<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let tree = index.tree().context("the shards of a folder are separate trees: draw one of its files")?;
    let top = match &args.pattern {
        None => tree.root(),
        Some(typed) => {
            let found = tree.find(&index.parse_pattern(typed.as_encoded_bytes())?);
            found.with_context(|| format!("pattern {typed:?} does not occur"))?
        }
    };
    Ok(tree.write_dot(top, args.max_nodes.get(), out)?)
}
