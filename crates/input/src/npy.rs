//! NumPy's `.npy`: a vector of tokens is one document, and each row of a matrix is one.
//!
//! The file has a magic number, a version, the length of the header, and the header: a Python dictionary of `descr`,
//! `fortran_order` and `shape`. The items follow.

use crate::emitter::Emitter;
use crate::error::{Error, Result};
use crate::stream::{PIECE, Stretch};
use crate::tokens::{IntegerType, TokenCopier};
use crate::walk::Source;
use serde_json::Value;
use std::io::Read;

/// The bytes of a column-major matrix that are turned into rows at a time.
const BAND_BYTES: u64 = 1 << 20;
/// Columns this short are cheaper to read whole than to seek in.
const SHORT_COLUMN_BYTES: u64 = 1 << 10;

struct Header {
    /// With all that comes before it.
    len: usize,
    item: IntegerType,
    is_column_major: bool,
    is_matrix: bool,
    rows: u64,
    columns: u64,
}

pub fn read(mut source: Source<'_>, out: &mut Emitter<'_>) -> Result<()> {
    let header = Header::parse(source.stream.peek(PIECE)?)?;
    let Header { item, rows, columns, .. } = header;
    let data_len = rows.saturating_mul(columns).saturating_mul(item.size as u64);
    if let Some(stored) = &source.stored {
        stored.part(header.len as u64, data_len)?;
    }
    source.info.symbol_count = Some(rows.saturating_mul(columns + 1).saturating_sub(1));
    out.begin_file(&source.info, item.format())?;

    let has_more = if header.is_column_major && rows > 1 && columns > 1 {
        let data = source.random_access(out.options)?.tail(header.len as u64)?;
        read_column_major(&data.part(0, data_len)?, &header, out)?;
        data.len() > data_len
    } else {
        let mut copier = TokenCopier::new(item);
        source.stream.read_exact(&mut vec![0; header.len])?;
        for _ in 0..rows {
            out.begin_document((!header.is_matrix).then_some(&source.info.name))?;
            copier.copy(&mut source.stream, columns, out)?;
        }
        !source.stream.peek(1)?.is_empty()
    };
    if has_more {
        Err(Error::invalid("more follows its NumPy array: save each array in a file of its own"))
    } else {
        Ok(())
    }
}

/// Gathers a band of rows from all columns, then the next. A row too long for that is gathered in parts.
fn read_column_major(data: &Stretch, header: &Header, out: &mut Emitter<'_>) -> Result<()> {
    let (rows, columns, size) = (header.rows, header.columns, header.item.size as u64);
    let (column_len, band_rows) = (rows * size, (BAND_BYTES / size / columns).max(1));
    let columns_at_once = if column_len <= SHORT_COLUMN_BYTES { PIECE as u64 / column_len } else { 1 };
    let (mut band, mut tokens) = (Vec::new(), Vec::new());
    for top in (0..rows).step_by(band_rows as usize) {
        let height = band_rows.min(rows - top);
        for left in (0..columns).step_by((BAND_BYTES / size) as usize) {
            let width = (BAND_BYTES / size).min(columns - left);
            band.resize((height * width * size) as usize, 0);
            for first in (0..width).step_by(columns_at_once as usize) {
                let count = columns_at_once.min(width - first);
                let len = (count - 1) * column_len + height * size;
                let bytes = data.to_vec((left + first) * column_len + top * size, len as usize)?;
                for (column, items) in (first..).zip(bytes.chunks(column_len as usize)) {
                    for (row, item) in (0..height).zip(items.chunks(size as usize)) {
                        band[((row * width + column) * size) as usize..][..item.len()].copy_from_slice(item);
                    }
                }
            }
            for row in band.chunks((width * size) as usize) {
                if left == 0 {
                    out.begin_document(None)?;
                }
                for piece in row.chunks(PIECE) {
                    header.item.decode(piece, &mut tokens)?;
                    out.append_tokens(&tokens)?;
                }
            }
        }
    }
    Ok(())
}

impl Header {
    fn parse(head: &[u8]) -> Result<Self> {
        let damaged = || Error::invalid("its NumPy header is damaged or cut short");
        let (start, len) = match head[6..] {
            [1, _, a, b, ..] => (10, u16::from_le_bytes([a, b]).into()),
            [2 | 3, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
            [major @ 4..=255, minor, ..] => {
                return Err(Error::unsupported(format_args!(
                    "it is of NumPy's format {major}.{minor}; 1 to 3 are read"
                )));
            }
            _ => return Err(damaged()),
        };
        let literal = head[start..].get(..len).ok_or_else(damaged)?;
        let fields: Value = serde_json::from_str(&as_json(&String::from_utf8_lossy(literal))).map_err(|_| damaged())?;
        let shape = fields["shape"].as_array().ok_or_else(damaged)?.iter();
        let shape: Option<Vec<u64>> = shape.map(|len| len.as_u64().filter(|&len| len < u64::MAX)).collect();
        let is_column_major = fields["fortran_order"].as_bool().ok_or_else(damaged)?;
        let item = fields["descr"].as_str().and_then(integer_type).ok_or_else(|| {
            Error::unsupported(format_args!("its NumPy type is {}, and tokens are integers", fields["descr"]))
                .remedy("convert it with astype, or pass <format=raw>")
        })?;
        let shape = shape.ok_or_else(damaged)?;
        let (rows, columns) = match shape[..] {
            [] => (1, 1),
            [len] => (1, len),
            [rows, columns] => (rows, columns),
            _ => {
                return Err(Error::unsupported(format_args!(
                    "its NumPy array has {} dimensions: reshape it to a vector, or to a matrix of a document a row",
                    shape.len()
                )));
            }
        };
        Ok(Self { len: start + len, item, is_column_major, is_matrix: shape.len() == 2, rows, columns })
    }
}

/// The header as JSON, which differs in quotes, brackets, truth values, last commas and Python 2's `L` after a number.
fn as_json(literal: &str) -> String {
    let dense = String::from_iter(literal.split_whitespace());
    let changes =
        [("'", "\""), ("True", "true"), ("False", "false"), ("L,", ","), ("L)", ")"), (",)", ")"), (",}", "}")];
    changes.iter().fold(dense, |text, (python, json)| text.replace(python, json)).replace('(', "[").replace(')', "]")
}

/// Reads a type such as `<u2`: a byte order, a kind and a size.
fn integer_type(descr: &str) -> Option<IntegerType> {
    let is_big_endian = descr.starts_with('>') || cfg!(target_endian = "big") && !descr.starts_with('<');
    let (kind, size) = descr.trim_start_matches(['<', '>', '|', '=']).split_at_checked(1)?;
    let size = size.parse().ok().filter(|size| matches!(size, 1 | 2 | 4 | 8))?;
    matches!(kind, "i" | "u").then_some(IntegerType { size, is_signed: kind == "i", is_big_endian })
}
