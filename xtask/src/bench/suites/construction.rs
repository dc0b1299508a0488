//! Builds beside their floor, which is sorting the suffixes.

use crate::bench::input::{Input, Inputs};
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::{Series, distinct, find};
use crate::bench::table::{Table, number};
use crate::bench::worker::{Order, Task};
use anyhow::Result;
use std::time::Instant;
use wee_benches::{Figure, median, passes_after};
use wee_cst::Profile;

const SORTER: &str = "libsais";

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    for input in &inputs.texts {
        report.add(Series::new(&input.name, SORTER, 0, medians(Task::Sort, input, Profile::default(), 1)?))?;
        for &profile in options.profiles() {
            for threads in distinct([1, options.threads]) {
                let figures = medians(Task::Build, input, profile, threads)?;
                report.add(Series::new(&input.name, format!("{profile}-threads-{threads}"), 0, figures))?;
            }
        }
    }
    Ok(())
}

fn medians(task: Task, input: &Input, profile: Profile, threads: usize) -> Result<Vec<Figure>> {
    let (start, pass) = (Instant::now(), || Order { threads, ..Order::new(task, input, profile) }.run());
    let mut passes = vec![pass()?];
    for _ in 1..passes_after(start.elapsed().as_secs_f64()) {
        passes.push(pass()?);
    }
    let middle = |(index, figure): (usize, &Figure)| Figure {
        value: median(passes.iter().map(|figures| figures[index].value).collect()),
        ..figure.clone()
    };
    Ok(passes[0].iter().enumerate().map(middle).collect())
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "The sorter runs on one thread. A peak is in bytes a symbol.";
    let mut table = Table::new(caption, &["text", "build"], &["ns/symbol", "over libsais", "peak"]);
    for series in all {
        let cells = [
            number(series.value("build")),
            number(find(all, &series.text, SORTER).and_then(|sorter| series.ratio(sorter, "build"))),
            number(series.value("build_peak")),
        ];
        table.push(&[&series.text, &series.subject], cells);
    }
    table
}
