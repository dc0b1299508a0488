//! The names of numbered documents, such as `7` or `a.jsonl:7`, which an index works out and does not store.

use crate::saved::fields::fields_of;
use serde_json::Value;
use std::sync::Arc;
use wee_input::{Error, FileInfo, Format, Need, Result, Sink};

/// The key in a tree's metadata. Its value is a list in which a string starts a file with that prefix, and a pair of
/// numbers says how many of the file's numbers are skipped and how many documents follow. After `null`, the documents
/// have names of their own. So `["a:",0,2,1,1]` stands for `a:1`, `a:2` and `a:4`.
const KEY: &str = "numbering";

/// Passes documents on to a sink, and keeps back the names that are numbers.
pub(crate) struct Numberer<'a, S> {
    sink: &'a mut dyn Sink<S, Error = Error>,
    /// Names that the user gave are always stored, even if they look like numbers.
    reader_numbers: bool,
    /// The list up to the documents of the last run, with a comma before each item.
    list: String,
    run_len: usize,
    prefix: Option<String>,
    next_number: usize,
    has_numbers: bool,
}

/// The prefix and the number of a name that is spelled as a reader spells numbers.
fn split(name: &str) -> Option<(&str, usize)> {
    let (prefix, digits) = name.split_at(name.rfind(':').map_or(0, |colon| colon + 1));
    let number = digits.parse().ok().filter(|&number| number < usize::MAX)?;
    (!digits.starts_with(['0', '+'])).then_some((prefix, number))
}

impl<'a, S> Numberer<'a, S> {
    pub fn new(sink: &'a mut dyn Sink<S, Error = Error>, format: Format, name_field: Option<&str>) -> Self {
        let reader_numbers = name_field.is_none() && format != Format::Raw && !format.is_sequence();
        Self { sink, reader_numbers, list: String::new(), run_len: 0, prefix: None, next_number: 1, has_numbers: false }
    }

    /// Adds the list to `metadata`, which is a JSON object with at least one key.
    pub fn finish(self, metadata: String) -> String {
        if !self.has_numbers {
            return metadata;
        }
        format!(r#"{},"{KEY}":[{},{}]}}"#, &metadata[..metadata.len() - 1], &self.list[1..], self.run_len)
    }
}

impl<S> Sink<S> for Numberer<'_, S> {
    type Error = Error;

    fn begin_file(&mut self, file: &FileInfo) -> Result<()> {
        self.sink.begin_file(file)
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        let (prefix, number) = self.reader_numbers.then(|| split(name)).flatten().unzip();
        let goes_back = number.is_some_and(|number| number < self.next_number);
        let starts_file = self.run_len == 0 || self.prefix.as_deref() != prefix || goes_back;
        if starts_file || number > Some(self.next_number) {
            if self.run_len > 0 {
                self.list += &format!(",{}", std::mem::take(&mut self.run_len));
            }
            if starts_file {
                (self.prefix, self.next_number) = (prefix.map(str::to_owned), 1);
                self.list += &format!(",{}", Value::from(prefix));
            }
            self.list += &format!(",{}", number.map_or(0, |number| number - self.next_number));
        }
        self.run_len += 1;
        let Some(number) = number else { return self.sink.begin_document(name) };
        (self.next_number, self.has_numbers) = (number + 1, true);
        self.sink.begin_document("")
    }

    fn append(&mut self, symbols: &[S]) -> Result<()> {
        self.sink.append(symbols)
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        self.sink.make_room(need)
    }
}

/// The documents of one tree, as runs of consecutive numbers.
#[derive(Debug)]
pub(crate) struct Numbering(Vec<Run>);

#[derive(Debug)]
struct Run {
    first_document: usize,
    first_number: usize,
    /// Absent if the documents store their names.
    prefix: Option<Arc<str>>,
}

impl Numbering {
    /// Takes time linear in the runs. With other metadata, the tree stores all names.
    pub fn from_metadata(metadata: &[u8]) -> Self {
        let fields = fields_of(metadata);
        let (mut runs, mut items) = (Vec::new(), fields[KEY].as_array().into_iter().flatten());
        let (mut prefix, mut document, mut number) = (None, 0usize, 1usize);
        while let Some(item) = items.next() {
            let Some(skipped) = item.as_u64() else {
                (prefix, number) = (item.as_str().map(Arc::from), 1);
                continue;
            };
            number = number.saturating_add(skipped as usize);
            runs.push(Run { first_document: document, first_number: number, prefix: prefix.clone() });
            let len = items.next().and_then(Value::as_u64).unwrap_or(0) as usize;
            (document, number) = (document.saturating_add(len), number.saturating_add(len));
        }
        Self(runs)
    }

    /// The file that a document's name begins with. A binary search among the runs.
    pub fn file(&self, document: usize) -> Option<&str> {
        self.0[..self.0.partition_point(|run| run.first_document <= document)]
            .last()?
            .prefix
            .as_ref()?
            .strip_suffix(':')
    }

    /// The name of a document, unless the tree stores it. A binary search among the runs.
    pub fn name(&self, document: usize) -> Option<String> {
        let run = self.0[..self.0.partition_point(|run| run.first_document <= document)].last()?;
        Some(format!("{}{}", run.prefix.as_ref()?, run.first_number.saturating_add(document - run.first_document)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use wee_cst::{Collection, Text};

    /// The metadata, after checking that every name comes back.
    fn saved(names: &[&str]) -> String {
        let mut collection = Collection::<u8>::new();
        let mut numberer = Numberer::new(&mut collection, Format::Lines, None);
        names.iter().for_each(|name| numberer.begin_document(name).unwrap());
        let (metadata, text) = (numberer.finish(r#"{"other":1}"#.into()), Text::from(collection));
        let stored = Vec::from_iter((0..names.len()).map(|document| text.documents().name(document)));
        let opened = Numbering::from_metadata(metadata.as_bytes());
        for (document, name) in names.iter().enumerate() {
            assert_eq!(opened.name(document).as_deref().unwrap_or(stored[document]), *name, "{metadata}");
            assert!(opened.name(document).is_none() || stored[document].is_empty());
        }
        metadata
    }

    #[test]
    fn numbers_are_stored_as_runs() {
        assert_eq!(saved(&["1", "2", "3"]), r#"{"other":1,"numbering":["",0,3]}"#);
        assert_eq!(saved(&["a:1", "a:2", "a:4", "b"]), r#"{"other":1,"numbering":["a:",0,2,1,1,null,0,1]}"#);
        assert_eq!(saved(&["a", "b"]), r#"{"other":1}"#);
    }

    #[test]
    fn any_four_names_come_back() {
        let names = ["1", "2", "7", "", "0", "02", "+2", "a2", "\"é:1:1", "\"é:1:2", "a:", "99999999999999999999"];
        for choice in 0..names.len().pow(4) {
            saved(&[0, 1, 2, 3].map(|place| names[choice / names.len().pow(place) % names.len()]));
        }
    }
}
