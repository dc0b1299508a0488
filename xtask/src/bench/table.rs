//! Markdown tables, padded so that they read well in a terminal too.

use super::series::{Series, distinct};
use std::fmt;

pub struct Table {
    caption: String,
    /// The columns at the left that hold names.
    labels: usize,
    /// The first is the header.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(caption: impl Into<String>, labels: &[&str], columns: &[&str]) -> Self {
        let header = labels.iter().chain(columns).map(ToString::to_string).collect();
        Self { caption: caption.into(), labels: labels.len(), rows: vec![header] }
    }

    pub fn push(&mut self, labels: &[&str], cells: impl IntoIterator<Item = String>) {
        self.rows.push(labels.iter().map(|label| label.replace('|', "\\|")).chain(cells).collect());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }

    /// Every figure of the series, which are of one text. Whichever are more, figures or subjects, become the rows.
    pub fn of_figures(all: &[&Series]) -> Self {
        let figures =
            distinct(all.iter().flat_map(|series| &series.figures).map(|figure| (&figure.name, &figure.unit)));
        let subjects: Vec<&str> = all.iter().map(|series| series.subject.as_str()).collect();
        let caption = format!("`{}`:", all[0].text);
        if figures.len() > subjects.len() {
            let mut table = Self::new(caption, &["figure", "unit"], &subjects);
            for (name, unit) in figures {
                table.push(&[name, unit], all.iter().map(|series| number(series.value(name))));
            }
            return table;
        }
        let header: Vec<String> = figures.iter().map(|(name, unit)| format!("{name}, {unit}")).collect();
        let mut table = Self::new(caption, &[""], &header.iter().map(String::as_str).collect::<Vec<_>>());
        for series in all {
            table.push(&[&series.subject], figures.iter().map(|(name, _)| number(series.value(name))));
        }
        table
    }
}

/// At least three significant digits down to 0.1; a dash for what was not measured.
pub fn number(value: Option<f64>) -> String {
    let Some(value) = value else { return "-".into() };
    let decimals = [99.95, 9.995, 0.9995].iter().filter(|&&least| value < least).count();
    format!("{value:.decimals$}")
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).fold(1, usize::max);
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        writeln!(f, "{}\n", self.caption)?;
        for (index, row) in self.rows.iter().enumerate() {
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                if column < self.labels { write!(f, "| {cell:width$} ")? } else { write!(f, "| {cell:>width$} ")? }
            }
            writeln!(f, "|")?;
            if index == 0 {
                for (column, width) in widths.iter().enumerate() {
                    write!(f, "|{}{}", "-".repeat(width + 1), if column < self.labels { '-' } else { ':' })?;
                }
                writeln!(f, "|")?;
            }
        }
        Ok(())
    }
}
