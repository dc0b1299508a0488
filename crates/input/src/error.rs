//! Why reading, building or opening failed.

use crate::message::{Message, Setting};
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
/// Its message gives the [reason](Self::reason) and any remedies. The options that those name are [data](Setting), which
/// a program spells as its users know them. Messages may change between releases; [`kind`](Self::kind) does not. No
/// method takes more than time linear in the message.
///
/// ```
/// use wee_input::{ErrorKind, Reader};
///
/// let error = Reader::new().inputs(["absent.fa"]).unwrap_err();
/// assert_eq!((error.kind(), error.file()), (ErrorKind::Io(std::io::ErrorKind::NotFound), Some("absent.fa")));
/// ```
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<usize>,
    message: Message,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self { kind, file: None, line: None, message: Message::new(cause) }
    }

    #[doc(hidden)]
    pub fn invalid(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidInput, cause)
    }

    #[doc(hidden)]
    pub fn unsupported(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    #[doc(hidden)]
    pub fn options(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidOptions, cause)
    }

    /// The failure of a scratch file.
    #[doc(hidden)]
    pub fn scratch(error: io::Error) -> Self {
        Self::from(error).context("cannot use a scratch file").remedy("pick another folder with <scratch_dir>")
    }

    /// Adds a remedy, as in `"pass <format=raw>, or name a <text_field>"`. It must quote nothing of the user's.
    #[doc(hidden)]
    pub fn remedy(mut self, remedy: impl fmt::Display) -> Self {
        self.message.add_remedy(remedy);
        self
    }

    /// Names the file, unless one is named already.
    #[doc(hidden)]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    #[doc(hidden)]
    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Says what was being done.
    #[doc(hidden)]
    pub fn context(mut self, doing: impl fmt::Display) -> Self {
        self.message.reason = format!("{doing}: {}", self.message.reason);
        self
    }

    fn place(&self) -> String {
        let (file, line) = (self.file.iter(), self.line.iter());
        file.map(|file| format!("{file}: ")).chain(line.map(|line| format!("line {line}: "))).collect()
    }

    /// All that it says, with its place in the reason.
    pub(crate) fn into_message(self) -> Message {
        let place = self.place();
        let mut message = self.message;
        message.reason.insert_str(0, &place);
        message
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

    /// What is wrong, without the file, the line and the remedies.
    pub fn reason(&self) -> &str {
        &self.message.reason
    }

    /// The options that its remedies name, in order.
    pub fn settings(&self) -> impl Iterator<Item = Setting<'_>> {
        self.message.settings()
    }

    /// The whole message, with each setting as `spell` gives it.
    pub fn worded(&self, spell: impl Fn(Setting<'_>) -> String) -> String {
        self.place() + &self.message.worded(&spell)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|setting| setting.to_string()))
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    /// An `Error` that had to pass through a [`Read`](io::Read) comes out as it went in.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error: io::Error| Self::new(ErrorKind::Io(error.kind()), error))
    }
}

impl From<wee_bits::Error> for Error {
    fn from(error: wee_bits::Error) -> Self {
        let kind = match error {
            wee_bits::Error::Io(error) => return error.into(),
            wee_bits::Error::MemoryLimit { needed, .. } => ErrorKind::MemoryLimit { needed: Some(needed) },
            wee_bits::Error::Cancelled => ErrorKind::Cancelled,
            wee_bits::Error::TooLong { .. } => ErrorKind::TooLong,
            wee_bits::Error::InvalidParameter { .. } => ErrorKind::InvalidOptions,
            _ => ErrorKind::InvalidIndex,
        };
        Self::new(kind, error)
    }
}
