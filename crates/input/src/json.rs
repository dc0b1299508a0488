//! JSON Lines: an object on each line, with the text or the tokens in one field.
//!
//! Python writes two things that JSON lacks: `NaN` and `Infinity`, and halves of surrogate pairs. A line that has them
//! is parsed from a copy in which valid JSON of the same length stands in, and values are then taken from the line.

use crate::emitter::{Emitter, Oddity};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::lines::Lines;
use crate::options::{MESSAGE_FIELDS, Options};
use crate::sink::FileInfo;
use crate::stream::PIECE;
use crate::tokens;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::ops::Range;

pub(crate) const LONG_RECORD: &str = "a long record";
/// Messages have parts, and the result of a tool among those has parts again.
const DEEPEST_CHAT: usize = 6;

pub(crate) fn read(mut lines: Lines<'_>, file: &FileInfo, out: &mut Emitter<'_>) -> Result<()> {
    let (mut line, mut records) = (Vec::new(), Records::new(file, Format::Jsonl, out));
    while lines.next_filled_line()? {
        lines.take_line(&mut line, |len| Records::make_room(len, out))?;
        records.emit(&mut line, lines.number(), &lines, out)?;
    }
    Ok(())
}

/// Makes documents of the records of one file.
pub(crate) struct Records<'a> {
    file: &'a FileInfo,
    format: Format,
    has_begun: bool,
}

impl<'a> Records<'a> {
    pub fn new(file: &'a FileInfo, format: Format, out: &mut Emitter<'_>) -> Self {
        out.fallback = Some(format);
        Self { file, format, has_begun: false }
    }

    /// For a record of `len` bytes: itself, a mended copy, the parser's copy of the text, and the string.
    pub fn make_room(len: usize, out: &mut Emitter<'_>) -> Result<()> {
        out.make_room(LONG_RECORD, 4 * len)
    }

    /// Hands on the document of `record`, which starts on this line.
    pub fn emit(&mut self, record: &mut Vec<u8>, line: usize, lines: &Lines<'_>, out: &mut Emitter<'_>) -> Result<()> {
        match lines.utf8(record).and_then(|record| Document::of(record, self.format, out)) {
            Err(error) => out.invalid_record(lines.place(error).at_line(line))?,
            // An empty list does not show that this file holds tokens.
            Ok(Document { symbols: Symbols::Tokens(tokens), .. }) if tokens.is_empty() && out.agreed.is_none() => {}
            Ok(Document { name, symbols, replaced }) => {
                if !std::mem::replace(&mut self.has_begun, true) {
                    out.begin_file(self.file, if let Symbols::Text(_) = symbols { self.format } else { Format::U32 })?;
                }
                if record.len() > 2 * PIECE {
                    *record = Vec::new();
                    out.make_room(LONG_RECORD, symbols.bytes())?;
                }
                out.note(Oddity::Surrogate, replaced, line);
                out.begin_document(name.as_deref())?;
                match symbols {
                    Symbols::Text(text) => out.append_bytes(text.as_bytes())?,
                    Symbols::Tokens(tokens) => out.append_tokens(&tokens)?,
                }
            }
        }
        record.clear();
        out.make_room(LONG_RECORD, 0)
    }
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
    fn of(json: &str, format: Format, out: &Emitter<'_>) -> Result<Self> {
        if format == Format::Json && !json.starts_with('{') {
            if !json.starts_with('"') || out.options.names_fields() || out.agreed.is_some_and(Format::is_tokens) {
                return Err(Error::invalid(format_args!("a record is {}, not an object", describe(json))));
            }
            let (text, replaced) = string(json, "text")?;
            return Ok(Self { name: None, symbols: Symbols::Text(text), replaced });
        }
        let record = Record::parse(json)?;
        let fields = out.options.text_fields_among(|field| record.span(field).is_some());
        let first = record.value(fields[0], "<text_field>").map_err(|error| match record.has_list_of_objects() {
            true => error.remedy("if a list in it holds the records, pipe it in through `jq -c '.FIELD[]'`"),
            false => error,
        })?;
        let starts_with_number = |list: &str| list.trim_start().starts_with(|it| matches!(it, '0'..='9' | '-' | ']'));
        let holds_tokens =
            out.agreed.map_or_else(|| first.strip_prefix('[').is_some_and(starts_with_number), Format::is_tokens);
        let (mut texts, mut tokens, mut replaced) = (Vec::new(), Vec::new(), 0);
        for field in fields {
            match holds_tokens {
                true => tokens.append(&mut record.tokens(field)?),
                false => replaced += gather(record.value(field, "<text_field>")?, field, 0, &mut texts)?,
            }
        }
        let symbols = match texts.len() {
            _ if holds_tokens => Symbols::Tokens(tokens),
            1 => Symbols::Text(texts.remove(0)),
            _ => Symbols::Text(texts.join("\n")),
        };
        let mut name = None;
        if let Some(field) = &out.options.name_field {
            let (text, more) = record.name(field)?;
            (name, replaced) = (Some(text), replaced + more);
        }
        Ok(Self { name, symbols, replaced })
    }
}

/// Adds the strings of `value` to `texts`: itself, those of a list, or the words of each message of a chat. Returns the
/// number of lone surrogates in them.
fn gather(value: &str, field: &str, depth: usize, texts: &mut Vec<String>) -> Result<usize> {
    match value.as_bytes().first() {
        Some(b'[') if depth < DEEPEST_CHAT => {
            let items: Vec<&RawValue> = serde_json::from_str(value).map_err(|error| {
                Error::invalid(format_args!("the field {field:?} is no valid list: {}", cause(&error)))
            })?;
            items.iter().map(|item| gather(item.get(), field, depth + 1, texts)).sum()
        }
        Some(b'{') if depth > 0 => {
            let message = Record::parse(value)?;
            match MESSAGE_FIELDS.iter().find_map(|key| message.span(key)) {
                Some(words) => gather(&value[words], field, depth + 1, texts),
                // An image, or the call of a tool.
                None if depth > 1 || message.span("tool_calls").is_some() => Ok(0),
                None => Err(Error::invalid(format_args!("a message in {field:?} has none of {MESSAGE_FIELDS:?}"))),
            }
        }
        Some(b'n') if depth > 0 => Ok(0),
        _ => {
            let (text, replaced) = string(value, field)?;
            texts.push(text);
            Ok(replaced)
        }
    }
}

/// Whether `json` is one object without a text, as the configuration or the statistics of a data set are.
pub(crate) fn is_description(json: &[u8], options: &Options) -> bool {
    let json = String::from_utf8_lossy(json);
    Record::parse(json.trim_start_matches('\u{feff}')).is_ok_and(|record| {
        let has = |field: &str| record.span(field).is_some();
        !options.text_fields_among(has).into_iter().any(has)
    })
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

    fn has_list_of_objects(&self) -> bool {
        let mut lists = self.fields.values().filter_map(|span| self.line[span.clone()].strip_prefix('['));
        lists.any(|items| items.trim_start().starts_with('{'))
    }

    /// The string in `field`.
    pub fn text(&self, field: &str) -> Result<String> {
        Ok(string(self.value(field, "<text_field>")?, field)?.0)
    }

    /// The text of its document, which may be joined from several fields or from the messages of a chat.
    pub fn joined_text(&self, options: &Options) -> Result<String> {
        let mut texts = Vec::new();
        for field in options.text_fields_among(|field| self.span(field).is_some()) {
            gather(self.value(field, "<text_field>")?, field, 0, &mut texts)?;
        }
        Ok(texts.join("\n"))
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
