//! Any representation, apart from the suffix array that it belongs to.

use crate::at_heads::AtHeads;
use crate::over_text::settle_many;
use crate::tables::{Bounds, Runs, Sadakane, Sparse, Table, Wee};
use wee_bits::internal::MinTree;
use wee_bits::{PackedInts, Symbol, stored};
use wee_csa::internal::Suffixes;
use wee_csa::{SuffixArray, Text};

/// The queries of a batch that are under way at once.
pub const BATCH: usize = 512;
/// The most Ψ steps before a lookup.
pub const MAX_PROBE: usize = 128;

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one for each index, and a box would cost a query a load")]
pub enum Form {
    Wee(Wee),
    Sparse(Sparse),
    RunLength(Runs),
    Sadakane(Sadakane),
    Direct(MinTree),
    Plain(PackedInts),
    AtHeads(AtHeads),
}

stored!(enum Form { 0 => Wee, 1 => Sparse, 2 => RunLength, 3 => Sadakane, 4 => Direct, 5 => Plain, 6 => AtHeads });

/// Evaluates the first expression for a table by position, and the second for values by row.
macro_rules! by_form {
    ($store:expr, |$table:ident| $permuted:expr, |$values:ident| $by_row:expr) => {
        match &$store.form {
            Form::Wee($table) => $permuted,
            Form::Sparse($table) => $permuted,
            Form::RunLength($table) => $permuted,
            Form::Sadakane($table) => $permuted,
            Form::Direct($values) => $by_row,
            Form::Plain($values) => $by_row,
            Form::AtHeads(_) => unreachable!("only a tree has this form, and reads it by Φ"),
        }
    };
}

/// An LCP array. Its queries take the suffix array that it was built for.
#[derive(Clone, Debug)]
pub struct LcpStore {
    /// The Ψ steps to try before a lookup in a compressed suffix array.
    pub probe: usize,
    pub(crate) form: Form,
}

stored!(LcpStore { probe, form } if |store| store.probe <= MAX_PROBE);

impl LcpStore {
    /// The values under their tree of minima, if that is the representation.
    #[inline]
    pub fn direct(&self) -> Option<&MinTree> {
        if let Form::Direct(values) = &self.form { Some(values) } else { None }
    }

    /// The values at the heads of the BWT's runs, if that is the representation.
    #[inline]
    pub fn at_heads(&self) -> Option<&AtHeads> {
        if let Form::AtHeads(values) = &self.form { Some(values) } else { None }
    }

    /// Its form, for people.
    pub fn form(&self) -> &'static str {
        match self.form {
            Form::Wee(_) => "Wee LCP",
            Form::Sparse(_) => "sparse samples",
            Form::RunLength(_) => "runs of values",
            Form::Sadakane(_) => "Sadakane's bits",
            Form::Direct(_) => "direct codes",
            Form::Plain(_) => "plain values",
            Form::AtHeads(_) => "at the runs",
        }
    }

    /// Whether a lookup gives only bounds of a value, which a comparison must then narrow.
    pub fn gives_bounds(&self) -> bool {
        matches!(self.form, Form::Wee(_) | Form::Sparse(_))
    }

    /// The value of `row`, if the representation needs no suffix array.
    #[inline]
    pub(crate) fn by_row(&self, row: usize) -> Option<usize> {
        by_form!(self, |_table| None, |values| Some(values.get(row)))
    }

    /// What a table by position knows of a value.
    pub(crate) fn bounds(&self, position: usize) -> Bounds {
        by_form!(self, |table| table.bounds(position), |_values| Bounds { low: 0, high: 0 })
    }

    /// The values of `rows`, with the misses overlapped.
    pub(crate) fn get_batch_over_text(
        &self,
        plain: &impl SuffixArray,
        text: &impl Suffixes,
        rows: &[usize],
    ) -> Vec<usize> {
        let batches = rows.chunks(BATCH).flat_map(|rows| {
            let pairs: Vec<_> =
                rows.iter().map(|&row| [plain.position(row.saturating_sub(1)), plain.position(row)]).collect();
            by_form!(self, |table| settle_many(text, table, rows.len(), |k| pairs[k]), |values| {
                rows.iter().map(|&row| values.get(row)).collect()
            })
        });
        batches.collect()
    }

    /// The values of the rows from `first_row`, given their positions and that of the row before.
    pub(crate) fn consecutive<S: Symbol>(
        &self,
        text: &Text<'_, S>,
        first_row: usize,
        previous: Option<usize>,
        positions: &[usize],
    ) -> Vec<usize> {
        by_form!(self, |table| crate::consecutive::values(text, table, previous, positions), |values| {
            (first_row..first_row + positions.len()).map(|row| values.get(row)).collect()
        })
    }

    /// How many symbols an access to the row of `position` may have to compare.
    pub(crate) fn uncertainty(&self, position: usize) -> usize {
        let Bounds { low, high } = self.bounds(position);
        high - low
    }
}
