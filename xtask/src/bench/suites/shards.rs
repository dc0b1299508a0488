//! What cutting a text into shards costs in time, and saves in memory.

use crate::bench::input::{Input, Inputs};
use crate::bench::options::Options;
use crate::bench::pipeline::{Wee, in_rounds, usage_figures};
use crate::bench::report::Report;
use crate::bench::series::Series;
use crate::bench::table::{Table, number};
use crate::process;
use anyhow::{Context, Result, ensure};
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::Path;
use wee_benches::Figure;

/// A text becomes this many files, which fill 2, 10 or 32 shards evenly.
const FILES: usize = 160;
/// The length of a document with boilerplate. A quarter of it is the header, or half of it the run.
const LINE: usize = 4000;
const COPIES: usize = 10;
/// The shards that one of the copies is cut into.
const SHARDS_IN_COPY: usize = 10;

/// Documents of equal length.
struct Documents {
    /// The inputs and flags that read them.
    arguments: Vec<OsString>,
    count: usize,
    len: usize,
}

impl Documents {
    /// `input` as files in `folder`. This process stays small, since a child's peak is never below its parent's.
    fn files(input: &Input, folder: &Path) -> Result<Self> {
        let (mut text, len) = (File::open(&input.path)?, input.len.div_ceil(FILES));
        fs::create_dir(folder)?;
        for number in 0..FILES {
            io::copy(&mut (&mut text).take(len as u64), &mut File::create(folder.join(format!("{number:03}")))?)?;
        }
        Ok(Self { arguments: vec![folder.into(), "--format=raw".into()], count: FILES, len })
    }

    /// `input` as lines in `file`, each with its start overwritten by `start`.
    fn lines(input: &Input, file: &Path, start: &[u8]) -> Result<Self> {
        let (mut text, mut out) = (BufReader::new(File::open(&input.path)?), BufWriter::new(File::create(file)?));
        let (mut line, count) = ([0; LINE], input.len / LINE);
        ensure!(count > 0, "{} is shorter than one document of {LINE} bytes", input.name);
        for _ in 0..count {
            text.read_exact(&mut line)?;
            line[..start.len()].copy_from_slice(start);
            out.write_all(&line.map(|byte| if matches!(byte, b'\n' | b'\r') { b' ' } else { byte }))?;
            out.write_all(b"\n")?;
        }
        out.flush()?;
        Ok(Self { arguments: vec![file.into(), "--format=lines".into(), "--encoding=bytes".into()], count, len: LINE })
    }

    fn in_shards(&self, shards: usize) -> Vec<OsString> {
        let flag = (shards > 1).then(|| format!("--shard-size={}", self.count.div_ceil(shards) * self.len).into());
        self.arguments.iter().cloned().chain(flag).collect()
    }

    fn compare(&self, text: &str, wee: &Wee, options: &Options, report: &mut Report) -> Result<()> {
        for &profile in options.profiles() {
            let figures =
                in_rounds(options, &options.shards, |&shards| wee.find_repeats(&self.in_shards(shards), profile))?;
            for (shards, figures) in options.shards.iter().zip(figures) {
                report.add(Series::new(text, format!("{profile}-{shards}"), 0, figures))?;
            }
        }
        Ok(())
    }
}

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let wee = Wee::new(options)?;
    inputs.texts.iter().try_for_each(|input| {
        let scratch = tempfile::tempdir()?;
        Documents::files(input, &scratch.path().join("text"))?.compare(&input.name, &wee, options, report)
    })
}

pub fn run_boilerplate(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let (wee, scratch) = (Wee::new(options)?, tempfile::tempdir()?);
    for input in &inputs.texts {
        let mut header = Vec::new();
        File::open(&input.path)?.take(LINE as u64 / 4).read_to_end(&mut header)?;
        for (name, start) in [("header", header), ("runs", vec![b'='; LINE / 2])] {
            let documents = Documents::lines(input, &scratch.path().join(name), &start)?;
            documents.compare(&format!("{}-{name}", input.name), &wee, options, report)?;
        }
    }
    Ok(())
}

pub fn run_stream(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let wee = Wee::new(options)?;
    for (input, &profile) in inputs.texts.iter().flat_map(|input| options.profiles().iter().map(move |it| (input, it)))
    {
        let scratch = tempfile::tempdir()?;
        let (first, index) = (scratch.path().join("0"), scratch.path().join("index"));
        let mut arguments = Documents::files(input, &first)?.in_shards(SHARDS_IN_COPY);
        // Under other names, or the build would find its shards there already.
        for copy in (1..COPIES).map(|number| scratch.path().join(number.to_string())) {
            fs::create_dir(&copy)?;
            fs::read_dir(&first)?
                .try_for_each(|file| file.and_then(|it| fs::hard_link(it.path(), copy.join(it.file_name()))))?;
            arguments.push(copy.into());
        }
        let mut figures = usage_figures("build", wee.build(&arguments, profile, &index)?);
        let info: serde_json::Value =
            serde_json::from_str(&process::output(wee.command("info").arg(index).arg("--json"))?)?;
        ensure!(info["length"] == COPIES * input.len, "the index has lost text: {info}");
        let count = |key: &str| info[key].as_f64().with_context(|| format!("`wee info` gives no {key}"));
        figures.extend([
            Figure::new("text", count("length")? / 1e6, "MB"),
            Figure::new("shards", count("shards")?, "shards"),
        ]);
        report.add(Series::new(&input.name, profile, 0, figures))?;
    }
    Ok(())
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "By profile and number of shards, in seconds and MB. The ratios are to the profile's first row.";
    let columns = ["build", "peak", "repeats", "peak", "repeats ratio", "total ratio"];
    let mut table = Table::new(caption, &["text", "shards"], &columns);
    let group = |series: &Series| (series.text.clone(), series.subject.split('-').next().map(str::to_owned));
    for rows in all.chunk_by(|a, b| group(a) == group(b)) {
        for series in rows {
            let cells = ["build", "build_peak", "repeats", "repeats_peak"].map(|name| series.value(name));
            let ratios = ["repeats", "total"].map(|name| series.ratio(&rows[0], name));
            table.push(&[&series.text, &series.subject], cells.into_iter().chain(ratios).map(number));
        }
    }
    table
}
