//! What errors and warnings say: a reason, and remedies whose settings each front end spells in its own way.

use std::fmt::{self, Write};

/// An option that a remedy names. All methods take O(1).
///
/// It is displayed as a call of its setter. A program with flags or keywords spells it itself, through
/// [`Error::worded`](crate::Error::worded) and [`Warning::worded`](crate::Warning::worded).
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("a.zip");
/// std::fs::write(&path, b"PK\x03\x04")?;
/// let reader = wee_input::Reader::new();
/// let error = reader.open(&reader.inputs([path])?).unwrap_err();
/// assert!(error.settings().map(|it| (it.name(), it.value())).eq([("format", Some("raw"))]));
/// assert!(error.worded(|it| it.name().to_uppercase()).ends_with("pass FORMAT"));
/// # Ok::<(), wee_input::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting<'a> {
    name: &'a str,
    value: Option<&'a str>,
}

impl<'a> Setting<'a> {
    /// Its name in snake case, such as `text_field`.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The value to give it, if the remedy has one: `true`, `false`, a number, a size such as `20M`, or a word.
    pub fn value(&self) -> Option<&'a str> {
        self.value
    }
}

impl fmt::Display for Setting<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.name, self.value.unwrap_or(".."))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Message {
    /// It may quote anything, and is never searched for settings.
    pub reason: String,
    /// Our own words only, from the punctuation after the reason on. `<name>` or `<name=value>` is a setting.
    remedies: String,
}

impl Message {
    pub fn new(reason: impl fmt::Display) -> Self {
        Self { reason: reason.to_string(), remedies: String::new() }
    }

    pub fn add_remedy(&mut self, remedy: impl fmt::Display) {
        let remedy = remedy.to_string();
        let stop = if self.remedies.is_empty() && !remedy.starts_with('<') { ':' } else { ';' };
        let _ = write!(self.remedies, "{stop} {remedy}");
    }

    /// The remedies as words, each with the setting that follows them.
    fn parts(&self) -> impl Iterator<Item = (&str, Option<Setting<'_>>)> {
        self.remedies.split_inclusive('>').map(|part| {
            let Some((words, inner)) = part.strip_suffix('>').and_then(|part| part.rsplit_once('<')) else {
                return (part, None);
            };
            let (name, value) = inner.split_once('=').map_or((inner, None), |(name, value)| (name, Some(value)));
            (words, Some(Setting { name, value }))
        })
    }

    pub fn settings(&self) -> impl Iterator<Item = Setting<'_>> {
        self.parts().filter_map(|(_, setting)| setting)
    }

    pub fn worded(&self, spell: &dyn Fn(Setting<'_>) -> String) -> String {
        let append =
            |text: String, (words, setting): (&str, Option<_>)| text + words + &setting.map(spell).unwrap_or_default();
        self.parts().fold(self.reason.clone(), append)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_remedies_name_settings() {
        let mut message = Message::new("the field \"<format=raw>\" is null");
        message.add_remedy("run `a > b`, or pass <format=raw> or <text_field>");
        message.add_remedy("<skip_invalid=true> goes on");
        assert_eq!(
            message.worded(&|setting| setting.to_string()),
            "the field \"<format=raw>\" is null: run `a > b`, or pass format(raw) or text_field(..); skip_invalid(true) goes on"
        );
        assert_eq!(message.settings().count(), 3);
    }
}
