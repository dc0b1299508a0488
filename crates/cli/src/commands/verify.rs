//! `wee verify`.

use crate::output::{escaped, to_stdout};
use anyhow::Result;
use std::path::PathBuf;
use wee_corpus::Reads;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wee verify genome.wee")]
pub struct Args {
    /// The index; the exit status is 0 only if it is whole
    index: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    crate::index::open(&args.index, Reads::All)?;
    to_stdout(|out| Ok(out.write_all(&[&escaped(args.index.as_os_str().as_encoded_bytes()), &b": ok\n"[..]].concat())?))
}
