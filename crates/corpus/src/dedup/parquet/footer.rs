//! Carries over logical types that the parquet crate reads and cannot write.
//!
//! The copy is written without them, and its footer then gets the very bytes of the original's schema.

use parquet::basic::LogicalType;
use parquet::errors::ParquetError;
use parquet::schema::types::{Type, TypePtr};
use std::io::{self, Write};
use std::ops::Range;

/// After the footer: its length, and `PAR1`.
pub const END_BYTES: usize = 8;
/// Far more than a schema needs.
const DEEPEST: usize = 32;

pub fn is_unknown(logical: Option<&LogicalType>) -> bool {
    matches!(logical, Some(LogicalType::_Unknown { .. }))
}

/// `schema` without its unknown logical types.
pub fn writable(schema: &TypePtr) -> Result<TypePtr, ParquetError> {
    let info = schema.get_basic_info();
    let (id, logical) = (info.has_id().then(|| info.id()), info.logical_type_ref().filter(|&it| !is_unknown(Some(it))));
    let rebuilt = match &**schema {
        Type::PrimitiveType { .. } if !is_unknown(info.logical_type_ref()) => return Ok(schema.clone()),
        Type::PrimitiveType { physical_type, type_length, .. } => {
            let builder = Type::primitive_type_builder(info.name(), *physical_type);
            builder.with_repetition(info.repetition()).with_length(*type_length).with_id(id).build()
        }
        Type::GroupType { fields, .. } => {
            let mut builder = Type::group_type_builder(info.name()).with_converted_type(info.converted_type());
            if info.has_repetition() {
                builder = builder.with_repetition(info.repetition());
            }
            let fields = fields.iter().map(writable).collect::<Result<_, _>>()?;
            builder.with_logical_type(logical.cloned()).with_fields(fields).with_id(id).build()
        }
    };
    rebuilt.map(Into::into)
}

/// Passes bytes on until it is given a `tail` to keep them in.
pub struct TailKeeper<'a> {
    pub out: &'a mut (dyn Write + Send),
    pub tail: Option<Vec<u8>>,
}

impl Write for TailKeeper<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.tail {
            Some(tail) => tail.write(bytes),
            None => self.out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The length of the footer, from the last bytes of a file.
pub fn footer_len(tail: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*tail.last_chunk::<END_BYTES>()?.first_chunk()?) as usize)
}

/// The end of a file, `tail`, with the schema that the end of the `original` has.
pub fn with_schema_of(original: &[u8], tail: &[u8]) -> Option<Vec<u8>> {
    let (theirs, ours) = (&original[schema_in(original)?], schema_in(tail)?);
    let len = u32::try_from(footer_len(tail)? + theirs.len() - ours.len()).ok()?;
    Some([&tail[..ours.start], theirs, &tail[ours.end..tail.len() - END_BYTES], &len.to_le_bytes(), b"PAR1"].concat())
}

/// Where the second field of the footer lies.
fn schema_in(tail: &[u8]) -> Option<Range<usize>> {
    let mut thrift = Thrift { bytes: tail, at: tail.len().checked_sub(footer_len(tail)? + END_BYTES)? };
    let mut field = 0;
    loop {
        let (kind, start) = (thrift.field(&mut field)?, thrift.at);
        thrift.skip(kind, 0)?;
        if field == 2 {
            return Some(start..thrift.at);
        }
    }
}

/// A place in Thrift's compact protocol.
struct Thrift<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Thrift<'_> {
    fn take(&mut self, len: usize) -> Option<&[u8]> {
        let taken = self.bytes.get(self.at..)?.get(..len)?;
        self.at += len;
        Some(taken)
    }

    fn varint(&mut self) -> Option<usize> {
        let len = self.bytes[self.at..].iter().position(|byte| byte & 0x80 == 0)? + 1;
        Some(self.take(len)?.iter().rfold(0, |value, byte| value << 7 | usize::from(byte & 0x7f)))
    }

    /// The type of the next field, or 0 at the end of a struct. Its `number` follows from that of the last.
    fn field(&mut self, number: &mut usize) -> Option<u8> {
        let header = self.take(1)?[0];
        *number = if (1..16).contains(&header) { self.varint()? / 2 } else { *number + usize::from(header >> 4) };
        Some(header & 15)
    }

    fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        match kind {
            _ if depth > DEEPEST => None,
            // A boolean lies in its field's header.
            1 | 2 => Some(()),
            3 => self.take(1).map(drop),
            4..=6 => self.varint().map(drop),
            7 => self.take(8).map(drop),
            8 => self.varint().and_then(|len| self.take(len)).map(drop),
            9 | 10 => {
                let header = self.take(1)?[0];
                let len = if header >> 4 == 15 { self.varint()? } else { usize::from(header >> 4) };
                (0..len).try_for_each(|_| self.skip((header & 15).max(3), depth + 1))
            }
            12 => loop {
                match self.field(&mut 0)? {
                    0 => return Some(()),
                    kind => self.skip(kind, depth + 1)?,
                }
            },
            _ => None,
        }
    }
}
