//! The flags that say how to read inputs.

use crate::wording::warn;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use wee_corpus::{Encoding, Format, Reader};

const FORMATS: [(&str, &str); 17] = [
    ("auto", "Tell by content and extension; NumPy, Megatron, llm.c and datatrove files are read too"),
    ("raw", "Each file is a document, byte for byte"),
    ("lines", "Each line is a document"),
    ("fasta", "Each record is a document, in upper case"),
    ("fastq", "Each read is a document, in upper case"),
    ("genbank", "The sequence of each record is a document, in upper case"),
    ("embl", "The sequence of each record is a document, in upper case"),
    ("sam", "Each read is a document, as it was sequenced"),
    ("csv", "One column of each row is a document; a header names the columns"),
    ("tsv", "The same, with tabs"),
    ("wet", "The text of each page is a document"),
    ("json", "One field of each object in an array is a document"),
    ("jsonl", "One field of each JSON object is a document"),
    ("parquet", "One column of each row is a document"),
    ("arrow", "One column of each row is a document"),
    ("u16", "16-bit tokens; a bare file of them is little-endian, and one document"),
    ("u32", "32-bit tokens; a bare file of them is little-endian, and one document"),
];

/// A format, or none for `auto`.
#[derive(Clone, Copy, Debug)]
struct FormatChoice(Option<Format>);

fn formats() -> impl TypedValueParser<Value = FormatChoice> {
    let values = FORMATS.map(|(name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).map(|name| FormatChoice(name.parse().ok()))
}

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Input")]
pub struct Options {
    /// What the inputs hold
    #[arg(long, default_value = "auto", value_parser = formats())]
    format: FormatChoice,
    /// The field or column that holds the text, a chat or a list of tokens; a.b is b inside a; several are joined [default: text]
    #[arg(long, value_name = "FIELD")]
    text_field: Vec<String>,
    /// The field or column that names a document [default: its number, from 1]
    #[arg(long, value_name = "FIELD")]
    name_field: Option<String>,
    /// Leave out records that give no document, such as those with a null text; the others keep their numbers
    #[arg(long)]
    skip_invalid: bool,
    /// Read a character that cannot be part of a sequence as N, or as X in a protein
    #[arg(long)]
    mask_stray: bool,
    /// Drop - and ., the gaps of aligned sequences
    #[arg(long)]
    drop_gaps: bool,
    /// Name a sequence by its whole header, not the first word
    #[arg(long)]
    keep_descriptions: bool,
    /// Cut tokens into documents at this token, and drop it
    #[arg(long, value_name = "TOKEN", conflicts_with = "name_field")]
    separator: Option<u32>,
    /// The encoding of text without a byte-order mark, such as windows-1252; `bytes` takes it as it is
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// Do not unpack gzip, bzip2, zstd, xz or tar
    #[arg(long)]
    no_decompress: bool,
    /// Unpack bzip2 and tar even with --format raw, which otherwise takes their bytes
    #[arg(long, conflicts_with = "no_decompress")]
    unpack: bool,
}

/// A reader that prints its warnings.
pub fn reader() -> Reader {
    Reader::new().on_warning(warn)
}

impl Options {
    /// A reader with these options, which prints its warnings.
    pub fn reader(&self) -> Reader {
        let mut reader = reader()
            .text_fields(&self.text_field)
            .skip_invalid(self.skip_invalid)
            .mask_stray(self.mask_stray)
            .drop_gaps(self.drop_gaps)
            .keep_descriptions(self.keep_descriptions);
        if let Some(format) = self.format.0 {
            reader = reader.format(format);
        }
        if let Some(field) = &self.name_field {
            reader = reader.name_field(field);
        }
        if let Some(token) = self.separator {
            reader = reader.separator(token);
        }
        if let Some(encoding) = self.encoding {
            reader = reader.encoding(encoding);
        }
        if self.unpack || self.no_decompress {
            reader = reader.unpack(self.unpack);
        }
        reader
    }
}
