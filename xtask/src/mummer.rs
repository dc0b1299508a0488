//! `cargo xtask mummer`: checks `wee mummer` against MUMmer 3's `mummer`, and measures both beside E-MEM.

mod inputs;
mod report;

use crate::process::{self, Usage};
use anyhow::{Context, Result, ensure};
use report::Report;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(clap::Args)]
pub struct Args {
    /// The folder that `cargo xtask corpus` filled [default: corpus/ in the checkout]
    #[arg(long, value_name = "FOLDER")]
    corpus: Option<PathBuf>,
    /// Compare on generated inputs alone, which needs no corpus and measures nothing
    #[arg(long, conflicts_with_all = ["timings_only", "large", "corpus"])]
    generated_only: bool,
    /// Run only the measured cases, whose matches are compared too
    #[arg(long)]
    timings_only: bool,
    /// Also measure 45 Mbp of chromosome X against the next 5 Mbp
    #[arg(long)]
    large: bool,
    /// Check this program, not a fresh release build
    #[arg(long, value_name = "PROGRAM")]
    wee: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    ensure!(is_installed("mummer"), "mummer is not installed; on Debian: apt-get install mummer e-mem");
    let corpus = args.corpus.unwrap_or_else(|| process::workspace_root().join("corpus"));
    let genomes = corpus.join("fasta");
    ensure!(args.generated_only || genomes.is_dir(), "{} is missing: run `cargo xtask corpus`", genomes.display());
    let scratch = tempfile::tempdir()?;
    let wee = process::wee(args.wee.as_deref())?;
    let bench = Bench { wee, folder: scratch.path() };
    if args.generated_only {
        return bench.compare_generated();
    }
    let genome = |name: &str| inputs::unpack(&genomes.join(format!("{name}.gz")), &bench.folder.join(name));
    let (k12, dh1) = (genome("MG1655-K12.fasta")?, genome("DH1.fasta")?);
    // First, since a child's peak memory is never less than what this process has held.
    bench.measure("MG1655-K12 against DH1", 20, &k12, &dh1)?;
    if args.large {
        let (reference, query) = inputs::split_chromosome(&corpus.join("dna.txt"), bench.folder)?;
        bench.measure("45 Mbp of chromosome X against the next 5 Mbp", 50, &reference, &query)?;
    }
    if !args.timings_only {
        println!();
        bench.compare_generated()?;
        let (contigs, col, n315) = (genome("mg1655_contigs.fasta")?, genome("COL.fasta")?, genome("N315.fasta")?);
        for (flags, reference, query) in [
            ("-mum -b -L", &k12, &dh1),
            ("-mumreference -b -c -F", &dh1, &contigs),
            ("-maxmatch -n -r -s -l 40", &contigs, &dh1),
            ("-mum -b -c", &col, &n315),
            ("-maxmatch -b -l 16", &n315, &col),
        ] {
            let matches = bench.compare(flags, reference, &[query])?;
            let [reference, query] = [reference, query].map(|path| path.file_stem().unwrap_or_default().display());
            println!("{reference} against {query}, {flags}: the same {matches} matches");
        }
    }
    Ok(())
}

fn is_installed(program: &str) -> bool {
    Command::new(program).arg("-h").output().is_ok()
}

struct Bench<'a> {
    wee: PathBuf,
    folder: &'a Path,
}

impl Bench<'_> {
    /// Runs `command` with `flags` and `files`, and leaves what it prints in the file `output`.
    fn run(&self, command: &mut Command, flags: &str, files: &[&Path], output: &str) -> Result<Usage> {
        let log = self.folder.join("log");
        command.args(flags.split_whitespace()).args(files).current_dir(self.folder);
        command.stdout(File::create(self.folder.join(output))?).stderr(File::create(&log)?);
        process::run(command).with_context(|| fs::read_to_string(&log).unwrap_or_default())
    }

    fn run_mummer(&self, flags: &str, reference: &Path, queries: &[&Path]) -> Result<Usage> {
        self.run(&mut Command::new("mummer"), flags, &[&[reference], queries].concat(), "mummer.out")
    }

    fn run_wee(&self, flags: &str, reference: &Path, queries: &[&Path], output: &str) -> Result<Usage> {
        self.run(Command::new(&self.wee).arg("mummer"), flags, &[&[reference], queries].concat(), output)
    }

    /// Fails unless the file `output` says what mummer last did. Returns the number of matches.
    fn check(&self, output: &str, flags: &str, reference: &Path) -> Result<usize> {
        let read = |name| fs::read_to_string(self.folder.join(name));
        let (ours, theirs) = (read(output)?, read("mummer.out")?);
        let (ours, theirs) = (Report::parse(&ours), Report::parse(&theirs));
        ours.check_against(&theirs)
            .with_context(|| format!("wee and mummer differ: {flags} {}", reference.display()))?;
        Ok(ours.match_count())
    }

    fn compare(&self, flags: &str, reference: &Path, queries: &[&Path]) -> Result<usize> {
        self.run_mummer(flags, reference, queries)?;
        self.run_wee(flags, reference, queries, "wee.out")?;
        self.check("wee.out", flags, reference)
    }

    /// Every combination of flags, each on one of the cases in turn, from FASTA and from a saved index.
    fn compare_generated(&self) -> Result<()> {
        let mut cases = Vec::new();
        for (seed, profile) in (0..7).zip(["small", "balanced", "fast"].into_iter().cycle()) {
            let case = inputs::generate(seed, self.folder)?;
            let index = case.reference.with_extension("wee");
            let flags = format!("build --profile {profile} -o");
            self.run(&mut Command::new(&self.wee), &flags, &[&index, &case.reference], "wee.out")?;
            cases.push((case, index));
        }
        let choices: [&[&str]; 7] = [
            &["", "-mum", "-mumreference", "-mumcand", "-maxmatch"],
            &["", "-b", "-r", "-b -c", "-r -c"],
            &["", "-n"],
            &["", "-l 7"],
            &["", "-s"],
            &["", "-F"],
            &["", "-L"],
        ];
        let combinations = choices.iter().fold(vec![String::new()], |so_far, choice| {
            so_far.iter().flat_map(|flags| choice.iter().map(move |flag| format!("{flags} {flag}"))).collect()
        });
        let mut matches = 0;
        for (flags, (case, index)) in combinations.iter().zip(cases.iter().cycle()) {
            let queries = Vec::from_iter(case.queries.iter().map(PathBuf::as_path));
            matches += self.compare(flags, &case.reference, &queries)?;
            self.run_wee(flags, index, &queries, "wee.out")?;
            self.check("wee.out", flags, index)?;
        }
        ensure!(matches > combinations.len(), "the generated inputs have too few matches to show anything");
        println!("generated inputs, {} combinations of flags: the same {matches} matches", combinations.len());
        Ok(())
    }

    fn measure(&self, title: &str, min_length: usize, reference: &Path, query: &Path) -> Result<()> {
        let (shared, threads) = (format!("-b -c -l {min_length}"), std::thread::available_parallelism()?);
        let flags = format!("-maxmatch {shared}");
        let mummer = self.run_mummer(&flags, reference, &[query])?;
        let mut rows = vec![("mummer".to_owned(), mummer)];
        for threads in BTreeSet::from([1, threads.get()]) {
            if is_installed("e-mem") {
                let flags = format!("-n {shared} -t {threads}");
                let usage = self.run(&mut Command::new("e-mem"), &flags, &[reference, query], "e-mem.out")?;
                rows.push((format!("e-mem -n -t {threads}"), usage));
            }
            let usage =
                self.run_wee(&format!("{flags} --threads {threads}"), reference, &[query], &format!("{threads}.out"))?;
            rows.push((format!("wee mummer --threads {threads}"), usage));
        }
        self.check("1.out", &flags, reference)?;
        let matches = self.check(&format!("{threads}.out"), &flags, reference)?;

        println!("\n{title}, `{flags}`: the same {matches} matches from wee and mummer\n");
        println!("| Program | Wall time (s) | Peak memory (MB) | Speed-up over mummer |\n|---|---:|---:|---:|");
        for (program, Usage { wall, peak_bytes, .. }) in rows {
            let (seconds, speed_up) = (wall.as_secs_f64(), mummer.wall.div_duration_f64(wall));
            println!("| `{program}` | {seconds:.2} | {:.0} | {speed_up:.1} |", peak_bytes as f64 / 1e6);
        }
        if !is_installed("e-mem") {
            println!("\ne-mem is not installed; on Debian: apt-get install e-mem");
        }
        Ok(())
    }
}
