//! What is searched for, and in which text.

use crate::bench::input::Input;
use crate::bench::options::Options;
use crate::bench::peers::cache::Cache;
use crate::process;
use anyhow::{Context, Result, ensure};
use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use wee_cst::Profile;

const GUIDES: usize = 2000;
const GUIDE_LEN: usize = 20;
const PRIMERS: usize = 100;
const PRIMER_LEN: usize = 22;
const WORDS: usize = 10;
/// A word has at least this many letters, and occurs less often than this in any case.
const WORD_LEN: usize = 8;
const RARE: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Mismatches(usize),
    Edits(usize),
    Regex,
    AnyCase,
}

#[derive(Clone, Copy)]
pub enum Program<'a> {
    Wee(&'a Path),
    Bowtie,
    Razers3,
    Yara,
    Seqkit,
    Sassy,
    Ripgrep,
}

pub struct Job {
    pub name: String,
    pub kind: Kind,
    pub text: Input,
    pub our_index: PathBuf,
    /// One for each command: a FASTA file of patterns for DNA, or else the pattern.
    pub queries: Vec<OsString>,
    /// Of the shortest pattern of DNA. Two peers take their errors in percent, so the others must be about as long.
    pub pattern_len: usize,
    pub peers: &'static [Program<'static>],
    /// The documents in which answers may differ: Sassy lets an N of the text match any base, and we let it match none.
    pub ambiguous: HashSet<String>,
}

pub fn all(options: &Options, texts: &[Input], wee: &Path, cache: &Cache, scratch: &Path) -> Result<Vec<Job>> {
    let mut jobs = Vec::new();
    let mut add =
        |what: &str, kind, text: &Input, our_index: &Path, queries: &[OsString], pattern_len, peers: &'static [_]| {
            let how = match kind {
                Kind::Mismatches(count) => format!("{count} mismatches"),
                Kind::Edits(count) => format!("{count} edits"),
                Kind::Regex => "in a regex".to_owned(),
                Kind::AnyCase => "in any case".to_owned(),
            };
            let (name, our_index) = (format!("{}: {what}, {how}", text.name), our_index.to_owned());
            let ambiguous =
                if matches!(peers, &[Program::Sassy]) { with_ambiguous_bases(text)? } else { HashSet::new() };
            let (text, queries) = (text.clone(), queries.to_vec());
            jobs.push(Job { name, kind, text, our_index, queries, pattern_len, peers, ambiguous });
            anyhow::Ok(())
        };
    let write = |name: String, patterns: &[&str]| {
        let records = patterns.iter().enumerate().map(|(number, pattern)| format!(">{number}\n{pattern}\n"));
        fs::write(scratch.join(&name), String::from_iter(records)).map(|()| [scratch.join(name).into_os_string()])
    };
    for folder in &options.reads {
        let name = folder.canonicalize()?.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let ((genome, records), reads) =
            (fasta(&folder.join("haplotypes.fa"), &name)?, fasta(&folder.join("reads.fa"), "")?.1);
        let reads = Vec::from_iter(reads.iter().map(String::as_str).take(options.queries.unwrap_or(usize::MAX)));
        let index = cache.our_index(wee, &genome, Profile::Balanced, &[])?;
        let len = reads.iter().map(|read| read.len()).min().context("there are no reads")?;
        let guides = write(format!("{name}-guides.fa"), &spread(&records[0], GUIDES, GUIDE_LEN))?;
        let reads = write(format!("{name}-reads.fa"), &reads)?;
        add("guides", Kind::Mismatches(3), &genome, &index, &guides, GUIDE_LEN, &[Program::Bowtie])?;
        add("reads", Kind::Mismatches(3), &genome, &index, &reads, len, &[Program::Bowtie])?;
        add("reads", Kind::Edits(4), &genome, &index, &reads, len, &[Program::Razers3, Program::Yara])?;
    }
    for path in &options.genomes {
        let (genomes, records) = fasta(path, &path.file_stem().unwrap_or_default().to_string_lossy())?;
        let index = cache.our_index(wee, &genomes, Profile::Repetitive, &[])?;
        let primers = write(format!("{}-primers.fa", genomes.name), &spread(&records[0], PRIMERS, PRIMER_LEN))?;
        add("primers", Kind::Mismatches(2), &genomes, &index, &primers, PRIMER_LEN, &[Program::Seqkit])?;
        add("primers", Kind::Edits(2), &genomes, &index, &primers, PRIMER_LEN, &[Program::Sassy])?;
    }
    for text in texts {
        let index = cache.our_index(wee, text, Profile::Balanced, &["--format=raw"])?;
        let words = rare_words(wee, text, &index)?;
        let expressions = Vec::from_iter(words.iter().map(|word| format!(r"\w*{word}\w*").into()));
        add("words", Kind::Regex, text, &index, &expressions, 0, &[Program::Ripgrep])?;
        let words = Vec::from_iter(words.iter().map(Into::into));
        add("words", Kind::AnyCase, text, &index, &words, 0, &[Program::Ripgrep])?;
    }
    Ok(jobs)
}

/// The file, with its bases as its length, and its sequences.
fn fasta(path: &Path, name: &str) -> Result<(Input, Vec<String>)> {
    let text = fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let records = Vec::from_iter(text.split('>').skip(1).map(|record| String::from_iter(record.lines().skip(1))));
    ensure!(!records.is_empty(), "{} has no sequences", path.display());
    let len = records.iter().map(String::len).sum();
    Ok((Input { name: name.into(), path: std::path::absolute(path)?, len }, records))
}

/// The names of the records that hold more than the four bases.
fn with_ambiguous_bases(fasta: &Input) -> Result<HashSet<String>> {
    let text = String::from_utf8(fasta.read()?)?;
    let records = text.split('>').filter_map(|record| record.split_once('\n'));
    let ambiguous = records.filter(|(_, bases)| bases.bytes().any(|base| !b"ACGTacgt\r\n".contains(&base)));
    Ok(ambiguous.filter_map(|(header, _)| header.split_whitespace().next()).map(str::to_owned).collect())
}

/// The first stretch of `len` plain bases in each of `count` equal parts of `sequence`.
fn spread(sequence: &str, count: usize, len: usize) -> Vec<&str> {
    let from = |start: usize| sequence[start..].split(|base| !"ACGT".contains(base)).find_map(|run| run.get(..len));
    (0..count).filter_map(|part| from((2 * part + 1) * sequence.len() / (2 * count))).collect()
}

/// The first rare word in each of some equal parts of `text`.
fn rare_words(wee: &Path, text: &Input, index: &Path) -> Result<Vec<String>> {
    let (bytes, mut words) = (text.read()?, Vec::new());
    for part in bytes.chunks(bytes.len().div_ceil(WORDS)) {
        for word in part.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| word.len() >= WORD_LEN) {
            let word = str::from_utf8(word)?;
            let count = process::output(Command::new(wee).args(["count", "--ignore-case"]).arg(index).arg(word))?;
            if count.trim().rsplit('\t').next().unwrap_or_default().parse::<usize>()? < RARE {
                words.push(word.to_owned());
                break;
            }
        }
    }
    Ok(words)
}
