//! The ten operations with each instruction set that this processor has.

use crate::bench::comparison::{mean_time, speed_up};
use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::Series;
use crate::bench::table::{Table, number};
use crate::bench::workload::Queries;
use anyhow::Result;
use wee_benches::measure;
use wee_bits::internal::on_each_cpu_path;
use wee_cst::SuffixTree;

/// In the order of `on_each_cpu_path`, which stops at the best one that the processor has.
const PATHS: &[&str] =
    if cfg!(target_arch = "x86_64") { &["portable", "avx2", "avx512"] } else { &["portable", "neon"] };

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    for input in &inputs.texts {
        let text = input.read()?;
        for &profile in options.profiles() {
            let (tree, count) = (SuffixTree::builder().profile(profile).build(&text)?, options.tree_queries(profile));
            let (queries, mut runs) = (Queries::draw(&tree, &text, count), Vec::new());
            on_each_cpu_path(|| runs.push(measure(&queries.operations(&tree))));
            for (path, figures) in PATHS.iter().zip(runs) {
                report.add(Series::new(&input.name, format!("{profile}-{path}"), count, figures))?;
            }
        }
    }
    Ok(())
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "The geometric mean of the ten operations in ns, and each path's speed-up over the portable one.";
    let mut table = Table::new(caption, &["text", "path"], &["mean time", "over portable"]);
    for paths in all.chunk_by(|_, next| !next.subject.ends_with(PATHS[0])) {
        for series in paths {
            table.push(&[&series.text, &series.subject], [mean_time(series), speed_up(series, &paths[0])].map(number));
        }
    }
    table
}
