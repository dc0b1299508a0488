//! Writes documents back in the format that they were read from.

use crate::index::{Index, Shard, Span};
use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use wee_csa::internal::FmIndex;
use wee_cst::Symbol;
use wee_input::{Format, default_memory_limit, spelled};

const FASTA_WIDTH: usize = 80;
/// The symbols that are decoded at a time: whole lines of FASTA.
const BATCH: usize = FASTA_WIDTH << 15;

/// Decodes a shard from start to end, a batch at a time.
pub(crate) struct Decoder<S> {
    pub shard: Shard<S>,
    index: FmIndex,
    held: Vec<S>,
    first_held: usize,
}

impl<S: Symbol> Decoder<S> {
    pub fn new(shard: &Shard<S>) -> Self {
        Self::with_tables(shard, 0)
    }

    /// One that is several times as fast, if up to `most_bytes` hold the tables for that.
    pub fn with_tables(shard: &Shard<S>, most_bytes: usize) -> Self {
        let shard = shard.for_scan();
        Self {
            index: shard.tree().suffix_array().index().with_lf_tables(most_bytes),
            shard,
            held: Vec::new(),
            first_held: 0,
        }
    }

    /// The name and the symbols of a document of the index, which lies after what was decoded before.
    pub fn document(&mut self, document: usize) -> (Cow<'_, str>, &[S]) {
        let held = self.hold(self.shard.positions(document));
        (self.shard.document_name(document), &self.held[held])
    }

    /// The symbols at `positions` of the shard's tree, which lie after what was decoded before.
    pub fn symbols(&mut self, positions: Range<usize>) -> &[S] {
        let held = self.hold(positions);
        &self.held[held]
    }

    /// Decodes `positions` unless they are held, and returns where they are held.
    fn hold(&mut self, Range { start, end }: Range<usize>) -> Range<usize> {
        if end > self.first_held + self.held.len() {
            // What is left of the last batch is not decoded again.
            self.held.drain(..self.held.len().min(start - self.first_held));
            let kept = self.held.len();
            self.held.resize((self.index.rows() - 1).min(end.max(start + BATCH)) - start, S::default());
            self.index.par_extract(start + kept, &mut self.held[kept..]);
            self.first_held = start;
        }
        start - self.first_held..end - self.first_held
    }
}

/// Writes one whole document as a file of `format` has it. Formats of one document a file get its bare symbols.
pub(crate) fn write_document<S: Symbol>(
    out: &mut dyn Write,
    format: Format,
    name: &str,
    symbols: &[S],
) -> io::Result<()> {
    if format.is_records() {
        return write_record(out, name, symbols);
    }
    write_parts(out, format, name, |write| write(bytemuck::cast_slice(symbols)))
}

/// Writes a document that `parts` hands over bit by bit. Each part but the last is whole lines of FASTA.
fn write_parts(
    out: &mut dyn Write,
    format: Format,
    name: &str,
    parts: impl FnOnce(&mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()>,
) -> io::Result<()> {
    if format.is_sequence() {
        writeln!(out, ">{name}")?;
        return parts(&mut |part| {
            part.chunks(FASTA_WIDTH).try_for_each(|line| out.write_all(line).and_then(|()| writeln!(out)))
        });
    }
    parts(&mut |part| out.write_all(part))?;
    if format == Format::Lines { writeln!(out) } else { Ok(()) }
}

/// Writes a line of JSON: `document`, and `text` or `tokens`.
pub(crate) fn write_record<S: Symbol>(out: &mut dyn Write, name: &str, symbols: &[S]) -> io::Result<()> {
    out.write_all(b"{\"document\":")?;
    serde_json::to_writer(&mut *out, name)?;
    if size_of::<S>() == 1 {
        out.write_all(b",\"text\":")?;
        serde_json::to_writer(&mut *out, &*spelled(bytemuck::cast_slice(symbols)))?;
    } else {
        out.write_all(b",\"tokens\":")?;
        serde_json::to_writer(&mut *out, &Vec::<u32>::from_iter(symbols.iter().map(|&token| token.into())))?;
    }
    out.write_all(b"}\n")
}

impl<S: Symbol> Index<S> {
    /// Writes each span under its [region](Self::find_regions), or under its name if it is a whole document: sequences
    /// as FASTA, and anything else as JSON Lines of `document` and `text` or `tokens`. It costs an
    /// [`extract`](Self::extract) for each.
    ///
    /// # Errors
    /// Those of `out`.
    ///
    /// # Panics
    /// If a span does not lie in a document.
    pub fn write_spans(&self, spans: &[Span], mut out: impl Write) -> io::Result<()> {
        let format = if self.preparation().format.is_sequence() { Format::Fasta } else { Format::Jsonl };
        spans.iter().try_for_each(|&span| {
            let (symbols, mut name) = (self.extract(span), self.document_name(span.document));
            if symbols.len() < self.document_len(span.document) {
                let word =
                    if format == Format::Fasta { name.split([' ', '\t']).next().unwrap_or_default() } else { &name };
                name = format!("{word}:{}-{}", span.start + 1, span.end).into();
            }
            write_document(&mut out, format, &name, &symbols)
        })
    }

    /// Writes all documents: sequences as FASTA, lines as lines, records as JSON Lines of `document` and `text`, and
    /// anything else end to end. A batched step for each symbol; it holds about 3 million of them, or one record.
    /// Where half of the [memory](crate::default_memory_limit) holds them, it also makes tables of one shard at a time,
    /// at 3 bytes a byte of text or 40 a run of the BWT.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_documents(&self, mut out: impl Write) -> io::Result<()> {
        let format = self.preparation().format;
        for shard in self.shards() {
            let mut decoder = Decoder::with_tables(shard, default_memory_limit() / 2);
            let shard = decoder.shard.clone();
            for document in shard.documents() {
                let (name, all) = (shard.document_name(document), shard.positions(document));
                if all.len() <= BATCH || format.is_records() {
                    write_document(&mut out, format, &name, decoder.symbols(all))?;
                    continue;
                }
                let mut parts = all.clone().step_by(BATCH).map(|start| start..all.end.min(start + BATCH));
                write_parts(&mut out, format, &name, |write| {
                    parts.try_for_each(|part| write(bytemuck::cast_slice(decoder.symbols(part))))
                })?;
            }
        }
        Ok(())
    }
}
