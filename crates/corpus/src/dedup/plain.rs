//! Writes what is left of documents in the format of their index.

use super::cleaner::{Cleaner, Fate};
use super::output::{Output, relative_path};
use crate::text::export::{write_document, write_record};
use std::io::Write;
use wee_cst::Symbol;
use wee_input::{Format, Result};

/// Writes the documents as one file. The whole index has `count` of them.
pub(super) fn write<S: Symbol>(
    cleaner: &mut Cleaner<'_, S>,
    format: Format,
    count: usize,
    separator: Option<u32>,
    out: &mut dyn Write,
) -> Result<()> {
    while let Some(document) = cleaner.next()? {
        if document.fate == Fate::Dropped {
            continue;
        }
        let left = document.fate.apply(document.symbols);
        // Bare tokens would lose the ends of their documents.
        if format.is_tokens() && count > 1 && separator.is_none() {
            write_record(out, &document.name, &left)?;
        } else {
            write_document(out, format, &document.name, &left)?;
        }
        if let Some(token) = separator {
            out.write_all(&token.to_le_bytes()[..size_of::<S>()])?;
        }
    }
    Ok(())
}

/// Writes each document as a file under its name.
pub(super) fn write_files<S: Symbol>(cleaner: &mut Cleaner<'_, S>, output: &Output) -> Result<()> {
    while let Some(document) = cleaner.next()? {
        if document.fate != Fate::Dropped {
            let left = document.fate.apply(document.symbols);
            output.write_document(&relative_path(&document.name), document.number, bytemuck::cast_slice(&left))?;
        }
    }
    Ok(())
}
