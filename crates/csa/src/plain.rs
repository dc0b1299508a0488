//! The suffix array as an array, beside its text.

use crate::fm::FmIndex;
use crate::rows::{BLOCK_ROWS, RowSource};
use crate::sort::{Sorted, check_length, sort_in_memory, verify};
use crate::suffix_array::{Sealed, check_within_document};
use crate::text::Items;
use crate::text_coding::{KeptText, Suffixes};
use crate::{Documents, Resources, SuffixArray, Text, TextCoding};
use std::ops::Range;
use wee_bits::internal::{Decode, Decoder, Encode, Encoder, Storable, check_index};
use wee_bits::{Error, Result, Symbol};

/// An integer type that other sorters write suffix arrays in: `u32`, `i32`, `u64`, `i64` or `usize`. Sealed.
///
/// ```
/// let from_c: [i32; 3] = [1, 2, 0];
/// assert!(wee_csa::PlainSuffixArray::from_parts("cab", &from_c).is_ok());
/// ```
pub trait Position: sealed::Sealed {}

mod sealed {
    pub trait Sealed: bytemuck::Pod {}
}

macro_rules! position {
    ($($type:ty),*) => {$(
        impl sealed::Sealed for $type {}
        impl Position for $type {}
    )*};
}

position!(u32, i32, u64, i64, usize);

#[derive(Clone, Debug)]
enum Positions<'a> {
    Narrow(Items<'a, u32>),
    Wide(Items<'a, u64>),
}

impl Positions<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Narrow(positions) => positions.len(),
            Self::Wide(positions) => positions.len(),
        }
    }
}

/// A text and its suffix array: 4 bytes a symbol beside the text, or 8 from 2^31 symbols on. [`space`](Self::space) has
/// the parts `text` and `positions`.
///
/// In the terms of [`SuffixArray`]:
///
/// - A *search* for m symbols is a binary search, in O(m log n) time.
/// - A *lookup* is one cache miss.
/// - An *inverse lookup* is a binary search for the suffix. It compares O(log n) pairs of suffixes, so it is slow
///   inside a long repeat.
///
/// ```
/// use wee_csa::{PlainSuffixArray, SuffixArray};
///
/// let array = PlainSuffixArray::new("GAGAGAGA")?;
/// assert_eq!(array.positions(0..9), [8, 7, 5, 3, 1, 6, 4, 2, 0]);
/// # Ok::<(), wee_csa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PlainSuffixArray<'a, S = u8> {
    text: KeptText<'a, S>,
    /// One if `positions` leaves out row 0, as other sorters do.
    omitted: usize,
    positions: Positions<'a>,
}

impl<'a, S: Symbol> PlainSuffixArray<'a, S> {
    /// Sorts the suffixes of `text`, which it keeps without a copy. Takes O(n) time. With libsais, one document of
    /// bytes needs little space beside the result, and a collection needs a temporary copy of its symbols.
    ///
    /// # Errors
    /// [`Error::TooLong`] past 2^36 positions. Without the `libsais` feature, past 2^32 or fewer.
    pub fn new(text: impl Into<Text<'a, S>>) -> Result<Self> {
        let text = text.into();
        let positions = match sort_in_memory(&text, &Resources::new())? {
            Sorted::Narrow(positions) => Positions::Narrow(Items::Owned(positions.into())),
            Sorted::Wide(positions) => Positions::Wide(Items::Owned(positions.into())),
        };
        match &positions {
            Positions::Narrow(positions) => positions.prepare_for_random_access(),
            Positions::Wide(positions) => positions.prepare_for_random_access(),
        }
        Ok(Self { text: KeptText::new(text, TextCoding::Plain), omitted: 0, positions })
    }

    /// Borrows a suffix array that was sorted elsewhere, and checks it in O(n) time and O(σ) space.
    ///
    /// `positions` has an entry for each row. For a text of one document it may leave out the terminator's.
    ///
    /// # Errors
    /// [`Error::InvalidSuffixArray`] if it is not that of `text`; [`Error::TooLong`] past 2^36 positions.
    pub fn from_parts<P: Position>(text: impl Into<Text<'a, S>>, positions: &'a [P]) -> Result<Self> {
        let text = text.into();
        check_length(text.documents().position_count())?;
        let (given, rows) = (positions.len(), text.documents().position_count());
        if given != rows && (given + 1 != rows || text.documents().count() > 1) {
            return Err(Error::InvalidSuffixArray(format!("it has {given} entries, and the text has {rows} rows")));
        }
        let positions = match size_of::<P>() {
            4 => Positions::Narrow(Items::Borrowed(bytemuck::cast_slice(positions))),
            _ => Positions::Wide(Items::Borrowed(bytemuck::cast_slice(positions))),
        };
        let array = Self { text: KeptText::new(text.clone(), TextCoding::Plain), omitted: rows - given, positions };
        verify(&text, |row| array.position(row))?;
        Ok(array)
    }

    /// Keeps the text in another coding. To free the old symbols, give the constructor a text that it owns. A
    /// loaded array holds on to its whole file, so save and load it again.
    ///
    /// Packing takes O(n) time. Compressing takes O(n log n) in the caller's rayon pool, and up to 8 bytes a symbol
    /// meanwhile. Whatever is built from the array later decodes the text for as long as that build lasts.
    #[must_use]
    pub fn with_text_coding(self, coding: TextCoding) -> Self {
        if coding == self.text_coding() {
            self
        } else {
            Self { text: KeptText::new(self.text.to_plain(), coding), ..self }
        }
    }

    /// How the text is kept. O(1).
    pub fn text_coding(&self) -> TextCoding {
        self.text.coding()
    }

    /// The first row from `start` whose position fails `is_before`.
    fn partition_point(&self, start: usize, is_before: impl Fn(usize) -> bool) -> usize {
        wee_bits::internal::partition_point(start..self.row_count(), |row| is_before(self.position(row)))
    }

    wee_bits::storable!(@saving);
    wee_bits::storable!(@loading);
}

impl<'a> TryFrom<&'a suffix::SuffixTable<'_, '_>> for PlainSuffixArray<'a> {
    type Error = Error;

    /// Borrows a table of the `suffix` crate, as [`from_parts`](Self::from_parts) does.
    fn try_from(table: &'a suffix::SuffixTable<'_, '_>) -> Result<Self> {
        Self::from_parts(table.text(), table.table())
    }
}

impl<S: Symbol> Sealed for PlainSuffixArray<'_, S> {}

impl<S: Symbol> SuffixArray for PlainSuffixArray<'_, S> {
    type Symbol = S;

    fn documents(&self) -> &Documents {
        self.text.documents()
    }

    #[inline]
    fn row_count(&self) -> usize {
        self.positions.len() + self.omitted
    }

    #[inline(always)]
    fn position(&self, row: usize) -> usize {
        check_index(row, self.row_count());
        match (row.checked_sub(self.omitted), &self.positions) {
            (None, positions) => positions.len(),
            (Some(index), Positions::Narrow(positions)) => positions[index] as usize,
            (Some(index), Positions::Wide(positions)) => positions[index] as usize,
        }
    }

    fn row(&self, position: usize) -> usize {
        check_index(position, self.row_count());
        let is_before = |other| {
            let shared = self.text.common_prefix([other, position], 0);
            // Equal suffixes of different documents are in the order of their positions.
            (self.text.symbol(other + shared), other) < (self.text.symbol(position + shared), position)
        };
        self.partition_point(0, |other| other != position && is_before(other))
    }

    fn find(&self, pattern: &[S]) -> Option<Range<usize>> {
        let start = self.partition_point(0, |position| self.text.compare_prefix(position, pattern).is_lt());
        let end = self.partition_point(start, |position| self.text.compare_prefix(position, pattern).is_eq());
        (start < end).then_some(start..end)
    }

    fn extract(&self, positions: Range<usize>) -> Vec<S> {
        check_within_document(self.documents(), &positions);
        self.text.extract(positions)
    }

    fn positions_in_place(&self, rows: &mut [usize]) {
        rows.iter_mut().for_each(|row| *row = self.position(*row));
    }

    #[inline]
    fn kept_text(&self) -> Result<&KeptText<'_, S>, &FmIndex> {
        Ok(&self.text)
    }

    fn unpack(&self) -> (Text<'_, S>, Box<dyn RowSource + '_>) {
        (self.text.to_plain(), Box::new(Rows { array: self, next: 0 }))
    }
}

struct Rows<'a, S> {
    array: &'a PlainSuffixArray<'a, S>,
    next: usize,
}

impl<S: Symbol> RowSource for Rows<'_, S> {
    fn rows(&self) -> usize {
        self.array.row_count()
    }

    fn rewind(&mut self, _: bool) -> Result<()> {
        self.next = 0;
        Ok(())
    }

    fn next_block(&mut self, block: &mut Vec<usize>) -> Result<()> {
        let rows = self.next..self.rows().min(self.next + BLOCK_ROWS);
        self.next = rows.end;
        block.clear();
        block.extend(rows.map(|row| self.array.position(row)));
        Ok(())
    }
}

impl<S: Symbol> Storable for PlainSuffixArray<'_, S> {
    fn kind() -> String {
        format!("PlainSuffixArray<{}>", S::NAME)
    }
}

impl<S: Symbol> Encode for PlainSuffixArray<'_, S> {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.part("text", &self.text);
        out.number(self.omitted);
        out.number(matches!(self.positions, Positions::Wide(_)).into());
        match &self.positions {
            Positions::Narrow(positions) => out.part("positions", positions),
            Positions::Wide(positions) => out.part("positions", positions),
        }
    }
}

impl<S: Symbol> Decode for PlainSuffixArray<'_, S> {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        let (text, omitted, is_wide): (KeptText<'_, S>, _, _) = (input.part()?, input.number()?, input.number()?);
        let positions = if is_wide == 1 { Positions::Wide(input.part()?) } else { Positions::Narrow(input.part()?) };
        let fits = is_wide <= 1 && omitted <= 1 && positions.len() + omitted == text.documents().position_count();
        input.require(fits, "a suffix array and its text disagree")?;
        Ok(Self { text, omitted, positions })
    }
}
