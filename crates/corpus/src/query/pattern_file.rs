//! Files of patterns.

use super::warnings::OPERATORS;
use crate::index::Index;
use crate::input::{Input, Reader, is_residue};
use wee_cst::Symbol;

/// A pattern, and what to call it in results.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern<S> {
    /// The pattern as it was written, or the name of its record.
    pub name: Vec<u8>,
    /// What is searched for.
    pub symbols: Vec<S>,
}

impl<S> AsRef<[S]> for Pattern<S> {
    fn as_ref(&self) -> &[S] {
        &self.symbols
    }
}

impl<S: Symbol> Index<S> {
    pub fn read_patterns<E: From<crate::error::Error>>(
        &self,
        reader: &Reader,
        input: &Input,
        mut visit: impl FnMut(Pattern<S>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut lines, preparation, mut has_warned) = (reader.lines(input)?, self.preparation(), false);
        while lines.next_filled_line()? {
            let mut name = Vec::new();
            lines.take_line(&mut name, |_| Ok(()))?;
            if preparation.format.is_sequence() || size_of::<S>() > 1 {
                name = name.trim_ascii().to_vec();
            } else if name.trim_ascii().len() < name.len() && !std::mem::replace(&mut has_warned, true) {
                eprintln!("wee: {}", lines.error("white space at either end of a pattern counts, here and below"));
            }
            // A regular expression finds nothing, and is explained then.
            if preparation.format.is_sequence()
                && !name.iter().any(|byte| OPERATORS.contains(byte) && !is_residue(*byte))
                && let Some(byte) = name.iter().find(|&&byte| !is_residue(byte))
            {
                let cause =
                    format!("'{}' cannot be part of a sequence: write one pattern on each line", byte.escape_ascii());
                return Err(lines.error(cause).into());
            }
            if preparation.is_utf8 {
                lines.check_encoding(&name)?;
            }
            visit(Pattern { symbols: self.symbols_of(&name).map_err(|cause| lines.error(cause))?, name })?;
        }
        Ok(())
    }
}
