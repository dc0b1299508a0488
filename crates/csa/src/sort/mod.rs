//! Suffix sorting.

mod in_memory;
mod verify;

pub use in_memory::{Sorted, sort_in_memory};
pub use verify::verify;

use crate::budget::{Footprint, Survey};
use crate::rows::RowSource;
use crate::{Resources, Text};
use wee_bits::internal::MAX_LEN;
use wee_bits::{Error, Result, Symbol};

pub fn check_length<S: Symbol>(text: &Text<'_, S>) -> Result<()> {
    let len = text.documents().position_count();
    if len <= MAX_LEN { Ok(()) } else { Err(Error::TooLong { len, max: MAX_LEN }) }
}

pub fn array_bytes(rows: usize) -> usize {
    rows * if rows < i32::MAX as usize { 4 } else { 8 }
}

pub fn in_memory_bytes(survey: &Survey) -> usize {
    array_bytes(survey.rows) * if survey.documents > 1 || survey.valley_share > 0.325 { 2 } else { 1 }
}

pub fn least_blockwise_bytes(survey: &Survey) -> usize {
    in_memory_bytes(survey)
}

/// Sorts the suffixes of `text` within the memory limit, for an index whose `parts` take memory too.
pub fn sort<S: Symbol>(
    text: &Text<'_, S>,
    resources: &Resources,
    parts: &dyn Fn(&Survey) -> Footprint,
) -> Result<Box<dyn RowSource>> {
    check_length(text)?;
    if let Some(limit) = resources.memory_limit {
        let survey = Survey::new(text);
        let needed = survey.estimate(parts(&survey)).least();
        if limit < needed {
            return Err(Error::MemoryLimit { limit, needed });
        }
    }
    Ok(sort_in_memory(text, resources)?.into_source())
}
