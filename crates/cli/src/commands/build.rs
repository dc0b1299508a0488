//! `wee build`.

use crate::output::note;
use crate::progress;
use anyhow::{Context, Result, bail, ensure};
use bytesize::ByteSize;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use same_file::Handle;
use std::fs;
use std::path::{Path, PathBuf};
use wee_corpus::Format;
use wee_corpus::gather::{self, size};
use wee_corpus::input::{self, Input, Reader};
use wee_corpus::is_index;
use wee_corpus::memory;
use wee_cst::{Profile, Resources, SuffixTree, Symbol};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, or - for standard input; gzip, zstd and xz are unpacked
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Where to save the index
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    /// The trade between space and query time
    #[arg(long, default_value_t, ignore_case = true, value_parser = profiles())]
    profile: Profile,
    /// Replace INDEX even if it is some other kind of file
    #[arg(long)]
    force: bool,
    /// Show no progress and no summary
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    input: input::Options,
    /// The most memory to use, such as 1250M or 8GiB [default: what the machine or the cgroup allows]
    #[arg(long, value_name = "SIZE", help_heading = "Resources")]
    memory: Option<ByteSize>,
    /// Where to sort what does not fit in memory [default: beside INDEX]
    #[arg(long, value_name = "FOLDER", help_heading = "Resources")]
    scratch_dir: Option<PathBuf>,
}

const EXAMPLES: &str = "\
Examples:
  wee build genome.fa.gz -o genome.wee --memory 8G
  wee build src/ -o src.wee --format raw
  wee build shards/ -o corpus.wee --text-field content --name-field id
  sort words.txt | wee build - -o words.wee --format lines";

fn profiles() -> impl TypedValueParser<Value = Profile> {
    PossibleValuesParser::new(["small", "balanced", "fast"]).try_map(|name| name.parse::<Profile>())
}

pub fn run(args: &Args) -> Result<()> {
    let inputs = input::expand(&args.inputs)?;
    let folder = check_output(args, &inputs).with_context(|| args.output.display().to_string())?;
    // The system's temporary folder is often in memory itself.
    let scratch = args.scratch_dir.as_ref().unwrap_or(&folder);
    tempfile::tempfile_in(scratch).with_context(|| format!("{}: cannot hold scratch files", scratch.display()))?;

    let reader = Reader {
        memory: args.memory.map_or_else(memory::allowed, |bytes| bytes.as_u64() as usize),
        progress: progress::reading(&inputs, args.quiet),
        ..Reader::new(&args.input)
    };
    match reader.declared_format(&inputs) {
        Some(Format::U16) => build::<u16>(args, inputs, &reader, scratch),
        Some(Format::U32) => build::<u32>(args, inputs, &reader, scratch),
        _ => build::<u8>(args, inputs, &reader, scratch),
    }
}

/// Refuses before the work an output that would do harm or fail after it. Returns the output's folder.
fn check_output(args: &Args, inputs: &[Input]) -> Result<PathBuf> {
    let output = &args.output;
    ensure!(output != Path::new("-"), "an index cannot go to standard output: name a file");
    if let Ok(old) = fs::metadata(output) {
        ensure!(old.is_file(), "the output exists and is not a regular file");
        if Handle::from_path(output).is_ok_and(|old| inputs.iter().any(|input| input.is(&old))) {
            bail!("the output is also an input");
        }
        let may_go = args.force || old.len() == 0 || is_index(output);
        ensure!(may_go, "the output exists and is not a wee index: pass --force to replace it");
    }
    let is_folder = output.to_string_lossy().ends_with(std::path::is_separator);
    ensure!(!is_folder, "the output must be a file, not a folder");
    let path = fs::canonicalize(output).or_else(|_| std::path::absolute(output))?;
    let folder = path.parent().unwrap_or(&path);
    tempfile::tempfile_in(folder).context("cannot write to the output's folder")?;
    Ok(folder.to_owned())
}

fn build<S: Symbol>(args: &Args, inputs: Vec<Input>, reader: &Reader<'_>, scratch: &Path) -> Result<()> {
    let (builder, resources) = (
        SuffixTree::builder().profile(args.profile),
        Resources::new().scratch_dir(scratch).on_progress(progress::show(&reader.progress)),
    );
    let saved = gather::index::<S>(inputs, reader, builder, resources).and_then(|index| {
        reader.progress.set_message("saving");
        let save = || {
            index.shards()[0]
                .tree()
                .save(&args.output)
                .with_context(|| format!("{}: cannot save", args.output.display()))
        };
        without_interruption(save).map(|()| index)
    });
    reader.progress.finish_and_clear();
    let index = saved?;
    let (tree, preparation) = (index.shards()[0].tree(), index.preparation());
    if !args.quiet {
        let (documents, format) = (tree.documents(), preparation.format());
        let (count, symbols) = (documents.count(), documents.symbol_count());
        let (plural, space) = (if count == 1 { "" } else { "s" }, size(tree.space().bytes()));
        note(format_args!(
            "{}: {symbols} symbols in {count} {format} document{plural}, {space}",
            args.output.display()
        ));
        if format == Format::Raw && !preparation.is_utf8() && args.input.format.0.is_none() {
            note("the input is not all UTF-8, and is indexed byte for byte; --encoding decodes other text");
        }
    }
    Ok(())
}

/// Holds back the signals that end a program while it saves, the one time that a temporary file has a name.
#[cfg(unix)]
fn without_interruption(save: impl FnOnce() -> Result<()>) -> Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    let caught = Arc::new(AtomicUsize::new(0));
    for signal in [SIGINT, SIGQUIT, SIGTERM] {
        signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
    }
    // A hang-up may be one that nohup was to ignore, and a file that grows past its limit fails to write anyway.
    for signal in [SIGHUP, SIGXFSZ] {
        signal_hook::flag::register(signal, Arc::default())?;
    }
    let saved = save();
    match caught.load(Ordering::SeqCst) {
        0 => {}
        signal => signal_hook::low_level::emulate_default_handler(signal as i32)?,
    }
    saved
}

#[cfg(not(unix))]
fn without_interruption(save: impl FnOnce() -> Result<()>) -> Result<()> {
    save()
}
