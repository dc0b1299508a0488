//! Building and reading an LCP array through the three methods of [`SuffixAccess`] alone.

use super::SuffixAccess;
use crate::LcpCoding;
use crate::build::LcpBuilder;
use crate::store::LcpStore;
use crate::tables::{Bounds, Table};
use rayon::prelude::*;
use wee_bits::internal::check_index;
use wee_bits::{Error, Result};
use wee_csa::internal::{RowSource, Suffixes};
use wee_csa::{MAX_POSITIONS, Resources};

/// The rows that are looked up at a time.
const BLOCK: usize = 1 << 15;

/// The value of `row`.
pub fn get(index: &impl SuffixAccess, table: &impl Table, row: usize) -> usize {
    check_index(row, index.suffix_count());
    let position = index.suffix_start(row);
    settle(index, table.bounds(position), position, || index.suffix_start(row.saturating_sub(1)))
}

/// The value of the suffix at `position`, which has these bounds and follows that of `previous`.
fn settle(
    index: &impl SuffixAccess,
    Bounds { low, high }: Bounds,
    position: usize,
    previous: impl Fn() -> usize,
) -> usize {
    if low >= high { low } else { low + index.shared_prefix(previous() + low, position + low, high - low) }
}

pub fn build(index: &impl SuffixAccess, coding: LcpCoding) -> Result<LcpStore> {
    coding.check()?;
    if index.suffix_count() > MAX_POSITIONS {
        return Err(Error::too_long(index.suffix_count(), MAX_POSITIONS));
    }
    let last = index.suffix_count().checked_sub(1);
    if last.is_none_or(|last| {
        [last, index.suffix_start(0)].iter().any(|&at| at > last || index.shared_prefix(at, at, 1) > 0)
    }) {
        return Err(Error::InvalidSuffixArray("the last position and row 0 must be terminators'".into()));
    }
    let (mut rows, resources) = (Rows { index, next: 0 }, Resources::new());
    let (mut builder, sparse) = LcpBuilder::after_first_pass(&Text(index), &mut rows, coding, &resources)?;
    let wanted = builder.wanted();
    let values_of = |before: Option<usize>, positions: &[usize]| {
        let previous = std::iter::once(before.unwrap_or(positions[0])).chain(positions.iter().copied());
        let value = |(&position, previous)| {
            if wanted(position) { settle(index, sparse.bounds(position), position, || previous) } else { 0 }
        };
        Vec::from_iter(positions.iter().zip(previous).map(value))
    };
    let source: &mut dyn RowSource = &mut rows;
    source.map_then_fold(&resources, "indexing", values_of, |positions, values| builder.push(positions, &values))?;
    Ok(builder.finish(None).0)
}

struct Text<'a, A>(&'a A);

impl<A: SuffixAccess> Suffixes for Text<'_, A> {
    fn common_prefix(&self, [a, b]: [usize; 2], known: usize) -> usize {
        known + self.0.shared_prefix(a + known, b + known, self.0.suffix_count())
    }

    fn within_window(&self, _: [usize; 2]) -> Option<usize> {
        None
    }

    fn window_len(&self) -> usize {
        0
    }

    fn prefetch(&self, _: usize) {}
}

struct Rows<'a, A> {
    index: &'a A,
    next: usize,
}

impl<A: SuffixAccess> RowSource for Rows<'_, A> {
    fn rows(&self) -> usize {
        self.index.suffix_count()
    }

    fn rewind(&mut self, _: bool) -> Result<()> {
        self.next = 0;
        Ok(())
    }

    fn next_block(&mut self, block: &mut Vec<usize>) -> Result<()> {
        let rows = self.next..self.rows().min(self.next + BLOCK);
        self.next = rows.end;
        rows.into_par_iter().map(|row| self.index.suffix_start(row)).collect_into_vec(block);
        match block.iter().find(|&&position| position >= self.rows()) {
            Some(position) => Err(Error::InvalidSuffixArray(format!("position {position} is outside the text"))),
            None => Ok(()),
        }
    }
}
