//! JSON Lines: an object on each line, with the text in one field.

use super::{Lines, Options, Sink};
use anyhow::Result;
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// The values stay unparsed, so that fields which are not used cost nothing.
type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(super) fn read(
    lines: &mut Lines,
    options: &Options,
    numbered: &dyn Fn(usize) -> String,
    sink: &mut dyn Sink,
) -> Result<()> {
    let text_field = options.text_field.as_deref().unwrap_or("text");
    let (mut line, mut records) = (Vec::new(), 0);
    while lines.next_filled_line()? {
        // The line, the parser's copy of its text, the string and the document.
        lines.take_line(&mut line, |len| sink.make_room(4 * len))?;
        records += 1;
        let object = parse(lines.utf8(&line)?).map_err(|cause| lines.error(cause))?;
        let text = string(&object, text_field, "--text-field").map_err(|cause| lines.error(cause))?;
        let name = match &options.name_field {
            None => numbered(records),
            Some(field) => match find(&object, field).map(RawValue::get) {
                Some(number) if number.parse::<f64>().is_ok() => number.to_owned(),
                _ => string(&object, field, "--name-field").map_err(|cause| lines.error(cause))?,
            },
        };
        sink.begin_document(&name)?;
        sink.append(text.as_bytes())?;
    }
    Ok(())
}

fn parse(line: &str) -> Result<Object<'_>, String> {
    if !line.trim_start().starts_with('{') {
        return Err("JSON Lines has one object on each line, and this line does not start with {".to_owned());
    }
    serde_json::from_str(line).map_err(|error| format!("invalid JSON at column {}: {}", error.column(), cause(&error)))
}

/// The field of this very name, or else the one that the dots lead to.
fn find<'a>(object: &Object<'a>, path: &str) -> Option<&'a RawValue> {
    object.get(path).copied().or_else(|| {
        let (outer, inner) = path.split_once('.')?;
        find(&serde_json::from_str(object.get(outer)?.get()).ok()?, inner)
    })
}

fn string(object: &Object<'_>, field: &str, flag: &str) -> Result<String, String> {
    let Some(value) = find(object, field) else {
        let fields: Vec<&String> = object.keys().take(12).collect();
        return Err(format!(
            "there is no field {field:?} among {fields:?}: name one with {flag}, or pass --format raw"
        ));
    };
    let found = match value.get().as_bytes().first() {
        Some(b'"') => {
            return serde_json::from_str(value.get())
                .map_err(|error| format!("the field {field:?} is not valid Unicode: {}", cause(&error)));
        }
        Some(b'{') => "an object",
        Some(b'[') => "an array",
        _ => value.get(),
    };
    Err(format!("the field {field:?} is {found}, not a string"))
}

/// The parser's message without its position, which counts lines from this one.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).to_owned()
}
