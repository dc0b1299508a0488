//! Why reading, building or opening failed.

use std::{fmt, io};

/// The result of this crate's fallible functions.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system failed to read or write a file.
    Io(io::ErrorKind),
    /// An input is damaged, breaks the rules of its format, or could be read in more than one way.
    InvalidInput,
    /// An input is of a kind that is not read, or that needs a cargo feature which is off.
    Unsupported,
    /// The options contradict each other or the inputs.
    InvalidOptions,
    /// The output would replace something that must be kept, or cannot be a file.
    InvalidOutput,
    /// A file is no index, is damaged, or comes from a later release.
    InvalidIndex,
    /// The work does not fit in the memory limit.
    MemoryLimit {
        /// A limit in bytes that would do, if one is known.
        needed: Option<usize>,
    },
    /// The text is longer than an index can hold.
    TooLong,
    /// The cancel flag was set.
    Cancelled,
}

/// A failure, with the file and line where it happened.
///
/// Its message names the cause and the remedy. Options are spelled there as flags of the `wee` program: `--text-field`
/// is the setter `text_field`. Messages may change between releases; [`kind`](Self::kind) does not. All methods take
/// O(1).
///
/// ```
/// use wee_corpus::{ErrorKind, Reader};
///
/// let error = Reader::new().inputs(["absent.fa"]).unwrap_err();
/// assert_eq!((error.kind(), error.file()), (ErrorKind::Io(std::io::ErrorKind::NotFound), Some("absent.fa")));
/// ```
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<usize>,
    cause: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self { kind, file: None, line: None, cause: cause.to_string() }
    }

    pub(crate) fn invalid(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidInput, cause)
    }

    pub(crate) fn unsupported(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    pub(crate) fn options(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidOptions, cause)
    }

    /// The failure of a scratch file.
    pub(crate) fn scratch(error: io::Error) -> Self {
        Self::from(error).context("cannot use a scratch file").remedy("pick another folder with --scratch-dir")
    }

    pub(crate) fn remedy(self, remedy: impl fmt::Display) -> Self {
        Self { cause: format!("{}; {remedy}", self.cause), ..self }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Says what was being done.
    pub(crate) fn context(self, doing: impl fmt::Display) -> Self {
        Self { cause: format!("{doing}: {}", self.cause), ..self }
    }

    /// What sort of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The name of the file at fault, if one is.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line at fault, from 1, if the file is text.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    /// An `Error` that had to pass through a [`Read`](io::Read) comes out as it went in.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error: io::Error| Self::new(ErrorKind::Io(error.kind()), error))
    }
}

impl From<wee_cst::Error> for Error {
    fn from(error: wee_cst::Error) -> Self {
        let kind = match error {
            wee_cst::Error::Io(error) => return error.into(),
            wee_cst::Error::MemoryLimit { needed, .. } => ErrorKind::MemoryLimit { needed: Some(needed) },
            wee_cst::Error::Cancelled => ErrorKind::Cancelled,
            wee_cst::Error::TooLong { .. } => ErrorKind::TooLong,
            wee_cst::Error::InvalidParameter { .. } => ErrorKind::InvalidOptions,
            _ => ErrorKind::InvalidIndex,
        };
        Self::new(kind, error)
    }
}
