//! `wee info`.

use crate::output::{Field, Style, to_stdout};
use anyhow::Result;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::PathBuf;
use wee_corpus::Preparation;
use wee_corpus::{AnyIndex, Reads, with_index};
use wee_cst::{Documents, Profile, Space};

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

struct Facts<'a> {
    preparation: Preparation,
    profile: Profile,
    documents: &'a Documents,
    space: Space,
}

pub fn run(args: &Args) -> Result<()> {
    let index = AnyIndex::open(&args.index, Reads::Little)?;
    let facts = with_index!(index, |index| Facts {
        preparation: index.preparation,
        profile: index.tree.profile(),
        documents: index.tree.documents(),
        space: index.tree.space(),
    });
    to_stdout(|out| {
        Ok(match (args.documents, args.style.json) {
            (true, _) => write_documents(out, facts.documents, args.style),
            (false, true) => writeln!(out, "{}", facts.to_json()),
            (false, false) => facts.write(out),
        }?)
    })
}

fn write_documents(out: &mut dyn Write, documents: &Documents, style: Style) -> io::Result<()> {
    (0..documents.count()).try_for_each(|document| {
        let (name, length) = (documents.name(document).as_bytes(), documents.range(document).len());
        style.write_row(out, &[("document", Field::Text(name)), ("length", Field::Number(length))])
    })
}

impl Facts<'_> {
    fn to_json(&self) -> Value {
        // The names of finer parts may change, so scripts do not get them.
        let part = |space: &Space| json!({ "name": space.name(), "bytes": space.bytes() });
        json!({
            "format": self.preparation.format.to_string(),
            "ignores_case": self.preparation.folds_case,
            "profile": self.profile.to_string(),
            "documents": self.documents.count(),
            "length": self.documents.symbol_count(),
            "bytes": self.space.bytes(),
            "parts": Vec::from_iter(self.space.parts().iter().map(part)),
        })
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let case = if self.preparation.folds_case { ", ignoring case" } else { "" };
        writeln!(out, "format     {}{case}", self.preparation.format)?;
        writeln!(out, "profile    {}", self.profile)?;
        writeln!(out, "documents  {}", self.documents.count())?;
        writeln!(out, "length     {}", self.documents.symbol_count())?;
        writeln!(out, "\n{:24}{:>14}{:>13}", "part", "bytes", "bits/symbol")?;
        self.write_part(out, &self.space, 0)
    }

    fn write_part(&self, out: &mut dyn Write, part: &Space, depth: usize) -> io::Result<()> {
        let bits = 8.0 * part.bytes() as f64 / self.documents.symbol_count().max(1) as f64;
        writeln!(out, "{:24}{:14}{bits:13.3}", "  ".repeat(depth) + part.name(), part.bytes())?;
        // A part that is all of its parent says nothing new.
        let mut parts = part.parts();
        while let [only] = parts {
            parts = only.parts();
        }
        parts.iter().filter(|_| depth < 2).try_for_each(|inner| self.write_part(out, inner, depth + 1))
    }
}
