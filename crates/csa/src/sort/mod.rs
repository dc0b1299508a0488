//! Suffix sorting.

pub mod blockwise;
#[cfg(feature = "libsais")]
#[path = "with_libsais.rs"]
mod engine;
#[cfg(not(feature = "libsais"))]
#[path = "with_suffix.rs"]
mod engine;
mod in_memory;
mod pages;
mod scratch;
mod verify;

pub use engine::peak_bytes as in_memory_bytes;
pub use in_memory::{Sorted, array_bytes, sort_in_memory};
pub use verify::verify;

use crate::resources::{Footprint, Survey};
use crate::rows::RowSource;
use crate::{MAX_POSITIONS, Resources, Text};
use blockwise::Plan;
use wee_bits::internal::move_to_huge_pages;
use wee_bits::{Error, Result, Symbol};

pub fn check_length<S: Symbol>(text: &Text<'_, S>) -> Result<()> {
    let len = text.documents().position_count();
    if len <= MAX_POSITIONS { Ok(()) } else { Err(Error::too_long(len, MAX_POSITIONS)) }
}

/// Sorts the suffixes of `text` within the memory limit, for an index whose `parts` take memory too.
pub fn sort<S: Symbol>(
    text: &Text<'_, S>,
    resources: &Resources,
    parts: &dyn Fn(&Survey) -> Footprint,
) -> Result<Box<dyn RowSource>> {
    check_length(text)?;
    let mut plan = resources.forced_blocks.map(|(period, block_len)| Plan { period, block_len });
    let mut symbols = None;
    if let Some(limit) = resources.memory_limit {
        resources.checkpoint("estimating memory", 0, 1)?;
        let survey = Survey::new(text);
        let estimate = survey.estimate(parts(&survey));
        if limit < estimate.least() {
            return Err(Error::memory_limit(limit, estimate.least()));
        }
        resources.checkpoint("estimating memory", 1, 1)?;
        plan = plan.or_else(|| (limit < estimate.in_memory()).then(|| Plan::within(survey.room_under(limit), &survey)));
        symbols = Some((survey.alphabet, survey.counts));
    }
    // Every later pass reads the text at random.
    move_to_huge_pages(text.slots());
    match plan {
        Some(plan) => blockwise::sort(text, &symbols.unwrap_or_else(|| text.count_symbols()), plan, resources),
        None => {
            drop(symbols);
            Ok(sort_in_memory(text, resources)?.into_source())
        }
    }
}
