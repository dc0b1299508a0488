//! What an index remembers of its input.

use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
use serde_json::Value;

/// How a text was prepared, so that queries are prepared alike. It is saved as the tree's metadata. All methods take
/// O(1).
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
}

/// The key of the version. A release may add keys; it raises the version only if ignoring them gives wrong answers.
const VERSION_KEY: &str = "wee-cli";
const VERSION: u64 = 1;

impl Preparation {
    pub(crate) fn new(format: Format, is_utf8: bool) -> Self {
        Self { format, folds_case: format.is_sequence(), is_utf8 }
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

    /// The preparation of two texts together, if one index may hold both.
    pub(crate) fn joined(&self, other: &Self) -> Option<Self> {
        let mixes = self.format.mixes_with(other.format);
        (mixes && self.folds_case == other.folds_case)
            .then(|| Self { is_utf8: self.is_utf8 && other.is_utf8, ..self.clone() })
    }

    pub(crate) fn to_metadata(&self) -> String {
        let Self { format, folds_case, is_utf8 } = self;
        format!(r#"{{"{VERSION_KEY}":{VERSION},"format":"{format}","upper_case":{folds_case},"utf8":{is_utf8}}}"#)
    }

    /// A tree that another program built has other metadata or none. Its symbols are taken as they are.
    pub(crate) fn from_metadata(metadata: &[u8], width: usize) -> Result<Self> {
        let fields: Value = serde_json::from_slice(metadata).unwrap_or_default();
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
            Some(Self { format, folds_case: fields["upper_case"].as_bool()?, is_utf8: fields["utf8"].as_bool()? })
        };
        read().ok_or_else(damaged)
    }
}

fn damaged() -> Error {
    Error::new(ErrorKind::InvalidIndex, "the index is corrupt: its record of the input format is damaged")
}
