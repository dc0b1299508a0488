//! The flags that give patterns to `count` and `locate`.

use crate::output::note;
use crate::{hyphens, input, wording};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::ffi::OsString;
use std::path::PathBuf;
use wee_corpus::{Encoding, Format, Index, Input, Pattern, PatternWarnings, Reader, Search, Strands};
use wee_cst::{Anchor, Symbol};

/// The patterns of a file that are searched together.
const BATCH: usize = 1 << 14;

#[derive(clap::Args)]
#[group(id = "pattern-flags")]
pub struct Args {
    /// Taken literally; in an index of tokens, numbers with commas or spaces between them
    #[arg(value_name = "PATTERN", required_unless_present = "file", conflicts_with = "file")]
    #[arg(value_parser = hyphens::argument())]
    patterns: Vec<OsString>,
    /// A file of patterns, or - for standard input: one on each line, FASTA or FASTQ
    #[arg(short, long)]
    file: Option<PathBuf>,
    /// The encoding of FILE if it has no byte-order mark, such as windows-1252
    #[arg(long, value_name = "NAME", conflicts_with = "patterns")]
    encoding: Option<Encoding>,
    /// What FILE holds [default: told by its content and extension]
    #[arg(long, conflicts_with = "patterns", value_parser = formats())]
    format: Option<Format>,
    #[command(flatten)]
    pub strands: StrandFlag,
    /// Match only at the start of a document, at its end, or at both
    #[arg(long, value_name = "WHERE", value_parser = anchors())]
    anchor: Option<Anchor>,
}

#[derive(clap::Args, Clone, Copy)]
pub struct StrandFlag {
    /// Search the reverse complement too
    #[arg(long)]
    pub both_strands: bool,
}

impl StrandFlag {
    pub fn get(self) -> Strands {
        if self.both_strands { Strands::Both } else { Strands::Forward }
    }
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["lines", "fasta", "fastq"]).try_map(|name| name.parse::<Format>())
}

fn anchors() -> impl TypedValueParser<Value = Anchor> {
    PossibleValuesParser::new(["start", "end", "both"]).map(|name| match &*name {
        "start" => Anchor::Start,
        "end" => Anchor::End,
        _ => Anchor::Both,
    })
}

impl Args {
    pub fn search(&self) -> Search {
        Search::new().strands(self.strands.get()).anchor(self.anchor)
    }

    /// A file counts as several however many it holds, so that the columns do not depend on that.
    pub fn are_several(&self) -> bool {
        self.patterns.len() != 1
    }

    /// Hands `answer` the patterns in batches, with how often each occurs, and warns of those that look mistaken.
    pub fn for_each_batch<S: Symbol>(
        &self,
        index: &Index<S>,
        mut answer: impl FnMut(&[Pattern<S>], &[usize]) -> Result<()>,
    ) -> Result<()> {
        let mut warnings = PatternWarnings::new(index);
        let mut answer = |batch: Vec<Pattern<S>>| {
            let counts = index.count_batch(&batch, self.search())?;
            let absent = batch.iter().zip(&counts).filter(|&(_, &count)| count == 0);
            // One that only the anchor rules out is written as it should be.
            let absent = absent.filter(|(pattern, _)| self.anchor.is_none() || index.count(&pattern.symbols) == 0);
            absent
                .filter_map(|(pattern, _)| warnings.check_pattern(&pattern.symbols))
                .for_each(|it| wording::warn(&it));
            answer(&batch, &counts)
        };
        let Some(file) = &self.file else {
            let parse = |typed: &OsString| {
                let name = typed.as_encoded_bytes().to_vec();
                Ok(Pattern { symbols: index.parse_pattern(&name)?, name })
            };
            return answer(self.patterns.iter().map(parse).collect::<Result<_>>()?);
        };
        let reader = self.encoding.into_iter().fold(input::reader(), Reader::encoding);
        let reader = self.format.into_iter().fold(reader, Reader::format);
        let (input, mut batch, mut total) = (Input::new(file)?, Vec::new(), 0);
        index.read_patterns(&reader, &input, |pattern| {
            total += 1;
            batch.push(pattern);
            if batch.len() == BATCH { answer(std::mem::take(&mut batch)) } else { Ok(()) }
        })?;
        if total == 0 {
            note(format_args!("{input}: it holds no pattern"));
        }
        answer(batch)
    }
}
