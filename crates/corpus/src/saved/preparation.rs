//! What an index remembers of its input.

use super::fields::fields_of;
use crate::text::normalizer::Normalizer;
use serde_json::Value;
use wee_cst::Symbol;
use wee_input::{Error, ErrorKind, Format, Result};
use xxhash_rust::xxh3::xxh3_128;

/// How a text was prepared, so that queries are prepared alike. It is saved as the tree's metadata. Methods take O(1)
/// unless they say otherwise.
///
/// ```
/// use wee_corpus::{Format, Index};
///
/// let index = Index::new(wee_cst::SuffixTree::new("banana")?)?;
/// assert_eq!((index.preparation().format(), index.preparation().folds_case()), (Format::Raw, false));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preparation {
    pub(crate) format: Format,
    pub(crate) folds_case: bool,
    pub(crate) is_utf8: bool,
    pub(crate) is_normalized: bool,
    /// The digest of the definition of the tokenizer that made the symbols.
    pub(crate) tokenizer: Option<u128>,
}

/// The key of the version. A release may add keys; it raises the version only if ignoring them gives wrong answers.
const VERSION_KEY: &str = "wee-cli";
/// Only a normalized text has this one, so that earlier releases go on reading all others.
const VERSION: u64 = 2;

impl Preparation {
    pub(crate) fn new(format: Format, is_utf8: bool) -> Self {
        Self { format, folds_case: format.is_sequence(), is_utf8, is_normalized: false, tokenizer: None }
    }

    /// The format that the documents were read from.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether letters were turned to upper case.
    pub fn folds_case(&self) -> bool {
        self.folds_case
    }

    /// Whether all documents are known to be UTF-8, so that a pattern which is not must be a mistake.
    pub fn is_utf8(&self) -> bool {
        self.is_utf8
    }

    /// Whether the text was [normalized](crate::Builder::normalize).
    pub fn is_normalized(&self) -> bool {
        self.is_normalized
    }

    /// Normalizes a pattern or query if the text was, as [`parse_pattern`](crate::Index::parse_pattern) does. Linear
    /// time and space.
    pub fn normalize<S: Symbol>(&self, symbols: &mut Vec<S>) {
        if self.is_normalized && size_of::<S>() == 1 {
            let normalized = Normalizer::whole(bytemuck::cast_slice(symbols));
            symbols.clear();
            symbols.extend_from_slice(bytemuck::cast_slice(&normalized));
        }
    }

    /// The preparation of two texts together, if one index may hold both.
    pub(crate) fn joined(&self, other: &Self) -> Option<Self> {
        let mixes = self.format.mixes_with(other.format) && self.is_normalized == other.is_normalized;
        (mixes && (self.folds_case, self.tokenizer) == (other.folds_case, other.tokenizer))
            .then(|| Self { is_utf8: self.is_utf8 && other.is_utf8, ..self.clone() })
    }

    pub(crate) fn to_metadata(&self) -> String {
        let Self { format, folds_case, is_utf8, is_normalized, tokenizer } = self;
        let more = tokenizer.map(|digest| format!(r#","tokenizer":"{digest:032x}""#)).unwrap_or_default();
        let (version, more) = if *is_normalized { (VERSION, more + r#","normalized":true"#) } else { (1, more) };
        format!(r#"{{"{VERSION_KEY}":{version},"format":"{format}","upper_case":{folds_case},"utf8":{is_utf8}{more}}}"#)
    }

    /// A tree that another program built has other metadata or none. Its symbols are taken as they are.
    pub(crate) fn from_metadata(metadata: &[u8], width: usize) -> Result<Self> {
        let fields = fields_of(metadata);
        if fields[VERSION_KEY].as_u64().is_none() {
            return Ok(Self::new(Format::plain(width), false));
        }
        Some(Self::from_json(&fields)?).filter(|it| it.format.width() == width).ok_or_else(damaged)
    }

    pub(crate) fn from_json(fields: &Value) -> Result<Self> {
        if fields[VERSION_KEY].as_u64().ok_or_else(damaged)? > VERSION {
            return Err(Error::new(ErrorKind::InvalidIndex, "a later release of wee built this index: upgrade wee"));
        }
        let read = || {
            let format = fields["format"].as_str()?.parse().ok()?;
            let tokenizer = match fields.get("tokenizer") {
                Some(digest) => Some(u128::from_str_radix(digest.as_str()?, 16).ok()?),
                None => None,
            };
            let (folds_case, is_utf8) = (fields["upper_case"].as_bool()?, fields["utf8"].as_bool()?);
            Some(Self { format, folds_case, is_utf8, is_normalized: fields["normalized"] == true, tokenizer })
        };
        read().ok_or_else(damaged)
    }

    /// The definition of the tokenizer, from the metadata of a tree that was prepared in this way.
    pub(crate) fn tokenizer_definition<'a>(&self, metadata: &'a [u8]) -> Result<Option<&'a str>> {
        let read = |digest| {
            let definition = metadata.splitn(2, |&byte| byte == b'\n').nth(1)?;
            str::from_utf8(definition).ok().filter(|_| xxh3_128(definition) == digest)
        };
        self.tokenizer.map(|digest| read(digest).ok_or_else(damaged)).transpose()
    }
}

/// Whether a reader made a document of each file. A tree without a record is only taken for raw.
pub(crate) fn is_recorded_as_raw(metadata: &[u8]) -> bool {
    Preparation::from_json(&fields_of(metadata)).is_ok_and(|preparation| preparation.format == Format::Raw)
}

fn damaged() -> Error {
    Error::new(ErrorKind::InvalidIndex, "the index is corrupt: its record of the input format is damaged")
}

#[cfg(test)]
mod tests {
    use super::*;
    use wee_input::Tokenizer;

    struct Unused;

    impl Tokenizer for Unused {
        fn definition(&self) -> &str {
            "definition"
        }

        fn greatest_token(&self) -> u32 {
            9
        }

        fn encode(&self, _: &[&str]) -> Result<Vec<Vec<u32>>, Box<dyn std::error::Error + Send + Sync>> {
            Ok(Vec::new())
        }
    }

    #[test]
    fn a_tokenizer_records_itself_as_a_build_does() {
        let built = Preparation { tokenizer: Some(xxh3_128(b"definition")), ..Preparation::new(Format::U16, false) };
        assert_eq!((&Unused as &dyn Tokenizer).metadata(), built.to_metadata() + "\ndefinition");
    }
}
