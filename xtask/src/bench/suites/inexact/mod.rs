//! Inexact search: `wee locate` beside a peer for each kind of pattern, each as a whole process on one thread.

mod jobs;
mod programs;

use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::peers::cache::Cache;
use crate::bench::pipeline::in_rounds;
use crate::bench::report::Report;
use crate::bench::series::Series;
use crate::bench::table::{Table, number};
use crate::process;
use anyhow::{Result, ensure};
use jobs::{Job, Kind, Program};
use programs::Hit;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Stdio;
use wee_benches::Figure;

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let (wee, scratch) = (process::wee(options.wee.as_deref())?, tempfile::tempdir()?);
    let cache = Cache::open(options.peer_cache.as_deref().unwrap_or(scratch.path()))?;
    let texts = if options.texts.is_empty() { &[] } else { &inputs.texts[..] };
    let jobs = jobs::all(options, texts, &wee, &cache, scratch.path())?;
    ensure!(!jobs.is_empty(), "the suite `inexact` needs --reads, --genomes or --text");
    for job in &jobs {
        let mut programs = vec![Program::Wee(&wee)];
        for &peer in job.peers {
            match peer.is_installed() {
                true => programs.push(peer),
                false => eprintln!("{} is left out: it is not on the PATH", peer.name()),
            }
        }
        let medians = in_rounds(options, &programs, |&program| measure(program, job, &cache, scratch.path()))?;
        for (program, figures) in programs.iter().zip(medians) {
            report.add(Series::new(&job.name, program.name(), job.queries.len(), figures))?;
        }
    }
    Ok(())
}

fn measure(program: Program<'_>, job: &Job, cache: &Cache, scratch: &Path) -> Result<Vec<Figure>> {
    let (index, output) = (program.index(job, cache)?, scratch.join("output"));
    let (mut seconds, mut hits) = (0.0, Vec::new());
    for query in &job.queries {
        let mut command = program.command(job, &index.argument, query);
        seconds += process::run(command.stdout(File::create(&output)?).stderr(Stdio::null()))?.wall.as_secs_f64();
        hits.extend(String::from_utf8_lossy(&fs::read(&output)?).lines().filter_map(|line| program.hit(job, line)));
    }
    Ok(vec![
        Figure::size("size", index.bytes, job.text.len),
        Figure::new("time", seconds, "s"),
        Figure { checksum: Some(checksum(job, &hits)), ..Figure::new("hits", hits.len() as f64, "hits") },
    ])
}

/// With edits, each program has its own rule for which of the overlapping stretches it prints. They must agree on the
/// least distance of each pattern in each document and on each strand. Otherwise they must agree on every hit.
fn checksum(job: &Job, hits: &[Hit]) -> u64 {
    let mut closest = BTreeMap::new();
    for hit in hits.iter().filter(|hit| !job.ambiguous.contains(&hit.document)) {
        let (start, distance) = if matches!(job.kind, Kind::Edits(_)) { (0, hit.distance) } else { (hit.start, 0) };
        let least = closest.entry((&hit.pattern, &hit.document, hit.is_reverse, start)).or_insert(distance);
        *least = distance.min(*least);
    }
    let mut hasher = DefaultHasher::new();
    closest.hash(&mut hasher);
    hasher.finish()
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "All hits, on both strands of DNA and on one thread. Times are in seconds and sizes in bits a \
                   symbol; the size of a peer that scans is that of the text.";
    let mut table = Table::new(caption, &["work", "peer"], &["hits", "time", "peer's", "speed-up", "size", "peer's"]);
    for series in all.chunk_by(|a, b| a.text == b.text) {
        let (ours, peers) = (&series[0], &series[1..]);
        for peer in peers.iter().map(Some).chain(peers.is_empty().then_some(None)) {
            let [time, size] = ["time", "size"].map(|name| [ours.value(name), peer.and_then(|it| it.value(name))]);
            let cells = [ours.value("hits"), time[0], time[1], peer.and_then(|it| it.ratio(ours, "time"))];
            table.push(&[&ours.text, peer.map_or("-", |it| &it.subject)], cells.into_iter().chain(size).map(number));
        }
    }
    table
}
