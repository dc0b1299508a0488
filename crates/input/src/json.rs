//! JSON Lines: an object on each line, with the text or the tokens in one field.
//!
//! Python writes two things that JSON lacks: `NaN` and `Infinity`, and halves of surrogate pairs. A line that has them
//! is parsed from a copy in which valid JSON of the same length stands in, and values are then taken from the line.

use crate::emitter::Emitter;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::lines::Lines;
use crate::sink::FileInfo;
use crate::stream::PIECE;
use crate::tokens;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::ops::Range;

const LONG_RECORD: &str = "a long record";

pub(crate) fn read(mut lines: Lines<'_>, file: &FileInfo, out: &mut Emitter<'_>) -> Result<()> {
    let (mut line, mut has_begun) = (Vec::new(), false);
    out.fallback = Some(Format::Jsonl);
    while lines.next_filled_line()? {
        // The line, a mended copy, the parser's copy of the text, and the string.
        lines.take_line(&mut line, |len| out.make_room(LONG_RECORD, 4 * len))?;
        let parsed = lines.utf8(&line).and_then(|line| Document::of(line, out).map_err(|error| lines.place(error)));
        match parsed {
            Err(error) => out.invalid_record(error)?,
            // An empty list does not show that this file holds tokens.
            Ok(Document { symbols: Symbols::Tokens(tokens), .. }) if tokens.is_empty() && out.agreed.is_none() => {}
            Ok(Document { name, symbols, replaced }) => {
                if !std::mem::replace(&mut has_begun, true) {
                    out.begin_file(file, if let Symbols::Text(_) = symbols { Format::Jsonl } else { Format::U32 })?;
                }
                if line.len() > 2 * PIECE {
                    line = Vec::new();
                    out.make_room(LONG_RECORD, symbols.bytes())?;
                }
                out.replaced_surrogates(replaced, lines.number());
                out.begin_document(name.as_deref())?;
                match symbols {
                    Symbols::Text(text) => out.append_bytes(text.as_bytes())?,
                    Symbols::Tokens(tokens) => out.append_tokens(&tokens)?,
                }
            }
        }
        out.make_room(LONG_RECORD, 0)?;
    }
    Ok(())
}

enum Symbols {
    Text(String),
    Tokens(Vec<u32>),
}

impl Symbols {
    fn bytes(&self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            Self::Tokens(tokens) => size_of_val(&tokens[..]),
        }
    }
}

struct Document {
    name: Option<String>,
    symbols: Symbols,
    /// The lone surrogates in its name and text.
    replaced: usize,
}

impl Document {
    fn of(line: &str, out: &Emitter<'_>) -> Result<Self> {
        let (record, field) = (Record::parse(line)?, out.options.text_field());
        let value = record.value(field, "<text_field>")?;
        let starts_with_number = |list: &str| list.trim_start().starts_with(|it| matches!(it, '0'..='9' | '-' | ']'));
        let holds_tokens =
            out.agreed.map_or_else(|| value.strip_prefix('[').is_some_and(starts_with_number), Format::is_tokens);
        let (symbols, mut replaced) = match holds_tokens {
            true => (Symbols::Tokens(token_list(value, field)?), 0),
            false => string(value, field).map(|(text, replaced)| (Symbols::Text(text), replaced))?,
        };
        let mut name = None;
        if let Some(field) = &out.options.name_field {
            let (text, more) = record.name(field)?;
            (name, replaced) = (Some(text), replaced + more);
        }
        Ok(Self { name, symbols, replaced })
    }
}

/// A JSON object whose values stay unparsed, so that fields which are not used cost little.
pub struct Record<'a> {
    line: &'a str,
    /// Of two equal keys the last wins, as in Python and jq.
    fields: BTreeMap<String, Range<usize>>,
}

impl<'a> Record<'a> {
    pub fn parse(line: &'a str) -> Result<Self> {
        if !line.trim_start().starts_with('{') {
            return Err(Error::invalid("JSON Lines has one object on each line, and this line does not start with {"));
        }
        let fields = spans(line).or_else(|_| spans(&without_python_numbers(&without_lone_surrogates(line).0)));
        let fields = fields.map_err(|error| {
            Error::invalid(format_args!("invalid JSON at column {}: {}", error.column(), cause(&error)))
        })?;
        Ok(Self { line, fields })
    }

    /// Where in the line the value is: that of the field of this very name, or else the one that the dots lead to.
    pub fn span(&self, path: &str) -> Option<Range<usize>> {
        self.fields.get(path).cloned().or_else(|| {
            let (outer, inner) = path.split_once('.')?;
            let outer = self.fields.get(outer)?;
            let inner = Record::parse(&self.line[outer.clone()]).ok()?.span(inner)?;
            Some(outer.start + inner.start..outer.start + inner.end)
        })
    }

    /// The string in `field`.
    pub fn text(&self, field: &str) -> Result<String> {
        Ok(string(self.value(field, "<text_field>")?, field)?.0)
    }

    /// The list of tokens in `field`.
    pub fn tokens(&self, field: &str) -> Result<Vec<u32>> {
        token_list(self.value(field, "<text_field>")?, field)
    }

    /// The string or number in `field`, and the number of lone surrogates in it.
    pub fn name(&self, field: &str) -> Result<(String, usize)> {
        let value = self.value(field, "<name_field>")?;
        let is_number = value.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit());
        if is_number { Ok((value.to_owned(), 0)) } else { string(value, field) }
    }

    /// The value of `field` as it is written. `setting` is the option that names the field.
    pub fn value(&self, field: &str, setting: &str) -> Result<&'a str> {
        self.span(field).map(|span| &self.line[span]).ok_or_else(|| {
            let fields: Vec<&String> = self.fields.keys().take(12).collect();
            Error::invalid(format_args!("there is no field {field:?} among {fields:?}"))
                .remedy(format_args!("name one with {setting}, or pass <format=raw>"))
        })
    }
}

fn spans(object: &str) -> serde_json::Result<BTreeMap<String, Range<usize>>> {
    let span = |value: &str| {
        let start = value.as_ptr().addr() - object.as_ptr().addr();
        start..start + value.len()
    };
    let fields: BTreeMap<String, &RawValue> = serde_json::from_str(object)?;
    Ok(fields.into_iter().map(|(key, value)| (key, span(value.get()))).collect())
}

/// The string that `value` spells, and the number of lone surrogates that became U+FFFD in it.
fn string(value: &str, field: &str) -> Result<(String, usize)> {
    if !value.starts_with('"') {
        return Err(Error::invalid(format_args!("the field {field:?} is {}, not a string", describe(value))));
    }
    let mended = |_| {
        let (value, replaced) = without_lone_surrogates(value);
        serde_json::from_str(&value).map(|text| (text, replaced))
    };
    let text = serde_json::from_str(value).map(|text| (text, 0)).or_else(mended);
    text.map_err(|error| Error::invalid(format_args!("the field {field:?} is no valid string: {}", cause(&error))))
}

fn token_list(value: &str, field: &str) -> Result<Vec<u32>> {
    let Some(list) = value.strip_prefix('[').and_then(|list| list.strip_suffix(']')) else {
        return Err(Error::invalid(format_args!("the field {field:?} is {}, not a list of tokens", describe(value))));
    };
    let numbers = list.trim().split_terminator(',').map(str::trim);
    let refusal =
        |number| Error::invalid(format_args!("in the field {field:?}, {}", tokens::no_token(describe(number))));
    numbers.map(|number| number.parse().map_err(|_| refusal(number))).collect()
}

fn describe(value: &str) -> &str {
    match value.as_bytes().first() {
        Some(b'"') => "a string",
        Some(b'{') => "an object",
        Some(b'[') => "an array",
        _ => value,
    }
}

/// `json` with `\ufffd` for each escape that is half of a surrogate pair on its own, and the number of those.
fn without_lone_surrogates(json: &str) -> (String, usize) {
    let unit = |at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut mended, mut replaced, mut at) = (json.to_owned(), 0, 0);
    while let Some(skipped) = json.as_bytes().get(at..).and_then(|rest| rest.iter().position(|&byte| byte == b'\\')) {
        at += skipped;
        at += match (unit(at), unit(at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 12,
            (Some(0xd800..0xe000), _) => {
                mended.replace_range(at..at + 6, "\\ufffd");
                replaced += 1;
                6
            }
            _ => 2,
        };
    }
    (mended, replaced)
}

/// `json` with a string of the same length for each `NaN`, `Infinity` and `-Infinity` outside strings.
fn without_python_numbers(json: &str) -> String {
    const STAND_INS: [(&str, &str); 3] = [("NaN", "\"_\""), ("Infinity", "\"______\""), ("-Infinity", "\"_______\"")];
    let (bytes, mut mended, mut is_in_string, mut at) = (json.as_bytes(), json.to_owned(), false, 0);
    while at < bytes.len() {
        let word = STAND_INS.iter().find(|(word, _)| !is_in_string && bytes[at..].starts_with(word.as_bytes()));
        if let Some((word, stand_in)) = word {
            mended.replace_range(at..at + word.len(), stand_in);
        }
        is_in_string ^= bytes[at] == b'"';
        at += word.map_or(if bytes[at] == b'\\' { 2 } else { 1 }, |(word, _)| word.len());
    }
    mended
}

/// The parser's message without its position, which counts lines from this one.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).to_owned()
}
