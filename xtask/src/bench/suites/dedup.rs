//! From a file to the ranges of its repeats, against Google's deduplicator.

use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::peers::deduplicator::{Deduplicator, Sort};
use crate::bench::pipeline::{Wee, in_rounds};
use crate::bench::report::Report;
use crate::bench::series::{Series, find};
use crate::bench::table::{Table, number};
use anyhow::Result;
use rayon::iter::Either::{Left, Right};

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let peer = options.deduplicator.as_deref().map(|path| Deduplicator::find(path, options.threads)).transpose()?;
    let wee = Wee::new(options)?;
    let peers = peer.iter().flat_map(|peer| Sort::ALL.map(|sort| Right((peer, sort))));
    let subjects = Vec::from_iter(options.profiles().iter().map(Left).chain(peers));
    for input in &inputs.texts {
        let figures = in_rounds(options, &subjects, |subject| match *subject {
            Left(&profile) => wee.find_repeats(&[input.path.as_os_str(), "--format=raw".as_ref()], profile),
            Right((peer, sort)) => peer.find_repeats(input, sort),
        })?;
        for (subject, figures) in subjects.iter().zip(figures) {
            let name = subject.either(ToString::to_string, |(_, sort)| sort.name().to_owned());
            report.add(Series::new(&input.name, name, 0, figures))?;
        }
    }
    Ok(())
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "From the file to its ranges, in seconds and MB. The speed-up is over the peer's faster way to sort.";
    let mut table = Table::new(caption, &["text", "subject"], &["build", "repeats", "total", "peak", "speed-up"]);
    for series in all {
        let speed_ups = Sort::ALL.map(|sort| find(all, &series.text, sort.name())?.ratio(series, "total"));
        let cells = ["build", "repeats", "total", "total_peak"].map(|name| series.value(name));
        let speed_up = speed_ups.into_iter().flatten().reduce(f64::min);
        table.push(&[&series.text, &series.subject], cells.into_iter().chain([speed_up]).map(number));
    }
    table
}
