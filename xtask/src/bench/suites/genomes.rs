//! Samples of a folder of real genomes: a build from a pipe with no profile named, its size, and seeding reads.

use super::reads::{self, Contest};
use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::peers::cache::Cache;
use crate::bench::peers::ropebwt3;
use crate::bench::pipeline::{in_rounds, usage_figures};
use crate::bench::report::Report;
use crate::bench::series::{Series, find};
use crate::bench::table::{Table, number};
use crate::process;
use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use wee_benches::{Figure, SplitMix64};
use wee_cst::SuffixTree;

const WEE: &str = "wee";
const READS: usize = 100_000;
const READ_LEN: usize = 150;
const READS_OF_A_GENOME: usize = 100;
/// One base of a read in this many is wrong.
const ERROR_SPACING: usize = 200;

pub fn run(options: &Options, _: &Inputs, report: &mut Report) -> Result<()> {
    let folder = options.genome_folder.as_deref().context("the suite `genomes` needs --genome-folder")?;
    let (wee, files) = (process::wee(options.wee.as_deref())?, files_in(folder)?);
    for &every in &options.every {
        let scratch = tempfile::tempdir()?;
        let (sample, index) = (scratch.path().join(format!("one-in-{every}")), scratch.path().join("index.wee"));
        fs::create_dir(&sample)?;
        write_genomes(files.iter().step_by(every), &sample.join("haplotypes.fa"))?;
        write_reads(&files, options.queries.unwrap_or(READS), &sample.join("reads.fa"))?;
        let built = build_from_pipe(&wee, &sample.join("haplotypes.fa"), &index, options.threads)?;

        let cache = Cache::open(options.peer_cache.as_deref().unwrap_or(scratch.path()))?;
        let contest = Contest::new(&sample, None, cache, scratch.path())?;
        let peers = Vec::from_iter([None].into_iter().chain(options.ropebwt3.as_deref().map(Some)));
        let medians = in_rounds(options, &peers, |peer| match peer {
            None => contest.seeds(&wee, &index, options.threads),
            Some(program) => contest.ropebwt3(program, options.threads),
        })?;
        for ((subject, more), figures) in [(WEE, built), (ropebwt3::NAME, Vec::new())].into_iter().zip(medians) {
            report.add(Series::new(&contest.genome.name, subject, contest.reads.count, [more, figures].concat()))?;
        }
    }
    Ok(())
}

/// All files below `folder`, in the order of their paths' bytes.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))? {
        let path = entry?.path();
        if path.is_dir() { files.extend(files_in(&path)?) } else { files.push(path) }
    }
    files.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(files)
}

/// The lines of a file if it is FASTA, with N for each `_` among the bases.
fn lines_of(file: &Path) -> Result<Vec<Vec<u8>>> {
    let fasta = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
    let lines = fasta
        .split(|&byte| byte == b'\n')
        .map(<[u8]>::trim_ascii)
        .filter(|line| fasta.starts_with(b">") && !line.is_empty());
    let mended =
        |line: &[u8]| line.iter().map(|&byte| if byte == b'_' && line[0] != b'>' { b'N' } else { byte }).collect();
    Ok(lines.map(mended).collect())
}

fn write_genomes<'a>(files: impl Iterator<Item = &'a PathBuf>, path: &Path) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    for file in files {
        lines_of(file)?.iter().try_for_each(|line| out.write_all(line).and_then(|()| writeln!(out)))?;
    }
    Ok(out.flush()?)
}

/// Simulates reads of both strands from genomes of the whole folder. None has a base that the genome leaves open.
fn write_reads(files: &[PathBuf], count: usize, path: &Path) -> Result<()> {
    ensure!(!files.is_empty(), "the folder of genomes is empty");
    let (mut random, mut out, mut written) = (SplitMix64(1), BufWriter::new(File::create(path)?), 0);
    for _ in 0..count {
        let mut lines = lines_of(&files[random.below(files.len())])?;
        lines.iter_mut().filter(|line| line[0] == b'>').for_each(|name| *name = b">".to_vec());
        let genome = lines.concat().to_ascii_uppercase();
        for _ in 0..if genome.len() > READ_LEN { READS_OF_A_GENOME } else { 0 } {
            let window = &genome[random.below(genome.len() - READ_LEN)..][..READ_LEN];
            let codes = window.iter().map(|base| b"ACGT".iter().position(|known| known == base));
            let Some(mut codes) = codes.collect::<Option<Vec<usize>>>() else { continue };
            for code in &mut codes {
                *code ^= if random.below(ERROR_SPACING) == 0 { 1 + random.below(3) } else { 0 };
            }
            if written % 2 == 1 {
                codes = codes.iter().rev().map(|code| 3 - code).collect();
            }
            writeln!(out, ">r{written}\n{}", String::from_iter(codes.iter().map(|&code| char::from(b"ACGT"[code]))))?;
            written += 1;
            if written == count {
                return Ok(out.flush()?);
            }
        }
    }
    anyhow::bail!("the folder has too few stretches of {READ_LEN} bases to draw reads from")
}

fn build_from_pipe(wee: &Path, fasta: &Path, index: &Path, threads: usize) -> Result<Vec<Figure>> {
    let mut feeder = Command::new("cat").arg(fasta).stdout(Stdio::piped()).spawn().context("cannot start cat")?;
    let mut build = Command::new(wee);
    build.args(["build", "-", &format!("--threads={threads}"), "-qo"]).arg(index);
    let usage = process::run(build.stdin(feeder.stdout.take().expect("it is piped")));
    drop(build);
    feeder.wait()?;
    let (mut figures, tree) = (usage_figures("build", usage?), SuffixTree::<u8>::load(index)?);
    let (runs, bytes) = (tree.suffix_array().bwt_runs().context("the index lacks its runs")?, index.metadata()?.len());
    figures.extend([
        Figure::new("genomes", tree.documents().count() as f64, "documents"),
        Figure::new("mean_run", tree.leaf_count() as f64 / runs as f64, "rows"),
        Figure::new("file", bytes as f64 / 1e6, "MB"),
        Figure::new("size_by_run", bytes as f64 / runs as f64, "bytes/run"),
    ]);
    Ok(figures)
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "Samples of the genomes, piped into `wee build` with no profile named. Seeds are super-maximal matches of \
                   31 bases or more, in µs a read on one thread.";
    let columns = [
        "genomes",
        "n/r",
        "MB",
        "bytes a run",
        "build, s",
        "peak, MB",
        "seeds",
        "over ropebwt3",
        "one position over none",
    ];
    let mut table = Table::new(caption, &["sample"], &columns);
    for ours in all.iter().filter(|series| series.subject == WEE) {
        let own = ["genomes", "mean_run", "file", "size_by_run", "build", "build_peak"].map(|name| ours.value(name));
        let seeds = ours.value(reads::SEEDS);
        let ratios = [
            seeds.map(|time| time / 1e3),
            find(all, &ours.text, ropebwt3::NAME).and_then(|peer| peer.ratio(ours, reads::SEEDS)),
            ours.value(reads::ONE_POSITION).zip(seeds).map(|(one, none)| one / none),
        ];
        table.push(&[&ours.text], own.into_iter().chain(ratios).map(number));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_takes_files_by_name_and_mends_their_bases() {
        let (folder, sample) = (tempfile::tempdir().unwrap(), tempfile::NamedTempFile::new().unwrap());
        for (name, content) in
            [("e", "notes"), ("c", ">c_1\r\nA_T"), ("b", ">b\nC\n"), ("a", ">a\nG\n\n"), ("d", ">d\nT")]
        {
            fs::write(folder.path().join(name), content).unwrap();
        }
        write_genomes(files_in(folder.path()).unwrap().iter().step_by(2), sample.path()).unwrap();
        assert_eq!(fs::read_to_string(sample).unwrap(), ">a\nG\n>c_1\nANT\n");
    }
}
