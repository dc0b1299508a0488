//! Documents that wait in a scratch file, so that they take no memory and can be read more than once.

use crate::saved::sources::Sources;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use tempfile::SpooledTempFile;
use wee_cst::Symbol;
use wee_input::{Error, Result, Sink};

const BUFFER_BYTES: usize = 1 << 16;
/// Up to this size, no file is made.
const HELD_BYTES: usize = 1 << 18;

/// Names and pieces of documents. Each follows a word of twice its bytes, plus one if it is a name.
pub(super) struct Spool {
    file: BufWriter<SpooledTempFile>,
    folder: PathBuf,
    len: u64,
    pub sources: Sources,
}

impl Spool {
    pub fn new(folder: &Path) -> Self {
        let file = BufWriter::with_capacity(BUFFER_BYTES, tempfile::spooled_tempfile_in(HELD_BYTES, folder));
        Self { file, folder: folder.to_owned(), len: 0, sources: Sources::default() }
    }

    /// The bytes written so far.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn push_name(&mut self, file: Option<&str>, name: &str) -> Result<()> {
        self.sources.push(file, name);
        self.push(name.as_bytes(), true)
    }

    pub fn push_piece<S: Symbol>(&mut self, symbols: &[S]) -> Result<()> {
        self.push(bytemuck::cast_slice(symbols), false)
    }

    fn push(&mut self, bytes: &[u8], is_name: bool) -> Result<()> {
        let header = (2 * bytes.len() as u64 + u64::from(is_name)).to_le_bytes();
        self.len += (header.len() + bytes.len()) as u64;
        self.file.write_all(&header).and_then(|()| self.file.write_all(bytes)).map_err(Error::scratch)
    }

    fn read_from(&mut self, offset: u64) -> io::Result<impl Read> {
        self.file.seek(SeekFrom::Start(offset))?;
        Ok(BufReader::with_capacity(BUFFER_BYTES, self.file.get_mut().take(self.len - offset)))
    }

    /// Moves the last document, which starts at `offset`, to a new spool. Nothing more may be pushed to this one.
    pub fn split_off(&mut self, offset: u64) -> Result<Self> {
        let mut tail = Self::new(&self.folder);
        tail.len =
            self.read_from(offset).and_then(|mut it| io::copy(&mut it, &mut tail.file)).map_err(Error::scratch)?;
        (self.len, tail.sources) = (offset, self.sources.split_off_last());
        Ok(tail)
    }

    /// Hands the documents to `sink`. Nothing more may be pushed afterwards.
    pub fn replay<S: Symbol>(&mut self, sink: &mut dyn Sink<S, Error = Error>) -> Result<()> {
        let (mut left, mut buffer) = (self.len, Vec::<S>::new());
        let mut file = self.read_from(0).map_err(Error::scratch)?;
        while left > 0 {
            let mut header = [0; size_of::<u64>()];
            file.read_exact(&mut header).map_err(Error::scratch)?;
            let word = u64::from_le_bytes(header);
            let (len, is_name) = ((word / 2) as usize, word % 2 == 1);
            left -= (header.len() + len) as u64;
            buffer.resize(buffer.len().max(len.div_ceil(size_of::<S>())), S::default());
            let bytes = &mut bytemuck::cast_slice_mut::<S, u8>(&mut buffer)[..len];
            file.read_exact(bytes).map_err(Error::scratch)?;
            if is_name {
                sink.begin_document(&String::from_utf8_lossy(bytes))?;
            } else {
                sink.append(&buffer[..len / size_of::<S>()])?;
            }
        }
        Ok(())
    }
}
