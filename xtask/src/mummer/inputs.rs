//! The FASTA files on which the programs are compared.

use crate::process;
use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use wee_benches::SplitMix64;

pub struct Case {
    pub reference: PathBuf,
    pub queries: Vec<PathBuf>,
}

/// Records that share pieces on both strands, with runs of N, ambiguity codes, lower case and tandem repeats.
pub fn generate(seed: u64, folder: &Path) -> Result<Case> {
    let mut generator = Generator { random: SplitMix64(seed), written: Vec::new() };
    let mut file = |name: &str, records| -> Result<PathBuf> {
        let path = folder.join(format!("{name}-{seed}.fa"));
        fs::write(&path, generator.fasta(name, records))?;
        Ok(path)
    };
    // A reference of one record has no column of names.
    let reference = file("reference", if seed.is_multiple_of(3) { 1 } else { 11 })?;
    Ok(Case { reference, queries: vec![file("query", 5)?, file("q", 1)?] })
}

struct Generator {
    random: SplitMix64,
    /// All bases so far, from which later ones are copied.
    written: Vec<u8>,
}

impl Generator {
    fn fasta(&mut self, name: &str, records: usize) -> Vec<u8> {
        let (mut file, width) = (Vec::new(), 1 + self.random.below(90));
        for record in 0..records {
            let description = ["", " a description", "\tafter a tab"][self.random.below(3)];
            file.extend(format!(">{name}{record}{description}\n").bytes());
            let start = self.written.len();
            let pieces = if record == 0 { 25 } else { [0, 1, 4, 12][self.random.below(4)] };
            for _ in 0..pieces {
                let mut piece = self.piece();
                if self.random.below(4) == 0 {
                    piece.make_ascii_lowercase();
                }
                self.written.extend(piece);
            }
            file.extend(self.written[start..].chunks(width).flat_map(|line| line.iter().chain(b"\n")));
        }
        file
    }

    fn piece(&mut self) -> Vec<u8> {
        let len = 1 + self.random.below(60);
        match self.random.below(10) {
            0 => vec![b'N'; len / 2],
            1 => self.bases(b"ACGTRYKMSWBDHVNUX-", len / 2),
            2 => self.bases(b"ACGT", 1 + len % 6).repeat(len / 4),
            kind @ 3..8 if !self.written.is_empty() => {
                let start = self.random.below(self.written.len());
                let copy = self.written[start..].iter().take(3 * len).map(u8::to_ascii_uppercase);
                let partner = |base| b"ACGTRYKM".iter().position(|&it| it == base).map_or(base, |at| b"TGCAYRMK"[at]);
                if kind < 6 { copy.collect() } else { copy.rev().map(partner).collect() }
            }
            _ => self.bases(b"ACGT", len),
        }
    }

    fn bases(&mut self, alphabet: &[u8], len: usize) -> Vec<u8> {
        (0..len).map(|_| alphabet[self.random.below(alphabet.len())]).collect()
    }
}

/// Unpacks a genome, which the other programs cannot do themselves.
pub fn unpack(packed: &Path, to: &Path) -> Result<PathBuf> {
    process::run(Command::new("gzip").arg("-dc").arg(packed).stdout(File::create(to)?))?;
    Ok(to.to_owned())
}

/// The first 45 million bases of `dna` and the next 5 million, as FASTA files.
pub fn split_chromosome(dna: &Path, folder: &Path) -> Result<(PathBuf, PathBuf)> {
    let mut bases = io::BufReader::new(File::open(dna).with_context(|| dna.display().to_string())?);
    let mut part = |name: &str, len: usize| {
        let path = folder.join(format!("{name}.fa"));
        let (mut file, mut line) = (BufWriter::new(File::create(&path)?), [0; 80]);
        writeln!(file, ">{name}")?;
        for _ in 0..len / line.len() {
            ensure!(bases.read_exact(&mut line).is_ok(), "{} is too short", dna.display());
            file.write_all(&line)?;
            writeln!(file)?;
        }
        file.flush()?;
        Ok(path)
    };
    Ok((part("first", 45_000_000)?, part("next", 5_000_000)?))
}
