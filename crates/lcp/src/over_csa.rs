//! Settles a table's bounds with the compressed suffix array alone (Corollary 2).
//!
//! The cost is the number of steps. A value goes through up to three stages: a few Ψ steps from the two rows, which
//! settle a small value with no lookup; a lookup, for the table's bounds; and Ψ steps from the lower bound on.

use crate::tables::{Bounds, Table};
use wee_csa::internal::{FmIndex, Pair};

/// The most Ψ steps before a lookup.
pub const MAX_PROBE: usize = 128;

/// What the caller needs to know, so that comparisons can end early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Every value.
    Exact,
    /// For each value, whether it is below this. The answers are on the right side of it.
    Threshold(usize),
    /// The least value, if it is below this. No answer is too small.
    Minimum(usize),
}

/// Steps of a pair by Ψ that cost as much as `steps` of one walk by LF.
fn in_pair_steps(steps: usize) -> usize {
    steps * 3 / 5
}

/// What it costs, in steps of a pair, to skip ahead in both suffixes once one position is known.
fn jump_cost(index: &FmIndex) -> usize {
    in_pair_steps(index.lookup_steps() + 3 * index.inverse_lookup_steps() / 2)
}

/// The number of Ψ steps to try first that costs least on average, for values distributed as in `histogram`, whose
/// last entry counts all larger ones too.
pub fn best_probe(index: &FmIndex, histogram: &[usize], is_exact: bool) -> usize {
    let (lookup, after) = (in_pair_steps(index.lookup_steps()) + 1, if is_exact { 0 } else { jump_cost(index) + 8 });
    let cost = |probe: usize| -> usize {
        let steps =
            |value: usize| if value < probe { value + 1 } else { probe + lookup + after.min(value + 1 - probe) };
        histogram.iter().enumerate().map(|(value, count)| count * steps(value)).sum()
    };
    (0..=MAX_PROBE).min_by_key(|&probe| cost(probe)).unwrap_or(0)
}

/// Replaces each row by its value, as far as `goal` needs it.
pub fn resolve(index: &FmIndex, table: &impl Table, rows: &mut [usize], probe: usize, goal: Goal) {
    let mut cap = match goal {
        Goal::Exact => usize::MAX,
        Goal::Threshold(cap) | Goal::Minimum(cap) => cap,
    };
    let probe = probe.min(cap);
    let mut pairs: Vec<Pair> =
        rows.iter().map(|&row| Pair { rows: [row.saturating_sub(1), row], matched: 0, limit: probe }).collect();
    index.compare_many(&mut pairs);

    let open: Vec<usize> = (0..rows.len()).filter(|&k| pairs[k].matched == probe && probe < cap).collect();
    pairs.iter_mut().for_each(|pair| pair.limit = 0);
    let mut positions: Vec<usize> = open.iter().map(|&k| rows[k]).collect();
    index.positions(&mut positions);
    let bounds: Vec<Bounds> = positions.iter().map(|&position| table.bounds(position)).collect();
    if let Goal::Minimum(_) = goal {
        cap = bounds.iter().fold(cap, |cap, bounds| cap.min(bounds.high));
    }

    let (mut jumping, mut targets) = (Vec::new(), Vec::new());
    for ((&k, position), Bounds { low, high }) in open.iter().zip(positions).zip(bounds) {
        let (pair, limit) = (&mut pairs[k], high.min(cap));
        if low >= limit || (high < cap && goal == Goal::Threshold(cap)) {
            pair.matched = limit;
            continue;
        }
        pair.limit = limit;
        if low > pair.matched + jump_cost(index) {
            pair.matched = low;
            jumping.push(k);
            targets.push(position + low);
        }
    }
    let mut others: Vec<usize> = jumping.iter().map(|&k| rows[k].saturating_sub(1)).collect();
    index.positions(&mut others);
    targets.extend(others.iter().zip(&jumping).map(|(position, &k)| position + pairs[k].matched));
    index.rows_of(&mut targets);
    jumping.iter().enumerate().for_each(|(slot, &k)| pairs[k].rows = [targets[jumping.len() + slot], targets[slot]]);

    index.compare_many(&mut pairs);
    rows.iter_mut().zip(pairs).for_each(|(value, pair)| *value = pair.matched);
}
