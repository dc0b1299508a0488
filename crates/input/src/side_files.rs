//! The files that lie beside those of a data set, and hold none of its documents.

use crate::error::{Error, Result};
use crate::format::Format;
use crate::names;
use std::path::is_separator;

/// What the data files hold. That decides what is none of them: a table is data among records, and a note on a genome.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Data {
    /// Any file is a document.
    Files,
    Lines,
    Records,
    Sequences,
    /// In files of their own, not in a field.
    Tokens,
}

impl Data {
    pub fn of(format: Format, has_fields: bool) -> Self {
        match format {
            Format::Raw => Self::Files,
            Format::Lines => Self::Lines,
            _ if format.is_sequence() => Self::Sequences,
            _ if format.is_tokens() && !has_fields => Self::Tokens,
            _ => Self::Records,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SideFile {
    /// Hugging Face datasets or Spark describes the data set in it. Nobody misses it.
    Marker,
    /// A tool has made it of a data file. It is left out even if it is named, as a shell's `*` does.
    Derived,
    /// A note for people, metadata, or a cached or unfinished result.
    Other,
}

const MARKERS: &str =
    "dataset_dict.json dataset_info.json dataset_infos.json state.json _success _metadata _common_metadata";
const DERIVED: &str = "fai gzi fxi bai crai csi tbi dict amb ann bwt pac sa bt2 mmi nhr nin nsq md5 sha256 crc";
const NOTES: &str =
    "readme license licence copying changelog citation md5sum md5sums md5checksums sha256sums checksums";
const NOTE_EXTENSIONS: [&str; 5] = ["", "md", "txt", "rst", "cff"];
const TABLES: &str = "csv tsv json";
const ANNOTATIONS: &str = "gff gff3 gtf bed vcf sizes";

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

impl SideFile {
    pub fn of(path: &str, data: Data) -> Option<Self> {
        let (name, extension) = (names::last_part(path).to_ascii_lowercase(), names::extension(path));
        let is_of_spark = name.starts_with("_committed_") || name.starts_with("_started_");
        if data == Data::Files {
            return None;
        } else if is_of_spark || path.split(is_separator).any(|part| part == "_temporary") {
            return Some(Self::Other);
        } else if data == Data::Lines {
            return None;
        } else if has(MARKERS, &name) {
            return Some(Self::Marker);
        } else if has(DERIVED, &extension)
            || [".ds.index", ".ds.metadata", ".ds.loss"].iter().any(|it| name.ends_with(it))
        {
            return Some(Self::Derived);
        }
        let fingerprint = name.strip_prefix("cache-").filter(|_| extension == "arrow").and_then(|rest| rest.get(..16));
        let is_other = fingerprint.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
            || has(NOTES, name.split(['.', '-']).next().unwrap_or_default()) && NOTE_EXTENSIONS.contains(&&*extension)
            || has("tokenizer.json vocab.json merges.txt", &name)
            || has("yaml yml", &extension)
            || data != Data::Records && has(TABLES, &extension)
            || data == Data::Sequences && has(ANNOTATIONS, &extension);
        is_other.then_some(Self::Other)
    }
}

/// Refuses the log of a table whose files also hold rows that have been deleted or replaced.
pub fn refuse_table_log(path: &str) -> Result<()> {
    let has_folder = |name: &str| path.split(is_separator).any(|part| part == name);
    let (table, export) = if has_folder("_delta_log") {
        ("a Delta table", "deltalake.DeltaTable(path).to_pyarrow_table()")
    } else if has_folder("metadata") && path.trim_end_matches(".gz").ends_with(".metadata.json") {
        ("an Iceberg table", "pyiceberg.table.StaticTable.from_metadata(path).scan().to_arrow()")
    } else if has_folder(".hoodie") {
        ("a Hudi table", "spark.read.format(\"hudi\").load(path)")
    } else {
        return Ok(());
    };
    Err(Error::unsupported(format_args!("it belongs to {table}, whose files also hold the rows that were deleted"))
        .remedy(format_args!("export the table to Parquet first, from `{export}`"))
        .in_file(path))
}
