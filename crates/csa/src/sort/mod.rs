//! Suffix sorting.

mod in_memory;
mod verify;

pub use in_memory::{Sorted, sort_in_memory};
pub use verify::verify;

use crate::rows::RowSource;
use crate::{Resources, Text};
use wee_bits::internal::MAX_LEN;
use wee_bits::{Error, Result, Symbol};

pub fn check_length<S: Symbol>(text: &Text<'_, S>) -> Result<()> {
    let len = text.documents().position_count();
    if len <= MAX_LEN { Ok(()) } else { Err(Error::TooLong { len, max: MAX_LEN }) }
}

/// Sorts the suffixes of `text`.
pub fn sort<S: Symbol>(text: &Text<'_, S>, resources: &Resources) -> Result<Box<dyn RowSource>> {
    Ok(sort_in_memory(text, resources)?.into_source())
}
