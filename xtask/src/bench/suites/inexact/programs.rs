//! How each program is run so that it misses nothing, and how its hits are read.

use super::jobs::{Job, Kind, Program};
use crate::bench::peers::cache::Cache;
use crate::process;
use anyhow::Result;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What a program searches, which is the text itself if it scans.
pub struct Index {
    pub argument: PathBuf,
    pub bytes: usize,
}

/// A program that does not print one of these leaves it empty; [`super::checksum`] reads only those that all print.
#[derive(Default)]
pub struct Hit {
    pub pattern: String,
    pub document: String,
    pub start: usize,
    pub is_reverse: bool,
    pub distance: usize,
}

impl Program<'_> {
    pub fn name(self) -> &'static str {
        match self {
            Self::Wee(_) => "wee",
            Self::Bowtie => "bowtie",
            Self::Razers3 => "razers3",
            Self::Yara => "yara_mapper",
            Self::Seqkit => "seqkit",
            Self::Sassy => "sassy",
            Self::Ripgrep => "rg",
        }
    }

    pub fn is_installed(self) -> bool {
        Command::new(self.name()).arg("--help").output().is_ok()
    }

    pub fn index(self, job: &Job, cache: &Cache) -> Result<Index> {
        let bytes = |path: &Path| anyhow::Ok(path.metadata()?.len() as usize);
        let file = |path: &Path| Ok(Index { argument: path.to_owned(), bytes: bytes(path)? });
        let (indexer, flags): (_, &[&str]) = match self {
            Self::Wee(_) => return file(&job.our_index),
            Self::Bowtie => ("bowtie-build", &[]),
            Self::Yara => ("yara_indexer", &["-o"]),
            _ => return file(&job.text.path),
        };
        let folder = cache.get_or_build(&job.text, self.name(), |folder| {
            fs::create_dir(folder)?;
            process::output(Command::new(indexer).arg(&job.text.path).args(flags).arg(folder.join("index"))).map(drop)
        })?;
        let bytes = fs::read_dir(&folder)?.map(|entry| bytes(&entry?.path())).sum::<Result<_>>()?;
        Ok(Index { argument: folder.join("index"), bytes })
    }

    pub fn command(self, job: &Job, index: &Path, query: &OsStr) -> Command {
        let errors = if let Kind::Mismatches(count) | Kind::Edits(count) = job.kind { count } else { 0 };
        // Both round the errors that a percentage allows down.
        let percent = (100 * errors).div_ceil(job.pattern_len.max(1));
        let flags = match (self, job.kind) {
            (Self::Wee(_), Kind::Mismatches(_)) => {
                format!("locate --threads 1 --both-strands --mismatches {errors} INDEX -f QUERY")
            }
            (Self::Wee(_), Kind::Edits(_)) => {
                format!("locate --threads 1 --both-strands --edits {errors} INDEX -f QUERY")
            }
            (Self::Wee(_), Kind::Regex) => "locate --threads 1 --regex INDEX QUERY".to_owned(),
            (Self::Wee(_), Kind::AnyCase) => "locate --threads 1 --ignore-case INDEX QUERY".to_owned(),
            (Self::Bowtie, _) => format!("-p 1 -v {errors} -a -f --suppress 5,6,7,8 -x INDEX QUERY"),
            (Self::Razers3, _) => format!("-tc 0 -i {} -rr 100 -m 1000000 -o - INDEX QUERY", 100 - percent),
            (Self::Yara, _) => format!("-t 1 -e {percent} -s {percent} -y full -sa record INDEX QUERY"),
            (Self::Seqkit, _) => format!("locate -j 1 -i -m {errors} --bed -f QUERY INDEX"),
            (Self::Sassy, _) => format!("search -j 1 -k {errors} --v2 --pattern-fasta QUERY INDEX"),
            (Self::Ripgrep, Kind::AnyCase) => "-j 1 --text -o -b -N -i -F QUERY INDEX".to_owned(),
            (Self::Ripgrep, _) => "-j 1 --text -o -b -N QUERY INDEX".to_owned(),
        };
        let mut command = Command::new(if let Self::Wee(path) = self { path } else { Path::new(self.name()) });
        command.args(flags.split(' ').map(|word| match word {
            "INDEX" => index.as_os_str(),
            "QUERY" => query,
            _ => word.as_ref(),
        }));
        command
    }

    /// Nothing for a header, or for a read that has no hit.
    pub fn hit(self, job: &Job, line: &str) -> Option<Hit> {
        let columns = Vec::from_iter(line.split('\t'));
        let number = |column: usize| columns.get(column)?.parse::<usize>().ok();
        let hit = |pattern: usize, document: usize, is_reverse, start, distance| {
            let document = columns.get(document)?.split(' ').next()?.to_owned();
            Some(Hit { pattern: (*columns.get(pattern)?).to_owned(), document, start, is_reverse, distance })
        };
        let has = |column: usize, value: &str| columns.get(column) == Some(&value);
        match (self, job.kind) {
            (Self::Wee(_), Kind::Regex | Kind::AnyCase) => Some(Hit { start: number(1)?, ..Hit::default() }),
            (Self::Wee(_) | Self::Seqkit, _) => hit(3, 0, has(5, "-"), number(1)?, number(4)?),
            (Self::Bowtie, _) => hit(0, 2, has(1, "-"), number(3)?, 0),
            (Self::Razers3, _) => {
                let identity = columns.get(7)?.parse::<f64>().ok()?;
                hit(0, 4, has(3, "R"), 0, ((1.0 - identity / 100.0) * number(2)? as f64).round() as usize)
            }
            (Self::Yara, _) => {
                let distance = columns.iter().find_map(|tag| tag.strip_prefix("NM:i:"))?.parse().ok()?;
                hit(0, 2, number(1)? & 16 != 0, 0, distance)
            }
            (Self::Sassy, _) => hit(0, 1, has(3, "-"), 0, number(2)?),
            (Self::Ripgrep, _) => Some(Hit { start: line.split(':').next()?.parse().ok()?, ..Hit::default() }),
        }
    }
}
