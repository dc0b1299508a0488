//! The one error type of all wee crates, and the panics for bad indices.

use std::ops::Range;
use std::{fmt, io};

/// A result whose error is wee's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a structure could not be built, saved or loaded.
///
/// ```
/// use wee_bits::{Error, RankSelect};
///
/// assert!(matches!(RankSelect::read_from(&b"plain text"[..]), Err(Error::NotAnIndex)));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is outside its range.
    #[non_exhaustive]
    InvalidParameter {
        /// The parameter.
        name: &'static str,
        /// What it must be.
        reason: String,
    },
    /// The input lacks a property that the structure needs, such as order or balance.
    InvalidInput(String),
    /// A supplied suffix array is not that of the text.
    InvalidSuffixArray(String),
    /// The input is longer than the structure can be.
    #[non_exhaustive]
    TooLong {
        /// The input's length. That of a text counts its terminators.
        len: usize,
        /// The greatest length allowed.
        max: usize,
    },
    /// The build cannot stay within its memory limit.
    #[non_exhaustive]
    MemoryLimit {
        /// The limit, in bytes.
        limit: usize,
        /// The least limit that would do, in bytes.
        needed: usize,
    },
    /// The build was cancelled.
    Cancelled,
    /// Reading or writing failed.
    Io(io::Error),
    /// The file was not written by wee.
    NotAnIndex,
    /// The file ends early.
    Truncated,
    /// The file is damaged in the named way.
    Corrupt(&'static str),
    /// The file holds another type of structure.
    #[non_exhaustive]
    WrongKind {
        /// The type that was asked for.
        expected: String,
        /// The type in the file.
        found: String,
    },
    /// The file was written by a later release.
    #[non_exhaustive]
    NewerVersion {
        /// The file's format version.
        found: u32,
        /// The latest version that this release reads.
        supported: u32,
    },
}

impl Error {
    #[doc(hidden)]
    pub fn parameter(name: &'static str, reason: impl Into<String>) -> Self {
        Self::InvalidParameter { name, reason: reason.into() }
    }

    #[doc(hidden)]
    pub fn too_long(len: usize, max: usize) -> Self {
        Self::TooLong { len, max }
    }

    #[doc(hidden)]
    pub fn memory_limit(limit: usize, needed: usize) -> Self {
        Self::MemoryLimit { limit, needed }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidParameter { name, reason } => write!(f, "invalid {name}: {reason}"),
            Self::InvalidInput(reason) => write!(f, "invalid input: {reason}"),
            Self::InvalidSuffixArray(reason) => write!(f, "not the suffix array of this text: {reason}"),
            Self::TooLong { len, max } => write!(f, "the input has {len} positions, and the maximum is {max}"),
            Self::MemoryLimit { limit, needed } => {
                write!(f, "a memory limit of {limit} bytes is too low: the build needs at least {needed} bytes")
            }
            Self::Cancelled => f.write_str("the build was cancelled"),
            Self::Io(error) => error.fmt(f),
            Self::NotAnIndex => f.write_str("not a wee index"),
            Self::Truncated => f.write_str("the index is truncated"),
            Self::Corrupt(what) => write!(f, "the index is corrupt: {what}"),
            Self::WrongKind { expected, found } => write!(f, "the file holds a {found}, not a {expected}"),
            Self::NewerVersion { found, supported } => {
                write!(f, "the index has format version {found}, and this release reads up to {supported}: upgrade wee")
            }
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            // Its own message is already ours.
            Self::Io(error) => error.source(),
            _ => None,
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// Panics as a slice does unless `index < len`.
#[inline]
#[track_caller]
pub fn check_index(index: usize, len: usize) {
    if index >= len {
        out_of_bounds(index, len);
    }
}

/// Apart, so that the caller need not store the two numbers for the message.
#[cold]
#[inline(never)]
#[track_caller]
fn out_of_bounds(index: usize, len: usize) -> ! {
    panic!("index out of bounds: the len is {len} but the index is {index}")
}

/// Panics as a slice does unless `range` lies within `0..len`.
#[inline]
#[track_caller]
pub fn check_range(range: &Range<usize>, len: usize) {
    if range.start > range.end || range.end > len {
        range_out_of_bounds(range.start..range.end, len);
    }
}

#[cold]
#[inline(never)]
#[track_caller]
fn range_out_of_bounds(range: Range<usize>, len: usize) -> ! {
    panic!("range {range:?} out of bounds for length {len}")
}
