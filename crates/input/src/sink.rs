//! Where documents go as they are read.

use crate::decompress::{LEAST_WINDOW, WINDOW_SHARE};
use crate::error::Error;
use crate::format::Format;
use wee_bits::Symbol;

/// Takes documents as they are read, piece by piece, so that nothing has to hold a whole one.
///
/// A document lasts until the next one begins, or until [`Corpus::read`](crate::Corpus::read) returns. An error from
/// any method ends the reading, and `read` returns it as it is. A vector of names and symbols is a sink that keeps
/// everything, and with `wee-corpus` so is a `Collection`.
///
/// ```
/// use wee_input::{Error, Reader, Sink};
///
/// struct Lengths(Vec<usize>);
///
/// impl Sink<u8> for Lengths {
///     type Error = Error;
///
///     fn begin_document(&mut self, _name: &str) -> Result<(), Error> {
///         self.0.push(0);
///         Ok(())
///     }
///
///     fn append(&mut self, symbols: &[u8]) -> Result<(), Error> {
///         *self.0.last_mut().unwrap() += symbols.len();
///         Ok(())
///     }
/// }
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("genome.fa");
/// std::fs::write(&path, ">a\nGATT\nACA\n>b\nTT\n")?;
/// let (reader, mut lengths) = (Reader::new(), Lengths(Vec::new()));
/// reader.open(&reader.inputs([path])?)?.read(&mut lengths)?;
/// assert_eq!(lengths.0, [7, 2]);
/// # Ok::<(), Error>(())
/// ```
pub trait Sink<S> {
    /// The sink's own errors, and those of reading.
    type Error: From<Error>;

    /// The documents of another file follow. A file without documents may go unannounced.
    fn begin_file(&mut self, _file: &FileInfo) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Starts a document.
    fn begin_document(&mut self, name: &str) -> Result<(), Self::Error>;

    /// Lengthens the document. A piece has at most 65,536 symbols, and may end inside a UTF-8 character.
    fn append(&mut self, symbols: &[S]) -> Result<(), Self::Error>;

    /// The reader is about to hold memory, in place of what it last announced. A sink that shares a memory limit with
    /// the reader can refuse.
    fn make_room(&mut self, _need: &Need<'_>) -> Result<(), Self::Error> {
        Ok(())
    }
}

impl<S: Symbol> Sink<S> for Vec<(String, Vec<S>)> {
    type Error = Error;

    fn begin_document(&mut self, name: &str) -> Result<(), Error> {
        self.push((name.to_owned(), Vec::new()));
        Ok(())
    }

    fn append(&mut self, symbols: &[S]) -> Result<(), Error> {
        self.last_mut().expect("a document has begun").1.extend_from_slice(symbols);
        Ok(())
    }
}

#[cfg(feature = "collection")]
impl<S: Symbol> Sink<S> for wee_csa::Collection<S> {
    type Error = Error;

    fn begin_document(&mut self, name: &str) -> Result<(), Error> {
        self.push(name, []);
        Ok(())
    }

    fn append(&mut self, symbols: &[S]) -> Result<(), Error> {
        self.extend_last(symbols);
        Ok(())
    }
}

/// A file whose documents a [`Sink`] is about to get. All methods take O(1).
#[derive(Clone, Debug)]
pub struct FileInfo {
    pub(crate) name: String,
    pub(crate) format: Format,
    /// Whether it may hold far more than its size.
    #[doc(hidden)]
    pub is_compressed: bool,
    /// Whether a decompressor holds a window while it is read.
    pub(crate) has_window: bool,
    #[doc(hidden)]
    pub is_piped: bool,
    /// Its symbols, if their number is known before they are read.
    #[doc(hidden)]
    pub symbol_count: Option<u64>,
}

impl FileInfo {
    /// The name of the input. For a file in a tar archive, a slash and its path in there follow.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What this file holds. It can differ from the format of the whole, as FASTQ does from FASTA.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The most that its decompressor holds under a memory limit.
    #[doc(hidden)]
    pub fn window_within(&self, limit: usize) -> usize {
        if self.has_window { (limit / WINDOW_SHARE).max(LEAST_WINDOW) } else { 0 }
    }

    /// The same under the least limit that leaves `bytes` for the rest.
    #[doc(hidden)]
    pub fn window_beside(&self, bytes: usize) -> usize {
        if self.has_window { bytes.div_ceil(WINDOW_SHARE - 1).max(LEAST_WINDOW) } else { 0 }
    }
}

/// Memory that a reader must hold at once: a long JSON record, the pages of a Parquet column, or an Arrow batch. All
/// methods take O(1).
#[derive(Clone, Copy, Debug)]
pub struct Need<'a> {
    pub(crate) bytes: usize,
    pub(crate) file: &'a str,
    pub(crate) what: &'static str,
}

impl Need<'_> {
    /// The bytes that are read under any limit, so that a refusal can say what the text needs.
    #[doc(hidden)]
    pub const ALWAYS_GRANTED: usize = 8 << 20;

    /// How much it is. Zero says that the reader has let go of it.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The error with which to refuse it, under a memory limit of `limit` bytes.
    pub fn past_the_limit(&self, limit: usize) -> Error {
        Error::past_the_limit(format_args!("{} takes it", self.what), limit).in_file(self.file)
    }
}
