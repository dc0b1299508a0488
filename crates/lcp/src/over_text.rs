//! Settles a table's bounds by comparing the text (Theorem 1).

use crate::tables::{Bounds, Table};
use wee_csa::internal::Suffixes;

/// How many comparisons ahead the text is prefetched.
const AHEAD: usize = 16;

/// The common prefix of the suffixes at two positions, the second's having these bounds.
#[inline(always)]
pub fn settle(text: &impl Suffixes, positions: [usize; 2], Bounds { low, high }: Bounds) -> usize {
    if low == high {
        return low;
    }
    // The suffixes differ by `high` at the latest, so the comparison needs no other limit.
    text.common_prefix(positions, low)
}

/// The values of `count` rows, given the positions of each row before and each row.
#[inline(always)]
pub fn settle_many(
    text: &impl Suffixes,
    table: &impl Table,
    count: usize,
    pair: impl Fn(usize) -> [usize; 2],
) -> Vec<usize> {
    let bounds: Vec<Bounds> = (0..count).map(|k| table.bounds(pair(k)[1])).collect();
    let values = bounds.iter().enumerate().map(|(k, &its_bounds)| {
        if let Some(later) = bounds.get(k + AHEAD) {
            let is_open = usize::from(later.low != later.high).wrapping_neg();
            for position in pair(k + AHEAD) {
                text.prefetch((position + later.low) & is_open);
            }
        }
        settle(text, pair(k), its_bounds)
    });
    values.collect()
}

/// The values of consecutive rows, given their positions and that of the row before, if there is one.
pub fn consecutive(
    text: &impl Suffixes,
    table: &impl Table,
    previous: Option<usize>,
    positions: &[usize],
) -> Vec<usize> {
    // Row 0 is a terminator, which shares nothing even with itself.
    let first = previous.unwrap_or(positions[0]);
    settle_many(text, table, positions.len(), |k| [if k == 0 { first } else { positions[k - 1] }, positions[k]])
}
