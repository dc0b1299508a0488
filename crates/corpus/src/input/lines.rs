//! Lines of any length, read in pieces; and the format in which each is a document.

use super::{PIECE, Sink, Stream};
use anyhow::{Context, Error, Result, anyhow};
use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read};

/// A cursor over the lines of a text, without their endings and byte-order marks.
///
/// A long line comes in pieces that end between characters, so that a genome on one line is never held twice.
pub struct Lines {
    source: BufReader<Stream>,
    file: String,
    terminator: u8,
    must_be_utf8: bool,
    number: usize,
    piece: Vec<u8>,
    is_line_done: bool,
}

impl Lines {
    pub(super) fn new(stream: Stream, file: &str, terminator: u8, must_be_utf8: bool) -> Self {
        let (source, file) = (BufReader::with_capacity(PIECE, stream), file.to_owned());
        Self { source, file, terminator, must_be_utf8, number: 0, piece: Vec::new(), is_line_done: true }
    }

    /// Moves to the first piece of the next line, if there is one.
    pub fn next_line(&mut self) -> Result<bool> {
        while self.next_piece()? {}
        if !self.fill().with_context(|| self.file.clone())? {
            return Ok(false);
        }
        self.number += 1;
        // Files that were joined have their marks at the start of any line.
        while self.piece.starts_with("\u{feff}".as_bytes()) {
            self.piece.drain(..3);
        }
        Ok(true)
    }

    /// Moves to the next line that holds more than white space, if there is one.
    pub fn next_filled_line(&mut self) -> Result<bool> {
        while self.next_line()? {
            if !self.is_line_done || !self.piece.trim_ascii().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next piece of this line, if there is one.
    pub fn next_piece(&mut self) -> Result<bool> {
        Ok(!self.is_line_done && self.fill().with_context(|| self.file.clone())?)
    }

    pub fn piece(&self) -> &[u8] {
        &self.piece
    }

    /// Replaces `line` by the rest of this line. `make_room` hears of each length before it is reached.
    pub fn take_line(&mut self, line: &mut Vec<u8>, mut make_room: impl FnMut(usize) -> Result<()>) -> Result<()> {
        line.clone_from(&self.piece);
        while self.next_piece()? {
            make_room(line.len() + self.piece.len())?;
            line.extend_from_slice(&self.piece);
        }
        Ok(())
    }

    /// An error that names the file and this line.
    pub fn error(&self, cause: impl Display) -> Error {
        self.error_at(self.number, cause)
    }

    pub fn error_at(&self, number: usize, cause: impl Display) -> Error {
        anyhow!("{}: line {number}: {cause}", self.file)
    }

    /// This line's number, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    pub fn utf8<'a>(&self, bytes: &'a [u8]) -> Result<&'a str> {
        str::from_utf8(bytes).map_err(|error| {
            let byte = bytes[error.valid_up_to()];
            self.error(format_args!(
                "the byte {byte:#04x} is not UTF-8: name the encoding, as in --encoding windows-1252"
            ))
        })
    }

    /// Fails for bytes that are not UTF-8, unless the user asked for bytes as they are.
    pub fn check_encoding(&self, bytes: &[u8]) -> Result<()> {
        if self.must_be_utf8 { self.utf8(bytes).map(drop) } else { Ok(()) }
    }

    fn fill(&mut self) -> io::Result<bool> {
        self.piece.clear();
        let len = self.source.by_ref().take(PIECE as u64).read_until(self.terminator, &mut self.piece)?;
        let mut is_at_end = len < PIECE;
        // Take the rest of a character, and the terminator after a carriage return.
        while !is_at_end && self.piece.last() != Some(&self.terminator) && self.piece.len() < PIECE + 4 {
            match self.source.fill_buf()?.first() {
                Some(&byte) if byte == self.terminator || byte & 0xc0 == 0x80 => {
                    self.piece.push(byte);
                    self.source.consume(1);
                }
                Some(_) => break,
                None => is_at_end = true,
            }
        }
        self.is_line_done = self.piece.pop_if(|byte| *byte == self.terminator).is_some() || is_at_end;
        if self.is_line_done {
            self.piece.pop_if(|byte| *byte == b'\r');
        }
        Ok(len > 0)
    }
}

/// Reads each line as a document. Blank ones are kept, so that a document's number is its line's.
pub(super) fn read(lines: &mut Lines, numbered: &dyn Fn(usize) -> String, sink: &mut dyn Sink) -> Result<()> {
    while lines.next_line()? {
        sink.begin_document(&numbered(lines.number))?;
        loop {
            lines.check_encoding(lines.piece())?;
            sink.append(lines.piece())?;
            if !lines.next_piece()? {
                break;
            }
        }
    }
    Ok(())
}
