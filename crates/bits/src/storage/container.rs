//! The bytes of a file: header, table and sections, with their checksums.

use super::buffer::{ALIGN, Image};
use super::fields::{Decode, Decoder, Encode, Encoder, require};
use crate::{Error, Result};
use crc32fast::hash;
use std::io::{Read, Write};
use std::ops::Range;
use std::sync::Arc;

const MAGIC: [u8; 8] = *b"\x89WEE\r\n\x1a\n";
/// The latest that can be read.
const VERSION: u32 = 3;
/// What is written unless a part needs a later one, so that earlier releases read all the files that they can.
const LEAST_WRITTEN_VERSION: u32 = 2;
const HEADER_LEN: usize = 64;

pub(super) const TRAILING_DATA: &str = "it has data past its last part";

const VERSION_FIELD: Range<usize> = 8..12;
/// Tells a newer version from a damaged version field. Every version keeps the first 16 bytes as they are.
const VERSION_CHECKSUM: Range<usize> = 12..16;
const KIND_LEN: Range<usize> = 16..20;
const NUMBER_COUNT: Range<usize> = 20..24;
const SECTIONS_LEN: Range<usize> = 24..32;
const TABLE_CHECKSUM: Range<usize> = 32..36;
const SECTIONS_CHECKSUM: Range<usize> = 36..40;
const HEADER_CHECKSUM: Range<usize> = 60..64;

fn get(header: &[u8], field: Range<usize>) -> usize {
    header[field].iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

fn put(header: &mut [u8], field: Range<usize>, number: usize) {
    let len = field.len();
    header[field].copy_from_slice(&number.to_le_bytes()[..len]);
}

/// Where the parts of a file lie, by its header.
struct Extents {
    version: u32,
    kind: Range<usize>,
    numbers: Range<usize>,
    sections: Range<usize>,
}

impl Extents {
    fn of(header: &[u8]) -> Self {
        let kind = HEADER_LEN..HEADER_LEN + get(header, KIND_LEN);
        let numbers = kind.end.next_multiple_of(8)..kind.end.next_multiple_of(8) + 8 * get(header, NUMBER_COUNT);
        let start = numbers.end.next_multiple_of(ALIGN);
        let version = get(header, VERSION_FIELD) as u32;
        Self { version, kind, numbers, sections: start..start.saturating_add(get(header, SECTIONS_LEN)) }
    }

    /// Checks the header at the start of `bytes`.
    fn checked(bytes: &[u8]) -> Result<Self> {
        let version_is_intact = bytes.len() >= VERSION_CHECKSUM.end
            && hash(&[&MAGIC, &bytes[VERSION_FIELD]].concat()) as usize == get(bytes, VERSION_CHECKSUM);
        if !bytes.starts_with(&MAGIC) && !MAGIC.starts_with(bytes) {
            return Err(if version_is_intact {
                Error::Corrupt("its magic number is damaged")
            } else {
                Error::NotAnIndex
            });
        }
        if bytes.len() < VERSION_CHECKSUM.end {
            return Err(Error::Truncated);
        }
        let found = get(bytes, VERSION_FIELD) as u32;
        require(version_is_intact && found > 0, "its version is damaged")?;
        if found > VERSION {
            return Err(Error::NewerVersion { found, supported: VERSION });
        }
        let header = bytes.get(..HEADER_LEN).ok_or(Error::Truncated)?;
        let intact = hash(&header[..HEADER_CHECKSUM.start]) as usize == get(header, HEADER_CHECKSUM);
        require(intact, "its header fails its checksum")?;
        Ok(Self::of(header))
    }

    /// Checks the table, and returns the kind that it names.
    fn checked_kind(&self, bytes: &[u8]) -> Result<String> {
        let table = bytes.get(HEADER_LEN..self.sections.start).ok_or(Error::Truncated)?;
        require(hash(table) as usize == get(bytes, TABLE_CHECKSUM), "its table fails its checksum")?;
        Ok(String::from_utf8_lossy(&bytes[self.kind.clone()]).escape_debug().collect())
    }

    /// Checks the table, and that it names the `expected` kind.
    fn check_table(&self, bytes: &[u8], expected: &str) -> Result<()> {
        let found = self.checked_kind(bytes)?;
        if found == expected { Ok(()) } else { Err(Error::WrongKind { expected: expected.into(), found }) }
    }
}

/// Fills in the checksums of a header and table, given that of the sections.
fn seal(front: &mut [u8], sections_checksum: u32) {
    put(front, SECTIONS_CHECKSUM, sections_checksum as usize);
    for (field, covered) in [
        (VERSION_CHECKSUM, 0..VERSION_CHECKSUM.start),
        (TABLE_CHECKSUM, HEADER_LEN..front.len()),
        (HEADER_CHECKSUM, 0..HEADER_CHECKSUM.start),
    ] {
        let checksum = hash(&front[covered]);
        put(front, field, checksum as usize);
    }
}

/// Writes `value` as a file.
pub fn write_to(value: &impl Encode, kind: &str, writer: &mut dyn Write) -> Result<()> {
    let parts = Encoder::of(value);
    // Fresh checksums would hide the damage in a map for good.
    if let Some(Image::Mapped(bytes)) = parts.image.as_deref() {
        check_sections(bytes)?;
    }
    write_parts(&parts, kind, writer)
}

fn write_parts(parts: &Encoder<'_>, kind: &str, writer: &mut dyn Write) -> Result<()> {
    let padded = |section| [section, &[0; ALIGN][..<[u8]>::len(section).wrapping_neg() % ALIGN]];
    let pieces: Vec<&[u8]> = parts.sections.iter().copied().flat_map(padded).collect();
    let mut checksum = crc32fast::Hasher::new();
    pieces.iter().for_each(|piece| checksum.update(piece));

    let mut front = MAGIC.to_vec();
    front.resize(HEADER_LEN, 0);
    put(&mut front, VERSION_FIELD, parts.version.max(LEAST_WRITTEN_VERSION) as usize);
    put(&mut front, KIND_LEN, kind.len());
    put(&mut front, NUMBER_COUNT, parts.numbers.len());
    put(&mut front, SECTIONS_LEN, pieces.iter().map(|piece| piece.len()).sum());
    let extents = Extents::of(&front);
    front.resize(extents.sections.start, 0);
    front[extents.kind].copy_from_slice(kind.as_bytes());
    front[extents.numbers].copy_from_slice(bytemuck::cast_slice(&parts.numbers));
    seal(&mut front, checksum.finalize());

    writer.write_all(&front)?;
    pieces.iter().try_for_each(|piece| writer.write_all(piece))?;
    Ok(writer.flush()?)
}

fn read_up_to(reader: &mut dyn Read, bytes: &mut Vec<u8>, end: usize) -> Result<()> {
    reader.take((end - bytes.len()) as u64).read_to_end(bytes)?;
    Ok(())
}

/// Reads a file's header and table.
fn read_front(reader: &mut dyn Read) -> Result<(Vec<u8>, Extents)> {
    let mut bytes = Vec::new();
    read_up_to(reader, &mut bytes, HEADER_LEN)?;
    let extents = Extents::checked(&bytes)?;
    read_up_to(reader, &mut bytes, extents.sections.start)?;
    Ok((bytes, extents))
}

/// Reads the format version and the kind at the start of a file.
pub(super) fn read_version_and_kind(reader: &mut dyn Read) -> Result<(u32, String)> {
    let (bytes, extents) = read_front(reader)?;
    Ok((extents.version, extents.checked_kind(&bytes)?))
}

/// Reads exactly one file's bytes. Memory grows with what arrives, or to `known_len`, never by what the file claims.
pub(super) fn read_image(reader: &mut dyn Read, kind: &str, known_len: usize) -> Result<Arc<Image>> {
    let (mut bytes, extents) = read_front(reader)?;
    extents.check_table(&bytes, kind)?;
    let room = extents.sections.len().min(known_len) + ALIGN;
    bytes.try_reserve_exact(room).map_err(std::io::Error::from)?;
    read_up_to(reader, &mut bytes, extents.sections.end)?;
    Ok(Arc::new(Image::Read(bytes.into())))
}

/// Checks everything but the sections' contents, and returns a structure that points into `image`.
pub(super) fn parse<T: Decode>(image: &Arc<Image>, kind: &str) -> Result<T> {
    let bytes = image.bytes();
    let extents = Extents::checked(bytes)?;
    extents.check_table(bytes, kind)?;
    if bytes.len() < extents.sections.end {
        return Err(Error::Truncated);
    }
    require(bytes.len() == extents.sections.end, TRAILING_DATA)?;
    decode(image, extents)
}

fn decode<T: Decode>(image: &Arc<Image>, extents: Extents) -> Result<T> {
    let numbers = image.bytes()[extents.numbers].as_chunks().0;
    let mut input = Decoder { version: extents.version, image, numbers, next_section: extents.sections.start };
    let value = input.part()?;
    require(input.numbers.is_empty() && input.next_section == extents.sections.end, TRAILING_DATA)?;
    Ok(value)
}

fn check_sections(bytes: &[u8]) -> Result<()> {
    let sections = bytes.get(Extents::checked(bytes)?.sections).ok_or(Error::Truncated)?;
    require(hash(sections) as usize == get(bytes, SECTIONS_CHECKSUM), "its data fails its checksum")
}

/// Checks everything, and returns a structure that points into `image`.
pub(super) fn parse_verified<T: Decode>(image: &Arc<Image>, kind: &str) -> Result<T> {
    check_sections(image.bytes())?;
    parse(image, kind)
}

/// Reads and checks one file, and leaves `reader` just past it.
pub fn read_from<T: Decode>(reader: &mut dyn Read, kind: &str) -> Result<T> {
    parse_verified(&read_image(reader, kind, 0)?, kind)
}

/// Checks the part of a file that opening a map leaves out.
pub fn verify(value: &impl Encode) -> Result<()> {
    let Some(image) = Encoder::of(value).image else { return Ok(()) };
    // All of the file is read now, so it may as well come in huge pages, which make later queries faster.
    #[cfg(target_os = "linux")]
    if let Image::Mapped(map) = &*image {
        let _ = map.advise(memmap2::Advice::HugePage);
    }
    check_sections(image.bytes())
}

impl Decoder<'_> {
    /// A clone that shares nothing with a file, for a small part that must not keep a whole loaded index in memory.
    pub fn detached<T: Encode + Decode + Clone>(part: &T) -> Result<T> {
        let parts = Encoder::of(part);
        if parts.image.is_none() {
            return Ok(part.clone());
        }
        let mut bytes = Vec::new();
        write_parts(&parts, "", &mut bytes)?;
        let extents = Extents::of(&bytes);
        decode(&Arc::new(Image::Read(bytes.into())), extents)
    }
}
