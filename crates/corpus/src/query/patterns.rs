//! From what a person types to the symbols of an index.

use crate::error::{Error, ErrorKind, Result};
use crate::index::Index;
use crate::spelling::spelled;
use wee_cst::Symbol;

impl<S: Symbol> Index<S> {
    /// The symbols that a written pattern stands for: its bytes, in upper case if the text was folded to that. For
    /// tokens, it is a list such as `7 8 9`, `7,8,9` or `[7, 8, 9]`. Linear time and space.
    ///
    /// # Errors
    /// `InvalidInput` if it is empty, or lists something that is no token.
    pub fn parse_pattern(&self, written: &[u8]) -> Result<Vec<S>> {
        let refusal =
            |cause| Error::new(ErrorKind::InvalidInput, format_args!("pattern {:?}: {cause}", spelled(written)));
        self.symbols_of(written).map_err(refusal)
    }

    pub(super) fn symbols_of(&self, written: &[u8]) -> Result<Vec<S>, String> {
        let width = size_of::<S>();
        let mut bytes = if width == 1 { written.to_vec() } else { tokens(&spelled(written), width)? };
        if self.preparation().folds_case {
            bytes.make_ascii_uppercase();
        }
        if bytes.is_empty() {
            return Err("it is empty".to_owned());
        }
        Ok(bytes.chunks_exact(width).map(bytemuck::pod_read_unaligned).collect())
    }
}

/// Reads a list of numbers into little-endian tokens of `width` bytes.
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
