//! `wee locate`.

use crate::output::{Field, Style, to_stdout, written};
use crate::{ordered, patterns};
use anyhow::Result;
use std::io::{self, Write};
use std::path::PathBuf;
use wee_corpus::{Hit, Index, Pattern, Reads, with_index};
use wee_cst::Symbol;

/// The hits that one thread prints at a time, and the jobs whose output is held at once.
const ROWS_IN_JOB: usize = 1 << 8;
const JOBS_AT_ONCE: usize = 1 << 8;
const JOB_BYTES: usize = 1 << 18;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// Add a last column: the hit with up to N symbols on either side
    #[arg(long, value_name = "N")]
    context: Option<usize>,
    /// Stop at N hits of each pattern: any N, found without looking at the others
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Print a uniform sample of N hits of each pattern
    #[arg(long, value_name = "N", conflicts_with = "limit")]
    sample: Option<usize>,
    /// The same seed draws the same sample
    #[arg(long, default_value_t = 0, requires = "sample")]
    seed: u64,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    patterns: patterns::Args,
}

const EXAMPLES: &str = "\
Prints document<TAB>start<TAB>end in the order of the text, zero-based and half-open as in BED. With several patterns
or -f, the pattern is a fourth column. With --both-strands, the columns are BED6: the pattern, the distance and the
strand follow. Otherwise --mismatches and --edits add the distance as a last column.

Examples:
  wee locate genome.wee GAATTC > sites.bed
  wee locate genome.wee -f primers.fa --both-strands
  wee locate genome.wee GACGCATAAAGATGAGACGCNGG --both-strands --iupac --mismatches 3 --exact-end 3
  wee locate src.wee 'fn \\w+_batch' --regex --context 0
  wee locate src.wee '->next' --context 30 --limit 10";

pub fn run(args: &Args) -> Result<()> {
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| locate(out, index, args)))
}

fn locate<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let search = args.patterns.search();
    let search = args.sample.map_or(search.limit(args.limit), |len| search.sample(len, args.seed));
    args.patterns.for_each_batch(index, &mut |patterns| {
        let (mut hits, mut is_absent) = (index.locate_batch(patterns, search)?, vec![true; patterns.len()]);
        loop {
            let batch = Vec::from_iter(hits.by_ref().take(ROWS_IN_JOB * JOBS_AT_ONCE));
            if batch.is_empty() {
                let is_asked = args.sample.or(args.limit) != Some(0);
                return Ok((0..patterns.len()).filter(|&k| is_absent[k] && is_asked).collect());
            }
            batch.iter().for_each(|&(pattern, _)| is_absent[pattern] = false);
            let write = |out: &mut dyn Write, hits: &&[(usize, Hit)]| {
                let mut rows = Vec::new();
                for &(pattern, hit) in *hits {
                    write_hit(&mut rows, index, &patterns[pattern], hit, args)?;
                    if rows.len() > JOB_BYTES {
                        out.write_all(&std::mem::take(&mut rows))?;
                    }
                }
                out.write_all(&rows)
            };
            ordered::write_all(out, &Vec::from_iter(batch.chunks(ROWS_IN_JOB)), |_| JOB_BYTES, write)?;
        }
    })
}

fn write_hit<S: Symbol>(
    out: &mut Vec<u8>,
    index: &Index<S>,
    pattern: &Pattern<S>,
    hit: Hit,
    args: &Args,
) -> io::Result<()> {
    let (is_bed6, distance) = (args.patterns.strands.both_strands, Field::Number(hit.distance));
    let context = args.context.map(|margin| index.context(hit.span, margin));
    let text = context.as_ref().map(|(_, symbols)| written(symbols));
    let (name, has_distance) = (index.document_name(hit.span.document), args.patterns.has_distances() && !is_bed6);
    let fields = [
        Some(("document", Field::Text(name.as_bytes()))),
        Some(("start", Field::Number(hit.span.start))),
        Some(("end", Field::Number(hit.span.end))),
        (is_bed6 || args.patterns.are_several()).then_some(("pattern", Field::Text(&pattern.name))),
        is_bed6.then_some(("score", distance)),
        is_bed6.then_some(("strand", Field::Text(hit.strand.as_str().as_bytes()))),
        text.as_ref().map(|text| ("context", Field::Excerpt(text))),
        context.as_ref().filter(|_| args.style.json).map(|(around, _)| ("context_start", Field::Number(around.start))),
        has_distance.then_some(("distance", distance)),
    ];
    args.style.write_row(out, fields.iter().flatten())
}
