//! What a file says about itself.

use super::container::read_version_and_kind;
use crate::{Result, SymbolType};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// What a saved file holds, so that a program can pick the type to open it as.
///
/// ```
/// use wee_bits::{FileInfo, Sequence, SymbolType};
///
/// let mut file = Vec::new();
/// Sequence::new(&[7u16, 500]).write_to(&mut file)?;
/// let info = FileInfo::read_from(&file[..])?;
/// assert_eq!((info.kind(), info.structure()), ("Sequence<u16>", "Sequence"));
/// assert_eq!(info.symbol_type(), Some(SymbolType::U16));
/// # Ok::<(), wee_bits::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileInfo {
    format_version: u32,
    kind: String,
}

impl FileInfo {
    /// Reads and checks the first few kilobytes of the file at `path`. O(1) time and space.
    ///
    /// # Errors
    /// `Error::Io`, `NotAnIndex`, `Truncated`, `Corrupt` or `NewerVersion`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_from(File::open(path)?)
    }

    /// As [`load`](Self::load), from any reader, which is left inside the file.
    ///
    /// # Errors
    /// Those of [`load`](Self::load).
    pub fn read_from(mut reader: impl Read) -> Result<Self> {
        read_version_and_kind(&mut reader).map(|(format_version, kind)| Self { format_version, kind })
    }

    /// The version of the file format. O(1).
    pub fn format_version(&self) -> u32 {
        self.format_version
    }

    /// The whole name of the saved type, such as `WeeLcp<PlainSuffixArray<u8>>`. O(1).
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// The name of the saved type without its parameters, such as `WeeLcp`. O(1).
    pub fn structure(&self) -> &str {
        self.kind.split('<').next().unwrap_or_default()
    }

    /// The type of the text's symbols, unless the structure has none. O(1).
    pub fn symbol_type(&self) -> Option<SymbolType> {
        match self.kind.trim_end_matches('>').rsplit_once('<')?.1 {
            "u8" => Some(SymbolType::U8),
            "u16" => Some(SymbolType::U16),
            "u32" => Some(SymbolType::U32),
            _ => None,
        }
    }
}
