//! `wee remove` and `wee compact`.

use crate::output::{note, plural};
use crate::{progress, selection, signals};
use anyhow::Result;
use bytesize::ByteSize;
use std::path::PathBuf;
use wee_corpus::Builder;

#[derive(clap::Args)]
#[command(after_help = REMOVE_EXAMPLES)]
#[command(group = clap::ArgGroup::new("documents").args(["name", "names", "file"]).required(true).multiple(true))]
pub struct RemoveArgs {
    /// The folder of shards
    index: PathBuf,
    /// Remove every document with this name
    name: Vec<String>,
    /// A file of such names, one on each line, or - for standard input
    #[arg(long, value_name = "LIST")]
    names: Option<PathBuf>,
    /// Remove the documents that came from these input files or folders, spelled as the build was given them
    #[arg(long, value_name = "INPUT", num_args = 1..)]
    file: Vec<PathBuf>,
    #[command(flatten)]
    rewriting: Rewriting,
}

const REMOVE_EXAMPLES: &str = "\
Builds the shards concerned again from their own text, and deletes the old ones. If it is stopped, run it again.

Examples:
  wee remove strains MN908947.3
  wee remove corpus --file crawl/2019.jsonl.zst
  wee documents corpus 'jane@example.org' | wee remove corpus --names -";

#[derive(clap::Args)]
#[command(after_help = COMPACT_EXAMPLES)]
pub struct CompactArgs {
    /// The folder of shards
    index: PathBuf,
    #[command(flatten)]
    rewriting: Rewriting,
}

const COMPACT_EXAMPLES: &str = "\
Joins neighbouring shards of up to half the shard size, which makes queries faster and changes no answer.

Examples:
  wee compact corpus
  wee compact corpus --shard-size 2G";

#[derive(clap::Args)]
struct Rewriting {
    /// The most text in a new shard, from now on [default: that of the index]
    #[arg(long, value_name = "SIZE")]
    shard_size: Option<ByteSize>,
    /// Show no progress and no summary
    #[arg(short, long)]
    quiet: bool,
    /// The most memory to use, such as 1250M or 8GiB [default: what the machine, the cgroup and ulimit allow]
    #[arg(long, value_name = "SIZE", help_heading = "Resources")]
    memory: Option<ByteSize>,
    /// Where to put what does not fit in memory [default: in INDEX]
    #[arg(long, value_name = "FOLDER", help_heading = "Resources")]
    scratch_dir: Option<PathBuf>,
}

impl Rewriting {
    /// Runs `change`, and shows the summary that it gives.
    fn run(&self, change: &dyn Fn(&Builder) -> wee_corpus::Result<String>) -> Result<()> {
        let bar = progress::steps(self.quiet);
        let mut builder = Builder::new().on_progress(progress::show(&bar)).around_saving(signals::around_saving);
        builder = self.shard_size.iter().fold(builder, |builder, size| builder.shard_size(size.as_u64() as usize));
        builder = self.memory.iter().fold(builder, |builder, size| builder.memory_limit(size.as_u64() as usize));
        let summary = change(&self.scratch_dir.iter().fold(builder, Builder::scratch_dir));
        bar.finish_and_clear();
        let summary = summary?;
        if !self.quiet {
            note(summary);
        }
        Ok(())
    }
}

pub fn remove(args: &RemoveArgs) -> Result<()> {
    let selection = selection::of(args.names.as_deref(), &args.file)?.names(&args.name);
    args.rewriting.run(&|builder| {
        let count = builder.remove(&selection, &args.index)?;
        Ok(format!("{}: removed {count} document{}", args.index.display(), plural(count)))
    })
}

pub fn compact(args: &CompactArgs) -> Result<()> {
    args.rewriting.run(&|builder| {
        let count = builder.compact(&args.index)?;
        Ok(format!("{}: {count} shard{} fewer", args.index.display(), plural(count)))
    })
}
