//! What all formats share on the way to a sink: numbering, cutting at separators, and invalid records.

use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
use crate::message::Message;
use crate::options::Options;
use crate::sink::{FileInfo, Need};
use crate::stream::PIECE;
use crate::warning::{Warning, WarningKind};
use std::fmt::Write;

/// A sink of any symbol type.
pub trait Target {
    fn begin_file(&mut self, file: &FileInfo) -> Result<()>;
    fn begin_document(&mut self, name: &str) -> Result<()>;
    fn append_bytes(&mut self, bytes: &[u8]) -> Result<()>;
    fn append_tokens(&mut self, tokens: &[u32]) -> Result<()>;
    fn make_room(&mut self, need: &Need<'_>) -> Result<()>;
}

/// Where the tokens stand that a separator cuts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    /// Before the first token of a file or row. A separator here opens the first document.
    AtStart,
    AfterSeparator,
    InDocument,
}

/// How often something happened, and a word on the first time.
#[derive(Default)]
struct Tally {
    count: usize,
    first: Message,
}

impl Tally {
    fn add(&mut self, count: usize, describe: impl FnOnce() -> Message) {
        if self.count == 0 && count > 0 {
            self.first = describe();
        }
        self.count += count;
    }

    fn warning(mut self, kind: WarningKind, what: &str, first_is: &str) -> Warning {
        self.first.reason.insert_str(0, &format!("{what}: {}; {first_is} ", self.count));
        let mut warning = Warning::new(kind, self.count, "");
        warning.message = self.first;
        warning
    }
}

/// What may happen in any file, and draws one warning for all.
#[derive(Clone, Copy)]
pub enum Oddity {
    Surrogate,
    Stray,
    Gap,
    Preamble,
    StructureAsBytes,
}

/// The kind, the words and the remedy of each, in their order.
const ODDITIES: [(WarningKind, &str, Option<&str>); 5] = [
    (WarningKind::SurrogatesReplaced, "lone surrogates replaced by U+FFFD", None),
    (WarningKind::StraysMasked, "stray characters read as unknown residues", None),
    (WarningKind::Gaps, "gaps in sequences, which no pattern matches across", Some("<drop_gaps=true> drops them")),
    (WarningKind::RecordsSkipped, "lines above the header of a table left out", None),
    (
        WarningKind::TakenAsBytes,
        "files with a structure, taken byte for byte like the plain files beside them",
        Some("for their records, name them alone"),
    ),
];

pub struct Emitter<'a> {
    pub options: &'a Options,
    /// The format of all inputs together, unless this reading is to find it out.
    pub agreed: Option<Format>,
    /// The format to go by if no file has a document to show.
    pub fallback: Option<Format>,
    /// Whether this reading is to find out if any file is plain text, and so passes over those with a structure.
    pub seeks_plain_text: bool,
    /// Whether there is source code among the inputs.
    pub is_source_tree: bool,
    /// Whether numbers follow the name of their file.
    pub has_prefix: bool,
    target: &'a mut dyn Target,
    file: String,
    /// The prefix, and after it the last number.
    name: String,
    prefix_len: usize,
    number: usize,
    cut: Cut,
    held_bytes: usize,
    skipped: Tally,
    oddities: [Tally; ODDITIES.len()],
}

impl<'a> Emitter<'a> {
    pub fn new(options: &'a Options, agreed: Option<Format>, target: &'a mut dyn Target) -> Self {
        Self {
            options,
            agreed,
            fallback: None,
            seeks_plain_text: false,
            is_source_tree: false,
            has_prefix: true,
            target,
            file: String::new(),
            name: String::new(),
            prefix_len: 0,
            number: 0,
            cut: Cut::AtStart,
            held_bytes: 0,
            skipped: Tally::default(),
            oddities: Default::default(),
        }
    }

    /// Starts the numbers anew.
    pub fn enter_file(&mut self, name: &str, is_in_archive: bool) {
        let has_prefix = self.has_prefix || is_in_archive;
        self.name = if has_prefix { format!("{name}:") } else { String::new() };
        name.clone_into(&mut self.file);
        self.prefix_len = self.name.len();
        self.number = if has_prefix { 0 } else { self.options.earlier_documents };
    }

    /// Announces a file, once its format is known.
    pub fn begin_file(&mut self, file: &FileInfo, format: Format) -> Result<()> {
        if self.options.separator.is_some() && !format.is_tokens() {
            return Err(Error::options(format_args!("it is read as {format}"))
                .remedy("<separator> cuts tokens: for bare ones, pass <format=u16> or <format=u32>"));
        }
        self.target.begin_file(&FileInfo { format, ..file.clone() })
    }

    /// Starts a document, which is named by its number unless it has a name of its own.
    pub fn begin_document(&mut self, name: Option<&str>) -> Result<()> {
        if self.options.separator.is_some() {
            self.cut = Cut::AtStart;
            return Ok(());
        }
        self.begin(name)
    }

    fn begin(&mut self, name: Option<&str>) -> Result<()> {
        self.options.check_cancelled()?;
        self.number += 1;
        if name.is_none() {
            self.name.truncate(self.prefix_len);
            write!(self.name, "{}", self.number).expect("a string takes any text");
        }
        self.target.begin_document(name.unwrap_or(&self.name))
    }

    pub fn append_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.options.check_cancelled()?;
        bytes.chunks(PIECE).try_for_each(|piece| self.target.append_bytes(piece))
    }

    pub fn append_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        self.options.check_cancelled()?;
        let Some(separator) = self.options.separator else {
            return tokens.chunks(PIECE).try_for_each(|piece| self.target.append_tokens(piece));
        };
        for stretch in tokens.split_inclusive(|&token| token == separator) {
            let ended = stretch.strip_suffix(&[separator]);
            let tokens = ended.unwrap_or(stretch);
            if self.cut == Cut::AfterSeparator || self.cut == Cut::AtStart && !tokens.is_empty() {
                self.begin(None)?;
            }
            tokens.chunks(PIECE).try_for_each(|piece| self.target.append_tokens(piece))?;
            self.cut = if ended.is_some() { Cut::AfterSeparator } else { Cut::InDocument };
        }
        Ok(())
    }

    /// Announces that the reader will hold `bytes` for `what`, in place of what it held.
    pub fn make_room(&mut self, what: &'static str, bytes: usize) -> Result<()> {
        if std::mem::replace(&mut self.held_bytes, bytes) == bytes {
            return Ok(());
        }
        // A damaged file can ask for any size, and a failed allocation would end the process.
        let bytes = bytes.min(isize::MAX as usize / 4);
        self.target.make_room(&Need { bytes, file: &self.file, what })?;
        if bytes > 1 << 26 && std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_err() {
            let cause = format_args!("{what} needs {bytes} bytes of memory, which the system does not give");
            return Err(Error::new(ErrorKind::MemoryLimit { needed: None }, cause));
        }
        Ok(())
    }

    /// Passes over a record that gives no document, if the options allow that. It keeps its number.
    pub fn invalid_record(&mut self, error: Error) -> Result<()> {
        if !self.options.skips_invalid {
            return Err(error.remedy("<skip_invalid=true> leaves such records out"));
        }
        self.number += 1;
        self.skipped.add(1, || error.into_message());
        self.options.check_cancelled()
    }

    pub fn note(&mut self, oddity: Oddity, count: usize, line: usize) {
        self.oddities[oddity as usize].add(count, || Message::new(format_args!("{}: line {line}", self.file)));
    }

    /// Gives the warnings that sum up all files.
    pub fn finish(self) {
        self.options.warn(self.skipped.warning(WarningKind::RecordsSkipped, "invalid records skipped", "the first is"));
        for (tally, (kind, what, remedy)) in self.oddities.into_iter().zip(ODDITIES) {
            self.options.warn(remedy.into_iter().fold(tally.warning(kind, what, "the first is in"), Warning::remedy));
        }
    }
}
