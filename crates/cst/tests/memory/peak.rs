//! Each case runs in a process of its own, whose peak resident memory must be within the estimate and not far below.

use crate::{bases, noise};
use std::process::Command;
use wee_cst::{
    Collection, DocumentStream, LcpCoding, Profile, Resources, SuffixTree, SuffixTreeBuilder, Symbol, Text, WeeParams,
};

const CASE_VARIABLE: &str = "WEE_PEAK_CASE";
/// Set it to a greater length for a sharper check.
const LEN_VARIABLE: &str = "WEE_PEAK_LEN";
const LEN: usize = 2_000_000;

fn peak_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    1024 * line.trim_end_matches("kB").trim().parse::<usize>().unwrap()
}

enum Limit {
    InMemory,
    Least,
}

fn check<S: Symbol>(builder: SuffixTreeBuilder, text: impl Into<Text<'static, S>>, limit: Limit) {
    let text = text.into();
    let estimate = builder.estimate_memory(&text);
    let limit = match limit {
        Limit::InMemory => estimate.in_memory(),
        Limit::Least => estimate.least(),
    };
    builder.resources(Resources::new().memory_limit(limit)).build(&text).unwrap();
    let peak = peak_bytes();
    println!("peak {peak} under {limit}");
    assert!(peak <= limit && limit <= 3 * peak);
}

fn run_case(name: &str, len: usize) {
    let (builder, bytes) = (SuffixTree::builder(), || Vec::from_iter(noise(len, 255).map(|k| k as u8)));
    let lines = || Collection::from_iter(bases(len).chunks(50).map(|line| ("", line)));
    let tokens = || Vec::from_iter(noise(len / 2, 70_000).map(|k| k * 1000));
    match name {
        "bases" => check(builder, bases(len), Limit::Least),
        "bases in memory" => check(builder, bases(len), Limit::InMemory),
        "lines in memory" => check(builder.profile(Profile::Fast), lines(), Limit::InMemory),
        "bytes" => check(builder.profile(Profile::Small).lcp_coding(LcpCoding::RunLength), bytes(), Limit::Least),
        "copies" => check(builder.profile(Profile::Fast).sample_rate(2), bases(len / 4).repeat(4), Limit::Least),
        "gaps" => {
            let mut genome = bases(len);
            genome[..len / 9].fill(b'N');
            check(builder.profile(Profile::Fast), genome, Limit::Least);
        }
        "run" => check(builder.tree_depths(true).node_ids(true), vec![b'a'; len], Limit::Least),
        "period" => check(builder, b"ab".repeat(len / 2), Limit::Least),
        "levels" => {
            let builder =
                builder.sample_rate(4).sample_levels(2).lcp_coding(LcpCoding::Wee(WeeParams::from_delta(0.5)));
            check(builder, bases(len / 2), Limit::Least);
        }
        "haplotypes" => {
            let (genome, limit) = (bases(len / 20), (16 << 20) + 2 * len);
            let resources = Resources::new().memory_limit(limit);
            let stream = DocumentStream::from_documents((0..320).map(|_| ("", &genome)), resources.clone()).unwrap();
            let tree = builder.profile(Profile::Repetitive).resources(resources).build_from_stream(stream).unwrap();
            println!("peak {} under {limit}", peak_bytes());
            assert!(peak_bytes() <= limit);
            assert!(tree.repeated_ranges_after_first(100).count() >= 319);
            assert!(peak_bytes() < tree.leaf_count(), "the scan has decoded the text");
        }
        "tokens" => check(builder, tokens(), Limit::Least),
        "tokens in memory" => check(builder.lcp_coding(LcpCoding::Plain), tokens(), Limit::InMemory),
        _ => panic!("no case is called {name}"),
    }
}

#[test]
fn builds_stay_within_their_estimates() {
    if let Ok(name) = std::env::var(CASE_VARIABLE) {
        return run_case(&name, std::env::var(LEN_VARIABLE).map_or(LEN, |len| len.parse().unwrap()));
    }
    let limited = ["bases", "bytes", "copies", "gaps", "run", "period", "levels", "tokens", "haplotypes"];
    for name in limited.into_iter().chain(["bases in memory", "lines in memory", "tokens in memory"]) {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", "peak::builds_stay_within_their_estimates", "--nocapture"]);
        let output = command.env(CASE_VARIABLE, name).env("RAYON_NUM_THREADS", "2").output().unwrap();
        let (report, errors) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let figures = report.find("peak ").and_then(|start| report[start..].lines().next());
        assert!(output.status.success() && figures.is_some(), "{name}: {report}{errors}");
        println!("{name}: {}", figures.unwrap_or_default());
    }
}
