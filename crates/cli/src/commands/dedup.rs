//! `wee dedup`.

use super::repeats::BaseFlags;
use crate::output::Field::Number;
use crate::output::{Style, note, percent, plural, to_stdout};
use crate::{input, progress, signals};
use anyhow::{Result, ensure};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use wee_corpus::{Dedup, DedupReport, Encoding, Reader, Reads, with_index};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// The symbols that a repeat has at least
    #[arg(short = 'l', long, value_name = "L")]
    min_length: NonZeroUsize,
    /// Where to write: a file in the format that its name says, a new folder for several files, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Leave out every document of which fewer than N symbols are left
    #[arg(long, value_name = "N", default_value_t = 0)]
    drop_shorter_than: usize,
    /// Shrink cuts so that they neither split nor join words
    #[arg(long)]
    whole_words: bool,
    #[command(flatten)]
    bases: BaseFlags,
    /// Write an index of tokens as bare tokens, with this one after each document
    #[arg(long, value_name = "TOKEN", conflicts_with = "originals")]
    separator: Option<u32>,
    /// Replace OUT if it is a file
    #[arg(long)]
    force: bool,
    /// Show no progress and no summary
    #[arg(short, long)]
    quiet: bool,
    /// Print the summary as a JSON object on standard output
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    originals: OriginalFlags,
    /// Where batches of the text wait to be compared [default: the folder of shards, or the temporary one]
    #[arg(long, value_name = "FOLDER", help_heading = "Resources")]
    scratch_dir: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Originals")]
struct OriginalFlags {
    /// Write copies of these JSON Lines or Parquet inputs of the build, with all their other fields
    #[arg(long, value_name = "INPUT", num_args = 1..)]
    originals: Vec<PathBuf>,
    /// As in the build [default: text]
    #[arg(long, value_name = "FIELD", requires = "originals")]
    text_field: Option<String>,
    /// As in the build; it matters only with --skip-invalid
    #[arg(long, value_name = "FIELD", requires = "originals")]
    name_field: Option<String>,
    /// As in the build; such records are copied as they are
    #[arg(long, requires = "originals")]
    skip_invalid: bool,
    /// As in the build; the copies are UTF-8
    #[arg(long, value_name = "NAME", requires = "originals")]
    encoding: Option<Encoding>,
}

const EXAMPLES: &str = "\
Cuts what `wee repeats --after-first` lists, but never part of a UTF-8 character. OUT can end in .jsonl, .parquet, .fa,
.u16 or .u32, and in .gz. Under a name that says no format, it writes FASTA for sequences, lines for lines, JSON Lines
for records and for several documents of tokens, and a folder for several raw files.

Examples:
  wee dedup corpus --min-length 200 -o clean.jsonl.gz --drop-shorter-than 100
  wee dedup corpus --min-length 200 -o clean.parquet --whole-words
  wee dedup corpus --min-length 200 -o clean/ --originals crawl/
  wee dedup tokens.wee --min-length 50 -o clean.u16 --separator 50256";

impl OriginalFlags {
    fn reader(&self) -> Reader {
        let reader = input::reader().skip_invalid(self.skip_invalid);
        let reader = self.text_field.iter().fold(reader, Reader::text_field);
        let reader = self.name_field.iter().fold(reader, Reader::name_field);
        self.encoding.into_iter().fold(reader, Reader::encoding)
    }
}

pub fn run(args: &Args) -> Result<()> {
    let is_piped = args.output == Path::new("-");
    ensure!(!(args.json && is_piped), "--json and -o - both need standard output");
    let index = crate::index::open(&args.index, Reads::All)?;
    let mut dedup = Dedup::new(args.min_length.get()).drop_shorter_than(args.drop_shorter_than).overwrite(args.force);
    dedup = dedup.whole_words(args.whole_words).strands(args.bases.strands()).mask_n(args.bases.mask_n);
    dedup = args.separator.into_iter().fold(dedup, Dedup::separator);
    dedup = args.scratch_dir.iter().fold(dedup, Dedup::scratch_dir);
    if !args.originals.originals.is_empty() {
        dedup = dedup.originals(args.originals.reader(), &args.originals.originals);
    }

    let bar = progress::steps(args.quiet);
    dedup = dedup.cancel_flag(signals::cancel_flag()).on_progress(progress::show(&bar)).before_writing(move || {
        if !is_piped {
            signals::hold();
        }
        Ok(())
    });
    let report = with_index!(index, |index| index.dedup(&dedup, &args.output));
    bar.finish_and_clear();
    signals::release();
    write_report(report?, args)
}

fn write_report(report: DedupReport, args: &Args) -> Result<()> {
    let DedupReport { documents, documents_changed, documents_dropped, symbols, symbols_removed, .. } = report;
    if args.json {
        let fields = [
            ("documents", Number(documents)),
            ("documents_changed", Number(documents_changed)),
            ("documents_dropped", Number(documents_dropped)),
            ("symbols", Number(symbols)),
            ("symbols_removed", Number(symbols_removed)),
        ];
        return to_stdout(|out| Ok(Style { json: true }.write_row(out, &fields)?));
    } else if !args.quiet {
        note(format_args!(
            "removed {symbols_removed} of {symbols} symbols ({}); of {documents} document{}, \
             {documents_changed} shortened and {documents_dropped} dropped",
            percent(symbols_removed, symbols),
            plural(documents),
        ));
    }
    Ok(())
}
