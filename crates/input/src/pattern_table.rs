//! Tables of names and patterns, such as a list of primers.

use crate::error::{Error, Result};
use crate::format::Format;
use crate::lines::Lines;
use crate::rows::{Header, Rows};

/// A name, and the pattern as it is written.
type Named = (Vec<u8>, Vec<u8>);

/// Which columns of a table hold patterns, and which their name.
pub struct PatternTable {
    header: Header,
    first_row: usize,
    patterns: Vec<usize>,
    name: Option<usize>,
}

fn words(title: &str) -> Vec<String> {
    let words = title.split(|character: char| !character.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

fn ends_in(title: &str, wanted: &[&str]) -> bool {
    words(title).last().is_some_and(|word| wanted.contains(&&**word))
}

/// Whether a cell is nucleotides, mostly unambiguous ones, which a name hardly is.
fn is_bases(cell: &str) -> bool {
    let count = |letters: &[u8]| cell.bytes().filter(|byte| letters.contains(&byte.to_ascii_uppercase())).count();
    cell.len() >= 3 && count(b"ACGTURYKMBVDHSWN ") == cell.len() && 3 * count(b"ACGTU") >= 2 * cell.len()
}

fn columns(header: &Header, is_wanted: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..header.names.len()).filter(|&column| is_wanted(&header.names[column])).collect()
}

impl PatternTable {
    /// The table that starts with `head`, if it is one. Patterns for text may hold any delimiter, so for those the
    /// header must leave no doubt, unless the file `is_named_so`.
    pub fn find(head: &[u8], is_for_sequences: bool, is_named_so: bool) -> Option<Self> {
        let head = String::from_utf8_lossy(head);
        let is_pattern = |title: &str| match is_for_sequences {
            true => ends_in(title, &["sequence", "seq", "pattern"]),
            false => ["sequence", "pattern", "text"].iter().any(|word| title.eq_ignore_ascii_case(word)),
        };
        let is_header = |header: &Header| {
            let is_clear = header.column("name").or(header.column("id")).is_some() && header.titles == 0;
            (is_named_so || is_clear || is_for_sequences && header.names.len() > 1)
                && !columns(header, is_pattern).is_empty()
                && !(is_for_sequences && header.names.iter().any(|cell| is_bases(cell)))
        };
        match Header::find(&head, Format::Csv, is_header) {
            Some(header) => Some(Self::new(columns(&header, is_pattern), header.line + 1, header)),
            None => Self::by_bases(&head).filter(|_| is_for_sequences),
        }
    }

    /// Without a known title, the first row that has bases shows their columns.
    fn by_bases(head: &str) -> Option<Self> {
        let mut filled =
            crate::lines::numbered(head).filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#'));
        let row = |(text, line)| Header::find(text, Format::Tsv, |_| true).map(|row| Header { line, ..row });
        let first = row(filled.next()?)?;
        let (patterns, first_row) = match columns(&first, is_bases) {
            none if none.is_empty() => {
                let second = row(filled.next()?).filter(|second| second.names.len() == first.names.len())?;
                (columns(&second, is_bases), second.line)
            }
            patterns => (patterns, first.line),
        };
        // What would be dropped as a title may be an odd pattern.
        let is_code = |byte: u8| b"ACGTURYKMBVDHSWN".contains(&byte.to_ascii_uppercase());
        let first_row =
            if patterns.iter().all(|&at| first.names[at].bytes().all(is_code)) { first.line } else { first_row };
        Some(Self::new(patterns, first_row, first)).filter(|table| !table.patterns.is_empty() && table.name.is_some())
    }

    fn new(patterns: Vec<usize>, first_row: usize, header: Header) -> Self {
        let others = (0..header.names.len()).filter(|at| !patterns.contains(at) && !header.names[*at].is_empty());
        let titled = |word| others.clone().find(|&at| first_row > header.line && ends_in(&header.names[at], &[word]));
        let name = titled("name").or_else(|| titled("id")).or(others.clone().next());
        Self { header, first_row, patterns, name }
    }

    /// Hands `visit` each pattern and its line. Where a row has several, the title or number of the column follows the
    /// name. A pattern without a name is its own.
    pub fn read<E: From<Error>>(
        &self,
        lines: Lines<'_>,
        visit: &mut dyn FnMut(Named, usize, &Lines<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut rows = Rows::new(lines, &self.header, self.first_row)?;
        while let Some(row) = rows.next(&mut |_| Ok(()))? {
            row?;
            for &column in &self.patterns {
                let pattern = &rows.cells[column];
                let name = self.name.map(|at| rows.cells[at].trim_ascii()).filter(|name| !name.is_empty());
                let mut name = name.unwrap_or(pattern).to_vec();
                if self.patterns.len() > 1 {
                    let has_titles = self.first_row > self.header.line;
                    let title = if has_titles { self.header.names[column].clone() } else { (column + 1).to_string() };
                    name.extend(format!(":{title}").bytes());
                }
                visit((name, pattern.clone()), rows.line, &rows.lines)?;
            }
        }
        Ok(())
    }
}
