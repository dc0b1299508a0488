//! `cargo xtask pangenome`: pipes simulated haplotypes into `wee build`, and checks the index against the simulator.

use crate::large::queries;
use crate::process::{self, workspace_root};
use anyhow::{Context, Result, ensure};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{ChildStdout, Command, Stdio};
use wee_cst::{Collection, Text};

#[derive(clap::Args)]
pub struct Args {
    /// A file of bases, such as dna.txt from `cargo xtask corpus`
    bases: PathBuf,
    /// How many to simulate, of 2.5 million bases each. The check holds them all in memory.
    #[arg(long, default_value_t = 2000)]
    haplotypes: usize,
    /// Measure this `wee` program, not a fresh release build
    #[arg(long, value_name = "PROGRAM")]
    wee: Option<PathBuf>,
}

impl Args {
    /// Hands `read` the haplotypes as FASTA. They are the same each time.
    fn simulate<T>(&self, read: impl FnOnce(ChildStdout) -> Result<T>) -> Result<T> {
        let mut command = Command::new("python3");
        command
            .arg(workspace_root().join("benches/pangenome.py"))
            .arg(&self.bases)
            .arg("-")
            .arg(self.haplotypes.to_string());
        let mut simulator = command.stdout(Stdio::piped()).spawn().context("cannot start python3")?;
        let result = read(simulator.stdout.take().expect("it is piped"));
        let status = simulator.wait()?;
        ensure!(status.success() || result.is_err(), "the simulator failed: {status}");
        result
    }
}

pub fn run(args: Args) -> Result<()> {
    let (wee, folder) = (process::wee(args.wee.as_deref())?, tempfile::tempdir()?);
    let index = folder.path().join("pangenome.wee");
    let usage = args.simulate(|fasta| {
        process::run(Command::new(&wee).args(["build", "-", "--profile", "repetitive", "-o"]).arg(&index).stdin(fasta))
    })?;
    let text = args.simulate(read_records)?;
    let (len, seconds, peak) = (text.documents().symbol_count() as f64, usage.wall.as_secs_f64(), usage.peak_bytes);
    println!("{len} bases in {seconds:.1} s ({:.1} ns a base)", 1e9 * seconds / len);
    println!("peak {peak} bytes ({:.2} a base)", peak as f64 / len);
    println!("index of {:.3} bits a base", 8.0 * index.metadata()?.len() as f64 / len);
    let positions = queries::check(&index, &text)?;
    println!("queries at {} positions in {positions:?} agree with the simulator", queries::SAMPLES);
    Ok(())
}

/// The simulator writes each record as two lines.
fn read_records(fasta: ChildStdout) -> Result<Text<'static>> {
    let mut records = Collection::new();
    for line in BufReader::new(fasta).split(b'\n').skip(1).step_by(2) {
        records.push("", line?);
    }
    Ok(records.into())
}
