//! What an input stands for: eight bytes of choices, then the contents of one file or two.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use wee_corpus::Reader;

pub const MEMORY: usize = 64 << 20;
/// Parts the contents of two files.
pub const SECOND_FILE: &[u8] = b"\xff--\xff";
/// A reader takes this many bytes at a time.
const PIECE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Parser {
    Documents,
    Patterns,
    TokenPatterns,
    Bed,
    Regions,
    Metadata,
    Manifest,
}

use Parser::*;
const PARSERS: [Parser; 7] = [Documents, Patterns, TokenPatterns, Bed, Regions, Metadata, Manifest];
const EXTENSIONS: &str = "txt fa fq jsonl json csv tsv gb embl sam wet u16 u32 npy bin ds tar gz md py";
const FORMATS: &str = "raw lines fasta fastq jsonl u16 u32 csv tsv json genbank embl sam wet";
const FIELDS: &str = "text a.b messages ids text,id";
const ENCODINGS: &str = "latin1 utf-16le shift_jis";

/// A word of `list`. Zero, and most other numbers, choose none.
fn pick(list: &'static str, number: u8) -> Option<&'static str> {
    list.split(' ').nth(usize::from(number.checked_sub(1)?))
}

fn reader(format: u8, field: u8, encoding: u8, flags: u8) -> Reader {
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let mut reader = Reader::new().memory_limit(MEMORY).on_warning(|warning| drop(black_box(warning.to_string())));
    reader = reader.skip_invalid(flag(0)).keep_case(flag(1)).mask_stray(flag(2)).drop_gaps(flag(3));
    reader = reader.keep_descriptions(flag(4)).like_mummer(flag(5));
    reader = if flag(6) { reader.name_field("id") } else { reader };
    reader = if flag(7) { reader.separator(0) } else { reader };
    reader = pick(FORMATS, format).into_iter().fold(reader, |reader, it| reader.format(it.parse().unwrap()));
    reader = pick(FIELDS, field).into_iter().fold(reader, |reader, it| reader.text_fields(it.split(',')));
    pick(ENCODINGS, encoding).into_iter().fold(reader, |reader, it| reader.encoding(it.parse().unwrap()))
}

pub struct Case {
    pub parser: Parser,
    /// Chooses the index that patterns and regions are for.
    pub index: usize,
    pub reader: Reader,
    pub body: Vec<u8>,
    extension: &'static str,
}

impl Case {
    pub fn new(input: &[u8]) -> Option<Self> {
        let (&[parser, index, extension, format, field, encoding, flags, stretch], body) = input.split_first_chunk()?;
        let mut body = body.to_vec();
        // Now and then one byte is repeated until the reader's first piece ends soon after it.
        let at = usize::from(index);
        if let (Some(after), Some(&byte)) = (stretch.checked_sub(240), body.get(at)) {
            body.splice(at..at, vec![byte; PIECE - at - usize::from(after)]);
        }
        repair_tar_checksums(&mut body);
        Some(Self {
            parser: PARSERS.get(usize::from(parser)).copied().unwrap_or(Documents),
            index: at,
            reader: reader(format, field, encoding, flags),
            body,
            extension: pick(EXTENSIONS, extension).unwrap_or("txt"),
        })
    }

    /// The input that gives `body` to `parser`, with no options.
    pub fn input(parser: Parser, extension: &str, body: &[u8]) -> Vec<u8> {
        let extension = EXTENSIONS.split(' ').position(|it| it == extension).unwrap() as u8 + 1;
        [&[parser as u8, 0, extension, 0, 0, 0, 0, 0], body].concat()
    }

    /// Returns the path of the file, or of the folder if there are two.
    pub fn write(&self, folder: &Path) -> PathBuf {
        let write = |extension, bytes| {
            let path = folder.join("a").with_extension(extension);
            std::fs::write(&path, bytes).unwrap();
            path
        };
        let cut = self.body.windows(SECOND_FILE.len()).position(|bytes| bytes == SECOND_FILE);
        let Some(cut) = cut.filter(|_| self.parser == Documents) else { return write(self.extension, &self.body[..]) };
        let second = match self.extension {
            "bin" => "idx",
            "ds" => "ds.index",
            _ => "b.json",
        };
        write(self.extension, &self.body[..cut]);
        write(second, &self.body[cut + SECOND_FILE.len()..]);
        folder.to_owned()
    }
}

fn repair_tar_checksums(file: &mut [u8]) {
    for header in file.chunks_exact_mut(512).filter(|block| block[257..].starts_with(b"ustar")) {
        header[148..156].fill(b' ');
        let sum: u32 = header.iter().map(|&byte| u32::from(byte)).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    }
}
