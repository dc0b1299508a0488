//! The flags that give patterns to `count`, `locate` and `documents`.

use crate::output::note;
use crate::{hyphens, input, wording};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::borrow::Cow;
use std::ffi::OsString;
use std::path::PathBuf;
use wee_corpus::{Encoding, Format, Index, Input, Pattern, PatternWarnings, Reader, Search, Strands};
use wee_cst::{Anchor, Symbol};

/// The patterns of a file that are searched together.
const BATCH: usize = 1 << 14;

/// Answers some patterns, and returns the indices of those that were not found.
type Answer<'a, S> = &'a mut dyn FnMut(&[Pattern<S>]) -> Result<Vec<usize>>;

#[derive(clap::Args)]
#[group(id = "pattern-flags")]
pub struct Args {
    /// Taken literally, unless a flag says otherwise; in an index of tokens, numbers with commas or spaces between them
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
    #[command(flatten)]
    inexact: InexactFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Inexact search")]
#[command(group = clap::ArgGroup::new("errors").args(["mismatches", "edits"]))]
struct InexactFlags {
    /// Allow up to K substituted symbols
    #[arg(long, value_name = "K")]
    mismatches: Option<usize>,
    /// Allow up to K substituted, inserted or deleted symbols; of overlapping stretches, the closest is the hit
    #[arg(long, value_name = "K")]
    edits: Option<usize>,
    /// Allow no error in the first N symbols of a pattern
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    exact_start: usize,
    /// Allow no error in the last N symbols of a pattern, as for a PAM or a primer's 3' end
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    exact_end: usize,
    /// Let IUPAC codes in a pattern stand for their bases; an N in the text is a mismatch
    #[arg(long)]
    iupac: bool,
    /// Let a letter match in any case
    #[arg(short, long)]
    ignore_case: bool,
    /// Take each pattern for a regular expression, in the syntax of the regex crate
    #[arg(long, conflicts_with_all = ["errors", "iupac"])]
    regex: bool,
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
    PossibleValuesParser::new(["lines", "fasta", "fastq", "csv", "tsv"]).try_map(|name| name.parse::<Format>())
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
        let InexactFlags { mismatches, edits, exact_start, exact_end, iupac, ignore_case, regex } = self.inexact;
        let search = Search::new().strands(self.strands.get()).anchor(self.anchor);
        let search = edits.map_or(search.mismatches(mismatches.unwrap_or(0)), |edits| search.edits(edits));
        search.exact_start(exact_start).exact_end(exact_end).iupac(iupac).ignore_case(ignore_case).regex(regex)
    }

    pub fn has_distances(&self) -> bool {
        self.inexact.mismatches.or(self.inexact.edits).is_some()
    }

    /// A file counts as several however many it holds, so that the columns do not depend on that.
    pub fn are_several(&self) -> bool {
        self.patterns.len() != 1
    }

    /// Patterns from the command line.
    pub fn parse<S: Symbol>(&self, index: &Index<S>, typed: &[OsString]) -> Result<Vec<Pattern<S>>> {
        let spelling = self.spelling(index);
        let parse = |typed: &OsString| {
            let name = typed.as_encoded_bytes().to_vec();
            Ok(Pattern { symbols: spelling.parse_pattern(&name)?, name })
        };
        typed.iter().map(parse).collect()
    }

    fn spelling<'a, S: Symbol>(&self, index: &'a Index<S>) -> Cow<'a, Index<S>> {
        if self.inexact.regex { Cow::Owned(index.for_expressions()) } else { Cow::Borrowed(index) }
    }

    /// Hands `answer` the patterns in batches. Those that it does not find draw a warning if they look mistaken.
    pub fn for_each_batch<S: Symbol>(&self, index: &Index<S>, answer: Answer<'_, S>) -> Result<()> {
        let mut warnings = PatternWarnings::new(index).search(self.search());
        let mut answer = |batch: Vec<Pattern<S>>| {
            let absent = answer(&batch)?.into_iter();
            absent.filter_map(|k| warnings.check_pattern(&batch[k].symbols)).for_each(|it| wording::warn(&it));
            Ok(())
        };
        let Some(file) = &self.file else { return answer(self.parse(index, &self.patterns)?) };
        let reader = self.encoding.into_iter().fold(input::reader(), Reader::encoding);
        let reader = self.format.into_iter().fold(reader, Reader::format);
        let (input, mut batch, mut total) = (Input::new(file)?, Vec::new(), 0);
        self.spelling(index).read_patterns(&reader, &input, |pattern| {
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
