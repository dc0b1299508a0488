//! The kinds of input.

use crate::error::{Error, ErrorKind};
use std::fmt;
use std::str::FromStr;

/// What inputs hold, and so what their documents are.
///
/// Tokens count as [`U16`](Self::U16) or [`U32`](Self::U32) whatever file they come in: bare, NumPy, Megatron, llm.c,
/// datatrove, or lists in a field or column. All methods take O(1).
///
/// ```
/// use wee_input::Format;
///
/// let format: Format = "fastq".parse()?;
/// assert!(format.mixes_with(Format::Fasta) && format.width() == 1);
/// # Ok::<(), wee_input::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Each file is a document, byte for byte.
    Raw,
    /// Each line is a document.
    Lines,
    /// Each FASTA record is a document, in upper case.
    Fasta,
    /// Each FASTQ read is a document, in upper case.
    Fastq,
    /// One field of each JSON object is a document.
    Jsonl,
    /// One column of each row of a Parquet file is a document.
    Parquet,
    /// One column of each row of an Arrow file or stream is a document.
    Arrow,
    /// 16-bit tokens. A file without a header holds them in little-endian order.
    U16,
    /// 32-bit tokens. A file without a header holds them in little-endian order.
    U32,
    /// One column of each row of a table with a header is a document. Commas, semicolons, tabs or bars part its cells.
    Csv,
    /// The same with tabs, where a quote that encloses no whole cell is text.
    Tsv,
    /// One field of each object of a JSON array, or of objects that follow each other, is a document.
    Json,
    /// The sequence of each GenBank record is a document, in upper case.
    GenBank,
    /// The sequence of each EMBL or UniProt record is a document, in upper case.
    Embl,
    /// Each read of a SAM file is a document, as it was sequenced, in upper case.
    Sam,
    /// The text of each page of a WET file is a document.
    Wet,
}

const NAMES: [(Format, &str); 16] = [
    (Format::Raw, "raw"),
    (Format::Lines, "lines"),
    (Format::Fasta, "fasta"),
    (Format::Fastq, "fastq"),
    (Format::Jsonl, "jsonl"),
    (Format::Parquet, "parquet"),
    (Format::Arrow, "arrow"),
    (Format::U16, "u16"),
    (Format::U32, "u32"),
    (Format::Csv, "csv"),
    (Format::Tsv, "tsv"),
    (Format::Json, "json"),
    (Format::GenBank, "genbank"),
    (Format::Embl, "embl"),
    (Format::Sam, "sam"),
    (Format::Wet, "wet"),
];

impl Format {
    /// Whether this is FASTA, FASTQ, GenBank, EMBL or SAM.
    pub fn is_sequence(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq | Self::GenBank | Self::Embl | Self::Sam)
    }

    /// Whether documents are one field of a record: JSON, JSON Lines, CSV, TSV, Parquet, Arrow or WET.
    pub fn is_records(self) -> bool {
        matches!(self, Self::Jsonl | Self::Parquet | Self::Arrow | Self::Csv | Self::Tsv | Self::Json | Self::Wet)
    }

    #[doc(hidden)]
    pub fn is_tokens(self) -> bool {
        self.width() > 1
    }

    /// Whether documents of both formats can go into one index as they are.
    pub fn mixes_with(self, other: Self) -> bool {
        self == other || self.is_sequence() && other.is_sequence() || self.is_records() && other.is_records()
    }

    /// The bytes of a symbol: 1, 2 or 4.
    pub fn width(self) -> usize {
        match self {
            Self::U16 => 2,
            Self::U32 => 4,
            _ => 1,
        }
    }

    /// The format that takes symbols of `width` bytes as they are.
    #[doc(hidden)]
    pub fn plain(width: usize) -> Self {
        [Self::U16, Self::U32].into_iter().find(|format| format.width() == width).unwrap_or(Self::Raw)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        NAMES.iter().find(|(format, _)| format == self).map_or(Ok(()), |(_, name)| f.pad(name))
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Takes the lower-case names that `Display` writes.
    fn from_str(name: &str) -> Result<Self, Error> {
        NAMES.iter().find(|(_, known)| *known == name).map(|&(format, _)| format).ok_or_else(|| {
            let known = NAMES.map(|(_, name)| name).join(", ");
            Error::new(ErrorKind::InvalidOptions, format_args!("{name:?} is no format: try one of {known}"))
        })
    }
}
