//! `cargo xtask corpus`: runs `benches/corpus.sh`.

use crate::process::{self, workspace_root};
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::process::Command;

#[derive(clap::Args)]
pub struct Args {
    /// Where the texts go; they take 1.7 GB [default: corpus, in the checkout]
    folder: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let folder = args.folder.unwrap_or_else(|| workspace_root().join("corpus"));
    process::run(Command::new("bash").arg(workspace_root().join("benches/corpus.sh")).arg(folder))
        .context("the texts were not made")?;
    Ok(())
}
