//! The kinds of input.

use clap::ValueEnum;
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
