//! `wee build`.

use crate::output::{note, plural};
use crate::{input, progress, signals, wording};
use anyhow::Result;
use bytesize::ByteSize;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::PathBuf;
use wee_corpus::{Builder, Index, WarningKind, with_index};
use wee_cst::{Profile, Symbol};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, or - for standard input; gzip, bzip2, zstd, xz and tar are unpacked
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Where to save the index: a file, or with --shard-size or --append a folder
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    /// The trade between space and query time [default: balanced, or repetitive if that is smaller]
    #[arg(long, ignore_case = true, value_parser = profiles())]
    profile: Option<Profile>,
    /// Store up to 4.5 bits a symbol more, so that `wee documents` need not find every occurrence
    #[arg(long)]
    document_index: bool,
    /// Fold case, punctuation and white space in the text and in all queries, as lm-evaluation-harness does
    #[arg(long)]
    normalize: bool,
    /// Build a folder of shards with at most this much text each, such as 500M; run it again to resume
    #[arg(long, value_name = "SIZE")]
    shard_size: Option<ByteSize>,
    /// Add to the folder of shards at INDEX, with its profile, shard size and input options
    #[arg(long)]
    append: bool,
    /// Replace INDEX even if it is some other kind of file, or build in a folder that holds other files
    #[arg(long)]
    force: bool,
    /// Show no progress and no summary
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    input: input::Options,
    /// The most memory to use, such as 1250M or 8GiB [default: what the machine, the cgroup and ulimit allow]
    #[arg(long, value_name = "SIZE", help_heading = "Resources")]
    memory: Option<ByteSize>,
    /// Where to sort what does not fit in memory [default: beside INDEX]
    #[arg(long, value_name = "FOLDER", help_heading = "Resources")]
    scratch_dir: Option<PathBuf>,
}

const EXAMPLES: &str = "\
Examples:
  wee build genome.fa.gz -o genome.wee --memory 8G
  zcat strains/*.fa.gz | wee build - -o strains.wee
  wee build src/ -o src.wee --format raw
  wee build data/ -o corpus.wee --text-field content --name-field id
  wee build crawl/ -o corpus --shard-size 500M
  wee build today.jsonl.zst -o corpus --append
  wee build train.bin -o tokens.wee --format u16 --separator 50256
  sort words.txt | wee build - -o words.wee --format lines";

fn profiles() -> impl TypedValueParser<Value = Profile> {
    PossibleValuesParser::new(["small", "balanced", "fast", "repetitive"]).try_map(|name| name.parse::<Profile>())
}

pub fn run(args: &Args) -> Result<()> {
    let reader = args.input.reader();
    let inputs = reader.inputs(&args.inputs)?;
    let bar = progress::reading(&inputs, args.quiet);
    let reader = reader.on_progress(progress::advance(&bar)).on_warning({
        let (bar, quiet) = (bar.clone(), args.quiet);
        move |warning| {
            if !quiet || warning.kind() != WarningKind::NotText {
                bar.suspend(|| wording::warn(warning));
            }
        }
    });
    let mut builder = Builder::new().auto_profile().reader(reader).append(args.append).overwrite(args.force);
    builder = builder.document_index(args.document_index).normalize(args.normalize);
    let is_folder = args.append || args.shard_size.is_some();
    builder = match is_folder {
        true => builder.on_progress(progress::show_stage(&bar)),
        false => builder.on_progress(progress::show(&bar)),
    };
    builder = builder.around_saving({
        let bar = bar.clone();
        move |begins| {
            if begins {
                bar.set_message("saving");
            }
            signals::around_saving(begins)
        }
    });
    if let Some(profile) = args.profile {
        builder = builder.profile(profile);
    }
    if let Some(bytes) = args.shard_size {
        builder = builder.shard_size(bytes.as_u64() as usize);
    }
    if let Some(bytes) = args.memory {
        builder = builder.memory_limit(bytes.as_u64() as usize);
    }
    if let Some(folder) = &args.scratch_dir {
        builder = builder.scratch_dir(folder);
    }
    let built =
        if is_folder { builder.build_folder(&inputs, &args.output) } else { builder.build_file(&inputs, &args.output) };
    bar.finish_and_clear();
    let index = built?;
    if !args.quiet {
        note(format_args!("{}: {}", args.output.display(), with_index!(index, |index| summary(index))));
        if let Some(reason) = with_index!(index, |index| index.profile_reason()).filter(|_| args.profile.is_none()) {
            note(format_args!("{}: {reason}", args.output.display()));
        }
        with_index!(index, |index| index.profile_advice()).iter().for_each(wording::warn);
    }
    Ok(())
}

fn summary<S: Symbol>(index: &Index<S>) -> String {
    let (count, symbols, format) = (index.documents().len(), index.symbol_count(), index.preparation().format());
    let bytes: usize = index.shards().iter().map(|shard| shard.tree().space().bytes()).sum();
    let (space, shards) = (ByteSize(bytes as u64).display().si(), index.shards().len());
    let shards = index.manifest().map_or_else(String::new, |_| format!(" in {shards} shard{}", plural(shards)));
    format!("{symbols} symbols in {count} {format} document{}, {space}{shards}", plural(count))
}
