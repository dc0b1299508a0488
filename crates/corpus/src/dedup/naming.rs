//! What the name of an output promises, and how that promise is kept.

use std::path::{Path, PathBuf};
use wee_input::{Error, ErrorKind, Format, Result};

/// Compressions that are read and not written.
const READ_COMPRESSIONS: &str = "bgz bz2 xz zst zstd";
const OTHER_COMPRESSIONS: &str = "br bgzf lz lz4 lzma lzo snappy sz z";
const UNWRITTEN_FORMATS: &str = "2bit 7z arrow arrows avro bam cram csv db ds embl fastq feather fq gb gbff gbk h5 hdf5 \
    idx ipc lance npy npz orc pickle pkl pt rar safetensors sam sqlite tar tbz2 tfrecord tgz tsv txz warc wee wet xls \
    xlsx zip";

/// How documents are laid out in an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Contents {
    /// As the index's format has them: FASTA, lines, or bare symbols.
    Plain,
    JsonLines,
    Parquet,
    /// A folder with a file for each document, or for each original.
    Folder,
}

/// The format that a name's ending stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Promise {
    Nothing,
    Text,
    Fasta,
    JsonLines,
    Parquet,
    /// Symbols end to end, of this many bytes if it says so.
    Bare(Option<usize>),
    Unwritten,
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn is_among(extension: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == extension)
}

pub(super) fn is_gzip(path: &Path) -> bool {
    is_among(&extension(path), "gz gzip")
}

/// `path` without the extension of a compression that is not written.
pub(super) fn unpacked_name(path: PathBuf) -> PathBuf {
    if is_among(&extension(&path), READ_COMPRESSIONS) { path.with_extension("") } else { path }
}

/// The extension before that of any compression.
pub(super) fn format_extension(path: &Path) -> String {
    extension(&if is_gzip(path) { path.with_extension("") } else { unpacked_name(path.to_owned()) })
}

pub(super) fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::InvalidOutput, cause)
}

impl Promise {
    pub fn of(path: &Path) -> Result<Self> {
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Ok(Self::Nothing);
        } else if [READ_COMPRESSIONS, OTHER_COMPRESSIONS].iter().any(|list| is_among(&extension(path), list)) {
            return Err(refusal("this compression is not written")
                .remedy("end the name in .gz, or write to - and pipe that into a compressor"));
        }
        Ok(match &*format_extension(path) {
            "parquet" | "pq" | "parq" if is_gzip(path) => {
                return Err(refusal("Parquet is compressed within").remedy("end the name in .parquet"));
            }
            "parquet" | "pq" | "parq" => Self::Parquet,
            // C4, Dolma and Hugging Face's `to_json` name their JSON Lines `.json`.
            "jsonl" | "ndjson" | "jsonlines" | "json" => Self::JsonLines,
            "fa" | "fasta" | "fna" | "faa" | "ffn" | "fas" => Self::Fasta,
            "txt" => Self::Text,
            "bin" => Self::Bare(None),
            "u16" => Self::Bare(Some(2)),
            "u32" => Self::Bare(Some(4)),
            other if is_among(other, UNWRITTEN_FORMATS) => Self::Unwritten,
            _ => Self::Nothing,
        })
    }

    /// What to write for an index of `format`, which is `usual` under any name. `None` if the promise cannot be kept.
    pub fn contents(self, format: Format, usual: Contents, has_separator: bool) -> Option<Contents> {
        let keeps = match self {
            Self::JsonLines if !has_separator => return Some(Contents::JsonLines),
            Self::Parquet if !has_separator => return Some(Contents::Parquet),
            Self::Nothing => true,
            Self::Text => usual == Contents::JsonLines || usual == Contents::Plain && !format.is_tokens(),
            Self::Fasta => format.is_sequence(),
            Self::Bare(width) => usual == Contents::Plain && width.is_none_or(|width| width == format.width()),
            _ => false,
        };
        keeps.then_some(usual)
    }
}
