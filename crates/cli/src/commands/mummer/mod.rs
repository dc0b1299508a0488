//! `wee mummer`: the flags and the output of MUMmer 3's `mummer`.

mod swapped;

use crate::output::to_stdout;
use crate::queries::{self, Query};
use crate::{input, progress};
use anyhow::{Result, bail, ensure};
use bytesize::ByteSize;
use std::borrow::Cow;
use std::ffi::OsString;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use wee_corpus::{AnyIndex, Builder, Format, Index, Input, Reader, Reads, is_index};
use wee_cst::{Collection, Documents, MaximalMatch, Profile, SuffixTree, Text};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("kind").args(["mum", "mumreference", "maxmatch"]))]
#[command(group = clap::ArgGroup::new("strands").args(["both_strands", "reverse_only"]))]
pub struct Args {
    /// A FASTA file, or an index that `wee build` made of one
    reference: PathBuf,
    /// FASTA files
    #[arg(required = true, value_name = "QUERY")]
    queries: Vec<PathBuf>,
    /// Matches that are unique in the reference and in the query
    #[arg(long)]
    mum: bool,
    /// Matches that are unique in the reference [default]
    #[arg(long, visible_alias = "mumcand", overrides_with = "mumreference")]
    mumreference: bool,
    /// All maximal matches
    #[arg(long)]
    maxmatch: bool,
    /// Match only A, C, G and T
    #[arg(short = 'n')]
    nucleotides_only: bool,
    /// The least length of a match
    #[arg(short = 'l', value_name = "LENGTH", default_value = "20")]
    min_length: NonZeroUsize,
    /// Match the query and its reverse complement
    #[arg(short = 'b')]
    both_strands: bool,
    /// Match only the reverse complement
    #[arg(short = 'r')]
    reverse_only: bool,
    /// Give the positions of reverse matches in the query as it is written
    #[arg(short = 'c', requires = "strands")]
    forward_coordinates: bool,
    /// Print each match's bases
    #[arg(short = 's')]
    show_bases: bool,
    /// Name the reference sequence even if there is only one
    #[arg(short = 'F')]
    four_columns: bool,
    /// Print each query's length in its header
    #[arg(short = 'L')]
    show_lengths: bool,
    /// The most memory for indexing REFERENCE, such as 1250M or 8GiB [default: what the system allows]
    #[arg(long, value_name = "SIZE", help_heading = "Resources")]
    memory: Option<ByteSize>,
    /// Where to sort what does not fit in memory [default: the temporary folder, or /var/tmp if that is in memory]
    #[arg(long, value_name = "FOLDER", help_heading = "Resources")]
    scratch_dir: Option<PathBuf>,
}

const EXAMPLES: &str = "\
Long flags take one dash, as in MUMmer, or two. Positions start at 1.

Examples:
  wee mummer -maxmatch -b -c -l 20 reference.fa query.fa
  wee mummer -mum -n reference.wee contigs.fa.gz";

/// No reference holds it, since white space is no part of a sequence.
const UNMATCHED: u8 = b' ';
/// The queries are indexed in place of the reference if its file is this many times as large as their strands.
const SWAPPED_RATIO: u64 = 2;

/// A command line in which MUMmer's long flags have the two dashes that the parser wants.
pub fn with_double_dashes(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments = Vec::from_iter(arguments);
    let is_threads = |argument: &OsString| {
        argument.to_str().is_some_and(|word| word.starts_with("--threads") || word.parse::<usize>().is_ok())
    };
    let mut rest = arguments.iter_mut().skip(1).skip_while(|argument| is_threads(argument));
    if rest.next().is_some_and(|subcommand| subcommand == "mummer") {
        for argument in rest.take_while(|argument| *argument != "--") {
            if let Some(flag @ ("-mum" | "-mumcand" | "-mumreference" | "-maxmatch" | "-help")) = argument.to_str() {
                *argument = format!("-{flag}").into();
            }
        }
    }
    arguments
}

pub fn run(args: &Args) -> Result<()> {
    let reader = input::reader().format(Format::Fasta).like_mummer(true);
    let inputs = reader.inputs(&args.queries)?;
    let is_piped = |path: &PathBuf| path == Path::new("-");
    ensure!(!is_piped(&args.reference) || !args.queries.iter().any(is_piped), "standard input can be read only once");
    if run_swapped(args, &reader, &inputs)? {
        return Ok(());
    }
    let index = reference(args, &reader)?;
    let tree = index.shards()[0].tree();
    let report = Report::new(args, tree.documents());
    to_stdout(|out| {
        inputs.chunks(1).try_for_each(|input| {
            let answered =
                queries::answer_all(out, &reader, input, &index, &|out, query| report.write(out, tree, query))?;
            ensure!(answered > 0, "{}: it holds no sequence", input[0]);
            Ok(())
        })
    })
}

/// Answers from a tree of the queries, if that is faster, and tells whether it did. Otherwise it prints nothing, and
/// leaves any fault in the files to be found again.
fn run_swapped(args: &Args, reader: &Reader, queries: &[Input]) -> Result<bool> {
    if !args.maxmatch || args.memory.is_some() || !args.reference.is_file() || is_index(&args.reference) {
        return Ok(false);
    }
    let reference = reader.inputs([&args.reference])?;
    let size = |inputs: &[Input]| inputs.iter().map(Input::size).sum::<Option<u64>>();
    let strand_count = 1 + u64::from(args.both_strands);
    let room = wee_corpus::default_memory_limit() as u64 / 32;
    if size(queries)
        .zip(size(&reference))
        .is_none_or(|(own, its)| SWAPPED_RATIO * strand_count * own > its || its > room)
    {
        return Ok(false);
    }
    let (mut text, mut records) = (Collection::<u8>::new(), Vec::<(String, Vec<u8>)>::new());
    let mut has_records = |input: &[Input]| {
        let before = records.len();
        reader.open(input).and_then(|corpus| corpus.read(&mut records)).is_ok() && records.len() > before
    };
    if !queries.chunks(1).all(&mut has_records) || reader.open(&reference).and_then(|it| it.read(&mut text)).is_err() {
        return Ok(false);
    }
    let all_strands =
        records.iter().flat_map(|(name, bases)| strands(args, bases).map(move |(bases, _)| (name, bases)));
    let (text, all_strands) = (Text::from(text), Text::from(Collection::from_iter(all_strands)));
    drop(records);
    let is_shorter = all_strands.documents().position_count() < text.documents().symbol_count();
    let matches = is_shorter.then(|| swapped::matches(&text, &all_strands, args.min_length.get())).transpose()?;
    let Some(matches) = matches.flatten() else { return Ok(false) };
    let (report, documents) = (Report::new(args, text.documents()), all_strands.documents());
    to_stdout(|out| {
        Ok((0..documents.count()).try_for_each(|strand| {
            let is_reverse = args.reverse_only || (args.both_strands && strand % 2 == 1);
            let found = swapped::of_strand(&matches, documents, strand);
            report.write_strand(out, documents.name(strand), all_strands.document(strand), is_reverse, found)
        })?)
    })?;
    Ok(true)
}

/// The strands of a query as they are matched, each with whether it is the reverse one.
fn strands<'a>(args: &Args, bases: &'a [u8]) -> impl Iterator<Item = (Cow<'a, [u8]>, bool)> {
    let masked = |base| if args.nucleotides_only && !b"ACGT".contains(&base) { UNMATCHED } else { base };
    let wanted = [(!args.reverse_only).then_some(false), (args.reverse_only || args.both_strands).then_some(true)];
    wanted.into_iter().flatten().map(move |is_reverse| {
        let strand = match is_reverse {
            true => {
                let partners: [u8; 256] = std::array::from_fn(|base| masked(complement(base as u8)));
                bases.iter().rev().map(|&base| partners[usize::from(base)]).collect()
            }
            false if args.nucleotides_only => bases.iter().map(|&base| masked(base)).collect(),
            false => Cow::Borrowed(bases),
        };
        (strand, is_reverse)
    })
}

fn reference(args: &Args, reader: &Reader) -> Result<Index<u8>> {
    let path = &args.reference;
    let is_sharded = wee_corpus::steps::Manifest::read(path).is_ok();
    ensure!(!is_sharded, "{}: a reference must be one index file, not a folder of shards", path.display());
    let index = if is_index(path) { crate::index::open(path, Reads::Little)? } else { build(args, reader)? };
    match index {
        AnyIndex::U8(index) if index.preparation().format().is_sequence() => Ok(index),
        _ => bail!("{}: the index was not built from FASTA or FASTQ", path.display()),
    }
}

fn build(args: &Args, reader: &Reader) -> Result<AnyIndex> {
    let inputs = reader.inputs([&args.reference])?;
    let bar = progress::reading(&inputs, false);
    // The tree lives only as long as the search, whose speed is all that counts.
    let mut builder = Builder::new().profile(Profile::Fast).on_progress(progress::show(&bar));
    builder = builder.reader(reader.clone().on_progress(progress::advance(&bar)));
    if let Some(bytes) = args.memory {
        builder = builder.memory_limit(bytes.as_u64() as usize);
    }
    if let Some(folder) = &args.scratch_dir {
        builder = builder.scratch_dir(folder);
    }
    let index = builder.build(&inputs);
    bar.finish_and_clear();
    Ok(index?)
}

struct Report<'a> {
    args: &'a Args,
    /// Of the reference.
    documents: &'a Documents,
    /// Of the column of reference names, if there is one.
    name_width: Option<usize>,
}

impl<'a> Report<'a> {
    fn new(args: &'a Args, documents: &'a Documents) -> Self {
        let longest_name = (0..documents.count()).map(|document| documents.name(document).len()).max();
        Self { args, documents, name_width: longest_name.filter(|_| args.four_columns || documents.count() > 1) }
    }

    fn write(&self, out: &mut dyn Write, tree: &SuffixTree, query: &Query<u8>) -> io::Result<()> {
        let (name, min_len) = (&query.name, self.args.min_length.get());
        strands(self.args, &query.symbols).try_for_each(|(bases, is_reverse)| {
            if self.args.maxmatch {
                self.write_strand(out, name, &bases, is_reverse, tree.par_maximal_matches(&bases, min_len))
            } else if self.args.mum {
                self.write_strand(out, name, &bases, is_reverse, tree.par_matches_unique_in_both(&bases, min_len))
            } else {
                self.write_strand(out, name, &bases, is_reverse, tree.par_matches_unique_in_text(&bases, min_len))
            }
        })
    }

    fn write_strand(
        &self,
        out: &mut dyn Write,
        name: &str,
        bases: &[u8],
        is_reverse: bool,
        mut matches: impl Iterator<Item = MaximalMatch>,
    ) -> io::Result<()> {
        write!(out, "> {name}{}", if is_reverse { " Reverse" } else { "" })?;
        if self.args.show_lengths {
            write!(out, "  Len = {}", bases.len())?;
        }
        writeln!(out)?;
        matches.try_for_each(|found| self.write_match(out, found, bases, is_reverse))
    }

    fn write_match(&self, out: &mut dyn Write, found: MaximalMatch, bases: &[u8], is_reverse: bool) -> io::Result<()> {
        let MaximalMatch { position, query_offset, len, .. } = found;
        let place = self.documents.location(position);
        if let Some(width) = self.name_width {
            let name = self.documents.name(place.document);
            // MUMmer pads by bytes, not characters.
            write!(out, "  {name}{:padding$}  ", "", padding = width - name.len())?;
        }
        let from_the_end = is_reverse && self.args.forward_coordinates;
        let query_start = if from_the_end { bases.len() - query_offset } else { query_offset + 1 };
        writeln!(out, "{:8}  {query_start:8}  {len:8}", place.offset + 1)?;
        if self.args.show_bases {
            out.write_all(&bases[query_offset..][..len].to_ascii_lowercase())?;
            writeln!(out)?;
        }
        Ok(())
    }
}

/// The partner of an IUPAC code. MUMmer turns everything else into N, even U.
fn complement(base: u8) -> u8 {
    let (codes, partners) = (b"ACGTRYKMBVDHSW", b"TGCAYRMKVBHDSW");
    codes.iter().position(|&code| code == base).map_or(b'N', |code| partners[code])
}
