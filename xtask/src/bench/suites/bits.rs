//! The structures of `wee-bits`.

use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use anyhow::Result;
use wee_benches::contest::{Bits, Ranks};
use wee_benches::{Figure, Job, SplitMix64, measure};
use wee_bits::{EliasFano, PackedInts, Parentheses, Profile, RankSelect, Sequence};

pub const QUERIES: usize = 200_000;
const MEAN_GAP: usize = 32;

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let (queries, len) = (options.queries.unwrap_or(QUERIES), inputs.texts[0].len);
    for figures in [rank_and_select(len, queries)?, integers(len, queries)?, parentheses(len, queries)?] {
        report.add_by_subject("random", queries, &figures)?;
    }
    for input in &inputs.texts {
        report.add_by_subject(&input.name, queries, &symbol_rank(&input.read()?, options.profiles(), queries))?;
    }
    Ok(())
}

pub fn rank_and_select(text_len: usize, queries: usize) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for bits in Bits::both(text_len, queries) {
        let ours = RankSelect::from_words(bits.words.clone(), bits.bit_count())?;
        figures.push(Figure::size(bits.subject("wee.size"), ours.space().bytes(), ours.len()));
        figures.extend(measure(&bits.jobs("wee", |at| ours.rank1(at), |k| ours.select1(k), |k| ours.select0(k))));
    }
    Ok(figures)
}

pub fn symbol_rank(text: &[u8], profiles: &[Profile], queries: usize) -> Vec<Figure> {
    let ranks = Ranks::draw(text, queries);
    let build = |&profile| (format!("wee-{profile}"), Sequence::with_profile(text, profile));
    let sequences: Vec<_> = profiles.iter().map(build).collect();
    let (mut figures, mut jobs) = (Vec::new(), Vec::new());
    for (name, sequence) in &sequences {
        figures.push(Figure::size(Ranks::subject(name) + ".size", sequence.space().bytes(), text.len()));
        jobs.extend(ranks.jobs(name, |symbol, position| sequence.rank(symbol, position)));
    }
    [figures, measure(&jobs)].concat()
}

fn integers(len: usize, queries: usize) -> Result<Vec<Figure>> {
    let mut random = SplitMix64(1);
    let mut values = random.many_below(len, len * MEAN_GAP);
    values.sort_unstable();
    let (sorted, packed) = (EliasFano::new(&values)?, PackedInts::new(&values));
    let (indexes, bounds) = (random.many_below(queries, len), random.many_below(queries, len * MEAN_GAP));
    let sizes = vec![
        Figure::size("sorted_integers/EliasFano.size", sorted.space().bytes(), len),
        Figure::size("sorted_integers/PackedInts.size", packed.space().bytes(), len),
    ];
    let times = measure(&[
        Job::each("sorted_integers/EliasFano.get", &indexes, |index| sorted.get(index)),
        Job::each("sorted_integers/EliasFano.rank", &bounds, |bound| sorted.rank(bound)),
        Job::each("sorted_integers/PackedInts.get", &indexes, |index| packed.get(index)),
    ]);
    Ok([sizes, times].concat())
}

fn parentheses(pairs: usize, queries: usize) -> Result<Vec<Figure>> {
    let tree = Parentheses::new(wee_benches::texts::parentheses(pairs).collect())?;
    let ranks = SplitMix64(1).many_below(queries, pairs);
    let opening = Vec::from_iter(ranks.iter().filter_map(|&rank| tree.bits().select1(rank)));
    let times = measure(&[
        Job::each("tree/Parentheses.find_close", &opening, |at| tree.find_close(at).unwrap_or(0)),
        Job::each("tree/Parentheses.enclose", &opening, |at| tree.enclose(at).unwrap_or(0)),
    ]);
    Ok([vec![Figure::size("tree/Parentheses.size", tree.space().bytes(), tree.len())], times].concat())
}
