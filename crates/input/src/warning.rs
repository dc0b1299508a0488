//! What a caller should hear of, though the work goes on.

use crate::message::{Message, Setting};
use std::fmt;

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Files of a folder or archive were not read: hidden ones, links, or side files of a data set.
    FilesLeftOut,
    /// Invalid records were skipped, as asked; or the lines above the header of a table were.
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
    /// A pattern or query finds little or nothing, for a reason that people overlook.
    SuspectPattern,
    /// Sequences hold gaps, as those of an alignment do, and no pattern matches across one.
    Gaps,
    /// Characters that are no part of a sequence were read as unknown residues, as asked.
    StraysMasked,
    /// A region went past the end of its document, and was cut there.
    RegionShortened,
    /// Another profile would make an index several times smaller.
    SmallerProfile,
}

/// Something odd about the input that did not stop the reading. This crate prints nothing: see
/// [`Reader::on_warning`](crate::Reader::on_warning), which has an example. No method takes more than time
/// linear in the message.
#[derive(Clone, Debug)]
pub struct Warning {
    kind: WarningKind,
    count: usize,
    pub(crate) message: Message,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(kind: WarningKind, count: usize, message: impl fmt::Display) -> Self {
        Self { kind, count, message: Message::new(message) }
    }

    /// As [`Error::remedy`](crate::Error::remedy).
    #[doc(hidden)]
    pub fn remedy(mut self, remedy: impl fmt::Display) -> Self {
        self.message.add_remedy(remedy);
        self
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// How many files, records or characters it concerns.
    pub fn count(&self) -> usize {
        self.count
    }

    /// What is odd, without the remedies.
    pub fn reason(&self) -> &str {
        &self.message.reason
    }

    /// The options that its remedies name, in order.
    pub fn settings(&self) -> impl Iterator<Item = Setting<'_>> {
        self.message.settings()
    }

    /// The whole message, with each setting as `spell` gives it.
    pub fn worded(&self, spell: impl Fn(Setting<'_>) -> String) -> String {
        self.message.worded(&spell)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|setting| setting.to_string()))
    }
}
