//! Writes what is left of documents as FASTA, lines, bare symbols or JSON Lines.

use super::cleaner::{Cleaner, Fate, Value};
use super::output::{Output, relative_path};
use crate::text::export::{write_document, write_record};
use std::io::Write;
use wee_cst::Symbol;
use wee_input::{Error, Format, Input, Reader, Result, Sink};

/// Writes the documents as one file: as records, or else as `format` has them.
pub(super) fn write<S: Symbol>(
    cleaner: &mut Cleaner<'_, S>,
    format: Format,
    as_records: bool,
    separator: Option<u32>,
    out: &mut dyn Write,
) -> Result<()> {
    while let Some(document) = cleaner.next()? {
        if document.fate == Fate::Dropped {
            continue;
        }
        let left = document.fate.apply(document.symbols);
        if as_records {
            if !format.is_records() {
                document.check_utf8()?;
            }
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

/// Copies a file of lines, or a raw one, whose text a tokenizer has made the documents of.
pub(super) fn rewrite<S: Symbol>(
    reader: &Reader,
    input: &Input,
    format: Format,
    cleaner: &mut Cleaner<'_, S>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut write = |name: &str, text: &[u8]| {
        let in_document = |cause| Error::invalid(format_args!("document {name}: {cause}")).in_file(input);
        match cleaner.next_record(Value::Text(text), &in_document)? {
            Fate::Dropped => Ok(()),
            fate => Ok(write_document(out, format, name, &fate.apply(text))?),
        }
    };
    let mut documents = WholeDocuments { last: None, take: &mut write };
    reader.open_part(std::slice::from_ref(input), format).read(&mut documents)?;
    documents.finish()
}

/// Hands on each document when it is whole.
struct WholeDocuments<'a> {
    last: Option<(String, Vec<u8>)>,
    take: &'a mut dyn FnMut(&str, &[u8]) -> Result<()>,
}

impl WholeDocuments<'_> {
    fn finish(&mut self) -> Result<()> {
        self.last.take().map_or(Ok(()), |(name, text)| (self.take)(&name, &text))
    }
}

impl Sink<u8> for WholeDocuments<'_> {
    type Error = Error;

    fn begin_document(&mut self, name: &str) -> Result<()> {
        self.finish()?;
        self.last = Some((name.to_owned(), Vec::new()));
        Ok(())
    }

    fn append(&mut self, piece: &[u8]) -> Result<()> {
        self.last.as_mut().expect("a document has begun").1.extend_from_slice(piece);
        Ok(())
    }
}
