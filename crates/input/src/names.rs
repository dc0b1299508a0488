//! What the name of a file says of it.

use crate::format::Format;

pub fn last_part(path: &str) -> &str {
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

/// The names of the tokens and of their index, if `path` may be either of a Megatron or datatrove data set.
pub fn token_pair(path: &str) -> Option<(String, String)> {
    [(".bin", ".idx"), (".ds", ".ds.index")].into_iter().find_map(|(tokens, index)| {
        let stem = path.strip_suffix(tokens).or(path.strip_suffix(index))?;
        Some((format!("{stem}{tokens}"), format!("{stem}{index}")))
    })
}

pub fn is_source_code(path: &str) -> bool {
    const EXTENSIONS: &str = "c cc cpp cs go h hpp hs java jl js kt lua php pl py r rb rs scala sh swift ts tsx";
    let extension = extension(path);
    EXTENSIONS.split(' ').any(|known| known == extension)
}
