//! The settings of a reader, as the modules beneath it see them.

use crate::encoding::Encoding;
use crate::error::Result;
use crate::format::Format;
use crate::memory;
use crate::stream::Meter;
use crate::tokenizer::{self, Tokenizer};
use crate::warning::{Warning, WarningKind};
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;
use wee_bits::internal::Controls;

/// The fields that hold the words of a message in a chat, or of a part of a message.
pub(crate) const MESSAGE_FIELDS: [&str; 3] = ["content", "value", "text"];

type WarningCallback = Arc<dyn Fn(&Warning) + Send + Sync>;

/// The setters of [`Reader`](crate::Reader) explain these.
#[derive(Clone, Default)]
pub struct Options {
    pub format: Option<Format>,
    pub text_fields: Vec<String>,
    pub name_field: Option<String>,
    pub encoding: Option<Encoding>,
    pub separator: Option<u32>,
    pub tokenizer: Option<Arc<dyn Tokenizer>>,
    pub skips_invalid: bool,
    pub unpacks: Option<bool>,
    pub keeps_case: bool,
    pub like_mummer: bool,
    pub masks_stray: bool,
    pub drops_gaps: bool,
    pub keeps_descriptions: bool,
    /// Whether the inputs join raw documents, so that tables among them are raw too.
    pub joins_raw: bool,
    /// The documents that come before those of a sole input, whose numbers go on from there.
    pub earlier_documents: usize,
    /// Puts the file's name before a document's number even if there is only one file.
    pub always_prefix: bool,
    pub controls: Controls,
    pub on_warning: Option<WarningCallback>,
    pub on_bytes_read: Option<Meter>,
}

impl Options {
    pub fn is_raw(&self) -> bool {
        self.format == Some(Format::Raw)
    }

    /// The first of the fields that hold a record's text.
    pub fn text_field(&self) -> &str {
        self.text_fields.first().map_or("text", String::as_str)
    }

    /// The fields to read of a record, given which it `has`. Unless some are named, a chat stands in for `text`.
    pub(crate) fn text_fields_among(&self, has: impl Fn(&str) -> bool) -> Vec<&str> {
        if self.text_fields.is_empty() {
            return vec![["text", "messages", "conversations"].into_iter().find(|field| has(field)).unwrap_or("text")];
        }
        self.text_fields.iter().map(String::as_str).collect()
    }

    pub(crate) fn names_fields(&self) -> bool {
        !self.text_fields.is_empty() || self.name_field.is_some()
    }

    /// Time linear in the tokenizer's definition.
    pub fn tokenizer_digest(&self) -> Option<u128> {
        self.tokenizer.as_deref().map(tokenizer::digest_of)
    }

    pub fn memory_limit(&self) -> usize {
        self.controls.memory_limit.unwrap_or(usize::MAX)
    }

    pub fn scratch_dir(&self) -> PathBuf {
        self.controls.scratch_dir.clone().unwrap_or_else(memory::folder_on_disk)
    }

    /// Passes on a warning, unless it concerns nothing.
    pub fn warn(&self, warning: Warning) {
        if let Some(callback) = self.on_warning.as_ref().filter(|_| warning.count() > 0) {
            callback(&warning);
        }
    }

    pub fn warn_left_out(&self, folder: impl Display, what: &str, count: usize) {
        self.warn(Warning::new(WarningKind::FilesLeftOut, count, format_args!("{folder}: {what} left out: {count}")));
    }

    pub fn check_cancelled(&self) -> Result<()> {
        Ok(self.controls.check_cancelled()?)
    }
}
