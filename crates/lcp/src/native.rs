//! The suffix arrays of `wee-csa` as a [`SuffixAccess`], with the faster paths that they have.

use crate::access::{Private, SuffixAccess};
use crate::over_csa::{Goal, OverCsa};
use crate::scan::Scan;
use crate::store::LcpStore;
use crate::tables::Table;
use crate::{LcpCoding, over_text};
use wee_bits::Result;
use wee_csa::SuffixArray;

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
        match self.kept_text() {
            Ok(text) => over_text::get(self, text, table, row),
            Err(index) => OverCsa::new(store, index).get(row),
        }
    }

    fn lcp_of_rows(&self, store: &LcpStore, _: &impl Table, rows: &[usize], _: Private) -> Vec<usize> {
        match self.kept_text() {
            Ok(text) => store.get_batch_over_text(self, text, rows),
            Err(index) => {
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
