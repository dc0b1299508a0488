//! The suffix arrays of `wee-csa`.

use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use anyhow::Result;
use wee_benches::contest::Patterns;
use wee_benches::{Figure, Job, SplitMix64, measure, wall_time};
use wee_csa::{CompressedSuffixArray, PlainSuffixArray, SuffixArray};

const QUERIES: usize = 10_000;
const EXTRACTED_LEN: usize = 100;

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let queries = options.queries.unwrap_or(QUERIES);
    for input in &inputs.texts {
        let text = input.read()?;
        let (array, seconds) = wall_time(|| PlainSuffixArray::new(&text));
        let array = array?;
        let figures = figures_of("plain", &array, array.space().bytes(), seconds, &text, queries);
        report.add_by_subject(&input.name, queries, &figures)?;
        for &profile in options.profiles() {
            let (array, seconds) = wall_time(|| CompressedSuffixArray::builder().profile(profile).build(&text));
            let array = array?;
            let figures = figures_of(&profile.to_string(), &array, array.space().bytes(), seconds, &text, queries);
            report.add_by_subject(&input.name, queries, &figures)?;
        }
    }
    Ok(())
}

pub fn search_jobs<'a>(
    name: &str,
    array: &'a impl SuffixArray<Symbol = u8>,
    patterns: &'a Patterns<'a>,
) -> [Job<'a>; 4] {
    patterns.jobs(
        name,
        |pattern| array.count(pattern),
        |patterns| array.count_batch(patterns).into_iter().collect(),
        |pattern| array.locate(pattern).into_iter().sum(),
        |patterns| array.locate_batch(patterns).into_iter().map(|positions| positions.into_iter().sum()).collect(),
    )
}

fn figures_of(
    name: &str,
    array: &impl SuffixArray<Symbol = u8>,
    bytes: usize,
    build_seconds: f64,
    text: &[u8],
    queries: usize,
) -> Vec<Figure> {
    let mut random = SplitMix64(1);
    let rows = random.many_below(queries, array.row_count());
    let starts = random.many_below(queries.div_ceil(EXTRACTED_LEN), text.len() - EXTRACTED_LEN);
    let patterns = Patterns::draw(text, queries, |pattern| array.count(pattern));
    let subject = format!("lookup/{name}");
    let lookups = [
        Job::each("position", &rows, |row| array.position(row)),
        Job::new("position_batch", || array.position_batch(&rows).into_iter().collect()),
        Job::new("extract", || {
            starts.iter().flat_map(|&start| array.extract(start..start + EXTRACTED_LEN)).map(usize::from).collect()
        }),
    ];
    let jobs =
        Vec::from_iter(lookups.map(|job| job.of(&subject)).into_iter().chain(search_jobs(name, array, &patterns)));
    let built = vec![
        Figure::pace(format!("{subject}.build"), build_seconds, array.row_count()),
        Figure::size(format!("{subject}.size"), bytes, array.row_count()),
    ];
    [built, measure(&jobs)].concat()
}
