//! Writes documents back in the format that they were read from.

use crate::format::Format;
use crate::index::{Index, Shard};
use crate::spelling::spelled;
use std::io::{self, Write};
use wee_cst::Symbol;

const FASTA_WIDTH: usize = 80;
/// The symbols that are decoded at a time: whole lines of FASTA.
const BATCH: usize = if cfg!(test) { FASTA_WIDTH } else { FASTA_WIDTH << 17 };

/// A document, or one of the consecutive parts of a long one.
pub(crate) struct Passage<'a, S> {
    pub document: usize,
    pub symbols: &'a [S],
    pub is_first: bool,
    pub is_last: bool,
}

impl<S: Symbol> Shard<S> {
    /// Hands `visit` all documents in order. Unless they are wanted `whole`, long ones come in parts.
    pub(crate) fn for_each_passage<E>(
        &self,
        whole: bool,
        mut visit: impl FnMut(Passage<'_, S>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (shard, mut held, mut first_held) = (self.for_scan(), Vec::new(), 0);
        for document in shard.documents() {
            let all = shard.positions(document);
            let step = if whole { all.len().max(1) } else { BATCH };
            for start in (all.start..all.end.max(all.start + 1)).step_by(step) {
                let end = all.end.min(start + step);
                if end >= first_held + held.len() {
                    // What is left of the last batch begins this passage, and is not decoded again.
                    held.drain(..start - first_held);
                    let more = start + held.len()..shard.tree().leaf_count().min(end.max(start + BATCH) + 1);
                    let mut decoded = shard.tree().par_extract(more);
                    decoded.splice(..0, held);
                    (first_held, held) = (start, decoded);
                }
                let symbols = &held[start - first_held..end - first_held];
                visit(Passage { document, symbols, is_first: start == all.start, is_last: end == all.end })?;
            }
        }
        Ok(())
    }
}

impl<S: Symbol> Passage<'_, S> {
    /// Writes it as part of a file of `format`. A record must be whole.
    pub(crate) fn write(&self, out: &mut dyn Write, format: Format, name: &str) -> io::Result<()> {
        let bytes: &[u8] = bytemuck::cast_slice(self.symbols);
        if format.is_sequence() {
            if self.is_first {
                writeln!(out, ">{name}")?;
            }
            bytes.chunks(FASTA_WIDTH).try_for_each(|line| out.write_all(line).and_then(|()| writeln!(out)))
        } else if format == Format::Jsonl {
            out.write_all(b"{\"document\":")?;
            serde_json::to_writer(&mut *out, name)?;
            out.write_all(b",\"text\":")?;
            serde_json::to_writer(&mut *out, &*spelled(bytes))?;
            out.write_all(b"}\n")
        } else {
            out.write_all(bytes)?;
            if format == Format::Lines && self.is_last { writeln!(out) } else { Ok(()) }
        }
    }
}

impl<S: Symbol> Index<S> {
    /// Writes all documents: sequences as FASTA, lines as lines, records as JSON Lines of `document` and `text`, and
    /// anything else end to end. A batched step for each symbol; it holds about 10 million of them, or one record.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_documents(&self, mut out: impl Write) -> io::Result<()> {
        let format = self.preparation().format;
        self.shards().iter().try_for_each(|shard| {
            // A cut could fall inside a character, which a JSON string cannot hold.
            shard.for_each_passage(format == Format::Jsonl, |passage| {
                passage.write(&mut out, format, &shard.document_name(passage.document))
            })
        })
    }
}
