//! From what a user types to the symbols of an index.

use crate::output::{note, spelled};
use anyhow::{Result, anyhow};
use std::ffi::OsStr;
use wee_corpus::Preparation;
use wee_corpus::input::{Lines, is_residue};
use wee_cst::Symbol;

pub fn from_argument<S: Symbol>(argument: &OsStr, preparation: Preparation) -> Result<Vec<S>> {
    let typed = argument.as_encoded_bytes();
    parse(typed, preparation).map_err(|cause| anyhow!("pattern {:?}: {cause}", spelled(typed)))
}

/// A file with a pattern on each line that is not blank.
pub struct PatternFile {
    lines: Lines,
    preparation: Preparation,
    has_warned: bool,
}

impl PatternFile {
    pub fn new(lines: Lines, preparation: Preparation) -> Self {
        Self { lines, preparation, has_warned: false }
    }

    /// The next pattern, as it is written and as symbols.
    pub fn read<S: Symbol>(&mut self) -> Result<Option<(Vec<u8>, Vec<S>)>> {
        let Self { lines, preparation, has_warned } = self;
        if !lines.next_filled_line()? {
            return Ok(None);
        }
        let mut written = Vec::new();
        lines.take_line(&mut written, |_| Ok(()))?;
        if preparation.format.is_sequence() || size_of::<S>() > 1 {
            written = written.trim_ascii().to_vec();
        } else if written.trim_ascii().len() < written.len() && !std::mem::replace(has_warned, true) {
            note(lines.error("white space at either end of a pattern counts, here and below"));
        }
        if preparation.format.is_sequence()
            && let Some(byte) = written.iter().find(|&&byte| !is_residue(byte))
        {
            let cause =
                format!("'{}' cannot be part of a sequence: write one pattern on each line", byte.escape_ascii());
            return Err(lines.error(cause));
        }
        if preparation.is_utf8 {
            lines.check_encoding(&written)?;
        }
        let symbols = parse(&written, *preparation).map_err(|cause| lines.error(cause))?;
        Ok(Some((written, symbols)))
    }
}

fn parse<S: Symbol>(written: &[u8], preparation: Preparation) -> Result<Vec<S>, String> {
    let width = size_of::<S>();
    let mut bytes = if width == 1 { written.to_vec() } else { tokens(&spelled(written), width)? };
    if preparation.folds_case {
        bytes.make_ascii_uppercase();
    }
    if bytes.is_empty() { Err("it is empty".to_owned()) } else { Ok(symbols(&bytes).collect()) }
}

/// Reads `7 8 9`, `7,8,9` or `[7, 8, 9]` into little-endian tokens of `width` bytes.
fn tokens(list: &str, width: usize) -> Result<Vec<u8>, String> {
    let greatest = u32::MAX >> (32 - 8 * width);
    let list = list.trim().strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(list);
    let mut bytes = Vec::new();
    for word in list.split([' ', '\t', ',']).filter(|word| !word.is_empty()) {
        let token = word.parse::<u32>().ok().filter(|&token| token <= greatest);
        let token = token.ok_or_else(|| format!("{word:?} is not a token of this index, a number up to {greatest}"))?;
        bytes.extend_from_slice(&token.to_le_bytes()[..width]);
    }
    Ok(bytes)
}

/// The symbols that `bytes` hold, however they are aligned.
pub fn symbols<S: Symbol>(bytes: &[u8]) -> impl Iterator<Item = S> {
    bytes.chunks_exact(size_of::<S>()).map(bytemuck::pod_read_unaligned)
}
