//! Settles a table's bounds by comparing the text (Theorem 1 and Corollary 1).
//!
//! Cache misses are the cost. Where most values are small, one window of the two suffixes is compared first, and the
//! table is asked only if all of that matches.

use crate::tables::{Bounds, Table};
use wee_csa::SuffixArray;
use wee_csa::internal::Suffixes;

/// How many comparisons ahead the text is prefetched.
const AHEAD: usize = 12;

/// The value of `row`.
#[inline(always)]
pub fn get<T: Table>(array: &impl SuffixArray, text: &impl Suffixes, table: &T, row: usize) -> usize {
    if T::IS_EXACT {
        return table.bounds(array.position(row)).low;
    }
    let position = array.position(row);
    // Row 0 is a terminator, which shares nothing even with itself.
    compare(text, table, [array.position(row.saturating_sub(1)), position])
}

#[inline(always)]
fn compare(text: &impl Suffixes, table: &impl Table, positions: [usize; 2]) -> usize {
    if !table.is_mostly_small() {
        positions.into_iter().for_each(|position| text.prefetch(position));
    } else if let Some(value) = text.within_window(positions) {
        return value;
    }
    ask_table(text, table, positions)
}

/// Out of line, so that the short way is short enough to overlap with the next query.
#[inline(never)]
fn ask_table(text: &impl Suffixes, table: &impl Table, positions: [usize; 2]) -> usize {
    settle(text, positions, table.bounds(positions[1]))
}

/// The common prefix of the suffixes at two positions, the second's having these bounds.
#[inline(always)]
pub fn settle(text: &impl Suffixes, positions: [usize; 2], Bounds { low, high }: Bounds) -> usize {
    // The suffixes differ by `high` at the latest, so the comparison needs no other limit.
    if low == high { low } else { text.common_prefix(positions, low) }
}

/// The values of `count` rows, given the positions of each row before and each row.
#[inline(always)]
pub fn settle_many(
    text: &impl Suffixes,
    table: &impl Table,
    count: usize,
    pair: impl Fn(usize) -> [usize; 2],
) -> Vec<usize> {
    let (mut values, mut open) = (vec![0; count], Vec::from_iter(0..count));
    if table.is_mostly_small() {
        let mut kept = 0;
        for (k, value) in values.iter_mut().enumerate() {
            pair((k + AHEAD).min(count - 1)).into_iter().for_each(|position| text.prefetch(position));
            let small = text.within_window(pair(k));
            (*value, open[kept]) = (small.unwrap_or(0), k);
            kept += usize::from(small.is_none());
        }
        open.truncate(kept);
    }
    let bounds: Vec<Bounds> = open.iter().map(|&k| table.bounds(pair(k)[1])).collect();
    for (slot, (&k, &its_bounds)) in open.iter().zip(&bounds).enumerate() {
        if let Some(later) = bounds.get(slot + AHEAD) {
            let is_open = usize::from(later.low != later.high).wrapping_neg();
            pair(open[slot + AHEAD]).into_iter().for_each(|position| text.prefetch((position + later.low) & is_open));
        }
        values[k] = settle(text, pair(k), its_bounds);
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Form;
    use crate::{LcpCoding, WeeParams, build::build};
    use quickcheck::Gen;
    use std::cell::Cell;
    use wee_csa::PlainSuffixArray;

    /// Counts the symbols that are found equal.
    struct Counting<'a, T>(&'a T, Cell<usize>);

    impl<T: Suffixes> Suffixes for Counting<'_, T> {
        fn common_prefix(&self, positions: [usize; 2], known: usize) -> usize {
            let len = self.0.common_prefix(positions, known);
            self.1.update(|count| count + len - known);
            len
        }

        fn within_window(&self, positions: [usize; 2]) -> Option<usize> {
            let len = self.0.within_window(positions);
            self.1.update(|count| count + len.unwrap_or(self.window_len()));
            len
        }

        fn window_len(&self) -> usize {
            self.0.window_len()
        }

        fn prefetch(&self, _: usize) {}
    }

    /// The most symbols that any access compares.
    fn worst_access(array: &PlainSuffixArray<'_>, coding: LcpCoding) -> usize {
        let store = build(array, coding).unwrap();
        let compared = |row| {
            let (text, positions) =
                (Counting(array.kept_text().unwrap(), Cell::new(0)), [row - 1, row].map(|row| array.position(row)));
            match &store.form {
                Form::Wee(table) => compare(&text, table, positions),
                Form::Sparse(table) => compare(&text, table, positions),
                _ => unreachable!(),
            };
            text.1.get()
        };
        (1..array.row_count()).map(compared).max().unwrap()
    }

    /// Where a long repeat starts between two samples, they say nothing of it, and sparse PLCP compares all of it.
    #[test]
    fn the_worst_access_of_sparse_plcp_grows_with_the_text_and_that_of_wee_does_not() {
        let mut g = Gen::from_size_and_seed(1, 0);
        let mut random = |len| Vec::from_iter((0..len).map(|_| *g.choose(b"ACGT").unwrap()));
        for len in [2000, 20_000] {
            // Repeats about as long as the bound, enough other text that windows are tried first, and the long repeat.
            let mut text = Vec::from_iter((200..280).step_by(4).flat_map(|len| random(len).repeat(2)));
            text.extend(random(2 * len + 7).into_iter().chain(random(len).repeat(2)));
            let array = PlainSuffixArray::new(text).unwrap();
            let wee = worst_access(&array, LcpCoding::Wee(WeeParams::new(32, 256)));
            assert!((200..=256 + array.kept_text().unwrap().window_len()).contains(&wee), "{wee}");
            let sparse = worst_access(&array, LcpCoding::Sparse(32));
            assert!(sparse >= len - 32, "{sparse}");
        }
    }
}
