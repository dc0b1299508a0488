//! From what a person types to the symbols of an index.

use crate::index::Index;
use wee_cst::Symbol;
use wee_input::{Error, ErrorKind, Format, Result, spelled};

/// The characters of a pattern that a message shows.
const SHOWN: usize = 40;

/// The case that the letters of a query are put in before the search.
///
/// ```
/// use wee_corpus::{Format, Index};
///
/// let (index, mut read) = (Index::new(wee_cst::SuffixTree::new("acgtgattacagg")?)?, *b"GATTaca");
/// index.query_case(Format::Fastq).apply(&mut read);
/// assert_eq!(index.count(&read), 1);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// No letter changes.
    AsWritten,
    /// ASCII letters become upper case.
    Upper,
    /// ASCII letters become lower case.
    Lower,
}

impl Case {
    /// Puts `symbols` in this case; tokens stay as they are. Linear time.
    pub fn apply<S: Symbol>(self, symbols: &mut [S]) {
        match (self, size_of::<S>()) {
            (Self::Upper, 1) => bytemuck::cast_slice_mut::<S, u8>(symbols).make_ascii_uppercase(),
            (Self::Lower, 1) => bytemuck::cast_slice_mut::<S, u8>(symbols).make_ascii_lowercase(),
            _ => {}
        }
    }
}

impl<S: Symbol> Index<S> {
    /// The case for queries that were read as `format`: upper, if the text was folded to that. Otherwise case counts,
    /// except that FASTA and FASTQ take that of a text whose letters all have one. At most 52 steps in each shard.
    pub fn query_case(&self, format: Format) -> Case {
        if self.preparation().folds_case {
            return Case::Upper;
        } else if !format.is_sequence() {
            return Case::AsWritten;
        }
        match [b'A'..=b'Z', b'a'..=b'z'].map(|letters| self.has_any(&Vec::from_iter(letters))) {
            [true, false] => Case::Upper,
            [false, true] => Case::Lower,
            _ => Case::AsWritten,
        }
    }

    /// The same index, whose patterns are read as they are written: what a [regular expression](crate::Search::regex)
    /// needs of [`parse_pattern`](Self::parse_pattern) and [`read_patterns`](Self::read_patterns). O(1) for each shard.
    #[doc(hidden)]
    pub fn for_expressions(&self) -> Self {
        let mut index = self.clone();
        index.preparation = crate::Preparation::new(Format::plain(size_of::<S>()), false);
        index
    }

    /// The symbols that a written pattern stands for: its bytes, in upper case or normalized if the text is. For
    /// tokens, it is a list such as `7 8 9`, `7,8,9` or `[7, 8, 9]`. Linear time and space.
    ///
    /// # Errors
    /// `InvalidInput` if it is empty or normalizes to nothing, or lists something that is no token.
    pub fn parse_pattern(&self, written: &[u8]) -> Result<Vec<S>> {
        let refusal =
            |cause| Error::new(ErrorKind::InvalidInput, format_args!("pattern {:?}: {cause}", spelled(written)));
        self.symbols_of(written).map_err(refusal)
    }

    pub(super) fn symbols_of(&self, written: &[u8]) -> Result<Vec<S>, String> {
        let width = size_of::<S>();
        let mut bytes = if width == 1 { written.to_vec() } else { tokens(&spelled(written), width)? };
        if self.preparation().folds_case {
            bytes.make_ascii_uppercase();
        }
        if bytes.is_empty() {
            return Err("it is empty".to_owned());
        }
        self.preparation().normalize(&mut bytes);
        if bytes.is_empty() {
            return Err("it is all punctuation, which a normalized index does not have".to_owned());
        }
        Ok(bytes.chunks_exact(width).map(bytemuck::pod_read_unaligned).collect())
    }
}

/// Reads a list of numbers into little-endian tokens of `width` bytes.
fn tokens(list: &str, width: usize) -> Result<Vec<u8>, String> {
    let greatest = u32::MAX >> (32 - 8 * width);
    let list = list.trim().strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(list);
    let mut bytes = Vec::new();
    for word in list.split([' ', '\t', ',']).filter(|word| !word.is_empty()) {
        let token = word.parse::<u32>().ok().filter(|&token| token <= greatest);
        let token = token.ok_or_else(|| format!("{word:?} is not a token of this index, a number up to {greatest}"))?;
        bytes.extend_from_slice(&token.to_le_bytes()[..width]);
    }
    Ok(bytes)
}

/// The start of a pattern, to begin a message with.
pub(super) fn shown(pattern: &[u8]) -> String {
    let text = spelled(pattern);
    let cut = text.char_indices().nth(SHOWN).map_or(text.len(), |(at, _)| at);
    match pattern {
        [] => "the pattern".to_owned(),
        _ => format!("pattern {:?}{}", &text[..cut], if cut < text.len() { "..." } else { "" }),
    }
}
