//! The order of the terminators. They share one code in the BWT, but sort by document.
//!
//! So a step of LF over a terminator gives its *place*, the number of terminators before it in the BWT. This table
//! turns that into its row, which is the number of the document that it ends.

use crate::Documents;
use wee_bits::internal::PackedVec;
use wee_bits::{PackedInts, stored};

#[derive(Clone, Debug)]
pub struct Terminators {
    /// By place.
    rows: PackedInts,
    /// By row.
    places: PackedInts,
}

stored!(Terminators { rows, places } if |table| table.rows.len() == table.places.len());

impl Terminators {
    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// The row of a place. Past the terminators, the two are equal.
    #[inline]
    pub fn row(&self, place: usize) -> usize {
        if place < self.count() { self.rows.get(place) } else { place }
    }

    /// The inverse of [`row`](Self::row).
    #[inline]
    pub fn place(&self, row: usize) -> usize {
        if row < self.count() { self.places.get(row) } else { row }
    }
}

/// Takes the terminators in the order of the BWT.
pub struct TerminatorsBuilder {
    rows: PackedVec,
    places: PackedVec,
    seen: usize,
}

impl TerminatorsBuilder {
    pub fn new(count: usize) -> Self {
        Self { rows: PackedVec::zeros(count, count - 1), places: PackedVec::zeros(count, count - 1), seen: 0 }
    }

    /// Adds the terminator before `position`, where a document starts. The last one comes before the first document.
    pub fn push(&mut self, documents: &Documents, position: usize) {
        let row = documents.location(position).document.checked_sub(1).unwrap_or(documents.count() - 1);
        self.rows.set(self.seen, row);
        self.places.set(row, self.seen);
        self.seen += 1;
    }

    pub fn finish(self) -> Terminators {
        Terminators { rows: self.rows.into(), places: self.places.into() }
    }
}
