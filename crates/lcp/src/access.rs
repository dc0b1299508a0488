//! The open trait that the LCP arrays are built on, and how they are built and read through its three methods alone.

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

/// What Wee LCP needs of a suffix array. Implement it to put any LCP array of this crate over an index of your own.
///
/// Every [`SuffixArray`](wee_csa::SuffixArray) has it already. The index may be plain or compressed, and its symbols of any type.
///
/// # Contract
///
/// - The text ends in a *terminator*, which has a position and a suffix of its own, sorts before every symbol, and
///   matches nothing. So a text of m symbols has m + 1 suffixes. If your index leaves the empty suffix out, add it
///   as row 0, starting at m.
/// - The text may be several documents that each end in a terminator. Suffixes that are equal up to their
///   terminators must then be in the order of those terminators' rows.
/// - Every call with the same arguments gives the same answer.
///
/// An implementation that breaks the contract can cause an error, wrong values or a panic, but never undefined
/// behaviour.
///
/// # Costs
///
/// An access to a [`WeeLcp`](crate::WeeLcp) calls `suffix_start` twice at most, and `shared_prefix` once at most, with a
/// limit of at most s. A build makes two passes of `suffix_start` over all rows, or three if λ is no multiple of 64. It
/// calls `shared_prefix` for every 64th position, and for each position in a long miniblock.
///
/// ```
/// use wee_lcp::{LcpArray, SuffixAccess, WeeLcp};
///
/// struct Sorted(&'static [u8], Vec<usize>);
///
/// impl SuffixAccess for Sorted {
///     fn suffix_count(&self) -> usize {
///         self.1.len()
///     }
///
///     fn suffix_start(&self, row: usize) -> usize {
///         self.1[row]
///     }
///
///     fn shared_prefix(&self, a: usize, b: usize, limit: usize) -> usize {
///         self.0[a..].iter().zip(&self.0[b..]).take(limit).take_while(|(a, b)| a == b).count()
///     }
/// }
///
/// let lcp = WeeLcp::new(Sorted(b"banana", vec![6, 5, 3, 1, 0, 4, 2]))?;
/// assert!(lcp.iter().eq([0, 0, 1, 3, 0, 0, 2]));
/// # Ok::<(), wee_lcp::Error>(())
/// ```
pub trait SuffixAccess: Send + Sync {
    /// The number of rows, which is that of positions: one for each symbol and each terminator.
    fn suffix_count(&self) -> usize;

    /// The position at which the suffix of `row` starts: the suffix array. `row` is below the count.
    fn suffix_start(&self, row: usize) -> usize;

    /// How many symbols match from the positions `a` and `b` on, but at most `limit`.
    ///
    /// Both are below the count, and either may be a terminator's. `limit` may reach past the end of the text.
    fn shared_prefix(&self, a: usize, b: usize, limit: usize) -> usize;

    // No other crate can name the types below, so only the implementation in `native` overrides these methods.

    #[doc(hidden)]
    fn build_lcp(&self, coding: LcpCoding, _: Private) -> Result<LcpStore>
    where
        Self: Sized,
    {
        build(self, coding)
    }

    #[doc(hidden)]
    fn lcp_of_row(&self, _: &LcpStore, table: &impl Table, row: usize, _: Private) -> usize
    where
        Self: Sized,
    {
        get(self, table, row)
    }

    #[doc(hidden)]
    fn lcp_of_rows(&self, _: &LcpStore, table: &impl Table, rows: &[usize], _: Private) -> Vec<usize>
    where
        Self: Sized,
    {
        rows.iter().map(|&row| get(self, table, row)).collect()
    }

    #[doc(hidden)]
    fn lcp_of_all<'a>(
        &'a self,
        _: &'a LcpStore,
        table: &'a impl Table,
        _: Private,
    ) -> impl ExactSizeIterator<Item = usize>
    where
        Self: Sized,
    {
        (0..self.suffix_count()).map(move |row| get(self, table, row))
    }
}

/// An argument that only this crate can pass.
pub struct Private;

/// The value of `row`.
fn get(index: &impl SuffixAccess, table: &impl Table, row: usize) -> usize {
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

fn build(index: &impl SuffixAccess, coding: LcpCoding) -> Result<LcpStore> {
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
