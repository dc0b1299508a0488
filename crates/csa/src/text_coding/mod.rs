//! The forms in which a plain suffix array keeps its text.

mod classes;
mod coded;
mod compressed;
mod packed;
mod piece;
mod suffixes;
mod window;

pub use suffixes::Suffixes;

use crate::{Documents, Text};
use coded::CodedText;
use std::cmp::Ordering;
use std::ops::Range;
use wee_bits::internal::{Decode, Decoder, Encode, Encoder};
use wee_bits::{Error, Result, Symbol};

/// How a [`PlainSuffixArray`](crate::PlainSuffixArray) keeps its text. Every coding reads a word's worth of symbols at
/// any position in O(1) time.
///
/// ```
/// use wee_csa::{PlainSuffixArray, SuffixArray, TextCoding};
///
/// let packed = PlainSuffixArray::new("GATTACA".repeat(1000))?.with_text_coding(TextCoding::Packed);
/// assert!(packed.space().part("text").unwrap().bytes() < 7000 / 2);
/// assert_eq!(packed.extract(7..11), b"GATT");
/// # Ok::<(), wee_csa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextCoding {
    /// The symbols as they were given. A read is one cache miss.
    #[default]
    Plain,
    /// ⌈log σ⌉ bits a symbol for σ distinct symbols, compared a word at a time. A read is one cache miss.
    Packed,
    /// Near the k-th order entropy (Ferragina and Venturini). The text is cut into blocks of up to a word, and frequent
    /// blocks get short codes. A text that does not compress takes about a tenth more than packed. A read is three
    /// cache misses, one after the other.
    Compressed,
}

/// A text in any coding.
#[derive(Clone, Debug)]
#[allow(missing_docs, clippy::large_enum_variant, reason = "there is one for each index")]
pub enum KeptText<'a, S> {
    Plain(Text<'a, S>),
    Coded(CodedText),
}

impl<'a, S: Symbol> KeptText<'a, S> {
    pub(crate) fn new(text: Text<'a, S>, coding: TextCoding) -> Self {
        match coding {
            TextCoding::Plain => {
                text.prepare_for_random_access();
                Self::Plain(text)
            }
            TextCoding::Packed => Self::Coded(CodedText::packed(&text)),
            TextCoding::Compressed => Self::Coded(CodedText::packed(&text).compress()),
        }
    }

    pub(crate) fn coding(&self) -> TextCoding {
        match self {
            Self::Plain(_) => TextCoding::Plain,
            Self::Coded(text) if text.is_compressed() => TextCoding::Compressed,
            Self::Coded(_) => TextCoding::Packed,
        }
    }

    pub(crate) fn to_plain(&self) -> Text<'a, S> {
        match self {
            Self::Plain(text) => text.clone(),
            Self::Coded(text) => text.to_plain(),
        }
    }

    #[inline]
    pub(crate) fn documents(&self) -> &Documents {
        match self {
            Self::Plain(text) => text.documents(),
            Self::Coded(text) => text.documents(),
        }
    }

    /// The symbols at `positions`, which hold no terminator.
    pub(crate) fn extract(&self, positions: Range<usize>) -> Vec<S> {
        match self {
            Self::Plain(text) => text.slots()[positions].to_vec(),
            Self::Coded(text) => text.symbols(positions).collect(),
        }
    }

    /// How the suffix at `position`, cut to the length of `pattern`, compares with that.
    pub(crate) fn compare_prefix(&self, position: usize, pattern: &[S]) -> Ordering {
        let prefix = position..position + pattern.len().min(self.documents().remaining(position));
        match self {
            Self::Plain(text) => text.slots()[prefix].cmp(pattern),
            Self::Coded(text) => text.symbols::<S>(prefix).cmp(pattern.iter().copied()),
        }
    }

    /// The symbol at `position`, unless that is a terminator.
    pub(crate) fn symbol(&self, position: usize) -> Option<S> {
        (self.documents().remaining(position) > 0).then(|| match self {
            Self::Plain(text) => Some(text.slots()[position]),
            Self::Coded(text) => text.symbols(position..position + 1).next(),
        })?
    }
}

impl<S: Symbol> Suffixes for KeptText<'_, S> {
    #[inline(always)]
    fn common_prefix(&self, positions: [usize; 2], known: usize) -> usize {
        match self {
            Self::Plain(text) => text.common_prefix(positions, known),
            Self::Coded(text) => text.common_prefix(positions, known),
        }
    }

    #[inline(always)]
    fn within_window(&self, positions: [usize; 2]) -> Option<usize> {
        match self {
            Self::Plain(text) => text.within_window(positions),
            Self::Coded(text) => text.within_window(positions),
        }
    }

    fn window_len(&self) -> usize {
        match self {
            Self::Plain(text) => text.window_len(),
            Self::Coded(text) => text.window_len(),
        }
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        match self {
            Self::Plain(text) => text.prefetch(position),
            Self::Coded(text) => text.prefetch(position),
        }
    }
}

impl<S: Symbol> Encode for KeptText<'_, S> {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(matches!(self, Self::Coded(_)).into());
        match self {
            Self::Plain(text) => text.encode(out),
            Self::Coded(text) => text.encode(out),
        }
    }
}

impl<S: Symbol> Decode for KeptText<'_, S> {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        match input.number()? {
            0 => input.part().map(Self::Plain),
            1 => input.part().map(Self::Coded),
            _ => Err(Error::Corrupt("unknown coding of a text")),
        }
    }
}
