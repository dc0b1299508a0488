//! The algorithms on the tree. Those over the whole text run on all threads, as the build they are compared with does.

use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::Series;
use crate::bench::table::{Table, number};
use crate::bench::workload::{PATTERN_LEN, key, noisy_pieces};
use anyhow::Result;
use std::ops::Range;
use wee_benches::{Figure, Job, SplitMix64, Tally, measure, texts, wall_time};
use wee_cst::{Collection, MaximalMatch, Profile, Substring, SuffixTree};

const QUERY_LEN: usize = 20_000;
const MIN_LEN: usize = 50;
const DOCUMENTS: usize = 16;
const LONGEST_RUN: usize = 5_000_000;
const RUN_NAME: &str = "a^n";
/// `documents_containing` takes time for each occurrence, and a few patterns have millions.
const MOST_OCCURRENCES: usize = 100;
const WHOLE_TEXT: [&str; 5] = [
    "maximal_repeats",
    "longest_repeats",
    "repeated_ranges",
    "repeated_ranges_after_first",
    "longest_common_substrings",
];

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let queries = options.queries.unwrap_or(QUERY_LEN);
    let mut measure_on = |name: &str, text: &[u8]| {
        let series =
            |&profile: &Profile| report.add(Series::new(name, profile, queries, figures_of(text, profile, queries)?));
        options.profiles().iter().try_for_each(series)
    };
    for input in &inputs.texts {
        measure_on(&input.name, &input.read()?)?;
    }
    let len = inputs.texts[0].len.clamp(10_000, LONGEST_RUN);
    [len / 10, len].into_iter().try_for_each(|len| measure_on(&format!("{RUN_NAME}-{len}"), &texts::run(len)))
}

fn figures_of(text: &[u8], profile: Profile, query_len: usize) -> Result<Vec<Figure>> {
    let builder = SuffixTree::builder().profile(profile);
    let (tree, seconds) = wall_time(|| builder.build(text));
    let documents: Collection = text.chunks(text.len().div_ceil(DOCUMENTS)).map(|document| ("", document)).collect();
    let (tree, collection) = (tree?, builder.build(documents)?);

    let substring = |substring: Substring| key(substring.node) + substring.len;
    let range = |range: Range<usize>| 3 * range.start + range.end;
    let whole_text: [&dyn Fn() -> Tally; 5] = [
        &|| tree.maximal_repeats(MIN_LEN).map(substring).collect(),
        &|| tree.longest_repeats().map(substring).collect(),
        &|| tree.repeated_ranges(MIN_LEN).map(range).collect(),
        &|| tree.repeated_ranges_after_first(MIN_LEN).map(range).collect(),
        &|| collection.longest_common_substrings(DOCUMENTS / 2).map(substring).collect(),
    ];
    let mut figures = vec![Figure::pace("build", seconds, text.len())];
    for (name, algorithm) in WHOLE_TEXT.into_iter().zip(whole_text) {
        let (answers, seconds) = wall_time(algorithm);
        figures.push(Figure { checksum: Some(answers.checksum), ..Figure::pace(name, seconds, text.len()) });
    }
    Ok([figures, queries(&tree, &collection, text, query_len)].concat())
}

fn queries(tree: &SuffixTree, collection: &SuffixTree, text: &[u8], query_len: usize) -> Vec<Figure> {
    let mut random = SplitMix64(1);
    let query = noisy_pieces(&mut random, text, query_len);
    let contexts = Vec::from_iter(query.chunks(PATTERN_LEN));
    let patterns = random.pieces(text, contexts.len(), PATTERN_LEN);
    let rare = Vec::from_iter(patterns.iter().copied().filter(|pattern| tree.count(pattern) <= MOST_OCCURRENCES));

    // A search takes time for each symbol of its query, and for each match.
    let with_query = |matches: Tally| Tally { count: matches.count + query.len(), ..matches };
    let found = |found: MaximalMatch| found.query_offset + 3 * found.position + 5 * found.len;
    let mut jobs = vec![
        Job::new("maximal_matches", || with_query(tree.maximal_matches(&query, MIN_LEN).map(found).collect())),
        Job::new("matches_unique_in_text", || {
            with_query(tree.matches_unique_in_text(&query, MIN_LEN).map(found).collect())
        }),
        Job::new("matches_unique_in_both", || {
            with_query(tree.matches_unique_in_both(&query, MIN_LEN).map(found).collect())
        }),
        Job::new("super_maximal_matches", || {
            let matches = tree.super_maximal_matches(&query, MIN_LEN);
            with_query(matches.map(|found| found.query_offset + key(found.node) + found.len).collect())
        }),
        Job::each("next_symbols", &patterns, |context| {
            tree.next_symbols(context).map(|(symbol, count)| usize::from(symbol) * count).sum()
        }),
        Job::each("longest_occurring_suffix", &contexts, |context| tree.longest_occurring_suffix(context).len()),
    ];
    if !rare.is_empty() {
        jobs.push(Job::each("documents_containing", &rare, |pattern| {
            collection.documents_containing(pattern).map(|(document, count)| (document + 1) * count).sum()
        }));
    }
    measure(&jobs)
}

pub fn summary(all: &[Series]) -> Table {
    let caption = format!(
        "Each whole-text algorithm's time over the build's. {RUN_NAME} shows at two lengths that the time stays linear."
    );
    let mut table = Table::new(caption, &["text", "profile"], &WHOLE_TEXT);
    for series in all {
        let ratio = |name| Some(series.value(name)? / series.value("build")?);
        table.push(&[&series.text, &series.subject], WHOLE_TEXT.map(|name| number(ratio(name))));
    }
    table
}
