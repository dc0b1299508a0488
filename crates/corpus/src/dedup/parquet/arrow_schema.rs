//! The Arrow schema in a Parquet file's metadata, which may fix the length of lists that a cut shortens.
//!
//! It is a FlatBuffer, and is changed in place. So the other columns keep their types, also those that are new to us.

use base64::prelude::{BASE64_STANDARD, Engine};

pub const KEY: &str = "ARROW:schema";

// The numbers of fields and of types, from Arrow's `Message.fbs` and `Schema.fbs`.
const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_NAME: usize = 0;
const FIELD_TYPE: usize = 2;
const FIELD_CHILDREN: usize = 5;
const FIELD_METADATA: usize = 6;
const PAIR_KEY: usize = 0;
const LIST: u8 = 12;
const STRUCT: u8 = 13;
const FIXED_SIZE_LIST: u8 = 16;

/// `encoded` with lists of any length on the way to the leaf `path`. `None` if it cannot be read.
pub fn with_free_lengths(encoded: &str, path: &[String]) -> Option<String> {
    let mut buffer = Buffer(BASE64_STANDARD.decode(encoded).ok()?);
    let message = buffer.follow(if buffer.0.starts_with(&[0xff; 4]) { 8 } else { 4 })?;
    let mut fields = buffer.member(buffer.member(message, MESSAGE_HEADER)?, SCHEMA_FIELDS)?;
    for name in path {
        let field = buffer.find(fields, FIELD_NAME, name)?;
        // An extension type, such as a tensor, has a shape. Without its metadata it is what it is stored as.
        if let Some(pairs) = buffer.member(field, FIELD_METADATA)
            && buffer.find(pairs, PAIR_KEY, "ARROW:extension:name").is_some()
        {
            buffer.0[pairs..][..4].fill(0);
        }
        let place = buffer.slot(field, FIELD_TYPE)?;
        match buffer.0.get_mut(place)? {
            &mut STRUCT => fields = buffer.member(field, FIELD_CHILDREN)?,
            kind => {
                *kind = if *kind == FIXED_SIZE_LIST { LIST } else { *kind };
                break;
            }
        }
    }
    Some(BASE64_STANDARD.encode(buffer.0))
}

struct Buffer(Vec<u8>);

impl Buffer {
    fn bytes<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        self.0.get(at..)?.first_chunk().copied()
    }

    fn number(&self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(self.bytes(at)?) as usize)
    }

    fn follow(&self, at: usize) -> Option<usize> {
        at.checked_add(self.number(at)?)
    }

    /// Where a table stores one of its fields.
    fn slot(&self, table: usize, field: usize) -> Option<usize> {
        let layout = table.checked_add_signed(-(i32::from_le_bytes(self.bytes(table)?) as isize))?;
        let entry = |at: usize| Some(usize::from(u16::from_le_bytes(self.bytes(layout + at)?)));
        let offset = if 4 + 2 * field < entry(0)? { entry(4 + 2 * field)? } else { 0 };
        (offset > 0).then_some(table + offset)
    }

    /// The table, vector or string that a field points to.
    fn member(&self, table: usize, field: usize) -> Option<usize> {
        self.follow(self.slot(table, field)?)
    }

    /// The table in `vector` whose string `field` is `wanted`.
    fn find(&self, vector: usize, field: usize, wanted: &str) -> Option<usize> {
        let string = |at: usize| self.0.get(at + 4..)?.get(..self.number(at)?);
        let mut tables = (1..=self.number(vector)?).map_while(|place| self.follow(vector + 4 * place));
        tables.find(|&table| self.member(table, field).and_then(string) == Some(wanted.as_bytes()))
    }
}
