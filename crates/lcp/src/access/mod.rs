//! The open trait that Wee LCP is built on, and how the arrays of `wee-csa` take their faster paths through it.

mod foreign;

use crate::over_csa::{Goal, OverCsa};
use crate::scan::Scan;
use crate::store::LcpStore;
use crate::tables::Table;
use crate::{LcpCoding, over_text};
use wee_bits::Result;
use wee_csa::SuffixArray;
use wee_csa::internal::View;

/// What Wee LCP needs of a suffix array. Implement it to put any LCP array of this crate over an index of your own.
///
/// Every [`SuffixArray`] has it already. The index may be plain or compressed, and its symbols of any type.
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

    // No other crate can name the types below, so only the implementation in this file overrides these methods.

    #[doc(hidden)]
    fn build_lcp(&self, coding: LcpCoding, _: Private) -> Result<LcpStore>
    where
        Self: Sized,
    {
        foreign::build(self, coding)
    }

    #[doc(hidden)]
    fn lcp_of_row(&self, _: &LcpStore, table: &impl Table, row: usize, _: Private) -> usize
    where
        Self: Sized,
    {
        foreign::get(self, table, row)
    }

    #[doc(hidden)]
    fn lcp_of_rows(&self, _: &LcpStore, table: &impl Table, rows: &[usize], _: Private) -> Vec<usize>
    where
        Self: Sized,
    {
        rows.iter().map(|&row| foreign::get(self, table, row)).collect()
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
        (0..self.suffix_count()).map(move |row| foreign::get(self, table, row))
    }
}

/// An argument that only this crate can pass.
pub struct Private;

impl<A: SuffixArray> SuffixAccess for A {
    fn suffix_count(&self) -> usize {
        self.row_count()
    }

    fn suffix_start(&self, row: usize) -> usize {
        self.position(row)
    }

    fn shared_prefix(&self, a: usize, b: usize, limit: usize) -> usize {
        let limit = limit.min(self.documents().remaining(a)).min(self.documents().remaining(b));
        let mut shared = 0;
        // Pieces that double, so that a short answer does not pay for a long limit.
        while shared < limit {
            let end = limit.min(2 * shared + 16);
            let [first, second] = [a, b].map(|start| self.extract(start + shared..start + end));
            shared += first.iter().zip(&second).take_while(|(a, b)| a == b).count();
            if shared < end {
                break;
            }
        }
        shared
    }

    fn build_lcp(&self, coding: LcpCoding, _: Private) -> Result<LcpStore> {
        crate::build::build(self, coding)
    }

    #[inline]
    fn lcp_of_row(&self, store: &LcpStore, table: &impl Table, row: usize, _: Private) -> usize {
        match self.view() {
            View::Plain(array) => over_text::get(array, table, row),
            View::Compressed(index) => OverCsa::new(store, index).get(row),
        }
    }

    fn lcp_of_rows(&self, store: &LcpStore, _: &impl Table, rows: &[usize], _: Private) -> Vec<usize> {
        match self.view() {
            View::Plain(array) => store.get_batch_over_text(array, rows),
            View::Compressed(index) => {
                let mut values = rows.to_vec();
                OverCsa::new(store, index).resolve(&mut values, Goal::Exact);
                values
            }
        }
    }

    fn lcp_of_all<'a>(
        &'a self,
        store: &'a LcpStore,
        _: &'a impl Table,
        _: Private,
    ) -> impl ExactSizeIterator<Item = usize> {
        Scan::new(self, store).into_values()
    }
}
