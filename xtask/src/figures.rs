//! `cargo xtask figures`: copies the tables and plots of a benchmark report into the documentation.

use crate::process::workspace_root;
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::PathBuf;

const PAGES: [&str; 2] = ["README.md", "docs/benchmarks.md"];
const PLOTS: &str = "docs/plots";

#[derive(clap::Args)]
pub struct Args {
    /// The folder that `cargo xtask bench` wrote. Each table replaces the one that has the same header in README.md and
    /// docs/benchmarks.md, and each plot the one that has the same name in docs/plots
    report: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let read = |path: PathBuf| fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()));
    let summary: serde_json::Value = serde_json::from_str(&read(args.report.join("report.json"))?)?;
    ensure!(summary["failures"] == serde_json::json!([]), "that run failed: {}", summary["failures"]);

    let report = read(args.report.join("report.md"))?;
    for name in PAGES {
        let page = workspace_root().join(name);
        let (text, headers) = with_tables_of(&report, &read(page.clone())?);
        fs::write(page, text)?;
        headers.iter().for_each(|header| println!("{name}: {header}"));
    }
    for plot in fs::read_dir(workspace_root().join(PLOTS))? {
        let plot = plot?;
        let drawn = args.report.join(plot.file_name());
        if drawn.exists() {
            fs::copy(drawn, plot.path())?;
            println!("{PLOTS}/{}", plot.file_name().display());
        }
    }
    println!("Now check what the sentences around these say.");
    Ok(())
}

/// The page with each table replaced by the first one in `report` that has its header, and those headers.
fn with_tables_of(report: &str, page: &str) -> (String, Vec<String>) {
    let report = Vec::from_iter(report.lines().map(unpadded));
    let tables = Vec::from_iter(report.split(|line| !is_row(line)).filter(|rows| !rows.is_empty()));
    let (mut lines, mut headers) = (Vec::new(), Vec::new());
    for block in Vec::from_iter(page.lines()).chunk_by(|a, b| is_row(a) == is_row(b)) {
        match tables.iter().find(|rows| rows[0] == block[0]) {
            Some(rows) => {
                lines.extend(rows.iter().map(String::as_str));
                headers.push(rows[0].clone());
            }
            None => lines.extend(block),
        }
    }
    (lines.join("\n") + "\n", headers)
}

fn is_row(line: &str) -> bool {
    line.starts_with('|')
}

/// A report pads its tables for a terminal. In a page, that would change every row whenever one cell grows.
fn unpadded(line: &str) -> String {
    if line.starts_with("|-") {
        let rules = line.split_terminator('|').skip(1).map(|rule| if rule.ends_with(':') { "--:|" } else { "---|" });
        return rules.fold("|".into(), |line, rule| line + rule);
    }
    Vec::from_iter(line.split_whitespace()).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_tables_with_the_same_header_are_replaced() {
        let report =
            "A:\n\n| text  | size |\n|-------|-----:|\n| dna   | 2.70 |\n| xml   | 1.99 |\n\n| new |\n|-----|\n";
        let others = "\nAfter.\n\n| text | time |\n|---|--:|\n| dna | 5 |\n";
        let (page, headers) =
            with_tables_of(report, &format!("Before.\n\n| text | size |\n|---|--:|\n| a | 9 |\n{others}"));
        assert_eq!(page, format!("Before.\n\n| text | size |\n|---|--:|\n| dna | 2.70 |\n| xml | 1.99 |\n{others}"));
        assert_eq!(headers, ["| text | size |"]);
    }
}
