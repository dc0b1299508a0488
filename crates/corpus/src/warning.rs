//! What a caller should hear of, though the work goes on.

use std::fmt;

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Files of a folder or archive were not read: hidden ones, links, or notes beside a data set.
    FilesLeftOut,
    /// Invalid records were skipped, as asked.
    RecordsSkipped,
    /// JSON strings held halves of surrogate pairs, which became U+FFFD.
    SurrogatesReplaced,
    /// A file lacks the end marker of its format, so it may have been cut short.
    MissingEnd,
    /// A file was taken byte for byte, though it looks as if it holds something else.
    TakenAsBytes,
    /// Input in no known format is not plain UTF-8 text. It may be tokens, or text in another encoding.
    NotText,
    /// A line of a pattern file starts or ends with white space, which is searched for too.
    SpaceInPattern,
}

/// Something odd about the input that did not stop the reading. This crate prints nothing: see
/// [`Reader::on_warning`](crate::Reader::on_warning), which has an example. All methods take O(1).
#[derive(Clone, Debug)]
pub struct Warning {
    kind: WarningKind,
    count: usize,
    message: String,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, count: usize, message: impl fmt::Display) -> Self {
        Self { kind, count, message: message.to_string() }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// How many files, records or characters it concerns.
    pub fn count(&self) -> usize {
        self.count
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
