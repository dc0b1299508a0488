//! Results on standard output, as columns or JSON Lines; notes on standard error.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
pub use wee_corpus::spelled;
use wee_cst::Documents;

/// Runs `write` on buffered standard output, and flushes that.
pub fn to_stdout(write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out)?;
    Ok(out.flush()?)
}

/// Tells the user something. Unlike `eprintln!`, it survives a closed standard error.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "wee: {message}");
}

#[derive(Clone, Copy)]
pub enum Field<'a> {
    Text(&'a [u8]),
    Number(usize),
}

/// How rows are written.
#[derive(clap::Args, Clone, Copy)]
pub struct Style {
    /// Print a JSON object on each line, not columns
    #[arg(long)]
    pub json: bool,
}

impl Style {
    pub fn write_row(self, out: &mut dyn Write, fields: &[(&str, Field<'_>)]) -> io::Result<()> {
        for (column, &(key, field)) in fields.iter().enumerate() {
            match (self.json, column) {
                (true, 0) => write!(out, "{{\"{key}\":")?,
                (true, _) => write!(out, ",\"{key}\":")?,
                (false, 0) => {}
                (false, _) => out.write_all(b"\t")?,
            }
            match field {
                Field::Number(number) => write!(out, "{number}")?,
                Field::Text(text) if self.json => serde_json::to_writer(&mut *out, &*spelled(text))?,
                Field::Text(text) => out.write_all(&escaped(text))?,
            }
        }
        out.write_all(if self.json { b"}\n" } else { b"\n" })
    }

    /// Writes positions of one document in the three columns of BED.
    pub fn write_range(self, out: &mut dyn Write, documents: &Documents, positions: Range<usize>) -> io::Result<()> {
        let start = documents.location(positions.start);
        let fields = [
            ("document", Field::Text(documents.name(start.document).as_bytes())),
            ("start", Field::Number(start.offset)),
            ("end", Field::Number(start.offset + positions.len())),
        ];
        self.write_row(out, &fields)
    }
}

/// `text` with tabs, line endings and backslashes as `\t`, `\n`, `\r` and `\\`, so that it fits in a column.
pub fn escaped(text: &[u8]) -> Cow<'_, [u8]> {
    let is_special = |byte: &u8| matches!(byte, b'\t' | b'\n' | b'\r' | b'\\');
    if !text.iter().any(is_special) {
        return text.into();
    }
    let mut column = Vec::new();
    for byte in text {
        if is_special(byte) { column.extend(byte.escape_ascii()) } else { column.push(*byte) }
    }
    column.into()
}
