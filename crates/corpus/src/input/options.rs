//! The settings of a reader, as the modules beneath it see them.

use super::encoding::Encoding;
use super::stream::Meter;
use super::tokenizer::{self, Tokenizer};
use crate::error::Result;
use crate::format::Format;
use crate::memory;
use crate::warning::{Warning, WarningKind};
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

type WarningCallback = Arc<dyn Fn(&Warning) + Send + Sync>;

/// The setters of [`Reader`](super::Reader) explain these.
#[derive(Clone, Default)]
pub struct Options {
    pub format: Option<Format>,
    pub text_field: Option<String>,
    pub name_field: Option<String>,
    pub encoding: Option<Encoding>,
    pub separator: Option<u32>,
    pub tokenizer: Option<Arc<dyn Tokenizer>>,
    pub skips_invalid: bool,
    pub unpacks: Option<bool>,
    pub keeps_case: bool,
    pub like_mummer: bool,
    /// The documents that come before those of a sole input, whose numbers go on from there.
    pub earlier_documents: usize,
    /// Puts the file's name before a document's number even if there is only one file.
    pub always_prefix: bool,
    pub memory_limit: Option<usize>,
    pub scratch_dir: Option<PathBuf>,
    pub on_warning: Option<WarningCallback>,
    pub on_progress: Option<Meter>,
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Options {
    pub fn is_raw(&self) -> bool {
        self.format == Some(Format::Raw)
    }

    pub fn text_field(&self) -> &str {
        self.text_field.as_deref().unwrap_or("text")
    }

    /// Time linear in the tokenizer's definition.
    pub fn tokenizer_digest(&self) -> Option<u128> {
        self.tokenizer.as_deref().map(tokenizer::digest_of)
    }

    pub fn memory_limit(&self) -> usize {
        self.memory_limit.unwrap_or(usize::MAX)
    }

    pub fn scratch_dir(&self) -> PathBuf {
        self.scratch_dir.clone().unwrap_or_else(memory::folder_on_disk)
    }

    pub fn warn(&self, kind: WarningKind, count: usize, message: impl Display) {
        if let Some(callback) = self.on_warning.as_ref().filter(|_| count > 0) {
            callback(&Warning::new(kind, count, message));
        }
    }

    pub fn warn_left_out(&self, folder: impl Display, what: &str, count: usize) {
        self.warn(WarningKind::FilesLeftOut, count, format_args!("{folder}: {what} left out: {count}"));
    }

    pub fn check_cancelled(&self) -> Result<()> {
        let is_cancelled = self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if is_cancelled { Err(wee_cst::Error::Cancelled.into()) } else { Ok(()) }
    }
}
