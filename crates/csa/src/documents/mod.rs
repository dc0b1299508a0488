//! Where a text's documents lie, and what they are called.

mod bounds;
mod builder;
mod names;

pub(crate) use builder::DocumentsBuilder;

use bounds::{Bounds, Table};
use names::Names;
use std::ops::Range;
use wee_bits::Result;
use wee_bits::internal::{Decode, Decoder, Encode, Encoder, check_index};

/// An index of up to this many documents keeps them in the quick form, which then takes a few kilobytes.
const MAX_TABLED: usize = 1024;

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

/// The documents of a text: at least one.
///
/// In a compressed index, a document of m symbols takes about 2 + log m bits here, and a name of k bytes takes
/// 2 + log k bits beside those bytes. Names take nothing if all are empty. A [`Text`](crate::Text) spends about
/// 2.5 log n bits on each document, to find its end sooner.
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
    /// Those of `bounds`, kept at hand.
    count: usize,
    position_count: usize,
    bounds: Bounds,
    /// Absent if all are empty.
    names: Option<Names>,
}

impl Encode for Documents {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(self.position_count);
        out.part("bounds", &self.bounds);
        out.part("names", &self.names);
    }
}

impl Decode for Documents {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        let (position_count, bounds, names) = if input.version() == 1 {
            let table: Table = input.part()?;
            let names = Names { offsets: names::Offsets::Ends(input.part()?), bytes: input.part()? };
            (table.position_count(), Bounds::Table(table), Some(names))
        } else {
            (input.number()?, input.part()?, input.part()?)
        };
        let count = bounds.count();
        let agree = (1..=position_count).contains(&count) && names.as_ref().is_none_or(|names| names.count() == count);
        input.require(agree, "the parts of a Documents disagree")?;
        Ok(Self { count, position_count, bounds, names })
    }
}

impl Documents {
    /// In the form that an index keeps, from the position of each terminator.
    fn new(count: usize, position_count: usize, ends: impl Iterator<Item = usize>, names: Option<Names>) -> Self {
        let bounds = if count <= MAX_TABLED {
            Bounds::Table(Table::new(count, position_count, ends))
        } else {
            Bounds::starts(count, position_count, ends)
        };
        Self { count, position_count, bounds, names }
    }

    /// One unnamed document of `len` symbols.
    pub(crate) fn single(len: usize) -> Self {
        Self::new(1, len + 1, std::iter::once(len), None)
    }

    /// The same documents in the form that an index keeps, whichever they had. It shares nothing with a file.
    pub(crate) fn for_index(&self) -> Result<Self> {
        let names = match &self.names {
            Some(names) => Names::new(self.count, names.iter().map(<[u8]>::len), Decoder::detached(&names.bytes)?),
            None => None,
        };
        Ok(Self::new(self.count, self.position_count, self.bounds.terminators(), names))
    }

    /// The same documents in the quick form, which a text keeps.
    pub(crate) fn tabled(mut self) -> Self {
        if let Bounds::Starts(_) = self.bounds {
            self.bounds = Bounds::Table(Table::new(self.count, self.position_count, self.bounds.terminators()));
        }
        self
    }

    /// A copy in the quick form, for a pass that finds the document of every position.
    #[doc(hidden)]
    pub fn to_tabled(&self) -> Self {
        self.clone().tabled()
    }

    /// The number of documents. O(1).
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The number of symbols in all documents, without terminators. O(1).
    pub fn symbol_count(&self) -> usize {
        self.position_count() - self.count()
    }

    /// The number of positions, which is that of symbols and terminators, and that of rows. O(1).
    #[inline]
    pub fn position_count(&self) -> usize {
        self.position_count
    }

    /// The positions of a document's symbols. Its terminator is at the range's end. O(1).
    ///
    /// # Panics
    /// If `document >= count()`.
    #[inline]
    pub fn range(&self, document: usize) -> Range<usize> {
        check_index(document, self.count);
        self.bounds.range(document)
    }

    /// A document's name; empty for a text that is no collection. Time linear in its length.
    ///
    /// # Panics
    /// If `document >= count()`.
    pub fn name(&self, document: usize) -> &str {
        check_index(document, self.count);
        let bytes = self.names.as_ref().map_or(&[][..], |names| names.get(document));
        str::from_utf8(bytes).expect("corrupt index: a name is not UTF-8")
    }

    /// The first document of this name. Time linear in the number of documents.
    pub fn find(&self, name: &str) -> Option<usize> {
        match &self.names {
            Some(names) => names.iter().position(|other| other == name.as_bytes()),
            None => name.is_empty().then_some(0),
        }
    }

    /// The document and offset of a position. O(1) for documents of similar lengths, and O(log count) at worst.
    ///
    /// # Panics
    /// If `position >= position_count()`.
    #[inline]
    pub fn location(&self, position: usize) -> Location {
        check_index(position, self.position_count());
        let (document, start) = if self.count == 1 { (0, 0) } else { self.bounds.containing(position) };
        Location { document, offset: position - start }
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
        let end = if self.count == 1 { self.position_count - 1 } else { self.bounds.next_terminator(position) };
        end - position
    }
}
