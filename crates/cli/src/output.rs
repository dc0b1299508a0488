//! Results on standard output, as columns or JSON Lines; notes on standard error.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
pub use wee_corpus::spelled;
use wee_corpus::{Index, Span};
use wee_cst::Symbol;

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

/// The ending of a noun after `count`.
pub fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

/// `part` as a percentage of `whole`.
pub fn percent(part: usize, whole: usize) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

#[derive(Clone, Copy)]
pub enum Field<'a> {
    Text(&'a [u8]),
    /// Text of the index, which is shown to a person.
    Excerpt(&'a [u8]),
    Number(usize),
    /// A dot, as in BED, or `null`.
    Missing,
}

/// How rows are written.
#[derive(clap::Args, Clone, Copy)]
pub struct Style {
    /// Print a JSON object on each line, not columns
    #[arg(long)]
    pub json: bool,
}

impl Style {
    pub fn write_row<'a>(
        self,
        out: &mut (impl Write + ?Sized),
        fields: impl IntoIterator<Item = &'a (&'a str, Field<'a>)>,
    ) -> io::Result<()> {
        for (column, &(key, field)) in fields.into_iter().enumerate() {
            match (self.json, column) {
                (true, 0) => write!(out, "{{\"{key}\":")?,
                (true, _) => write!(out, ",\"{key}\":")?,
                (false, 0) => {}
                (false, _) => out.write_all(b"\t")?,
            }
            match field {
                Field::Number(number) => out.write_all(itoa::Buffer::new().format(number).as_bytes())?,
                Field::Text(text) | Field::Excerpt(text) if self.json => {
                    serde_json::to_writer(&mut *out, &*spelled(text))?
                }
                Field::Text(text) => out.write_all(&escaped(text))?,
                Field::Excerpt(text) => write_visibly(out, text)?,
                Field::Missing => out.write_all(if self.json { b"null" } else { b"." })?,
            }
        }
        out.write_all(if self.json { b"}\n" } else { b"\n" })
    }

    /// Writes a span in the three columns of BED, and then `more`.
    pub fn write_span<S: Symbol>(
        self,
        out: &mut dyn Write,
        index: &Index<S>,
        span: Span,
        more: &[(&str, Field<'_>)],
    ) -> io::Result<()> {
        let name = index.document_name(span.document);
        let place = [
            ("document", Field::Text(name.as_bytes())),
            ("start", Field::Number(span.start)),
            ("end", Field::Number(span.end)),
        ];
        self.write_row(out, place.iter().chain(more))
    }
}

/// Symbols for a person to read: text as it is, and tokens as a list.
pub fn written<S: Symbol>(symbols: &[S]) -> Cow<'_, [u8]> {
    if size_of::<S>() == 1 {
        return bytemuck::cast_slice(symbols).into();
    }
    Vec::from_iter(symbols.iter().map(|&token| token.into().to_string())).join(",").into_bytes().into()
}

/// As [`escaped`], and with nothing left that a terminal would act on: each byte of another control character, and
/// each that is not UTF-8, becomes `\xNN`.
fn write_visibly(out: &mut (impl Write + ?Sized), text: &[u8]) -> io::Result<()> {
    let is_special = |character: char| character.is_control() || character == '\\';
    for chunk in text.utf8_chunks() {
        for piece in chunk.valid().split_inclusive(is_special) {
            let (plain, special) = piece.split_at(piece.strip_suffix(is_special).unwrap_or(piece).len());
            write!(out, "{plain}{}", special.as_bytes().escape_ascii())?;
        }
        write!(out, "{}", chunk.invalid().escape_ascii())?;
    }
    Ok(())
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
