//! The tree with the settings of the paper's Theorem 2, which `docs/paper.md` explains, beside the default `Small`.

use crate::bench::comparison;
use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::Series;
use crate::bench::table::Table;
use crate::bench::workload::{self, Queries};
use anyhow::Result;
use wee_benches::{Figure, measure};
use wee_cst::{LcpCoding, Profile, SuffixTree, SuffixTreeBuilder, WeeParams};

const THEOREM: &str = "theorem-2";
const DEFAULT: &str = "small";

fn with_theorem_2(builder: SuffixTreeBuilder, len: usize) -> SuffixTreeBuilder {
    let log_n = (len as f64).log2();
    builder
        .sample_levels(2)
        .sample_rate(((log_n * log_n.log2()) as usize).next_power_of_two())
        .lcp_coding(LcpCoding::Wee(WeeParams::from_delta(0.5)))
        .minima_block_len((log_n.cbrt().ceil() as usize).next_power_of_two())
}

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let count = options.tree_queries(Profile::Small);
    for input in &inputs.texts {
        let (text, builder) = (input.read()?, SuffixTree::builder().profile(Profile::Small));
        let trees = [(DEFAULT, builder.build(&text)?), (THEOREM, with_theorem_2(builder, text.len()).build(&text)?)];
        let (queries, mut figures, mut jobs) = (Queries::draw(&trees[0].1, &text, count), Vec::new(), Vec::new());
        for (subject, tree) in &trees {
            figures
                .extend(workload::sizes(tree).map(|size| Figure { name: format!("{subject}.{}", size.name), ..size }));
            jobs.extend(queries.operations(tree).map(|job| job.of(subject)));
        }
        report.add_by_subject(&input.name, count, &[figures, measure(&jobs)].concat())?;
    }
    Ok(())
}

pub fn summary(all: &[Series]) -> Table {
    comparison::between(all, THEOREM, DEFAULT)
}
