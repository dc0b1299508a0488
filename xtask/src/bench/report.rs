//! Collects the figures of a run, and writes them out as they come.

use super::input::Inputs;
use super::machine::{cpu, first_line};
use super::options::Options;
use super::peers::sdsl;
use super::series::{Series, disagreements, distinct};
use super::table::Table;
use crate::process::workspace_root;
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime, UNIX_EPOCH};
use wee_benches::Figure;

/// Sums the series of a suite up in tables.
type Summary = dyn Fn(&[Series]) -> Vec<Table>;

struct Section {
    suite: String,
    description: String,
    summary: Box<Summary>,
    series: Vec<Series>,
}

pub struct Report {
    folder: PathBuf,
    tsv: bool,
    /// What rows of tab-separated values leave out of their names: the text and the profile, if only one is asked for.
    implied_text: Option<String>,
    implied_profile: Option<String>,
    /// The machine, the revision and the command.
    setting: Vec<(&'static str, String)>,
    sections: Vec<Section>,
    failures: Vec<String>,
    start: Instant,
}

impl Report {
    pub fn new(options: &Options, inputs: &Inputs) -> Result<Self> {
        let stamp = SystemTime::now().duration_since(UNIX_EPOCH)?.as_millis();
        let folder = options.out.clone().unwrap_or_else(|| workspace_root().join(format!("target/bench/{stamp}")));
        fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        ensure!(fs::read_dir(&folder)?.next().is_none(), "{} is not empty; give --out a new folder", folder.display());

        let lengths: Vec<String> =
            inputs.texts.iter().map(|text| format!("{} ({} bytes)", text.name, text.len)).collect();
        let mut setting = vec![
            ("command", format!("cargo xtask {}", arguments().join(" "))),
            ("revision", first_line("git", &["describe", "--always", "--dirty"])),
            ("cpu", format!("{}, {} cores", cpu(), std::thread::available_parallelism()?)),
            ("compiler", first_line("rustc", &["--version"])),
            ("threads", options.threads.to_string()),
        ];
        if !lengths.is_empty() {
            setting.push(("texts", lengths.join(", ")));
        }
        if inputs.texts.iter().any(|text| text.name.starts_with("pangenome")) {
            setting.push(("note", "the haplotypes of the pangenome texts are simulated".into()));
        }
        if options.peers {
            setting.push(("peer_flags", sdsl::FLAGS.join(" ")));
        }
        let report = Self {
            folder,
            tsv: options.tsv,
            implied_text: (inputs.texts.len() == 1).then(|| inputs.texts[0].name.clone()),
            implied_profile: (options.profiles().len() == 1).then(|| options.profiles()[0].to_string()),
            setting,
            sections: Vec::new(),
            failures: Vec::new(),
            start: Instant::now(),
        };
        eprintln!("writing the report to {}", report.folder.display());
        if !report.tsv {
            write!(std::io::stdout(), "{}", report.heading())?;
        }
        Ok(report)
    }

    pub fn begin(&mut self, suite: String, description: String, summary: impl Fn(&[Series]) -> Vec<Table> + 'static) {
        self.sections.push(Section { suite, description, summary: Box::new(summary), series: Vec::new() });
    }

    /// The series of the suite under way.
    pub fn series(&self) -> &[Series] {
        self.sections.last().map_or(&[], |section| &section.series)
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn add(&mut self, series: Series) -> Result<()> {
        self.print_rows(&series)?;
        let section = self.sections.last_mut().expect("a suite has begun");
        eprintln!("{:5} s  {}: {} on {}", self.start.elapsed().as_secs(), section.suite, series.subject, series.text);
        section.series.push(series);
        self.save()
    }

    /// Adds a series for each subject of the figures, which are named `subject.figure`. Subjects named
    /// `group/subject` are compared only within their group.
    pub fn add_by_subject(&mut self, text: &str, queries: usize, figures: &[Figure]) -> Result<()> {
        let split = figures.iter().filter_map(|figure| Some((figure.name.rsplit_once('.')?, figure)));
        for subject in distinct(split.clone().map(|((subject, _), _)| subject)) {
            let own = split.clone().filter(|((owner, _), _)| *owner == subject);
            let own = own.map(|((_, name), figure)| Figure { name: name.into(), ..figure.clone() });
            let (text, subject) = match subject.split_once('/') {
                Some((group, subject)) => (format!("{text}/{group}"), subject),
                None => (text.into(), subject),
            };
            self.add(Series::new(&text, subject, queries, own.collect()))?;
        }
        Ok(())
    }

    /// Adds what another process measured. If that failed, the run goes on, and fails at its end.
    pub fn add_outcome(
        &mut self,
        text: &str,
        subject: &str,
        queries: usize,
        figures: Result<Vec<Figure>>,
    ) -> Result<()> {
        match figures {
            Ok(figures) => self.add(Series::new(text, subject, queries, figures)),
            Err(error) => {
                eprintln!("error: {error:#}");
                self.failures.push(format!("{error:#}"));
                Ok(())
            }
        }
    }

    /// Prints the tables of the suite under way.
    pub fn end(&mut self) -> Result<()> {
        let section = self.sections.last().expect("a suite has begun");
        if !self.tsv {
            write!(std::io::stdout(), "{}", section.markdown())?;
        }
        self.save()
    }

    pub fn finish(self) -> Result<()> {
        eprintln!("the report is in {}", self.folder.display());
        let failures = self.all_failures();
        ensure!(failures.is_empty(), "the run failed:\n  {}", failures.join("\n  "));
        Ok(())
    }

    /// Prints the rows of `series`, if rows were asked for.
    pub fn print_rows(&self, series: &Series) -> Result<()> {
        let owners = [(&series.text, &self.implied_text), (&series.subject, &self.implied_profile)];
        let named = owners.into_iter().filter(|(name, implied)| implied.as_ref() != Some(name));
        let prefix = named.fold(String::new(), |prefix, (name, _)| prefix + name + ".");
        for figure in series.figures.iter().filter(|_| self.tsv) {
            writeln!(std::io::stdout(), "{prefix}{figure}")?;
        }
        Ok(())
    }

    fn all_failures(&self) -> Vec<String> {
        let wrong = self.sections.iter().flat_map(|section| disagreements(&section.series));
        self.failures.iter().cloned().chain(wrong).collect()
    }

    fn heading(&self) -> String {
        self.setting
            .iter()
            .fold("# Benchmarks\n\n".into(), |text, (name, value)| format!("{text}- {name}: `{value}`\n"))
    }

    fn save(&self) -> Result<()> {
        let (mut markdown, failures) = (self.heading(), self.all_failures());
        for failure in &failures {
            writeln!(markdown, "- **failed**: {failure}")?;
        }
        markdown.extend(self.sections.iter().map(Section::markdown));
        fs::write(self.folder.join("report.md"), markdown)?;

        let mut json: Value = self.setting.iter().cloned().collect();
        json["failures"] = failures.into();
        json["series"] = self.sections.iter().flat_map(Section::json).collect();
        Ok(fs::write(self.folder.join("report.json"), format!("{json:#}\n"))?)
    }
}

impl Section {
    fn markdown(&self) -> String {
        let mut tables = (self.summary)(&self.series);
        for text in distinct(self.series.iter().map(|series| &series.text)) {
            tables.push(Table::of_figures(&Vec::from_iter(self.series.iter().filter(|series| series.text == *text))));
        }
        let heading = format!("\n## {}\n\n{}.\n", self.suite, self.description);
        tables.iter().filter(|table| !table.is_empty()).fold(heading, |text, table| format!("{text}\n{table}"))
    }

    fn json(&self) -> impl Iterator<Item = Value> {
        let figure = |Figure { name, value, unit, checksum }: &Figure| json!({"figure": name, "value": value, "unit": unit, "checksum": checksum.map(|sum| format!("{sum:016x}"))});
        self.series.iter().map(move |Series { text, subject, queries, figures }| {
            let figures: Value = figures.iter().map(figure).collect();
            json!({"suite": self.suite, "text": text, "subject": subject, "queries": queries, "figures": figures})
        })
    }
}

fn arguments() -> Vec<String> {
    std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into()).collect()
}
