//! JSON objects, without parsing the long values that are seldom needed.

use serde_json::Value;
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// The key of the list of input files.
pub(crate) const FILES_KEY: &str = "files";

/// The object at the start of `json`, unparsed. In a tree's metadata, a tokenizer's definition may follow on the next
/// line; it can take megabytes, and is not read.
fn raw_fields_of(json: &[u8]) -> BTreeMap<String, &RawValue> {
    serde_json::Deserializer::from_slice(json).into_iter().next().and_then(Result::ok).unwrap_or_default()
}

/// The same as an object without its `long` field, and that unparsed.
pub(crate) fn fields_and<'a>(json: &'a [u8], long: &str) -> (Value, Option<&'a str>) {
    let mut fields = raw_fields_of(json);
    let long = fields.remove(long).map(RawValue::get);
    let parsed = |(key, raw): (String, &RawValue)| (key, serde_json::from_str::<Value>(raw.get()).unwrap_or_default());
    (fields.into_iter().map(parsed).collect(), long)
}

/// A tree's metadata without the list of files.
pub(crate) fn fields_of(metadata: &[u8]) -> Value {
    fields_and(metadata, FILES_KEY).0
}
