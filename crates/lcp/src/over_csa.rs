//! Settles a table's bounds with the compressed suffix array alone (Corollary 2).
//!
//! The cost is the number of steps. A value goes through up to three stages: a few Ψ steps from the two rows, which
//! settle a small value with no lookup; a lookup, for the table's bounds; and Ψ steps from the lower bound on.

use crate::block_minima::BlockMinima;
use crate::comparison::{Pair, compare_all};
use crate::store::{BATCH, LcpStore};
use crate::tables::Bounds;
use wee_bits::internal::check_index;
use wee_csa::internal::FmIndex;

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

impl Goal {
    fn cap(self) -> usize {
        match self {
            Self::Exact => usize::MAX,
            Self::Threshold(cap) | Self::Minimum(cap) => cap,
        }
    }
}

/// Steps of a pair by Ψ that cost as much as `steps` of one walk by LF.
fn in_pair_steps(steps: usize) -> usize {
    steps / 2
}

/// What it costs, in steps of a pair, to skip ahead in both suffixes once one position is known.
fn jump_cost(index: &FmIndex) -> usize {
    in_pair_steps(index.lookup_steps() + 5 * index.inverse_lookup_steps() / 2)
}

/// The number of Ψ steps to try first that costs least on average, for values distributed as in `histogram`, whose
/// last entry counts all larger ones too.
pub fn best_probe(index: &FmIndex, histogram: &[usize], is_exact: bool, has_minima: bool) -> usize {
    // Minima end a comparison at about the depth where nodes have some hundred rows.
    let mut shallow = if has_minima { histogram.iter().sum::<usize>() / 128 } else { 0 };
    let spared =
        histogram.iter().map_while(|&count| shallow.checked_sub(count.max(1)).map(|rest| shallow = rest)).count();
    let (lookup, after) = (in_pair_steps(index.lookup_steps()) + 1, if is_exact { 0 } else { jump_cost(index) + 8 });
    let cost = |probe: usize| -> usize {
        let steps = |needed: usize| if needed <= probe { needed } else { probe + lookup + after.min(needed - probe) };
        histogram.iter().enumerate().map(|(value, count)| count * steps((value + 1).saturating_sub(spared))).sum()
    };
    (0..=MAX_PROBE).min_by_key(|&probe| cost(probe)).unwrap_or(0)
}

/// An LCP array, with the compressed suffix array that it was built for.
#[derive(Clone, Copy)]
pub struct OverCsa<'a> {
    /// The array.
    pub store: &'a LcpStore,
    /// The suffix array.
    pub index: &'a FmIndex,
    /// The array's minima, if there are any.
    pub minima: Option<&'a BlockMinima>,
}

impl OverCsa<'_> {
    /// The value of `row`.
    #[inline(always)]
    pub fn get(self, row: usize) -> usize {
        match self.store.direct() {
            Some(values) => values.get(row),
            None => self.get_between(row, [row.saturating_sub(1), row]),
        }
    }

    /// The value of `row`, which is the common prefix of the rows `around`. Those that lie far apart are settled sooner.
    pub fn get_between(self, row: usize, around: [usize; 2]) -> usize {
        check_index(row, self.index.rows());
        if let Some(value) = self.store.by_row(row) {
            return value;
        }
        let mut pair = [Pair::new(around, self.store.probe)];
        pair[0].compare(self.index, self.minima);
        if !pair[0].is_settled {
            self.look_up(&[row], &mut pair, Goal::Exact);
        }
        pair[0].matched
    }

    /// Replaces each row by its value, as far as `goal` needs it.
    pub fn resolve(self, rows: &mut [usize], goal: Goal) {
        self.resolve_probing(rows, self.store.probe, goal);
    }

    /// As [`resolve`](Self::resolve), with `probe` steps before a lookup.
    pub fn resolve_probing(self, rows: &mut [usize], probe: usize, goal: Goal) {
        if let Some(values) = self.store.direct() {
            return values.get_many(rows);
        }
        rows.iter().for_each(|&row| check_index(row, self.index.rows()));
        if self.store.by_row(0).is_some() {
            return rows.iter_mut().for_each(|row| *row = self.get(*row));
        }
        for rows in rows.chunks_mut(BATCH) {
            let limit = probe.min(goal.cap());
            let mut pairs: Vec<Pair> = rows.iter().map(|&row| Pair::new([row.saturating_sub(1), row], limit)).collect();
            compare_all(&mut pairs, self.index, self.minima);
            self.look_up(rows, &mut pairs, goal);
            rows.iter_mut().zip(pairs).for_each(|(value, pair)| *value = pair.matched);
        }
    }

    /// Finishes the comparisons that stand for the values of `rows`, within the table's bounds.
    fn look_up(self, rows: &[usize], pairs: &mut [Pair], goal: Goal) {
        let (index, mut cap) = (self.index, goal.cap());
        let open: Vec<usize> = (0..rows.len()).filter(|&k| !pairs[k].is_settled && pairs[k].matched < cap).collect();
        let mut positions: Vec<usize> = open.iter().map(|&k| rows[k]).collect();
        index.positions(&mut positions);
        let bounds: Vec<Bounds> = positions.iter().map(|&position| self.store.bounds(position)).collect();
        if let Goal::Minimum(_) = goal {
            cap = bounds.iter().fold(cap, |cap, bounds| cap.min(bounds.high));
        }

        let (mut jumping, mut targets) = (Vec::new(), Vec::new());
        for ((&k, position), Bounds { low, high }) in open.iter().zip(positions).zip(bounds) {
            let pair = &mut pairs[k];
            pair.limit = high.min(cap);
            if low >= pair.limit || (high < cap && goal == Goal::Threshold(cap)) {
                pair.matched = pair.limit;
            } else if low > pair.matched + jump_cost(index) {
                pair.matched = low;
                jumping.push(k);
                targets.push(position + low);
            }
        }
        let mut others: Vec<usize> = jumping.iter().map(|&k| rows[k].saturating_sub(1)).collect();
        index.positions(&mut others);
        targets.extend(others.iter().zip(&jumping).map(|(position, &k)| position + pairs[k].matched));
        index.rows_of(&mut targets);
        jumping
            .iter()
            .enumerate()
            .for_each(|(slot, &k)| pairs[k].rows = [targets[jumping.len() + slot], targets[slot]]);
        compare_all(pairs, index, self.minima);
    }
}
