//! Lines of any length, read in pieces.

use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::stream::{Lookahead, PIECE, Stream};
use std::fmt::Display;
use std::io::{self, BufRead, Read};

/// The lines of the start of a text, numbered as [`Lines`] numbers them.
pub(crate) fn numbered(head: &str) -> impl Iterator<Item = (&str, usize)> + Clone {
    let terminator = if head.contains('\n') { '\n' } else { '\r' };
    head.split(terminator).map(|line| line.trim_start_matches('\u{feff}').trim_end_matches('\r')).zip(1..)
}

/// A cursor over the lines of a text, without their endings and byte-order marks.
///
/// A long line comes in pieces that end between characters, so that a genome on one line is never held twice.
pub struct Lines<'a> {
    source: Lookahead<Stream<'a>>,
    file: String,
    /// Unknown until the end of the first line is in sight.
    terminator: Option<u8>,
    must_be_utf8: bool,
    number: usize,
    piece: Vec<u8>,
    is_line_done: bool,
    ending: &'static [u8],
}

impl<'a> Lines<'a> {
    /// The lines of `stream`, which starts with `head`.
    pub(crate) fn decode(stream: Stream<'a>, head: &[u8], file: &str, chosen: Option<Encoding>) -> Result<Self> {
        let encoding = Encoding::of(head, chosen).map_err(|error| error.in_file(file))?;
        Ok(Self {
            source: Lookahead::new(encoding.decode(stream)),
            file: file.to_owned(),
            terminator: None,
            must_be_utf8: encoding != Encoding::BYTES,
            number: 0,
            piece: Vec::new(),
            is_line_done: true,
            ending: b"",
        })
    }

    /// The start of the text, in UTF-8, as long as no line has been read.
    pub fn head(&mut self) -> Result<&[u8]> {
        self.source.peek(PIECE).map_err(|error| Error::from(error).in_file(&self.file))
    }

    /// Moves to the first piece of the next line, if there is one.
    pub fn next_line(&mut self) -> Result<bool> {
        while self.next_piece()? {}
        if !self.fill().map_err(|error| Error::from(error).in_file(&self.file))? {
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
        Ok(!self.is_line_done && self.fill().map_err(|error| Error::from(error).in_file(&self.file))?)
    }

    pub fn piece(&self) -> &[u8] {
        &self.piece
    }

    /// How the line ended, once all its pieces are read.
    pub(crate) fn ending(&self) -> &'static [u8] {
        self.ending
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

    /// Says that `error` is about this line.
    pub fn place(&self, error: Error) -> Error {
        error.in_file(&self.file).at_line(self.number)
    }

    pub fn error_at(&self, number: usize, cause: impl Display) -> Error {
        Error::invalid(cause).in_file(&self.file).at_line(number)
    }

    /// This line's number, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    pub fn utf8<'b>(&self, bytes: &'b [u8]) -> Result<&'b str> {
        str::from_utf8(bytes).map_err(|error| {
            let byte = bytes[error.valid_up_to()];
            self.error(format_args!("the byte {byte:#04x} is not UTF-8"))
                .remedy("name the encoding, as in <encoding=windows-1252>")
        })
    }

    /// Fails for bytes that are not UTF-8, unless the user asked for bytes as they are.
    pub fn check_encoding(&self, bytes: &[u8]) -> Result<()> {
        if self.must_be_utf8 { self.utf8(bytes).map(drop) } else { Ok(()) }
    }

    /// Looks past the next piece. Lines end in a carriage return alone only if no line feed comes soon after the first.
    fn find_terminator(&mut self) -> io::Result<Option<u8>> {
        let ahead = self.source.peek(2 * PIECE)?;
        let first = ahead.iter().take(PIECE + 4).position(|byte| matches!(byte, b'\r' | b'\n'));
        Ok(first.map(|at| if ahead[at..].contains(&b'\n') { b'\n' } else { b'\r' }))
    }

    fn fill(&mut self) -> io::Result<bool> {
        if self.terminator.is_none() {
            self.terminator = self.find_terminator()?;
        }
        let terminator = self.terminator.unwrap_or(b'\n');
        self.piece.clear();
        let len = self.source.by_ref().take(PIECE as u64).read_until(terminator, &mut self.piece)?;
        let mut is_at_end = len < PIECE;
        // Take the rest of a character, and the terminator after a carriage return.
        while !is_at_end && self.piece.last() != Some(&terminator) && self.piece.len() < PIECE + 4 {
            match self.source.fill_buf()?.first() {
                Some(&byte) if byte == terminator || byte & 0xc0 == 0x80 => {
                    self.piece.push(byte);
                    self.source.consume(1);
                }
                Some(_) => break,
                None => is_at_end = true,
            }
        }
        self.is_line_done = self.piece.pop_if(|byte| *byte == terminator).is_some() || is_at_end;
        let has_return = self.is_line_done && self.piece.pop_if(|byte| *byte == b'\r').is_some();
        self.ending = if has_return {
            b"\r\n"
        } else if terminator == b'\r' {
            b"\r"
        } else {
            b"\n"
        };
        Ok(len > 0)
    }
}
