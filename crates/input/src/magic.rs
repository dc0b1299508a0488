//! Tells binary formats by their first bytes.

use crate::decompress::Codec;
use crate::error::Error;

/// A binary format that holds documents.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Arrow,
    /// With the bytes of a token.
    LlmC(usize),
    Npy,
    Parquet,
}

pub const ARROW_FILE: &[u8] = b"ARROW1\0\0";
pub const MEGATRON_INDEX: &[u8] = b"MMIDIDX\0\0";
/// Of the `lazy` and `cached` data sets that Megatron took over from fairseq and has since dropped.
const OLD_MEGATRON_INDEX: &[u8] = b"TNTIDX\0\0";

/// The magic number, the version and the bytes of a token, for GPT-2 and for Llama 3.
const LLM_C: [(u32, u32, usize); 2] = [(20240520, 1, 2), (20240801, 7, 4)];

impl Container {
    pub fn of(head: &[u8]) -> Option<Self> {
        if head.starts_with(b"\x93NUMPY") {
            Some(Self::Npy)
        } else if let Some(&(.., size)) = LLM_C
            .iter()
            .find(|&&(magic, version, _)| head.starts_with([magic, version].map(u32::to_le_bytes).as_flattened()))
        {
            Some(Self::LlmC(size))
        } else if head.starts_with(b"PAR1") && is_thrift_next(head) {
            Some(Self::Parquet)
        } else {
            (head.starts_with(ARROW_FILE) || is_arrow_stream(head) == Some(true)).then_some(Self::Arrow)
        }
    }
}

/// Whether binary data follows four letters. Text can start with them too: PAR1 is a region of the sex chromosomes.
fn is_thrift_next(head: &[u8]) -> bool {
    head.iter().skip(4).take(16).any(|&byte| byte < b' ' && !byte.is_ascii_whitespace())
}

/// A stream has no magic number. It starts with four bytes of ones, a length, and a flatbuffer of the type Schema.
/// Before Arrow 0.15 it had no ones, so there the shape of the flatbuffer must leave no doubt.
fn is_arrow_stream(head: &[u8]) -> Option<bool> {
    const SCHEMA: u8 = 1;
    let is_marked = head.starts_with(&[0xff; 4]);
    let (len, message) = head.get(if is_marked { 4.. } else { 0.. })?.split_first_chunk()?;
    let word = |at: usize| Some(i32::from_le_bytes(*message.get(at..)?.first_chunk()?) as isize);
    let table = usize::try_from(word(0)?).ok().filter(|table| (4..256).contains(table))?;
    let vtable = table.checked_add_signed(word(table)?.checked_neg()?)?;
    // After the vtable's two sizes come the offsets of the version and of the type.
    let type_offset = u16::from_le_bytes(*message.get(vtable + 6..)?.first_chunk()?);
    let is_clear = u32::from_le_bytes(*len) % 8 == 4 && matches!(message[vtable..], [10 | 12 | 14, 0, 8..=32, 0, ..]);
    Some((is_marked || is_clear) && type_offset >= 4 && *message.get(table + usize::from(type_offset))? == SCHEMA)
}

pub fn is_megatron_index(head: &[u8]) -> bool {
    head.starts_with(MEGATRON_INDEX) || head.starts_with(OLD_MEGATRON_INDEX)
}

/// The oldest tar has no magic number, so the checksum of the first header decides.
pub fn is_tar(head: &[u8]) -> bool {
    let Some(block) = head.first_chunk::<512>() else { return false };
    let unsigned: u32 = block[..148].iter().chain(b"        ").chain(&block[156..]).map(|&byte| u32::from(byte)).sum();
    let has_checksum = tar::Header::from_byte_slice(block).cksum().is_ok_and(|stored| stored == unsigned);
    block.contains(&0) && (has_checksum || matches!(&block[257..263], b"ustar\0" | b"ustar "))
}

const EXPORT: &str = "export it to Parquet or JSON Lines";
const SAVE_TOKENS: &str = "save its tokens with numpy.save";

/// The first bytes, the name and the remedy of each format that is not read.
const REFUSED: &[(&[u8], &str, &str)] = &[
    (b"\x89WEE", "a wee index", "`wee extract` prints its text"),
    (b"PK\x03\x04", "a zip archive", "unzip it first"),
    (b"PK\x05\x06", "a zip archive", "unzip it first"),
    (b"PK\x07\x08", "a zip archive", "unzip it first"),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive", "unpack it first with `7z x`"),
    (b"Rar!\x1a\x07", "a RAR archive", "unpack it first with `unrar x`"),
    (b"\x04\x22\x4d\x18", "LZ4 data", "pipe it in through `lz4 -dc`"),
    (b"\x02\x21\x4c\x18", "LZ4 data", "pipe it in through `lz4 -dc`"),
    (b"LZIP\x01", "lzip data", "pipe it in through `lzip -dc`"),
    (b"\x89LZO\0", "lzop data", "pipe it in through `lzop -dc`"),
    (b"\xff\x06\0\0sNaPpY", "Snappy data", "unpack it first"),
    (b"\x1f\x9d\x90", "Unix compress data (.Z)", "pipe it in through `gzip -dc`"),
    (b"\x5d\0\0", "LZMA data", "pipe it in through `xz -dc`"),
    (b"BAM\x01", "a BAM file", "pipe it in through `samtools fasta`"),
    (b"CRAM\x02", "a CRAM file", "pipe it in through `samtools fasta`"),
    (b"CRAM\x03", "a CRAM file", "pipe it in through `samtools fasta`"),
    (b"CRAM\x04", "a CRAM file", "pipe it in through `samtools fasta`"),
    (b"BCF\x02", "a BCF file", "make sequences of it with `bcftools consensus`"),
    (b"\x43\x27\x41\x1a", "a 2bit genome", "convert it with `twoBitToFa`"),
    (b"\x1a\x41\x27\x43", "a 2bit genome", "convert it with `twoBitToFa`"),
    (b"NCBI.sra", "an SRA archive", "convert it with `fasterq-dump`"),
    (b"\x89HDF\r\n\x1a\n", "an HDF5 file", EXPORT),
    (b"SQLite format 3\0", "an SQLite database", EXPORT),
    (b"Obj\x01", "an Avro file", EXPORT),
    (b"FEA1\0", "a Feather file of version 1", EXPORT),
    (b"\x80\x04\x95", "a Python pickle", EXPORT),
    (b"\x80\x05\x95", "a Python pickle", EXPORT),
    (b"\x8a\xd8\x34\x01\x01\0\0\0", "an evaluation file of llm.c", "take the data set that it was made of"),
    (
        MEGATRON_INDEX,
        "the index of a Megatron data set",
        "name the .idx or .bin file, with both unpacked in one folder",
    ),
    (OLD_MEGATRON_INDEX, "the index of a Megatron data set", "only the `mmap` kind is read"),
];

/// Why a file is not indexed, if nobody would mean its bytes without saying so. `extension` tells formats that have no
/// mark. Bare tokens can start with anything, so if they are expected, only a mark of four bytes or more counts.
pub fn refusal(head: &[u8], extension: &str, expects_tokens: bool) -> Option<Error> {
    let is_binary = head.contains(&0) || str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
    let is_marked = |magic: &[u8]| head.starts_with(magic) && (magic.len() >= 4 || !expects_tokens);
    let (what, remedy) = match REFUSED.iter().find(|(magic, ..)| is_marked(magic)) {
        // Tokens of 32 bits start like this too. LZMA goes on with the rest of a dictionary size, and a length or ones.
        Some(([0x5d, ..], ..)) if extension != "lzma" && head.get(5..13) != Some(&[0xff; 8]) => return None,
        Some(([b'P', b'K', ..], ..)) if extension == "npz" => {
            ("a zip archive of NumPy arrays (.npz)", "unzip it first")
        }
        Some(&(_, what, remedy)) => (what, remedy),
        None if head.get(8..10) == Some(b"{\"") && extension == "safetensors" => ("a safetensors file", SAVE_TOKENS),
        None if head.starts_with(b"version https://git-lfs.") && head.len() < 1024 => {
            ("a Git LFS pointer", "fetch the file itself with `git lfs pull`")
        }
        None if expects_tokens && !is_binary && matches!(extension, "csv" | "tsv" | "json" | "jsonl") => {
            ("text, not bare tokens", "leave it out, or name the field of its tokens with <text_field>")
        }
        None if expects_tokens => return None,
        None if Codec::of(head).is_some() => ("compressed twice", "unpack it once first"),
        None if head.starts_with(b"PARE") && is_thrift_next(head) => ("an encrypted Parquet file", "decrypt it first"),
        None if head.starts_with(b"ORC") && head.contains(&0) => ("an ORC file", EXPORT),
        None if !is_binary => return None,
        None => match extension {
            "br" => ("Brotli data", "pipe it in through `brotli -dc`"),
            "tfrecord" | "tfrecords" => ("a TFRecord file", EXPORT),
            "pkl" | "pickle" => ("a Python pickle", EXPORT),
            "ds" => {
                ("datatrove's tokens without their .ds.index", "fetch that too, or pass <format=u16> or <format=u32>")
            }
            "npy" => ("named .npy but has no NumPy header", "for bare tokens, pass <format=u16> or <format=u32>"),
            "parquet" | "arrow" | "feather" => ("not the Parquet or Arrow file that its name says", "fetch it again"),
            _ => return None,
        },
    };
    Some(
        Error::unsupported(format_args!("it is {what}"))
            .remedy(remedy)
            .remedy("to index its bytes all the same, pass <format=raw>"),
    )
}
