//! The input file of each document of a tree. `docs/file-format.md` describes the list.

use super::fields::FILES_KEY;
use serde_json::Value;
use wee_input::{Error, ErrorKind, Result};

/// Where some consecutive documents came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    File(String),
    /// Each is a whole file, and has its name.
    OwnName,
    Unknown,
}

/// Runs of documents with one source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sources(pub Vec<(Source, usize)>);

impl Sources {
    /// Adds the document called `name`, from `file`.
    pub fn push(&mut self, file: Option<&str>, name: &str) {
        let is_same = |source: &Source| match source {
            Source::File(last) => file == Some(last),
            Source::OwnName => file == Some(name),
            Source::Unknown => file.is_none(),
        };
        match (self.0.last_mut().filter(|(source, _)| is_same(source)), file) {
            (Some((_, count)), _) => *count += 1,
            (None, None) => self.0.push((Source::Unknown, 1)),
            (None, Some(file)) if file == name => self.0.push((Source::OwnName, 1)),
            (None, Some(file)) => self.0.push((Source::File(file.to_owned()), 1)),
        }
    }

    /// Moves the last document to a list of its own.
    pub fn split_off_last(&mut self) -> Self {
        let Some((source, count)) = self.0.pop() else { return Self::default() };
        if count > 1 {
            self.0.push((source.clone(), count - 1));
        }
        Self(vec![(source, 1)])
    }

    /// Adds the list to `metadata`, which is a JSON object with at least one key.
    pub fn added_to(&self, metadata: &str) -> String {
        format!(r#"{},"{FILES_KEY}":{}}}"#, &metadata[..metadata.len() - 1], self.to_json())
    }

    pub fn to_json(&self) -> String {
        let (mut runs, mut last) = (Vec::new(), "");
        for (source, count) in &self.0 {
            let (shared, rest) = match source {
                Source::File(file) => {
                    let alike = std::mem::replace(&mut last, file).chars().zip(file.chars());
                    let shared: usize = alike.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
                    (shared, Value::from(&file[shared..]))
                }
                Source::OwnName => (0, Value::Bool(true)),
                Source::Unknown => (0, Value::Null),
            };
            runs.push(format!("[{shared},{rest},{count}]"));
        }
        format!("[{}]", runs.join(","))
    }

    /// The list of a tree of so many `documents`.
    pub fn from_json(list: &str, documents: usize) -> Result<Self> {
        let read = || {
            let (mut runs, mut last, mut left) = (Vec::new(), String::new(), documents);
            for (shared, rest, count) in serde_json::from_str::<Vec<(usize, Value, usize)>>(list).ok()? {
                left = left.checked_sub(count)?;
                let source = match rest {
                    Value::String(rest) => {
                        last = last.get(..shared)?.to_owned() + &rest;
                        Source::File(last.clone())
                    }
                    Value::Bool(true) => Source::OwnName,
                    _ => Source::Unknown,
                };
                runs.push((source, count));
            }
            (left == 0).then_some(Self(runs))
        };
        let damaged =
            || Error::new(ErrorKind::InvalidIndex, "the index is corrupt: its list of input files is damaged");
        read().ok_or_else(damaged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_share_their_starts_and_come_back() {
        let mut sources = Sources::default();
        for (file, name) in [("é/aé", "1"), ("é/aé", "2"), ("x", "x"), ("y", "y"), ("é/aè\"", "1")] {
            sources.push(Some(file), name);
        }
        sources.push(None, "");
        let metadata = sources.added_to(r#"{"a":1}"#);
        assert_eq!(metadata, r#"{"a":1,"files":[[0,"é/aé",2],[0,true,2],[4,"è\"",1],[0,null,1]]}"#);
        assert_eq!(Sources::from_json(&sources.to_json(), 6).unwrap(), sources);
        assert!(Sources::from_json(&sources.to_json(), 7).is_err());
    }
}
