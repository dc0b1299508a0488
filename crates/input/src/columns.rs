//! What Parquet and Arrow share: a row's text and name make a document.

use crate::emitter::Emitter;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::spelling::spelled;
use std::borrow::Cow;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The value of one column in one row.
pub enum Cell<'a> {
    Text(&'a [u8]),
    /// The strings of a list, or the messages of a chat, with a line feed between them.
    Joined(Vec<u8>),
    Integer(i128),
    Tokens(&'a [u32]),
    /// What is wrong with it, as the end of a sentence about the column.
    Invalid(Cow<'static, str>),
}

impl<'a> Cell<'a> {
    pub const NULL: Self = Self::Invalid(Cow::Borrowed("is null"));
    pub const NULL_TOKEN: Self = Self::Invalid(Cow::Borrowed("has a null among its tokens"));

    /// The cell of `tokens`, or of the reason why they could not be converted.
    pub fn tokens(converted: Result<(), String>, tokens: &'a [u32]) -> Self {
        converted.map_or_else(|cause| Self::Invalid(format!("is invalid: {cause}").into()), |()| Self::Tokens(tokens))
    }
}

/// What a column is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Text,
    Name,
}

impl Role {
    pub fn setting(self) -> &'static str {
        if self == Self::Text { "<text_field>" } else { "<name_field>" }
    }

    pub fn no_column<'a>(self, field: &str, columns: impl Iterator<Item = &'a str>) -> Error {
        let columns = Vec::from_iter(columns.take(12));
        Error::options(format_args!("there is no column {field:?} among {columns:?}"))
            .remedy(format_args!("name one with {}", self.setting()))
    }

    pub fn wrong_type(self, field: &str, found: impl Display) -> Error {
        let wanted = if self == Self::Text { "strings or lists of integers" } else { "strings or integers" };
        Error::options(format_args!("the column {field:?} holds {found}, not {wanted}"))
            .remedy(format_args!("name another with {}", self.setting()))
    }
}

/// The format of the columns of the text together, unless all hold only nulls.
pub fn common_format(formats: impl Iterator<Item = Option<Format>>) -> Result<Option<Format>> {
    let formats = Vec::from_iter(formats.flatten());
    if formats.iter().any(|format| format.is_tokens() != formats[0].is_tokens()) {
        return Err(Error::options("one of the columns holds text, and another tokens")
            .remedy("name only one kind with <text_field>"));
    }
    Ok(formats.into_iter().max_by_key(|format| format.width()))
}

/// Hands on the document of row number `row`, from 1. It has one of `texts` for each of `fields`.
pub fn emit_row(
    texts: &[Cell<'_>],
    fields: &[&str],
    name: Option<Cell<'_>>,
    row: u64,
    file: &str,
    out: &mut Emitter<'_>,
) -> Result<()> {
    let options = out.options;
    let invalid = |field: &str, cause: &str| {
        Error::invalid(format_args!("row {row}: the column {field:?} {cause}")).in_file(file)
    };
    for (text, field) in texts.iter().zip(fields) {
        if let Cell::Invalid(cause) = text {
            return out.invalid_record(invalid(field, cause));
        }
    }
    let name = match name {
        Some(Cell::Text(name)) => Some(spelled(name)),
        Some(Cell::Integer(number)) => Some(number.to_string().into()),
        Some(Cell::Invalid(cause)) => {
            return out.invalid_record(invalid(options.name_field.as_deref().unwrap_or_default(), &cause));
        }
        Some(Cell::Tokens(_) | Cell::Joined(_)) | None => None,
    };
    out.begin_document(name.as_deref())?;
    for (place, text) in texts.iter().enumerate() {
        let text = match text {
            Cell::Text(text) => *text,
            Cell::Joined(text) => text,
            Cell::Tokens(tokens) => {
                out.append_tokens(tokens)?;
                continue;
            }
            Cell::Integer(_) | Cell::Invalid(_) => unreachable!("a column of text holds strings or lists"),
        };
        out.append_bytes(&b"\n"[..place.min(1)])?;
        out.append_bytes(text)?;
    }
    Ok(())
}

pub fn damaged(kind: &str, cause: impl Display) -> Error {
    Error::invalid(format_args!("its {kind} data is damaged or cut short ({cause})"))
}

/// Runs a decoder of Parquet or Arrow. Those panic on some damaged files.
pub fn decode<T, E: Display>(kind: &str, decoder: impl FnOnce() -> Result<T, E>) -> Result<T> {
    match catch_unwind(AssertUnwindSafe(decoder)) {
        Ok(decoded) => decoded.map_err(|cause| damaged(kind, cause)),
        Err(_) => Err(damaged(kind, "the decoder gave up")),
    }
}
