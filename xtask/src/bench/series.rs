//! The figures of one structure on one text.

use super::frequent;
use anyhow::{Context, Result, ensure};
use std::process::{Command, Stdio};
use wee_benches::Figure;

#[derive(Clone, Debug)]
pub struct Series {
    pub text: String,
    /// A profile, a peer or another structure.
    pub subject: String,
    pub queries: usize,
    pub figures: Vec<Figure>,
}

impl Series {
    pub fn new(text: &str, subject: impl ToString, queries: usize, figures: Vec<Figure>) -> Self {
        Self { text: text.into(), subject: subject.to_string(), queries, figures }
    }

    pub fn figure(&self, name: &str) -> Option<&Figure> {
        self.figures.iter().find(|figure| figure.name == name)
    }

    pub fn value(&self, name: &str) -> Option<f64> {
        self.figure(name).map(|figure| figure.value)
    }

    /// This series' figure over that of `other`.
    pub fn ratio(&self, other: &Self, name: &str) -> Option<f64> {
        Some(self.value(name)? / other.value(name)?)
    }
}

pub fn find<'a>(all: &'a [Series], text: &str, subject: &str) -> Option<&'a Series> {
    all.iter().find(|series| series.text == text && series.subject == subject)
}

/// The items in the order of their first occurrences.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// A line for each checksum that differs from the first one for the same queries on the same text.
/// A figure `NAME_batch` asks the queries of `NAME`, and `locate_frequent` is the same for any number of queries.
pub fn disagreements(all: &[Series]) -> Vec<String> {
    let mut firsts = std::collections::HashMap::new();
    let mut lines = Vec::new();
    for series in all {
        for (name, checksum) in series.figures.iter().filter_map(|figure| Some((&figure.name, figure.checksum?))) {
            let queries = if name == frequent::FIGURE { 0 } else { series.queries };
            let key = (&series.text, queries, name.trim_end_matches("_batch"));
            let (subject, first) = *firsts.entry(key).or_insert((&series.subject, checksum));
            if checksum != first {
                let (text, other) = (&series.text, &series.subject);
                lines.push(format!("{name} on {text}: {other} has checksum {checksum:016x}, {subject} {first:016x}"));
            }
        }
    }
    lines
}

/// The rows that `command` prints.
pub fn figures_from(command: &mut Command) -> Result<Vec<Figure>> {
    let output = command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed: {}", output.status);
    let parse = |row| Figure::parse(row).with_context(|| format!("{command:?} printed {row:?}, which is no figure"));
    String::from_utf8_lossy(&output.stdout).lines().map(parse).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(text: &str, subject: &str, queries: usize, row: &str) -> Series {
        Series::new(text, subject, queries, vec![Figure::parse(row).unwrap()])
    }

    #[test]
    fn only_the_same_queries_must_agree() {
        let mut all = vec![
            series("dna", "fast", 10, "sa\t1\tns\t0a"),
            series("dna", "sct3-fast", 10, "sa\t9\tns\t0a"),
            series("dna", "small", 5, "sa\t1\tns\t0b"),
            series("xml", "fast", 10, "sa\t1\tns\t0c"),
        ];
        assert!(disagreements(&all).is_empty());
        all.push(series("dna", "sada", 10, "sa\t1\tns\t0d"));
        all.push(series("xml", "fast", 10, "sa_batch\t1\tns\t0e"));
        let lines = disagreements(&all);
        assert_eq!(lines.len(), 2);
        assert_eq!(lines[0], "sa on dna: sada has checksum 000000000000000d, fast 000000000000000a");
    }
}
