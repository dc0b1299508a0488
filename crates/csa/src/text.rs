//! What gets indexed: one document or many.

use crate::documents::{Documents, DocumentsBuilder};
use std::sync::Arc;
use wee_bits::internal::{Buffer, Decode, Decoder, Encode, Encoder, Storable, use_huge_pages};
use wee_bits::{Result, Symbol};

/// Items that are borrowed, owned or part of a file. Cloning never copies them.
#[derive(Clone)]
pub(crate) enum Items<'a, T> {
    Borrowed(&'a [T]),
    Owned(Arc<Vec<T>>),
    Stored(Buffer<T>),
}

impl<T> Items<'_, T> {
    /// Borrowed memory is left as its owner has it, and stored items are there already.
    pub fn prepare_for_random_access(&self) {
        if let Self::Owned(items) = self {
            use_huge_pages(items);
        }
    }
}

impl<T> std::ops::Deref for Items<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Borrowed(items) => items,
            Self::Owned(items) => items,
            Self::Stored(items) => items,
        }
    }
}

impl<T> std::fmt::Debug for Items<'_, T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "[{}; {}]", std::any::type_name::<T>(), self.len())
    }
}

impl<T: bytemuck::Pod> Encode for Items<'_, T> {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        match self {
            Self::Stored(items) => items.encode(out),
            items => out.section(items),
        }
    }
}

impl<T: bytemuck::Pod> Decode for Items<'_, T> {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        input.part().map(Self::Stored)
    }
}

/// One or more documents of symbols, each ended by a virtual terminator of its own.
///
/// Builders take anything that converts into one: a slice, array, vector or string is one unnamed document, and a
/// [`Collection`] is many. No conversion and no clone copies the symbols. Terminators sort before all symbols, in
/// the order of their documents. With its terminators, a text that is to be indexed has at most 2^36 positions.
///
/// ```
/// use wee_csa::Text;
///
/// let tokens = Text::from(&[9u32, 700, 700]);
/// assert_eq!((tokens.document(0), tokens.documents().position_count()), (&[9, 700, 700][..], 4));
/// ```
#[derive(Clone, Debug)]
pub struct Text<'a, S = u8> {
    /// Indexed by position: every terminator but the last has a slot that holds zero.
    symbols: Items<'a, S>,
    documents: Documents,
}

impl<'a, S: Symbol> Text<'a, S> {
    fn single(symbols: Items<'a, S>) -> Self {
        Self { documents: Documents::single(symbols.len()), symbols }
    }

    /// From what [`slots`](Self::slots) returns.
    pub(crate) fn from_slots(symbols: Vec<S>, documents: Documents) -> Self {
        Self { symbols: Items::Owned(symbols.into()), documents: documents.tabled() }
    }

    /// The same without owning them.
    pub(crate) fn borrowing_slots(symbols: &'a [S], documents: Documents) -> Self {
        Self { symbols: Items::Borrowed(symbols), documents: documents.tabled() }
    }

    pub(crate) fn prepare_for_random_access(&self) {
        self.symbols.prepare_for_random_access();
    }

    /// Where the documents lie, and their names. O(1).
    #[inline]
    pub fn documents(&self) -> &Documents {
        &self.documents
    }

    /// The symbols of a document. O(1).
    ///
    /// # Panics
    /// If there is no such document.
    pub fn document(&self, document: usize) -> &[S] {
        &self.symbols[self.documents.range(document)]
    }

    /// The symbols by position, with a zero for every terminator but the last.
    #[doc(hidden)]
    #[inline]
    pub fn slots(&self) -> &[S] {
        &self.symbols
    }

    /// The symbols from `position` to its document's terminator.
    #[doc(hidden)]
    #[inline(always)]
    pub fn suffix(&self, position: usize) -> &[S] {
        let rest = &self.symbols[position..];
        if self.documents.count() == 1 { rest } else { &rest[..self.documents.remaining(position)] }
    }

    /// The symbol before `position`, unless a document starts there.
    #[doc(hidden)]
    #[inline]
    pub fn before(&self, position: usize) -> Option<S> {
        let symbol = self.symbols[position.checked_sub(1)?];
        (symbol != S::default() || self.documents.remaining(position - 1) > 0).then_some(symbol)
    }

    /// The length of the common prefix of the suffixes at two positions, in sorted order, of which `known` symbols match.
    #[doc(hidden)]
    #[inline(always)]
    pub fn shared_by(&self, [smaller, greater]: [usize; 2], known: usize) -> usize {
        // The smaller suffix cannot be the one that goes on past the other's terminator.
        known + common_prefix(&self.suffix(smaller)[known..], &self.symbols[greater + known..])
    }

    wee_bits::storable!(@saving);
    wee_bits::storable!(@loading);
}

/// The length of the longest common prefix of two slices, compared 16 bytes at a time.
#[inline]
pub fn common_prefix<S: Symbol>(a: &[S], b: &[S]) -> usize {
    let len = a.len().min(b.len());
    let (a, b): (&[u8], &[u8]) = (bytemuck::cast_slice(&a[..len]), bytemuck::cast_slice(&b[..len]));
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    for (k, (a, b)) in a_chunks.iter().zip(b_chunks).enumerate() {
        let difference = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
        if difference != 0 {
            return (16 * k + difference.trailing_zeros() as usize / 8) / size_of::<S>();
        }
    }
    (16 * a_chunks.len() + a_rest.iter().zip(b_rest).take_while(|(a, b)| a == b).count()) / size_of::<S>()
}

impl<S: Symbol> Storable for Text<'_, S> {
    fn kind() -> String {
        format!("Text<{}>", S::NAME)
    }
}

impl<S: Symbol> Encode for Text<'_, S> {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.part("symbols", &self.symbols);
        out.part("documents", &self.documents);
    }
}

impl<S: Symbol> Decode for Text<'_, S> {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        let text = Self { symbols: input.part()?, documents: input.part()? };
        input
            .require(text.symbols.len() + 1 == text.documents.position_count(), "a text and its documents disagree")?;
        Ok(text)
    }
}

impl<'a, S: Symbol> From<&'a [S]> for Text<'a, S> {
    fn from(symbols: &'a [S]) -> Self {
        Self::single(Items::Borrowed(symbols))
    }
}

impl<'a, S: Symbol, const N: usize> From<&'a [S; N]> for Text<'a, S> {
    fn from(symbols: &'a [S; N]) -> Self {
        symbols.as_slice().into()
    }
}

impl<'a, S: Symbol> From<&'a Vec<S>> for Text<'a, S> {
    fn from(symbols: &'a Vec<S>) -> Self {
        symbols.as_slice().into()
    }
}

impl<S: Symbol> From<Vec<S>> for Text<'_, S> {
    fn from(symbols: Vec<S>) -> Self {
        Self::single(Items::Owned(symbols.into()))
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(string: &'a str) -> Self {
        string.as_bytes().into()
    }
}

impl<'a> From<&'a String> for Text<'a> {
    fn from(string: &'a String) -> Self {
        string.as_bytes().into()
    }
}

impl From<String> for Text<'_> {
    fn from(string: String) -> Self {
        string.into_bytes().into()
    }
}

impl<'a, S: Symbol> From<&'a Text<'_, S>> for Text<'a, S> {
    fn from(text: &'a Text<'_, S>) -> Self {
        text.clone()
    }
}

/// Gathers named documents into a [`Text`]. Names need not be distinct, and documents may be empty.
///
/// It holds the symbols, the names and two to four more bytes a document. One without documents converts into the
/// empty text. Documents that need no names are cheapest with `""` for each.
///
/// ```
/// use wee_csa::{Collection, Text};
///
/// let mut genome = Collection::new();
/// genome.push("chr1", b"ACGT");
/// genome.push("chr2", b"GG");
/// genome.extend_last(b"CC");
/// assert_eq!(Text::from(genome).document(1), b"GGCC");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Collection<S = u8> {
    pub(crate) symbols: Vec<S>,
    pub(crate) documents: DocumentsBuilder,
}

impl<S: Symbol> Collection<S> {
    /// A collection without documents. O(1).
    pub fn new() -> Self {
        Self::default()
    }

    /// The same, with room for `positions` symbols and terminators in all, so that none is moved as it grows. O(1).
    pub fn with_capacity(positions: usize) -> Self {
        Self { symbols: Vec::with_capacity(positions), ..Self::default() }
    }

    /// Adds a document. Time and space linear in its length.
    pub fn push(&mut self, name: &str, symbols: impl AsRef<[S]>) {
        if self.documents.count() > 0 {
            self.symbols.push(S::default());
        }
        self.documents.push(name);
        self.extend_last(symbols);
    }

    /// Lengthens the last document, or starts an unnamed one if there is none. Time and space linear in `symbols`.
    pub fn extend_last(&mut self, symbols: impl AsRef<[S]>) {
        let symbols = symbols.as_ref();
        self.symbols.extend_from_slice(symbols);
        self.documents.extend_last(symbols.len());
    }
}

impl<S: Symbol, N: AsRef<str>, D: AsRef<[S]>> FromIterator<(N, D)> for Collection<S> {
    fn from_iter<I: IntoIterator<Item = (N, D)>>(documents: I) -> Self {
        let mut collection = Self::new();
        documents.into_iter().for_each(|(name, symbols)| collection.push(name.as_ref(), symbols));
        collection
    }
}

impl<S: Symbol> From<Collection<S>> for Text<'_, S> {
    fn from(mut collection: Collection<S>) -> Self {
        collection.symbols.shrink_to_fit();
        Self::from_slots(collection.symbols, collection.documents.finish())
    }
}
