//! Samples in several levels, each beside one level at the same rate and one level in the same space.

use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::Series;
use crate::bench::table::{Table, number};
use crate::bench::workload;
use anyhow::Result;
use std::collections::BTreeMap;
use wee_benches::{Figure, Job, SplitMix64, measure};
use wee_csa::{CompressedSuffixArray, PlainSuffixArray, Profile, SuffixArray};

const QUERIES: usize = 2_000;
/// Levels and rates.
const CHOICES: [(usize, usize); 6] = [(2, 16), (2, 64), (2, 256), (2, 4096), (3, 512), (3, 4096)];
const SPARSEST_RATE: usize = 4096;

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let queries = options.queries.unwrap_or(QUERIES);
    let profiles = if options.profiles.is_empty() { &[Profile::Balanced] } else { &options.profiles[..] };
    for input in &inputs.texts {
        let plain = PlainSuffixArray::new(input.read()?)?;
        let rows = workload::random_rows(&mut SplitMix64(1), queries, plain.row_count());
        for &profile in profiles {
            let arrays = build_all(&plain, profile)?;
            let (mut figures, mut jobs) = (Vec::new(), Vec::new());
            for (&(levels, rate), array) in &arrays {
                let subject = format!("{profile}/{}", name(levels, rate));
                figures.push(Figure::size(format!("{subject}.size"), array.space().bytes(), array.row_count()));
                jobs.push(Job::each("sa", &rows, |row| array.position(row)).of(&subject));
                jobs.push(Job::each("inverse_sa", &rows, |position| array.row(position)).of(&subject));
            }
            report.add_by_subject(&input.name, queries, &[figures, measure(&jobs)].concat())?;
        }
    }
    Ok(())
}

fn name(levels: usize, rate: usize) -> String {
    format!("levels-{levels}-rate-{rate}")
}

/// The arrays by levels and rate.
fn build_all(
    plain: &PlainSuffixArray<'_>,
    profile: Profile,
) -> Result<BTreeMap<(usize, usize), CompressedSuffixArray>> {
    let mut arrays = BTreeMap::new();
    let mut bytes = |levels, rate| -> Result<f64> {
        if let std::collections::btree_map::Entry::Vacant(entry) = arrays.entry((levels, rate)) {
            let builder = CompressedSuffixArray::builder().profile(profile).sample_levels(levels).sample_rate(rate);
            entry.insert(builder.build_from(plain)?);
        }
        Ok(arrays[&(levels, rate)].space().bytes() as f64)
    };
    let without_samples = bytes(1, SPARSEST_RATE)?;
    for (levels, chosen_rate) in CHOICES {
        bytes(1, chosen_rate)?;
        // The samples' size is about inverse to the rate, which leads to the least rate that fits in a step or two.
        let (budget, mut rate) = (bytes(levels, chosen_rate)?, CHOICES[0].1);
        let fitting =
            |rate: usize, size: f64| rate as f64 * (size - without_samples) / (budget - without_samples).max(1.0);
        loop {
            rate = (fitting(rate, bytes(1, rate)?).ceil() as usize).clamp(1, chosen_rate);
            if rate == chosen_rate || bytes(1, rate)? <= budget {
                break;
            }
        }
    }
    Ok(arrays)
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "Levels pay where the speed-up of `sa` over one level is above 1. The last columns compare with the \
                   fastest single level that is no larger.";
    let columns = ["size", "sa, ns", "same rate: size ratio", "speed-up", "same space", "speed-up"];
    let mut table = Table::new(caption, &["text", "samples"], &columns);
    for series in all {
        let Some((_, rate)) = CHOICES.into_iter().find(|&(levels, rate)| series.subject == name(levels, rate)) else {
            continue;
        };
        let singles = || all.iter().filter(|other| other.text == series.text && other.subject.starts_with("levels-1-"));
        let same_rate = singles().find(|other| other.subject == name(1, rate));
        let time = |series: &Series| series.value("sa").unwrap_or(f64::MAX);
        let no_larger = singles().filter(|other| other.value("size") <= series.value("size"));
        let same_space = no_larger.min_by(|a, b| time(a).total_cmp(&time(b)));
        let cells = [
            number(series.value("size")),
            number(series.value("sa")),
            number(same_rate.and_then(|other| series.ratio(other, "size"))),
            number(same_rate.and_then(|other| other.ratio(series, "sa"))),
            same_space.map_or("-".into(), |other| other.subject.clone()),
            number(same_space.and_then(|other| other.ratio(series, "sa"))),
        ];
        table.push(&[&series.text, &series.subject], cells);
    }
    table
}
