//! Suffix sorting.

pub mod blockwise;
#[cfg(feature = "libsais")]
#[path = "with_libsais.rs"]
mod engine;
#[cfg(not(feature = "libsais"))]
#[path = "with_suffix.rs"]
mod engine;
mod in_memory;
pub mod pages;
#[cfg(feature = "libsais")]
mod parallel;
mod scratch;
mod verify;

pub use in_memory::{Sorted, array_bytes};
pub use verify::verify;

use crate::resources::{Footprint, MemoryEstimate, Survey};
use crate::rows::RowSource;
use crate::{MAX_POSITIONS, Resources, Text};
use blockwise::Plan;
use wee_bits::{Error, Result, Symbol};

/// No text of bytes takes this many for each row, with any options, so such a limit needs no estimate. The extra rows
/// stand for the process itself.
const AMPLE_BYTES: usize = 128;
const AMPLE_ROWS: usize = 1 << 21;

pub fn check_length(len: usize) -> Result<()> {
    if len <= MAX_POSITIONS { Ok(()) } else { Err(Error::too_long(len, MAX_POSITIONS)) }
}

/// Sorts the suffixes of `text` with the whole suffix array in memory.
pub fn sort_in_memory<S: Symbol>(text: &Text<'_, S>, resources: &Resources) -> Result<Sorted> {
    let rows = text.documents().position_count();
    check_length(rows)?;
    resources.checkpoint("sorting suffixes", 0, rows)?;
    let sorted = engine::sort(text)?;
    resources.checkpoint("sorting suffixes", rows, rows)?;
    Ok(sorted)
}

impl Survey {
    /// The estimate for an index of these `parts`.
    pub fn estimate(&self, parts: Footprint) -> MemoryEstimate {
        let indexing = parts.peak();
        let array = array_bytes(self.rows);
        // The array is given back in steps, and the index may take its space faster at first than later.
        let draining = parts.scattered + parts.working + (array + parts.growing / 4).max(parts.growing + array / 8);
        let sorting = engine::peak_bytes(self).saturating_sub(self.index_table_bytes());
        let in_memory = self.limit_for(sorting.max(draining).max(indexing));
        let in_turns = parts.in_turns.map_or(indexing, |in_turns| in_turns.min(indexing));
        let in_blocks = self.limit_for(blockwise::least_bytes(self).max(in_turns));
        MemoryEstimate { in_memory, least: in_memory.min(in_blocks) }
    }
}

/// Sorts the suffixes of `text` within the memory limit, for an index whose `parts` take memory too.
pub fn sort<S: Symbol>(
    text: &Text<'_, S>,
    resources: &Resources,
    parts: &dyn Fn(&Survey) -> Footprint,
) -> Result<Box<dyn RowSource>> {
    check_length(text.documents().position_count())?;
    let mut plan = resources.forced_blocks.map(|(period, block_len)| Plan { period, block_len });
    let (mut symbols, mut takes_turns) = (None, false);
    let is_ample = |limit| size_of::<S>() == 1 && limit / AMPLE_BYTES > text.documents().position_count() + AMPLE_ROWS;
    if let Some(limit) = resources.controls.memory_limit.filter(|&limit| !is_ample(limit)) {
        resources.checkpoint("estimating memory", 0, 1)?;
        let survey = Survey::new(text);
        let parts = parts(&survey);
        let estimate = survey.estimate(parts);
        if limit < estimate.least() && plan.is_none() {
            return Err(Error::memory_limit(limit, estimate.least()));
        }
        resources.checkpoint("estimating memory", 1, 1)?;
        plan = plan.or_else(|| (limit < estimate.in_memory()).then(|| Plan::within(survey.room_under(limit), &survey)));
        takes_turns = limit < survey.limit_for(parts.peak());
        symbols = Some((survey.alphabet, survey.counts));
    }
    // Every later pass reads the text at random.
    text.prepare_for_random_access();
    match plan {
        Some(plan) => {
            let symbols = symbols.unwrap_or_else(|| text.count_symbols());
            Ok(blockwise::sort(text, &symbols, plan, resources)?
                .into_source(text.documents().position_count(), takes_turns))
        }
        None => {
            drop(symbols);
            Ok(sort_in_memory(text, resources)?.into_source())
        }
    }
}

/// [`sort`], within a build that holds `held` bytes beside `text`.
pub fn sort_beside<S: Symbol>(
    text: &Text<'_, S>,
    resources: &Resources,
    held: usize,
    parts: Footprint,
) -> Result<Box<dyn RowSource>> {
    let mut rest = resources.clone();
    rest.controls.memory_limit = resources.controls.memory_limit.map(|limit| limit.saturating_sub(held));
    sort(text, &rest, &|_| parts).map_err(|error| match (error, resources.controls.memory_limit) {
        (Error::MemoryLimit { needed, .. }, Some(limit)) => Error::memory_limit(limit, needed + held),
        (error, _) => error,
    })
}
