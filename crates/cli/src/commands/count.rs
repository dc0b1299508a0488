//! `wee count`.

use crate::output::{Field, Style, note, to_stdout};
use crate::patterns::{self, PatternFile};
use anyhow::Result;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use wee_corpus::input::{self, Encoding, Input, Reader};
use wee_corpus::{AnyIndex, Index, Reads, with_index};
use wee_cst::{SuffixArray, Symbol};

/// The patterns of a file that are counted together.
const BATCH: usize = 1 << 14;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The index
    index: PathBuf,
    /// What to count; in an index of tokens, numbers with commas or spaces between them
    #[arg(value_name = "PATTERN", required_unless_present = "file", conflicts_with = "file")]
    patterns: Vec<OsString>,
    /// A file with a pattern on each line, or - for standard input
    #[arg(short, long)]
    file: Option<PathBuf>,
    /// The encoding of FILE if it has no byte-order mark, such as windows-1252
    #[arg(long, value_name = "NAME", conflicts_with = "patterns")]
    encoding: Option<Encoding>,
    #[command(flatten)]
    style: Style,
}

const EXAMPLES: &str = "\
Prints pattern<TAB>count. Occurrences may overlap.

Examples:
  wee count genome.wee GATTACA ggatcc
  wee count corpus.wee -f phrases.txt --json
  wee count tokens.wee 464,3290";

pub fn run(args: &Args) -> Result<()> {
    let index = AnyIndex::open(&args.index, Reads::Little)?;
    to_stdout(|out| with_index!(index, |index| count(out, index, args)))
}

fn count<S: Symbol>(out: &mut dyn Write, index: &Index<S>, args: &Args) -> Result<()> {
    let mut answer = |batch: Vec<(Vec<u8>, Vec<S>)>| {
        let (written, symbols): (Vec<_>, Vec<_>) = batch.into_iter().unzip();
        written.iter().zip(index.tree.suffix_array().par_count_batch(&symbols)).try_for_each(|(pattern, count)| {
            args.style.write_row(out, &[("pattern", Field::Text(pattern)), ("count", Field::Number(count))])
        })
    };
    let Some(file) = &args.file else {
        let parse = |typed: &OsString| {
            Ok((typed.as_encoded_bytes().to_vec(), patterns::from_argument(typed, index.preparation)?))
        };
        return Ok(answer(args.patterns.iter().map(parse).collect::<Result<_>>()?)?);
    };
    let options = input::Options { encoding: args.encoding, ..Default::default() };
    let input = Input::new(file)?;
    let (mut file, mut total) = (PatternFile::new(Reader::new(&options).lines(&input)?, index.preparation), 0);
    loop {
        let batch: Vec<_> = std::iter::from_fn(|| file.read().transpose()).take(BATCH).collect::<Result<_>>()?;
        if batch.is_empty() {
            break;
        }
        total += batch.len();
        answer(batch)?;
    }
    if total == 0 {
        note(format_args!("{input}: it holds no pattern"));
    }
    Ok(())
}
