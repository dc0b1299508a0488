//! Where a text's documents lie, and what they are called.

use std::ops::Range;
use wee_bits::internal::{Buffer, check_index};
use wee_bits::{PackedInts, stored};

/// A place in a collection: a document, and an offset in it.
///
/// ```
/// use wee_csa::{Collection, Location, Text};
///
/// let text = Text::from(Collection::from_iter([("a", b"pq"), ("b", b"rs")]));
/// assert_eq!(text.documents().location(4), Location { document: 1, offset: 1 });
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// The document's number, from zero.
    pub document: usize,
    /// The symbols before it in the document.
    pub offset: usize,
}

/// The documents of a text: at least one, in about 3 log n bits each beside their names.
///
/// Positions run through the documents in order, and each document's terminator takes one. So in a text of one
/// document, a position is an offset.
///
/// ```
/// use wee_csa::{Collection, Text};
///
/// let text = Text::from(Collection::from_iter([("first", "pq"), ("empty", ""), ("last", "rs")]));
/// let documents = text.documents();
/// assert_eq!((documents.count(), documents.find("last")), (3, Some(2)));
/// assert_eq!((documents.range(0), documents.range(1), documents.range(2)), (0..2, 3..3, 4..6));
/// ```
#[derive(Clone, Debug)]
pub struct Documents {
    /// The position of each terminator.
    ends: PackedInts,
    bucket_bits: usize,
    /// The document of every 2^`bucket_bits`-th position; then the last document.
    buckets: PackedInts,
    name_ends: PackedInts,
    names: Buffer<u8>,
}

stored!(Documents { ends, bucket_bits, buckets, name_ends, names } if |documents| {
    !documents.ends.is_empty() && documents.name_ends.len() == documents.ends.len() && documents.bucket_bits < 64
});

impl Documents {
    pub(crate) fn new(ends: &[usize], name_ends: &[usize], names: String) -> Self {
        let last = ends.len() - 1;
        let bucket_bits = ((ends[last] + 1) / ends.len()).ilog2() as usize;
        let buckets =
            (0..(ends[last] >> bucket_bits) + 2).map(|k| ends.partition_point(|&end| end < k << bucket_bits).min(last));
        Self {
            ends: PackedInts::new(ends),
            bucket_bits,
            buckets: buckets.collect(),
            name_ends: PackedInts::new(name_ends),
            names: names.into_bytes().into(),
        }
    }

    /// The number of documents. O(1).
    #[inline]
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// The number of symbols in all documents, without terminators. O(1).
    pub fn symbol_count(&self) -> usize {
        self.position_count() - self.count()
    }

    /// The number of positions, which is that of symbols and terminators, and that of rows. O(1).
    #[inline]
    pub fn position_count(&self) -> usize {
        self.ends.get(self.count() - 1).wrapping_add(1)
    }

    /// The positions of a document's symbols. Its terminator is at the range's end. O(1).
    ///
    /// # Panics
    /// If `document >= count()`.
    #[inline]
    pub fn range(&self, document: usize) -> Range<usize> {
        let end = self.ends.get(document);
        document.checked_sub(1).map_or(0, |previous| self.ends.get(previous) + 1)..end
    }

    /// A document's name; empty for a text that is no collection. Time linear in its length.
    ///
    /// # Panics
    /// If `document >= count()`.
    pub fn name(&self, document: usize) -> &str {
        str::from_utf8(self.name_bytes(document)).expect("corrupt index: a name is not UTF-8")
    }

    fn name_bytes(&self, document: usize) -> &[u8] {
        let end = self.name_ends.get(document);
        &self.names[document.checked_sub(1).map_or(0, |previous| self.name_ends.get(previous))..end]
    }

    /// The first document of this name. Time linear in the number of documents.
    pub fn find(&self, name: &str) -> Option<usize> {
        (0..self.count()).find(|&document| self.name_bytes(document) == name.as_bytes())
    }

    /// The document and offset of a position. O(1) for documents of similar lengths, and O(log count) at worst.
    ///
    /// # Panics
    /// If `position >= position_count()`.
    #[inline]
    pub fn location(&self, position: usize) -> Location {
        check_index(position, self.position_count());
        let document = self.containing(position);
        Location { document, offset: position - self.range(document).start }
    }

    /// The position of a location; the inverse of [`location`](Self::location). O(1).
    ///
    /// # Panics
    /// If there is no such document, or if the offset is past its terminator.
    pub fn position(&self, location: Location) -> usize {
        let range = self.range(location.document);
        check_index(location.offset, range.len() + 1);
        range.start + location.offset
    }

    /// The symbols from `position`, which is in bounds, to its document's terminator.
    #[doc(hidden)]
    #[inline]
    pub fn remaining(&self, position: usize) -> usize {
        self.ends.get(self.containing(position)) - position
    }

    #[inline]
    fn containing(&self, position: usize) -> usize {
        if self.count() == 1 {
            return 0;
        }
        let bucket = position >> self.bucket_bits;
        let (mut first, mut last) = (self.buckets.get(bucket), self.buckets.get(bucket + 1));
        while first < last {
            let middle = first.midpoint(last);
            if self.ends.get(middle) < position { first = middle + 1 } else { last = middle }
        }
        first
    }
}
