//! The options that a build hands down to those that append to it.

use crate::format::Format;
use crate::options::Options;
use serde_json::{Map, Value, json};

impl Options {
    /// An object of the options that are set, and that decide what the documents of a file are.
    #[doc(hidden)]
    pub fn remembered(&self) -> Value {
        // Any other format shows in the file, and may well differ in the next.
        let format = self.format.filter(|&format| format.is_tokens() || matches!(format, Format::Raw | Format::Lines));
        let all = [
            ("format", json!(format.map(|format| format.to_string()))),
            ("text_fields", json!(Some(&self.text_fields).filter(|fields| !fields.is_empty()))),
            ("name_field", json!(self.name_field)),
            ("encoding", json!(self.encoding.map(|encoding| encoding.to_string()))),
            ("separator", json!(self.separator)),
            ("unpack", json!(self.unpacks)),
            ("skip_invalid", json!(self.skips_invalid.then_some(true))),
            ("mask_stray", json!(self.masks_stray.then_some(true))),
            ("drop_gaps", json!(self.drops_gaps.then_some(true))),
            ("keep_descriptions", json!(self.keeps_descriptions.then_some(true))),
        ];
        let set = all.into_iter().filter(|(_, value)| !value.is_null());
        Map::from_iter(set.map(|(key, value)| (key.to_owned(), value))).into()
    }

    /// Takes each option that is not set from what was [remembered](Self::remembered).
    #[doc(hidden)]
    pub fn recall(&mut self, earlier: &Value) {
        let word = |key: &str| earlier[key].as_str();
        self.format = self.format.or_else(|| word("format")?.parse().ok());
        if self.text_fields.is_empty() {
            self.text_fields = serde_json::from_value(earlier["text_fields"].clone()).unwrap_or_default();
        }
        self.name_field = self.name_field.take().or_else(|| word("name_field").map(str::to_owned));
        self.encoding = self.encoding.or_else(|| word("encoding")?.parse().ok());
        self.separator = self.separator.or_else(|| earlier["separator"].as_u64()?.try_into().ok());
        self.unpacks = self.unpacks.or(earlier["unpack"].as_bool());
        self.skips_invalid |= earlier["skip_invalid"] == true;
        self.masks_stray |= earlier["mask_stray"] == true;
        self.drops_gaps |= earlier["drop_gaps"] == true;
        self.keeps_descriptions |= earlier["keep_descriptions"] == true;
    }
}
