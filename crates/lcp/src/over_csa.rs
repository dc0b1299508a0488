//! Finds an LCP value with the compressed suffix array alone (Corollary 2).
//!
//! Without a text, two suffixes are compared by moving both their rows with Ψ, one symbol at a time. A value goes
//! through up to three stages:
//!
//! 1. A few such steps from the two rows, which find a small value with no lookup.
//! 2. A lookup of the row's position, for which the table gives a lower and an upper bound.
//! 3. More steps from the lower bound on, after a jump there if that is cheaper than stepping.

use crate::block_minima::BlockMinima;
use crate::comparison::{Pair, compare_all};
use crate::store::{BATCH, LcpStore, MAX_PROBE};
use crate::tables::Bounds;
use wee_bits::internal::check_index;
use wee_csa::internal::FmIndex;

/// What the caller needs to know, so that comparisons can end early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Every value.
    Exact,
    /// Only whether each value is below this. An answer may be inexact, but is below this just if the value is.
    Threshold(usize),
    /// Only the least value, if it is below this. The other answers may be inexact, but none is below the least value.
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

/// Costs are counted in *pair steps*, each of which moves two rows by Ψ. One costs about as much as two steps of LF.
fn in_pair_steps(steps: usize) -> usize {
    steps / 2
}

/// What it costs, in steps of a pair, to skip ahead in both suffixes once one position is known.
fn jump_cost(index: &FmIndex) -> usize {
    in_pair_steps(index.lookup_steps() + 5 * index.inverse_lookup_steps() / 2)
}

/// The *probe*: how many pair steps to try before a lookup. It picks the number that costs least on average, given a
/// `histogram` of a sample of the values, whose last entry counts all larger ones too.
pub fn best_probe(index: &FmIndex, histogram: &[usize], is_exact: bool, has_minima: bool) -> usize {
    let spared = if has_minima { symbols_spared_by_minima(histogram) } else { 0 };
    let lookup = in_pair_steps(index.lookup_steps()) + 1;
    let most_after_lookup = if is_exact { 0 } else { jump_cost(index) + 8 };
    let cost_of_value = |value: usize, probe: usize| {
        let steps = (value + 1).saturating_sub(spared);
        if steps <= probe { steps } else { probe + lookup + most_after_lookup.min(steps - probe) }
    };
    let cost =
        |probe| histogram.iter().enumerate().map(|(value, count)| count * cost_of_value(value, probe)).sum::<usize>();
    (0..=MAX_PROBE).min_by_key(|&probe| cost(probe)).unwrap_or(0)
}

/// Each step moves two rows further apart, and once about 128 rows lie between them, the block minima give the rest
/// of their common prefix. That rest is typically the value that only one row in 128 stays below.
fn symbols_spared_by_minima(histogram: &[usize]) -> usize {
    let (rare, mut below) = (histogram.iter().sum::<usize>() / 128, 0);
    let is_rare = |&&count: &&usize| {
        below += count.max(1);
        below <= rare
    };
    histogram.iter().take_while(is_rare).count()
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
    /// How many pair steps to try before a lookup.
    pub probe: usize,
}

impl<'a> OverCsa<'a> {
    /// Without minima, and with the array's own probe, which suits a random row.
    pub fn new(store: &'a LcpStore, index: &'a FmIndex) -> Self {
        Self { store, index, minima: None, probe: store.probe }
    }

    /// The same with another probe, for a caller that knows more about the values that it will read.
    pub fn with_probe(self, probe: usize) -> Self {
        Self { probe, ..self }
    }

    /// The value of `row`.
    #[inline(always)]
    pub fn get(self, row: usize) -> usize {
        match self.store.direct() {
            Some(values) => values.get(row),
            None => self.get_between(row, [row.saturating_sub(1), row]),
        }
    }

    /// The value of `row`, given two rows `around` it whose common prefix is known to equal that value. The farther
    /// apart they lie, the sooner the minima of whole blocks can end the comparison.
    pub fn get_between(self, row: usize, around: [usize; 2]) -> usize {
        check_index(row, self.index.rows());
        if let Some(values) = self.store.at_heads() {
            return values.get(self.index, row);
        }
        if let Some(value) = self.store.by_row(row) {
            return value;
        }
        let mut pair = [Pair::new(around, self.probe)];
        pair[0].compare(self.index, self.minima);
        if !pair[0].is_settled {
            self.look_up(&[row], &mut pair, Goal::Exact);
        }
        pair[0].matched
    }

    /// The common prefix of the suffixes of two rows, the lower first, by comparing them. It stops at `limit` symbols,
    /// and then fails with that many or more.
    pub fn compare(self, rows: [usize; 2], limit: usize) -> Result<usize, usize> {
        let mut pair = Pair::new(rows, limit);
        pair.compare(self.index, self.minima);
        if pair.is_settled { Ok(pair.matched) } else { Err(pair.matched) }
    }

    /// Replaces each row by its value, as far as `goal` needs it.
    pub fn resolve(self, rows: &mut [usize], goal: Goal) {
        self.resolve_between(rows, |_, row| [row.saturating_sub(1), row], goal);
    }

    /// The same, where `around` gives two rows for each index and row, as for [`get_between`](Self::get_between).
    pub fn resolve_between(self, rows: &mut [usize], around: impl Fn(usize, usize) -> [usize; 2], goal: Goal) {
        if let Some(values) = self.store.direct() {
            return values.get_many(rows);
        }
        rows.iter().for_each(|&row| check_index(row, self.index.rows()));
        if let Some(values) = self.store.at_heads() {
            return self.index.answer_by_ascents(rows, |_, origin| origin.lcp(&values.pieces, &values.heads));
        }
        if self.store.by_row(0).is_some() {
            return rows.iter_mut().for_each(|row| *row = self.get(*row));
        }
        for (rows, first) in rows.chunks_mut(BATCH).zip((0..).step_by(BATCH)) {
            let limit = self.probe.min(goal.cap());
            let mut pairs: Vec<Pair> =
                rows.iter().zip(first..).map(|(&row, k)| Pair::new(around(k, row), limit)).collect();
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
