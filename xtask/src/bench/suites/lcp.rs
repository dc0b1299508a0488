//! Wee LCP against the other representations: less space, the same time, and a bound on every query.

use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::{Series, find};
use crate::bench::table::{Table, number};
use crate::bench::workload;
use anyhow::Result;
use std::time::{Duration, Instant};
use wee_benches::{Figure, Job, SplitMix64, Tally, measure, texts};
use wee_lcp::{
    CompressedSuffixArray, DirectLcp, LcpArray, PlainLcp, PlainSuffixArray, RunLengthLcp, SadakaneLcp, Space,
    SparseLcp, SuffixArray, TextCoding, WeeLcp, WeeParams,
};

const QUERIES: usize = 50_000;
/// The longest text on which every row is timed.
const TWINS_LEN: usize = 2_000_000;
/// A pass over all rows takes about as long as a build, so only these get one.
const ITERATED: [&str; 3] = ["sadakane", "wee", "wee_csa"];

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let queries = options.queries.unwrap_or(QUERIES);
    for input in &inputs.texts {
        report.add_by_subject(&input.name, queries, &representations(&input.read()?, queries)?)?;
    }
    let longest = inputs.texts.iter().map(|input| input.len).max().unwrap_or(TWINS_LEN);
    let array = PlainSuffixArray::new(texts::twins(longest.min(TWINS_LEN)))?;
    let wee = WeeLcp::new(&array)?;
    let sparse = SparseLcp::new(&array, wee.miniblock_len())?;
    report.add(Series::new("twins", "sparse", array.row_count(), vec![worst_access(&sparse)]))?;
    report.add(Series::new("twins", "wee", array.row_count(), vec![worst_access(&wee)]))
}

/// The sizes and the jobs of the arrays that are measured together.
struct Lineup<'a> {
    rows: &'a [usize],
    sizes: Vec<Figure>,
    jobs: Vec<Job<'a>>,
}

impl<'a> Lineup<'a> {
    fn add(&mut self, name: &str, lcp: &'a impl LcpArray, space: &Space) {
        let bytes = space.part("lcp").expect("an LCP array has this part").bytes();
        self.sizes.push(Figure::size(format!("{name}.size"), bytes, lcp.row_count()));
        self.jobs.push(Job::each("access", self.rows, |row| lcp.get(row)).of(name));
        if ITERATED.contains(&name) {
            self.jobs.push(Job::new("iterate", || lcp.iter().collect()).of(name));
        }
    }
}

fn representations(text: &[u8], queries: usize) -> Result<Vec<Figure>> {
    let array = PlainSuffixArray::new(text)?;
    let [packed, compressed] = [TextCoding::Packed, TextCoding::Compressed].map(|c| array.clone().with_text_coding(c));
    let csa = CompressedSuffixArray::builder().build_from(&array)?;
    let (plain, direct) = (PlainLcp::new(&array)?, DirectLcp::new(&array)?);
    let (sadakane, run_length, wee) = (SadakaneLcp::new(&array)?, RunLengthLcp::new(&array)?, WeeLcp::new(&array)?);
    let sparse = SparseLcp::new(&array, wee.miniblock_len())?;
    let wee_delta = WeeLcp::with_params(&array, WeeParams::from_delta(1.0))?;
    let (wee_packed, wee_compressed) = (WeeLcp::new(&packed)?, WeeLcp::new(&compressed)?);
    let (sadakane_csa, wee_csa) = (SadakaneLcp::new(&csa)?, WeeLcp::new(&csa)?);

    let rows = workload::random_rows(&mut SplitMix64(1), queries, array.row_count());
    let mut lineup = Lineup { rows: &rows, sizes: Vec::new(), jobs: Vec::new() };
    lineup.add("plain", &plain, &plain.space());
    lineup.add("direct", &direct, &direct.space());
    lineup.add("sadakane", &sadakane, &sadakane.space());
    lineup.add("run_length", &run_length, &run_length.space());
    lineup.add("sparse", &sparse, &sparse.space());
    lineup.add("wee", &wee, &wee.space());
    lineup.add("wee_delta_1", &wee_delta, &wee_delta.space());
    lineup.add("wee_packed_text", &wee_packed, &wee_packed.space());
    lineup.add("wee_compressed_text", &wee_compressed, &wee_compressed.space());
    lineup.add("sadakane_csa", &sadakane_csa, &sadakane_csa.space());
    lineup.add("wee_csa", &wee_csa, &wee_csa.space());

    let text_sizes =
        [("wee", &array), ("wee_packed_text", &packed), ("wee_compressed_text", &compressed)].map(|(name, array)| {
            let bytes = array.space().part("text").expect("a plain suffix array has this part").bytes();
            Figure::size(format!("{name}.size_text"), bytes, array.row_count())
        });
    Ok([lineup.sizes, measure(&lineup.jobs), text_sizes.into()].concat())
}

/// The time of the slowest row. Each row counts with its least time in three passes, which no interrupt spoils.
fn worst_access(lcp: &impl LcpArray) -> Figure {
    let mut times = vec![Duration::MAX; lcp.row_count()];
    let mut answers = Tally::default();
    for _ in 0..3 {
        let timed = |(row, least): (usize, &mut Duration)| {
            let start = Instant::now();
            let value = std::hint::black_box(lcp.get(row));
            *least = start.elapsed().min(*least);
            value
        };
        answers = times.iter_mut().enumerate().map(timed).collect();
    }
    let worst = times.into_iter().max().unwrap_or_default();
    Figure { checksum: Some(answers.checksum), ..Figure::new("worst_access", worst.as_nanos() as f64, "ns") }
}

pub fn summary(all: &[Series]) -> Table {
    let caption =
        "Wee LCP's size, its size and access time over those of Sadakane's array, and what its iterator gains.";
    let columns =
        ["bits/symbol", "size ratio", "access ratio", "access ratio, csa", "access over iterate", "the same, csa"];
    let mut table = Table::new(caption, &["text"], &columns);
    for wee in all.iter().filter(|series| series.subject == "wee") {
        let others = ["sadakane", "wee_csa", "sadakane_csa"].map(|subject| find(all, &wee.text, subject));
        let [Some(sadakane), Some(wee_csa), Some(sadakane_csa)] = others else { continue };
        let gain = |series: &Series| Some(series.value("access")? / series.value("iterate")?);
        let cells = [
            number(wee.value("size")),
            number(wee.ratio(sadakane, "size")),
            number(wee.ratio(sadakane, "access")),
            number(wee_csa.ratio(sadakane_csa, "access")),
            number(gain(wee)),
            number(gain(wee_csa)),
        ];
        table.push(&[&wee.text], cells);
    }
    table
}
