//! What an index remembers of its input.

use crate::format::Format;
use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use serde_json::Value;

/// How a text was prepared, so that queries are prepared alike. It is saved as the tree's metadata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preparation {
    pub format: Format,
    pub folds_case: bool,
    /// Whether all documents are UTF-8, so that a pattern which is not must be a mistake.
    pub is_utf8: bool,
}

/// The key of the version. A release may add keys; it raises the version only if ignoring them gives wrong answers.
const VERSION_KEY: &str = "wee-cli";
const VERSION: u64 = 1;

impl Preparation {
    pub fn to_metadata(self) -> String {
        let Self { format, folds_case, is_utf8 } = self;
        format!(r#"{{"{VERSION_KEY}":{VERSION},"format":"{format}","upper_case":{folds_case},"utf8":{is_utf8}}}"#)
    }

    /// A tree that another program built has other metadata or none. Its symbols are taken as they are.
    pub fn from_metadata(metadata: &[u8], width: usize) -> Result<Self> {
        let fields: Value = serde_json::from_slice(metadata).unwrap_or_default();
        let Some(version) = fields[VERSION_KEY].as_u64() else {
            return Ok(Self { format: Format::plain(width), folds_case: false, is_utf8: false });
        };
        ensure!(version <= VERSION, "a later release of wee built this index: upgrade wee");
        let read = || {
            let format = Format::from_str(fields["format"].as_str()?, false).ok().filter(|it| it.width() == width)?;
            Some(Self { format, folds_case: fields["upper_case"].as_bool()?, is_utf8: fields["utf8"].as_bool()? })
        };
        read().context("the index is corrupt: its record of the input format is damaged")
    }
}
