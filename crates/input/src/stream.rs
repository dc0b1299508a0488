//! Sources of bytes: streams, pipes that can be read again, and stretches of a file for random access.

use crate::error::{Error, Result};
use std::fs::File;
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use tempfile::SpooledTempFile;

/// The bytes that are looked at to tell a format, and the most symbols that a sink gets at once.
pub const PIECE: usize = 1 << 16;

pub type Stream<'a> = Box<dyn Read + 'a>;

/// Hears of the bytes that are read.
pub type Meter = Arc<dyn Fn(u64) + Send + Sync>;

/// A buffered reader that can show any number of bytes before they are read.
pub struct Lookahead<R> {
    source: R,
    buffer: Vec<u8>,
    start: usize,
    /// A terminal would wait for a second end of input.
    has_ended: bool,
}

impl<R: Read> Lookahead<R> {
    pub fn new(source: R) -> Self {
        Self { source, buffer: Vec::new(), start: 0, has_ended: false }
    }

    /// The next `len` bytes, or all that are left.
    pub fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        let missing = len.saturating_sub(self.buffer.len() - self.start);
        if missing > 0 && !self.has_ended {
            self.buffer.drain(..std::mem::take(&mut self.start));
            self.buffer.reserve(missing.min(PIECE));
            self.has_ended = self.source.by_ref().take(missing as u64).read_to_end(&mut self.buffer)? < missing;
        }
        Ok(&self.buffer[self.start..self.buffer.len().min(self.start + len)])
    }
}

impl<R: Read> BufRead for Lookahead<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.buffer.len() {
            self.peek(PIECE)?;
        }
        Ok(&self.buffer[self.start..])
    }

    fn consume(&mut self, len: usize) {
        self.start += len;
    }
}

impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

/// Tells a meter what passes.
pub struct Metered<R>(pub R, pub Meter);

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&len| self.1(len as u64))
    }
}

/// A pipe that keeps what it has given, so that its format can be learnt before it is read in earnest.
pub struct Replay {
    seen: SpooledTempFile,
    rest: Option<Box<dyn Read + Send>>,
    is_recording: bool,
}

impl Replay {
    pub fn new(pipe: Box<dyn Read + Send>, scratch_dir: &Path) -> Self {
        Self { seen: tempfile::spooled_tempfile_in(16 * PIECE, scratch_dir), rest: Some(pipe), is_recording: true }
    }

    /// Goes back to the start. Unless `is_recording`, that is for the last time.
    pub fn rewind(&mut self, is_recording: bool) -> Result<()> {
        self.is_recording = is_recording;
        self.seen.rewind().map_err(Error::scratch)
    }
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let scratch = |error| io::Error::other(Error::scratch(error));
        let len = self.seen.read(buffer).map_err(scratch)?;
        let Some(rest) = self.rest.as_mut().filter(|_| len == 0 && !buffer.is_empty()) else { return Ok(len) };
        let len = rest.read(buffer)?;
        if len == 0 {
            self.rest = None;
        } else if self.is_recording {
            self.seen.write_all(&buffer[..len]).map_err(scratch)?;
        }
        Ok(len)
    }
}

/// A stretch of a file. Reading uses it up from the front, and leaves its clones as they are.
#[derive(Clone)]
pub struct Stretch {
    file: Arc<Mutex<File>>,
    start: u64,
    end: u64,
    meter: Option<Meter>,
}

impl Stretch {
    pub fn whole(file: File, meter: Option<Meter>) -> io::Result<Self> {
        Ok(Self { start: 0, end: file.metadata()?.len(), file: Arc::new(Mutex::new(file)), meter })
    }

    /// An empty stretch of a new scratch file, which vanishes with its last stretch.
    pub fn scratch(folder: &Path) -> Result<Self> {
        tempfile::tempfile_in(folder).and_then(|file| Self::whole(file, None)).map_err(Error::scratch)
    }

    /// Copies `stream` to the end of this stretch of a scratch file, and returns the copy.
    pub fn append(&mut self, stream: &mut dyn BufRead, check_cancelled: impl Fn() -> Result<()>) -> Result<Self> {
        let start = self.end;
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(start)).map_err(Error::scratch)?;
        loop {
            check_cancelled()?;
            let bytes = stream.fill_buf()?;
            if bytes.is_empty() {
                return Ok(Self { start, ..self.clone() });
            }
            file.write_all(bytes).map_err(Error::scratch)?;
            let len = bytes.len();
            stream.consume(len);
            self.end += len as u64;
        }
    }

    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> u64 {
        self.end - self.start
    }

    /// The `len` bytes from `offset` on, which must all be there.
    pub fn part(&self, offset: u64, len: u64) -> io::Result<Self> {
        if offset.checked_add(len).is_none_or(|end| end > self.len()) {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        Ok(Self { start: self.start + offset, end: self.start + offset + len, ..self.clone() })
    }

    /// All from `offset` on.
    pub fn tail(&self, offset: u64) -> io::Result<Self> {
        self.part(offset, self.len().saturating_sub(offset))
    }

    /// A copy of the `len` bytes from `offset` on.
    pub fn to_vec(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let mut part = self.part(offset, len as u64)?;
        let mut bytes = vec![0; len];
        part.read_exact(&mut bytes).map(|()| bytes)
    }
}

impl Read for Stretch {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.len().min(buffer.len() as u64) as usize;
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.start))?;
        let len = file.read(&mut buffer[..wanted])?;
        self.start += len as u64;
        self.meter.iter().for_each(|meter| meter(len as u64));
        Ok(len)
    }
}

/// Says that a file of this `kind` is cut short, if that is what `error` means.
pub fn cut_short(error: Error, kind: &str) -> Error {
    if error.kind() == crate::error::ErrorKind::Io(ErrorKind::UnexpectedEof) {
        Error::invalid(format_args!("its {kind} data is damaged or cut short"))
    } else {
        error
    }
}
