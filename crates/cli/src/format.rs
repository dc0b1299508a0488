//! The kinds of input, and what an index remembers of its own.

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use serde_json::Value;
use std::fmt;

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Each file is a document, byte for byte
    Raw,
    /// Each line is a document
    Lines,
    /// Each record is a document, in upper case
    Fasta,
    /// Each read is a document, in upper case
    Fastq,
    /// One field of each JSON object is a document
    Jsonl,
    /// Each file is a document of little-endian 16-bit tokens
    U16,
    /// Each file is a document of little-endian 32-bit tokens
    U32,
}

impl Format {
    pub fn is_sequence(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq)
    }

    /// The bytes of a symbol.
    pub fn width(self) -> usize {
        match self {
            Self::U16 => 2,
            Self::U32 => 4,
            _ => 1,
        }
    }

    /// The format that takes symbols of `width` bytes as they are.
    pub fn plain(width: usize) -> Self {
        [Self::U16, Self::U32].into_iter().find(|format| format.width() == width).unwrap_or(Self::Raw)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

/// How a text was prepared, so that queries are prepared alike. It is saved as the tree's metadata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preparation {
    pub format: Format,
    pub folds_case: bool,
    /// Whether all documents are UTF-8, so that a pattern which is not must be a mistake.
    pub is_utf8: bool,
}

/// The key of the version. A release may add keys; it raises the version only if ignoring them gives wrong answers.
const VERSION_KEY: &str = "wee-cli";
const VERSION: u64 = 1;

impl Preparation {
    pub fn to_metadata(self) -> String {
        let Self { format, folds_case, is_utf8 } = self;
        format!(r#"{{"{VERSION_KEY}":{VERSION},"format":"{format}","upper_case":{folds_case},"utf8":{is_utf8}}}"#)
    }

    /// A tree that another program built has other metadata or none. Its symbols are taken as they are.
    pub fn from_metadata(metadata: &[u8], width: usize) -> Result<Self> {
        let fields: Value = serde_json::from_slice(metadata).unwrap_or_default();
        let Some(version) = fields[VERSION_KEY].as_u64() else {
            return Ok(Self { format: Format::plain(width), folds_case: false, is_utf8: false });
        };
        ensure!(version <= VERSION, "a later release of wee built this index: upgrade wee");
        let read = || {
            let format = Format::from_str(fields["format"].as_str()?, false).ok().filter(|it| it.width() == width)?;
            Some(Self { format, folds_case: fields["upper_case"].as_bool()?, is_utf8: fields["utf8"].as_bool()? })
        };
        read().context("the index is corrupt: its record of the input format is damaged")
    }
}
