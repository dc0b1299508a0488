//! JSON whose records are not one on each line: an array of them, or indented objects that follow each other.
//!
//! Only brackets and strings are followed here, to find where a record ends. So one record is held at a time.

use crate::emitter::Emitter;
use crate::error::Result;
use crate::format::Format;
use crate::json::Records;
use crate::lines::Lines;
use crate::sink::FileInfo;
use crate::stream::PIECE;

/// What came last, outside any record.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    /// The start of the file, a whole array, or a record outside any.
    Nothing,
    Bracket,
    Item,
    Comma,
}

#[derive(Default)]
struct Record {
    bytes: Vec<u8>,
    line: usize,
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
}

impl Record {
    /// Takes the start of `piece` that belongs to it, and says whether it has ended.
    fn take(&mut self, piece: &mut &[u8]) -> bool {
        let end = piece.iter().enumerate().find_map(|(at, &byte)| {
            match byte {
                _ if self.is_escaped => self.is_escaped = false,
                b'\\' if self.is_in_string => self.is_escaped = true,
                b'"' => self.is_in_string ^= true,
                _ if self.is_in_string => {}
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' if self.depth > 0 => self.depth -= 1,
                // A number or a word shows its end only by what follows.
                b',' | b']' if self.depth == 0 => return Some(at),
                _ => {}
            }
            (self.depth == 0 && !self.is_in_string && matches!(byte, b'"' | b'}' | b']')).then_some(at + 1)
        });
        let taken;
        (taken, *piece) = piece.split_at(end.unwrap_or(piece.len()));
        self.bytes.extend_from_slice(taken);
        end.is_some()
    }
}

pub fn read(mut lines: Lines<'_>, file: &FileInfo, out: &mut Emitter<'_>) -> Result<()> {
    let (mut records, mut record, mut after) =
        (Records::new(file, Format::Json, out), Record::default(), After::Nothing);
    loop {
        if !lines.next_piece()? {
            if !record.bytes.is_empty() {
                record.bytes.push(b'\n');
            }
            if !lines.next_line()? {
                break;
            }
        }
        let mut piece = lines.piece();
        while let [byte, rest @ ..] = piece {
            if record.bytes.is_empty() {
                let (next, starts_record) = match (after, byte) {
                    _ if byte.is_ascii_whitespace() => (after, false),
                    (After::Nothing, b'[') => (After::Bracket, false),
                    (After::Nothing, b'{') => (After::Nothing, true),
                    (After::Bracket | After::Item, b']') => (After::Nothing, false),
                    (After::Item, b',') => (After::Comma, false),
                    (After::Nothing | After::Item, _) | (_, b',' | b']' | b'}') => {
                        return Err(
                            lines.error(format_args!("invalid JSON: '{}' is out of place", byte.escape_ascii()))
                        );
                    }
                    _ => (After::Item, true),
                };
                (after, record.line) = (next, lines.number());
                if !starts_record {
                    piece = rest;
                    continue;
                }
            }
            if record.bytes.len() >= PIECE {
                Records::make_room(record.bytes.len().next_multiple_of(PIECE) + PIECE, out)?;
            }
            if record.take(&mut piece) {
                records.emit(&mut record.bytes, record.line, &lines, out)?;
            }
        }
    }
    if after == After::Nothing && record.bytes.is_empty() {
        return Ok(());
    }
    Err(lines.error_at(record.line, "the JSON is cut short, or a bracket or string from here on is never closed"))
}
