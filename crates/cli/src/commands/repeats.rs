//! `wee repeats`.

use crate::output::Field::{Excerpt, Number};
use crate::output::{Style, to_stdout, written};
use crate::progress;
use anyhow::{Context, Result};
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use wee_corpus::{Index, Reads, Repeats, Span, Strands, top_repeats, with_index};
use wee_cst::Symbol;

/// The symbols of a repeat that `--top` shows.
const PREVIEW: usize = 80;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// The symbols that a repeat has at least [default with --top: 1]
    #[arg(short = 'l', long, value_name = "L", required_unless_present = "top")]
    min_length: Option<NonZeroUsize>,
    /// Leave out each repeat's first occurrence, so that the ranges are what to cut
    #[arg(long)]
    after_first: bool,
    #[command(flatten)]
    bases: BaseFlags,
    /// List the K maximal repeats that cover the most text instead, in an index of one file
    #[arg(long, value_name = "K", conflicts_with_all = ["after_first", "both_strands", "mask_n"])]
    top: Option<NonZeroUsize>,
    #[command(flatten)]
    style: Style,
    /// Where batches of the text wait to be compared [default: the folder of shards, or the temporary one]
    #[arg(long, value_name = "FOLDER", help_heading = "Resources")]
    scratch_dir: Option<PathBuf>,
}

/// Which stretches of nucleotides are the same.
#[derive(clap::Args)]
pub struct BaseFlags {
    /// Count a stretch as a repeat of its reverse complement too
    #[arg(long)]
    both_strands: bool,
    /// Let N match nothing, so that no repeat holds an unknown base
    #[arg(long)]
    pub mask_n: bool,
}

impl BaseFlags {
    pub fn strands(&self) -> Strands {
        if self.both_strands { Strands::Both } else { Strands::Forward }
    }
}

const EXAMPLES: &str = "\
Prints merged ranges as document<TAB>start<TAB>end, zero-based and half-open as in BED.
With --top, prints count<TAB>length<TAB>covered<TAB>preview.

Examples:
  wee repeats genome.wee --min-length 1000 --both-strands --mask-n > repeats.bed
  wee repeats corpus.wee --min-length 200 --after-first --json
  wee repeats corpus.wee --min-length 200 --top 20";

pub fn run(args: &Args) -> Result<()> {
    let (index, min_len) = (crate::index::open(&args.index, Reads::All)?, args.min_length.map_or(1, NonZeroUsize::get));
    to_stdout(|out| {
        with_index!(index, |index| match args.top {
            Some(count) => write_top(out, index, count.get(), min_len, args.style),
            None => write_ranges(out, index, min_len, args),
        })
    })
}

fn write_ranges<S: Symbol>(out: &mut dyn Write, index: &Index<S>, min_len: usize, args: &Args) -> Result<()> {
    let bar = progress::steps(index.tree().is_some());
    let repeats = Repeats::new(min_len).after_first(args.after_first).on_progress(progress::show(&bar));
    let repeats = repeats.strands(args.bases.strands()).mask_n(args.bases.mask_n);
    let spans = index.repeated_ranges(&args.scratch_dir.iter().fold(repeats, Repeats::scratch_dir));
    bar.finish_and_clear();
    spans?.try_for_each(|span| Ok(args.style.write_span(out, index, span?, &[])?))
}

fn write_top<S: Symbol>(
    out: &mut dyn Write,
    index: &Index<S>,
    count: usize,
    min_len: usize,
    style: Style,
) -> Result<()> {
    let tree =
        index.tree().context("--top needs an index of one file: give it one of the folder's shards, as a sample")?;
    for repeat in top_repeats(tree, count, min_len) {
        let at = tree.documents().location(repeat.position);
        let start = Span { document: at.document, start: at.offset, end: at.offset + repeat.len.min(PREVIEW) };
        let (_, preview) = index.context(start, 0);
        let numbers =
            [("count", Number(repeat.count)), ("length", Number(repeat.len)), ("covered", Number(repeat.covered))];
        style.write_row(out, numbers.iter().chain(&[("preview", Excerpt(&written(&preview)))]))?;
    }
    Ok(())
}
