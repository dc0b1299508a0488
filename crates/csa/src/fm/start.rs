//! From the samples of the inverse suffix array to any position.

use wee_bits::PackedInts;

/// Where the walk to a position begins.
#[derive(Clone, Copy)]
pub struct Start {
    pub row: usize,
    pub steps: usize,
    /// By Ψ, or else by LF.
    pub forward: bool,
    /// How far below the end of the walk the row lies.
    pub rows_below: usize,
}

impl Start {
    /// The cheapest walk to `position`, given the `rows` of every `rate`-th position and the row of the last one.
    pub fn nearest(rows: &PackedInts, rate: usize, position: usize, last_position: usize, last_row: usize) -> Self {
        let (sample, past) = (position / rate, position % rate);
        let short = (rate - past).min(last_position - position);
        // A step of Ψ costs about one and a half of LF.
        if 3 * past <= 2 * short {
            return Self { row: rows.get(sample), steps: past, forward: true, rows_below: 0 };
        }
        let row = if position + short == last_position { last_row } else { rows.get(sample + 1) };
        Self { row, steps: short, forward: false, rows_below: 0 }
    }
}
