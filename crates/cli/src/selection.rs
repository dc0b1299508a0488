//! Lists of the names of documents.

use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use wee_corpus::Selection;

/// The documents of `files`, and those named in the file at `list`, one on each line as `wee documents` prints them.
pub fn of(list: Option<&Path>, files: &[PathBuf]) -> Result<Selection> {
    let text = match list {
        None => String::new(),
        Some(path) if path == Path::new("-") => std::io::read_to_string(std::io::stdin()).context("standard input")?,
        Some(path) => std::fs::read_to_string(path).with_context(|| path.display().to_string())?,
    };
    let lines = text.trim_start_matches('\u{feff}').lines().filter(|line| !line.is_empty());
    Ok(Selection::new().names(lines.map(unescaped)).files(files))
}

/// The inverse of [`escaped`](crate::output::escaped).
fn unescaped(line: &str) -> String {
    let unescape = |part: &str| part.replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r");
    Vec::from_iter(line.split("\\\\").map(unescape)).join("\\")
}
