//! Where the documents end, in a quick form and in a small one.

use std::ops::Range;
use wee_bits::internal::PackedVec;
use wee_bits::{EliasFano, PackedInts, stored};

#[derive(Clone, Debug)]
pub enum Bounds {
    /// About 2.5 log n bits a document. Sorting and comparing suffixes ask for a document's end all the time.
    Table(Table),
    /// About 2 + log(n / documents) bits a document: the first position of each, and then the number of positions.
    Starts(EliasFano),
}

stored!(enum Bounds { 0 => Table, 1 => Starts });

#[derive(Clone, Debug)]
pub struct Table {
    /// The position of each terminator.
    ends: PackedInts,
    bucket_bits: usize,
    /// The document of every 2^`bucket_bits`-th position; then the last document.
    buckets: PackedInts,
}

stored!(Table { ends, bucket_bits, buckets } if |table| !table.ends.is_empty() && table.bucket_bits < 64);

impl Table {
    /// From the positions of the terminators of `count` documents.
    pub fn new(count: usize, position_count: usize, terminators: impl Iterator<Item = usize>) -> Self {
        let bucket_bits = (position_count / count).ilog2() as usize;
        let last_bucket = ((position_count - 1) >> bucket_bits) + 1;
        let mut ends = PackedVec::zeros(count, position_count - 1);
        let (mut buckets, mut filled) = (PackedVec::zeros(last_bucket + 1, count - 1), 0);
        for (document, end) in terminators.enumerate() {
            ends.set(document, end);
            while filled <= end >> bucket_bits {
                buckets.set(filled, document);
                filled += 1;
            }
        }
        buckets.set(last_bucket, count - 1);
        Self { ends: ends.into(), bucket_bits, buckets: buckets.into() }
    }

    pub fn position_count(&self) -> usize {
        self.ends.get(self.ends.len() - 1).wrapping_add(1)
    }

    #[inline]
    fn start(&self, document: usize) -> usize {
        document.checked_sub(1).map_or(0, |previous| self.ends.get(previous) + 1)
    }

    #[inline]
    fn containing(&self, position: usize) -> usize {
        let bucket = position >> self.bucket_bits;
        let (mut first, mut last) = (self.buckets.get(bucket), self.buckets.get(bucket + 1));
        while first < last {
            let middle = first.midpoint(last);
            if self.ends.get(middle) < position { first = middle + 1 } else { last = middle }
        }
        first
    }
}

impl Bounds {
    /// The small form, from the positions of the terminators of `count` documents.
    pub fn starts(count: usize, position_count: usize, terminators: impl Iterator<Item = usize>) -> Self {
        let starts = std::iter::once(0).chain(terminators.map(|end| end + 1));
        Self::Starts(EliasFano::from_sorted(count + 1, position_count, starts))
    }

    /// The number of documents.
    #[inline]
    pub fn count(&self) -> usize {
        match self {
            Self::Table(table) => table.ends.len(),
            Self::Starts(starts) => starts.len().saturating_sub(1),
        }
    }

    /// The position of each terminator, in order.
    pub fn terminators(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        match self {
            Self::Table(table) => Box::new(table.ends.iter()),
            Self::Starts(starts) => Box::new(starts.iter().skip(1).map(|start| start - 1)),
        }
    }

    /// The positions of the symbols of `document`, which exists.
    #[inline]
    pub fn range(&self, document: usize) -> Range<usize> {
        match self {
            Self::Table(table) => table.start(document)..table.ends.get(document),
            Self::Starts(starts) => range_in(starts, document),
        }
    }

    /// The document of `position`, which is in bounds, and where that document starts.
    #[inline]
    pub fn containing(&self, position: usize) -> (usize, usize) {
        match self {
            Self::Table(table) => {
                let document = table.containing(position);
                (document, table.start(document))
            }
            Self::Starts(starts) => containing_in(starts, position),
        }
    }

    /// The position of the first terminator from `position` on, which is in bounds.
    #[inline]
    pub fn next_terminator(&self, position: usize) -> usize {
        match self {
            Self::Table(table) => table.ends.get(table.containing(position)),
            Self::Starts(starts) => next_terminator_in(starts, position),
        }
    }
}

// The small form's queries stand apart, so that the loops of a sort inline only the table's.

#[inline(never)]
fn range_in(starts: &EliasFano, document: usize) -> Range<usize> {
    let (start, next) = starts.pair(document);
    start..next - 1
}

#[inline(never)]
fn containing_in(starts: &EliasFano, position: usize) -> (usize, usize) {
    starts.predecessor(position).expect("corrupt index: no document starts at zero")
}

#[inline(never)]
fn next_terminator_in(starts: &EliasFano, position: usize) -> usize {
    starts.get(containing_in(starts, position).0 + 1) - 1
}
