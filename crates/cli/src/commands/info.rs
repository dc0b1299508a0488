//! `wee info`.

use crate::output::{Field, Style, to_stdout};
use anyhow::Result;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::PathBuf;
use wee_corpus::{Index, Reads, with_index};
use wee_cst::{Space, Symbol};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wee info genome.wee\n  wee info genome.wee --documents > genome.sizes")]
pub struct Args {
    /// The index
    index: PathBuf,
    /// List each document's name and length instead
    #[arg(long)]
    documents: bool,
    #[command(flatten)]
    style: Style,
}

pub fn run(args: &Args) -> Result<()> {
    let index = crate::index::open(&args.index, Reads::Little)?;
    to_stdout(|out| {
        Ok(with_index!(index, |index| match (args.documents, args.style.json) {
            (true, _) => write_documents(out, index, args.style),
            (false, true) => writeln!(out, "{}", to_json(index)),
            (false, false) => write_table(out, index),
        })?)
    })
}

fn write_documents<S: Symbol>(out: &mut dyn Write, index: &Index<S>, style: Style) -> io::Result<()> {
    index.documents().try_for_each(|document| {
        let (name, length) = (index.document_name(document), index.document_len(document));
        style.write_row(out, &[("document", Field::Text(name.as_bytes())), ("length", Field::Number(length))])
    })
}

/// A part of the index, summed over the shards.
#[derive(Default)]
struct Part {
    name: String,
    bytes: usize,
    parts: Vec<Part>,
}

impl Part {
    fn total<S: Symbol>(index: &Index<S>) -> Self {
        let mut total = Self { name: "total".to_owned(), ..Self::default() };
        index.shards().iter().for_each(|shard| total.add(&shard.tree().space()));
        total
    }

    fn add(&mut self, space: &Space) {
        self.bytes += space.bytes();
        for inner in space.parts() {
            let at = self.parts.iter().position(|part| part.name == inner.name()).unwrap_or_else(|| {
                self.parts.push(Self { name: inner.name().to_owned(), ..Self::default() });
                self.parts.len() - 1
            });
            self.parts[at].add(inner);
        }
    }

    fn write(&self, out: &mut dyn Write, symbols: usize, depth: usize) -> io::Result<()> {
        let bits = 8.0 * self.bytes as f64 / symbols.max(1) as f64;
        writeln!(out, "{:24}{:14}{bits:13.3}", "  ".repeat(depth) + &self.name, self.bytes)?;
        // A part that is all of its parent says nothing new.
        let mut parts = &self.parts[..];
        while let [only] = parts {
            parts = &only.parts;
        }
        parts.iter().filter(|_| depth < 2).try_for_each(|inner| inner.write(out, symbols, depth + 1))
    }
}

fn to_json<S: Symbol>(index: &Index<S>) -> Value {
    let total = Part::total(index);
    // The names of finer parts may change, so scripts do not get them.
    let part = |part: &Part| json!({ "name": part.name, "bytes": part.bytes });
    let mut facts = json!({
        "format": index.preparation().format().to_string(),
        "ignores_case": index.preparation().folds_case(),
        "normalized": index.preparation().is_normalized(),
        "document_index": index.has_document_index(),
        "profile": index.profile().to_string(),
        "forms": Value::from_iter(forms(index)),
        "documents": index.documents().len(),
        "length": index.symbol_count(),
        "bytes": total.bytes,
        "parts": Vec::from_iter(total.parts.iter().map(part)),
    });
    if let Some(runs) = index.bwt_runs() {
        (facts["bwt_runs"], facts["mean_run"]) = (runs.into(), mean_run(index, runs).into());
    }
    if index.manifest().is_some() {
        facts["shards"] = index.shards().len().into();
    }
    facts
}

/// What all shards have, or else each thing with the number of shards that have it.
fn by_shards(counts: Vec<(String, usize)>) -> String {
    match &counts[..] {
        [(only, _)] => only.clone(),
        _ => Vec::from_iter(counts.iter().map(|(thing, count)| format!("{thing} ({count} of the shards)"))).join("; "),
    }
}

/// The parts that a build picks a form for, and those forms.
fn forms<S: Symbol>(index: &Index<S>) -> Vec<(&'static str, String)> {
    let all = Vec::from_iter(index.shards().iter().map(|shard| shard.tree().forms()));
    let of_part = |part: usize| {
        let mut forms = Vec::from_iter(all.iter().map(|forms| &forms[part].1));
        forms.sort_unstable();
        by_shards(forms.chunk_by(|a, b| a == b).map(|same| (same[0].clone(), same.len())).collect())
    };
    all[0].iter().enumerate().map(|(part, (name, _))| (*name, of_part(part))).collect()
}

/// n/r.
fn mean_run<S: Symbol>(index: &Index<S>, runs: usize) -> f64 {
    (index.symbol_count() + index.documents().len()) as f64 / runs as f64
}

fn write_table<S: Symbol>(out: &mut dyn Write, index: &Index<S>) -> io::Result<()> {
    let case = if index.preparation().folds_case() { ", ignoring case" } else { "" };
    let normalized = if index.preparation().is_normalized() { ", normalized" } else { "" };
    writeln!(out, "format     {}{case}{normalized}", index.preparation().format())?;
    let document_index = match index.shards().iter().filter(|shard| shard.tree().has_document_index()).count() {
        0 => String::new(),
        all if all == index.shards().len() => ", with a document index".to_owned(),
        some => format!(", with a document index in {some} of the shards"),
    };
    let profiles = index.profiles().into_iter().map(|(profile, count)| (profile.to_string(), count));
    writeln!(out, "profile    {}{document_index}", by_shards(profiles.collect()))?;
    writeln!(out, "documents  {}", index.documents().len())?;
    writeln!(out, "length     {}", index.symbol_count())?;
    if index.manifest().is_some() {
        writeln!(out, "shards     {}", index.shards().len())?;
    }
    if let Some(runs) = index.bwt_runs() {
        writeln!(out, "n/r        {:.1} (the more the text repeats, the higher)", mean_run(index, runs))?;
    }
    writeln!(out, "\npart       form")?;
    forms(index).into_iter().try_for_each(|(part, form)| writeln!(out, "{part:11}{form}"))?;
    writeln!(out, "\n{:24}{:>14}{:>13}", "part", "bytes", "bits/symbol")?;
    Part::total(index).write(out, index.symbol_count(), 0)
}
