//! What the name of a file says of it.

use crate::format::Format;

fn last_part(path: &str) -> &str {
    path.rsplit(std::path::is_separator).next().unwrap_or(path)
}

/// The extension in lower case, beneath that of any compression.
pub fn extension(path: &str) -> String {
    let name = last_part(path).to_ascii_lowercase();
    let packed = [".gz", ".bgz", ".bz2", ".zst", ".zstd", ".xz"].iter().find_map(|suffix| name.strip_suffix(suffix));
    packed.unwrap_or(&name).rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// The format of a file whose content leaves it open.
pub fn format(path: &str) -> Option<Format> {
    match &*extension(path) {
        "fa" | "fasta" | "fna" | "faa" | "ffn" | "fas" => Some(Format::Fasta),
        "fq" | "fastq" => Some(Format::Fastq),
        "jsonl" | "ndjson" => Some(Format::Jsonl),
        "u16" => Some(Format::U16),
        "u32" => Some(Format::U32),
        _ => None,
    }
}

/// A file that lies beside the data files of a data set, and holds none of its documents.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SideFile {
    /// Hugging Face datasets or Spark describes the data set in it. Nobody misses it.
    Metadata,
    /// A note for people, or a cached result. That it is left out is worth a warning.
    Other,
}

impl SideFile {
    pub fn of(path: &str) -> Option<Self> {
        match last_part(path) {
            "dataset_dict.json" | "dataset_info.json" | "dataset_infos.json" | "state.json" => Some(Self::Metadata),
            "_SUCCESS" | "_metadata" | "_common_metadata" => Some(Self::Metadata),
            "README" | "README.md" | "LICENSE" | "LICENSE.md" | "LICENSE.txt" => Some(Self::Other),
            name => {
                let fingerprint = name.strip_prefix("cache-")?.strip_suffix(".arrow")?.get(..16)?;
                fingerprint.bytes().all(|byte| byte.is_ascii_hexdigit()).then_some(Self::Other)
            }
        }
    }
}
