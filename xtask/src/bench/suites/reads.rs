//! The seeds of reads on both strands: `wee match` beside `bwa fastmap` and `ropebwt3 mem`, each as a whole process.

use crate::bench::input::{Input, Inputs};
use crate::bench::options::Options;
use crate::bench::peers::cache::Cache;
use crate::bench::peers::ropebwt3;
use crate::bench::pipeline::in_rounds;
use crate::bench::plot;
use crate::bench::report::Report;
use crate::bench::series::{Series, distinct, find};
use crate::bench::table::{Table, number};
use crate::process;
use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use wee_benches::{Figure, Tally, wall_time};
use wee_cst::Profile;

const BWA: &str = "bwa";
const MIN_LEN: &str = "-l31";
pub const SEEDS: &str = "seeds";
pub const ONE_POSITION: &str = "seeds_one_position";
const ALL_POSITIONS: &str = "seeds_all_positions";
const ON_THREADS: &str = "seeds_on_threads";

pub fn run(options: &Options, _: &Inputs, report: &mut Report) -> Result<()> {
    ensure!(!options.reads.is_empty(), "the suite `reads` needs --reads, such as corpus/genome");
    let wee = process::wee(options.wee.as_deref())?;
    for folder in &options.reads {
        let scratch = tempfile::tempdir()?;
        let cache = Cache::open(options.peer_cache.as_deref().unwrap_or(scratch.path()))?;
        let contest = Contest::new(folder, options.queries, cache, scratch.path())?;
        let name = &contest.genome.name;
        let mut programs = Vec::from_iter(options.profiles().iter().copied().map(Program::Wee));
        match &options.bwa {
            Some(_) if contest.records > 1 => eprintln!("bwa is left out on {name}: its matches cross between records"),
            bwa => programs.extend(bwa.as_deref().map(Program::Bwa)),
        }
        programs.extend(options.ropebwt3.as_deref().map(Program::Ropebwt3));
        let medians = in_rounds(options, &programs, |program| match *program {
            Program::Wee(profile) => contest.ours(&wee, profile, options.threads),
            Program::Bwa(path) => contest.bwa(path),
            Program::Ropebwt3(path) => contest.ropebwt3(path, options.threads),
        })?;
        for (program, figures) in programs.iter().zip(medians) {
            report.add(Series::new(name, program.name(), contest.reads.count, figures))?;
        }
    }
    let texts = distinct(report.series().iter().map(|series| series.text.as_str()));
    let figures = [(SEEDS, "no position"), (ONE_POSITION, "one position")];
    let titled = texts.iter().flat_map(|&text| figures.map(|(name, title)| (format!("{text}, {title}"), text, name)));
    let titled = Vec::from_iter(titled);
    let panels = Vec::from_iter(titled.iter().map(|(title, text, name)| [title.as_str(), text, name]));
    let path = report.folder().join("reads.svg");
    plot::draw_panels(report.series(), &path, "The time to seed a read", &[BWA, ropebwt3::NAME], &panels)
}

enum Program<'a> {
    Wee(Profile),
    Bwa(&'a Path),
    Ropebwt3(&'a Path),
}

impl Program<'_> {
    fn name(&self) -> String {
        match self {
            Self::Wee(profile) => profile.to_string(),
            Self::Bwa(_) => BWA.into(),
            Self::Ropebwt3(_) => ropebwt3::NAME.into(),
        }
    }
}

/// A FASTA file of reads.
pub struct Reads {
    path: PathBuf,
    pub count: usize,
}

impl Reads {
    fn write(records: &[&str], path: PathBuf) -> Result<Self> {
        fs::write(&path, records.iter().fold(String::new(), |all, record| all + ">" + record))?;
        Ok(Self { path, count: records.len() })
    }
}

pub struct Contest {
    /// The FASTA file, with the number of its bases as its length.
    pub genome: Input,
    records: usize,
    pub reads: Reads,
    /// A match has a position in each genome, so only a tenth of the reads ask for them all, or fewer.
    few: Reads,
    cache: Cache,
    output: PathBuf,
}

impl Contest {
    pub fn new(folder: &Path, most_reads: Option<usize>, cache: Cache, scratch: &Path) -> Result<Self> {
        let read = |path: &Path| fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()));
        let path = std::path::absolute(folder.join("haplotypes.fa"))?;
        let (fasta, reads) = (read(&path)?, read(&folder.join("reads.fa"))?);
        let reads = Vec::from_iter(reads.split('>').skip(1).take(most_reads.unwrap_or(usize::MAX)));
        ensure!(!reads.is_empty(), "{} has no reads", folder.join("reads.fa").display());
        let name = folder.canonicalize()?.file_name().unwrap_or_default().to_string_lossy().into();
        let len = fasta.lines().filter(|line| !line.starts_with('>')).map(str::len).sum();
        let records = fasta.lines().filter(|line| line.starts_with('>')).count();
        Ok(Self {
            genome: Input { name, path, len },
            records,
            reads: Reads::write(&reads, scratch.join("reads.fa"))?,
            few: Reads::write(&reads[..reads.len().div_ceil(10.max(records / 10))], scratch.join("few.fa"))?,
            cache,
            output: scratch.join("output"),
        })
    }

    fn size(&self, files: &[PathBuf]) -> Result<Figure> {
        let bytes = files.iter().map(|file| Ok(file.metadata()?.len() as usize)).sum::<Result<usize>>()?;
        Ok(Figure::size("size", bytes, self.genome.len))
    }

    /// The wall time of `command` for each read. `answers` gives the numbers in a line of its output.
    fn time(&self, name: &str, command: &mut Command, answers: fn(&str) -> Vec<usize>) -> Result<Figure> {
        command.arg(&self.reads.path).stderr(Stdio::null());
        let (outcome, seconds) = wall_time(|| process::run(command.stdout(File::create(&self.output)?)));
        outcome?;
        let tally: Tally = fs::read_to_string(&self.output)?.lines().flat_map(answers).collect();
        Ok(Figure {
            checksum: Some(tally.checksum),
            ..Figure::new(name, seconds * 1e9 / self.reads.count as f64, "ns")
        })
    }

    fn ours(&self, wee: &Path, profile: Profile, threads: usize) -> Result<Vec<Figure>> {
        let index = self.cache.our_index(wee, &self.genome, profile, &[&format!("--threads={threads}")])?;
        self.seeds(wee, &index, threads)
    }

    pub fn seeds(&self, wee: &Path, index: &Path, threads: usize) -> Result<Vec<Figure>> {
        let command = |positions: &str, threads: usize| {
            let mut command = Command::new(wee);
            command.args(["match", "--super-maximal", "--both-strands", MIN_LEN, "--positions", positions]);
            command.arg(format!("--threads={threads}")).arg(index);
            command
        };
        let mut figures = vec![
            self.size(&[index.to_owned()])?,
            self.time(SEEDS, &mut command("0", 1), start_end_and_count)?,
            self.time(ONE_POSITION, &mut command("1", 1), start_end_and_count)?,
            self.time(ON_THREADS, &mut command("0", threads), start_end_and_count)?,
        ];
        let checksums = distinct(figures.iter().filter_map(|figure| figure.checksum));
        ensure!(checksums.len() == 1, "the matches of {} change with its positions or threads", index.display());
        let (outcome, seconds) =
            wall_time(|| process::run(command("all", 1).arg(&self.few.path).stdout(Stdio::null())));
        outcome?;
        figures.push(Figure::new(ALL_POSITIONS, seconds * 1e9 / self.few.count as f64, "ns"));
        Ok(figures)
    }

    fn bwa(&self, program: &Path) -> Result<Vec<Figure>> {
        let folder = self.cache.get_or_build(&self.genome, BWA, |folder| {
            fs::create_dir(folder)?;
            let prefix = folder.join("index");
            process::output(Command::new(program).args(["index", "-p"]).args([&prefix, &self.genome.path])).map(drop)
        })?;
        let of_match = |line: &str| if line.starts_with("EM\t") { start_end_and_count(line) } else { Vec::new() };
        let mut command = Command::new(program);
        command.args(["fastmap", "-w1", MIN_LEN]).arg(folder.join("index"));
        let files = ["index.bwt", "index.sa"].map(|file| folder.join(file));
        Ok(vec![self.size(&files)?, self.time(ONE_POSITION, &mut command, of_match)?])
    }

    pub fn ropebwt3(&self, program: &Path, threads: usize) -> Result<Vec<Figure>> {
        let index = self.cache.get_or_build(&self.genome, "both.fmd", |file| {
            // Its default algorithm merges batches very slowly on many short genomes. The other gives the same file.
            let flags = ["build", if self.records > 1000 { "-2d" } else { "-d" }, &format!("-t{threads}"), "-o"];
            process::output(Command::new(program).args(flags).args([file, &self.genome.path])).map(drop)
        })?;
        let mut command = Command::new(program);
        command.args(["mem", "-t1", MIN_LEN]).arg(&index);
        Ok(vec![self.size(&[index])?, self.time(SEEDS, &mut command, start_end_and_count)?])
    }
}

/// All three programs print them in the second to fourth column.
fn start_end_and_count(line: &str) -> Vec<usize> {
    line.split('\t').skip(1).take(3).filter_map(|column| column.parse().ok()).collect()
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "Super-maximal matches of 31 bases or more, on one thread. Sizes are in bits a base, and times in µs a \
                   read. A speed-up is with one position against `bwa fastmap -w1`, and with none against `ropebwt3 mem`.";
    let columns = ["size", "no position", "one", "all", "over bwa", "over ropebwt3", "gain of threads"];
    let mut table = Table::new(caption, &["text", "index"], &columns);
    for series in all {
        let time = |name| Some(series.value(name)? / 1e3);
        let speed_up = |peer, name| find(all, &series.text, peer)?.ratio(series, name);
        let cells = [
            series.value("size"),
            time(SEEDS),
            time(ONE_POSITION),
            time(ALL_POSITIONS),
            speed_up(BWA, ONE_POSITION),
            speed_up(ropebwt3::NAME, SEEDS),
            time(SEEDS).zip(time(ON_THREADS)).map(|(one, many)| one / many),
        ];
        table.push(&[&series.text, &series.subject], cells.map(number));
    }
    table
}
