//! `wee locate`.

use crate::output::{Field, Style, to_stdout, written};
use crate::{ordered, patterns};
use anyhow::Result;
use std::io::{self, Write};
use std::path::PathBuf;
use wee_corpus::{Hit, Index, Pattern, Reads, with_index};
use wee_cst::Symbol;

/// Patterns with up to this many hits are located side by side. One with more keeps all threads busy by itself.
const FEW_HITS: usize = 1 << 8;
/// The hits that one thread prints at a time, and the jobs whose output is held at once.
const ROWS_IN_JOB: usize = 1 << 8;
const JOBS_AT_ONCE: usize = 1 << 8;
const JOB_BYTES: usize = 1 << 18;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    #[command(flatten)]
    patterns: patterns::Args,
    /// Add a last column: the hit with up to N symbols on either side
    #[arg(long, value_name = "N")]
    context: Option<usize>,
    /// Stop at N hits of each pattern: any N, found without looking at the others
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    style: Style,
}

const EXAMPLES: &str = "\
Prints document<TAB>start<TAB>end in the order of the text, zero-based and half-open as in BED. With several patterns
or -f, the pattern is a fourth column. With --both-strands, the columns are BED6: the pattern, 0 and the strand follow.

Examples:
  wee locate genome.wee GAATTC > sites.bed
  wee locate genome.wee -f primers.fa --both-strands
  wee locate src.wee '->next' --context 30 --limit 10";

pub fn run(args: &Args) -> Result<()> {
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| locate(out, index, args)))
}

fn locate<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let limit = args.limit.unwrap_or(usize::MAX);
    args.patterns.for_each_batch(index, |patterns, counts| {
        let found = patterns.iter().zip(counts).map(|(pattern, &count)| (pattern, count.min(limit)));
        let found = Vec::from_iter(found.filter(|&(_, hits)| hits > 0));
        for group in found.chunk_by(|a, b| a.1.max(b.1) <= FEW_HITS).flat_map(|group| group.chunks(JOBS_AT_ONCE)) {
            ordered::write_all(out, group, |_| JOB_BYTES, |out, (pattern, _)| write_hits(out, index, pattern, args))?;
        }
        Ok(())
    })
}

fn write_hits<S: Symbol>(out: &mut dyn Write, index: &Index<S>, pattern: &Pattern<S>, args: &Args) -> io::Result<()> {
    let mut hits =
        index.locate(&pattern.symbols, args.patterns.search().limit(args.limit)).map_err(io::Error::other)?;
    loop {
        let batch = Vec::from_iter(hits.by_ref().take(ROWS_IN_JOB * JOBS_AT_ONCE));
        if batch.is_empty() {
            return Ok(());
        }
        let write = |out: &mut dyn Write, hits: &&[Hit]| {
            hits.iter().try_for_each(|&hit| write_hit(out, index, pattern, hit, args))
        };
        ordered::write_all(out, &Vec::from_iter(batch.chunks(ROWS_IN_JOB)), |_| JOB_BYTES, write)?;
    }
}

fn write_hit<S: Symbol>(
    out: &mut dyn Write,
    index: &Index<S>,
    pattern: &Pattern<S>,
    hit: Hit,
    args: &Args,
) -> io::Result<()> {
    let (mut more, is_bed6) = (Vec::new(), args.patterns.strands.both_strands);
    if is_bed6 || args.patterns.are_several() {
        more.push(("pattern", Field::Text(&pattern.name)));
    }
    if is_bed6 {
        more.extend([("score", Field::Number(0)), ("strand", Field::Text(hit.strand.as_str().as_bytes()))]);
    }
    let Some(margin) = args.context else { return args.style.write_span(out, index, hit.span, &more) };
    let (around, symbols) = index.context(hit.span, margin);
    let text = written(&symbols);
    more.push(("context", Field::Excerpt(&text)));
    if args.style.json {
        more.push(("context_start", Field::Number(around.start)));
    }
    args.style.write_span(out, index, hit.span, &more)
}
