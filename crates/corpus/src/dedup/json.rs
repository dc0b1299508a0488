//! Copies JSON Lines, in which only the text of a record changes.

use super::cleaner::{Cleaner, Fate, Value};
use std::io::{self, Write};
use std::ops::Range;
use wee_cst::Symbol;
use wee_input::internal::{Lines, Record};
use wee_input::{Input, Reader, Result};

const IF_SKIPPED: &str = "if the build skipped it, pass <skip_invalid=true>";

/// How the records of an original are read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub holds_tokens: bool,
    pub is_tokenized: bool,
    /// Whether a record stays whole or goes, so that its text may be joined from several strings.
    pub keeps_whole: bool,
}

/// The document of a record.
enum Field {
    Text(String),
    Tokens(Vec<u32>),
}

pub(super) fn rewrite<S: Symbol>(
    reader: &Reader,
    input: &Input,
    reading: Reading,
    cleaner: &mut Cleaner<'_, S>,
    out: &mut dyn Write,
) -> Result<()> {
    let (mut lines, mut line) = (reader.lines(input)?, Vec::new());
    while lines.next_filled_line()? {
        lines.take_line(&mut line, |_| Ok(()))?;
        let parse = |line| parse(line, reader, reading).map_err(|error| lines.place(error));
        match lines.utf8(&line).and_then(parse) {
            Err(_) if reader.options.skips_invalid => out.write_all(&line)?,
            Err(error) => return Err(error.remedy(IF_SKIPPED)),
            Ok((span, field)) => match cleaner.next_record(field.value(), &|cause| lines.error(cause))? {
                Fate::Dropped => continue,
                Fate::Whole => out.write_all(&line)?,
                fate => {
                    let span = span.ok_or_else(|| lines.error("a record is to stay whole or go, and cannot be cut"))?;
                    out.write_all(&line[..span.start])?;
                    field.write(&fate, out)?;
                    out.write_all(&line[span.end..])?;
                }
            },
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// Refuses a file whose first record cannot be rewritten, such as a chat.
pub(super) fn check_first(reader: &Reader, mut lines: Lines<'_>, reading: Reading) -> Result<()> {
    let mut line = Vec::new();
    if lines.next_filled_line()? {
        lines.take_line(&mut line, |_| Ok(()))?;
        let refusal =
            |error| lines.place(error).remedy("only one string or list of tokens in each record is rewritten");
        parse(lines.utf8(&line)?, reader, reading).map_err(|it| refusal(it).remedy(IF_SKIPPED))?;
    }
    Ok(())
}

/// Where the line has its document, unless it keeps whole, and that document, if a build takes it.
fn parse(line: &str, reader: &Reader, reading: Reading) -> Result<(Option<Range<usize>>, Field)> {
    let (record, name) = (Record::parse(line)?, reader.options.text_field());
    if let Some(name_field) = &reader.options.name_field {
        record.name(name_field)?;
    }
    let is_list = record.span(name).is_some_and(|span| line[span].starts_with('['));
    let field = match reading.holds_tokens && (is_list || !reading.is_tokenized) {
        true => Field::Tokens(record.tokens(name)?),
        false if reading.keeps_whole => return Ok((None, Field::Text(record.joined_text(&reader.options)?))),
        false => Field::Text(record.text(name)?),
    };
    Ok((record.span(name), field))
}

impl Field {
    fn value(&self) -> Value<'_> {
        match self {
            Self::Text(text) => Value::Text(text.as_bytes()),
            Self::Tokens(tokens) => Value::Tokens(tokens),
        }
    }

    fn write(&self, fate: &Fate, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Text(text) => {
                let left = fate.apply(text.as_bytes());
                serde_json::to_writer(out, str::from_utf8(&left).expect("cuts lie between characters"))?;
            }
            Self::Tokens(tokens) => serde_json::to_writer(out, &*fate.apply(tokens))?,
        }
        Ok(())
    }
}
