//! The workload on a text and on one ten times as long.

use crate::bench::Args;
use crate::bench::input::Inputs;
use crate::bench::report::Report;
use crate::bench::series::Series;
use crate::bench::table::{Table, judged};
use crate::bench::worker::{self, Task};
use anyhow::Result;

pub fn run(args: &Args, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let mut pairs =
        Vec::from_iter(inputs.texts.iter().filter_map(|input| Some([input.clone(), input.long_version()?])));
    if pairs.is_empty() {
        for input in &inputs.texts {
            pairs.push([inputs.fraction(input, 10)?, input.clone()]);
        }
    }
    for pair in &pairs {
        for &profile in args.profiles() {
            let queries = args.tree_queries(profile);
            for input in pair {
                let figures = worker::spawn(Task::Query, input, profile, args.threads, queries, 0)?;
                report.add(Series::new(&input.name, profile, queries, figures))?;
            }
        }
    }
    Ok(())
}

/// For series that come in pairs, each figure of the second over that of the first, marked if above `most`.
pub fn ratios(caption: String, all: &[Series], most: f64) -> Table {
    let (pairs, _) = all.as_chunks();
    let columns = Vec::from_iter(pairs.iter().map(|[_, long]| format!("{}, {}", long.text, long.subject)));
    let mut table = Table::new(caption, &["figure"], &Vec::from_iter(columns.iter().map(String::as_str)));
    for figure in pairs.first().into_iter().flat_map(|[short, _]| &short.figures) {
        let cell = |[short, long]: &[Series; 2]| judged(long.ratio(short, &figure.name), |ratio| ratio <= most);
        table.push(&[&figure.name], pairs.iter().map(cell));
    }
    table
}

pub fn summary(all: &[Series]) -> Table {
    ratios("Each figure on the longer text over that on the shorter.".into(), all, f64::INFINITY)
}
