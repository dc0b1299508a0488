//! Sorting into a scratch file, with only the text and a block of suffixes in memory.
//!
//! A suffix *rises* if it is smaller than the one after it, and otherwise *falls*. An *LMS suffix* rises and follows
//! one that falls; about three in ten suffixes are LMS suffixes, and none inside a run. Only the LMS suffixes are
//! sorted by comparison, and their order induces that of all others (Nong, Zhang and Chan).
//!
//! 1. `cover` ranks a sample of the suffixes, so that no comparison reads more than a period of symbols.
//! 2. `lms` sorts the LMS suffixes block by block (Kärkkäinen): first by `keys`, then by `prefixes`, then by those
//!    ranks.
//! 3. `induce` makes two passes over the rows, with a queue for each symbol.

mod cover;
mod induce;
mod keys;
mod lms;
mod prefixes;

pub use lms::Plan;

use super::scratch::Scratch;
use crate::resources::Survey;
use crate::{Resources, Text};
use cover::Cover;
use prefixes::Entry;
use wee_bits::internal::Alphabet;
use wee_bits::{Result, Symbol};

/// Samples 3.9% of the suffixes. Four times the period would halve that, and compare repeats four times as far.
const PERIOD: usize = 1024;

impl Plan {
    /// The largest blocks that fit in `bytes`, which are at least [`least_bytes`].
    pub fn within(bytes: usize, survey: &Survey) -> Self {
        Self { period: PERIOD, block_len: bytes.saturating_sub(beside_block(survey)) / size_of::<Entry>() }
    }
}

/// What the first two steps take beside their entries.
fn beside_block(survey: &Survey) -> usize {
    size_of::<u32>() * Cover::new(PERIOD).sample_count(survey.rows) + lms::table_bytes(survey)
}

/// The least memory that a sort takes beside the text: one block has to hold the cover's sample.
pub fn least_bytes(survey: &Survey) -> usize {
    let block = size_of::<Entry>() * Cover::new(PERIOD).sample_count(survey.rows);
    (beside_block(survey) + block).max(induce::queue_bytes(&survey.counts))
}

/// Sorts the suffixes of `text`, given its alphabet and the count of each code.
pub fn sort<S: Symbol>(
    text: &Text<'_, S>,
    (alphabet, counts): &(Alphabet, Vec<usize>),
    plan: Plan,
    resources: &Resources,
) -> Result<Scratch> {
    let rows = text.documents().position_count();
    // A folder that cannot be written should fail before the work.
    let mut sorted = Scratch::new(rows, resources)?;
    let lms_suffixes = lms::sort(&keys::Keys::new(text, alphabet, counts), plan, resources)?;
    induce::induce(text, alphabet, counts, lms_suffixes, &mut sorted, resources)?;
    Ok(sorted)
}
