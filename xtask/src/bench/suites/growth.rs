//! The workload on a text and on one ten times as long.

use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::Series;
use crate::bench::table::{Table, number};
use crate::bench::worker::{Order, Task};
use anyhow::Result;

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let mut pairs =
        Vec::from_iter(inputs.texts.iter().filter_map(|input| Some([input.clone(), input.long_version()?])));
    if pairs.is_empty() {
        for input in &inputs.texts {
            pairs.push([inputs.fraction(input, 10)?, input.clone()]);
        }
    }
    for pair in &pairs {
        for &profile in options.profiles() {
            let queries = options.tree_queries(profile);
            for input in pair {
                let figures =
                    Order { threads: options.threads, queries, ..Order::new(Task::Query, input, profile) }.run()?;
                report.add(Series::new(&input.name, profile, queries, figures))?;
            }
        }
    }
    Ok(())
}

/// For series that come in pairs, each figure of the second over that of the first.
pub fn ratios(caption: &str, all: &[Series]) -> Table {
    let (pairs, _) = all.as_chunks();
    let columns = Vec::from_iter(pairs.iter().map(|[_, long]| format!("{}, {}", long.text, long.subject)));
    let mut table = Table::new(caption, &["figure"], &Vec::from_iter(columns.iter().map(String::as_str)));
    for figure in pairs.first().into_iter().flat_map(|[short, _]| &short.figures) {
        let cell = |[short, long]: &[Series; 2]| number(long.ratio(short, &figure.name));
        table.push(&[&figure.name], pairs.iter().map(cell));
    }
    table
}

pub fn summary(all: &[Series]) -> Table {
    ratios("Each figure on the longer text over that on the shorter.", all)
}
