//! Our lower crates against what a Rust user would pick instead. `benches/peers/rivals.rs` is the other side.

use super::{bits, csa};
use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::figures_from;
use crate::process::{self, cargo};
use anyhow::{Context, Result};
use std::process::Command;
use wee_benches::contest::Patterns;
use wee_benches::{Figure, measure};
use wee_csa::{CompressedSuffixArray, PlainSuffixArray, Profile, SuffixArray};

/// genedex's default, at which it is measured too.
const DENSE_SAMPLE_RATE: usize = 4;

/// `cargo build` or `cargo run` of the rivals' driver. Its flags would make cargo rebuild all else in a shared folder.
fn driver(verb: &str) -> Command {
    let mut command = cargo();
    command.args([verb, "--release", "--package=wee-benches", "--features=rivals", "--bin=rivals"]);
    command.arg("--target-dir=target/rivals").env("RUSTFLAGS", "-C target-cpu=native");
    command
}

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    process::run(&mut driver("build")).context("cannot build the rival crates, which cargo must download once")?;
    let queries = options.queries.unwrap_or(bits::QUERIES);
    for input in &inputs.texts {
        let text = input.read()?;
        let figures = [
            bits::rank_and_select(text.len(), queries)?,
            bits::symbol_rank(&text, options.profiles(), queries),
            search(&text, options.profiles(), queries)?,
            figures_from(driver("run").args(["--quiet", "--"]).arg(&input.path).arg(queries.to_string()))?,
        ];
        report.add_by_subject(&input.name, queries, &figures.concat())?;
    }
    Ok(())
}

fn search(text: &[u8], profiles: &[Profile], queries: usize) -> Result<Vec<Figure>> {
    let plain = PlainSuffixArray::new(text)?;
    let patterns = Patterns::draw(text, queries, |pattern| plain.count(pattern));
    let builder = |profile| CompressedSuffixArray::builder().profile(profile);
    let dense = profiles.contains(&Profile::Fast).then(|| builder(Profile::Fast).sample_rate(DENSE_SAMPLE_RATE));
    let named = profiles.iter().map(|&profile| (profile, builder(profile)));
    let mut figures = Vec::new();
    for (profile, builder) in named.chain(dense.map(|builder| (Profile::Fast, builder))) {
        let array = builder.build_from(&plain)?;
        let name = format!("wee-{profile}-rate-{}", array.sample_rate());
        figures.push(Figure::size(Patterns::subject(&name) + ".size", array.space().bytes(), text.len()));
        figures.extend(measure(&csa::search_jobs(&name, &array, &patterns)));
    }
    Ok(figures)
}
