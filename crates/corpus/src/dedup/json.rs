//! Copies JSON Lines, in which only the text of a record changes.

use super::cleaner::{Cleaner, Fate};
use std::io::{self, Write};
use std::ops::Range;
use wee_cst::Symbol;
use wee_input::internal::Record;
use wee_input::{Input, Reader, Result};

/// The document of a record.
enum Value {
    Text(String),
    Tokens(Vec<u32>),
}

pub(super) fn rewrite<S: Symbol>(
    reader: &Reader,
    input: &Input,
    cleaner: &mut Cleaner<'_, S>,
    out: &mut dyn Write,
) -> Result<()> {
    let (mut lines, mut line) = (reader.lines(input)?, Vec::new());
    while lines.next_filled_line()? {
        lines.take_line(&mut line, |_| Ok(()))?;
        match lines.utf8(&line).and_then(|line| parse::<S>(line, reader).map_err(|error| lines.place(error))) {
            Err(_) if reader.options.skips_invalid => out.write_all(&line)?,
            Err(error) => return Err(error.remedy("if the build skipped it, pass <skip_invalid=true>")),
            Ok((span, value)) => match cleaner.next_record(|symbols| value.is(symbols), |cause| lines.error(cause))? {
                Fate::Dropped => continue,
                Fate::Whole => out.write_all(&line)?,
                fate => {
                    out.write_all(&line[..span.start])?;
                    value.write(&fate, out)?;
                    out.write_all(&line[span.end..])?;
                }
            },
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// Where the line has its document, and that, if a build takes it.
fn parse<S>(line: &str, reader: &Reader) -> Result<(Range<usize>, Value)> {
    let (record, field) = (Record::parse(line)?, reader.options.text_field());
    if let Some(field) = &reader.options.name_field {
        record.name(field)?;
    }
    let value = match size_of::<S>() {
        1 => Value::Text(record.text(field)?),
        _ => Value::Tokens(record.tokens(field)?),
    };
    Ok((record.span(field).expect("the field has a value"), value))
}

impl Value {
    fn is<S: Symbol>(&self, symbols: &[S]) -> bool {
        match self {
            Self::Text(text) => text.as_bytes() == bytemuck::cast_slice::<S, u8>(symbols),
            Self::Tokens(tokens) => tokens.iter().copied().eq(symbols.iter().map(|&token| token.into())),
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
