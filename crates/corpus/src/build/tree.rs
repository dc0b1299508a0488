//! Turns documents into a tree within a memory limit, or says what limit would do.

use super::builder::Builder;
use super::gather::{Gathered, Gatherer};
use super::streamer::Streamer;
use crate::saved::numbering::Numberer;
use std::io;
use wee_cst::{DocumentStream, Profile, SuffixTree, SuffixTreeBuilder, Symbol, Text};
use wee_input::{Error, ErrorKind, Format, Result, Sink};

impl Builder {
    /// Turns a stream of documents into one tree, within the limits of a [settled](Self::settled) builder. `feed` hands
    /// the documents to a sink, and returns the tree's metadata. `expected_bytes` is a guess at the size of the text.
    pub(crate) fn index_documents<S: Symbol>(
        &self,
        format: Format,
        expected_bytes: usize,
        feed: impl FnOnce(&mut dyn Sink<S, Error = Error>) -> Result<String>,
    ) -> Result<SuffixTree<S>> {
        let limit = self.reader.options.memory_limit();
        let read = |sink: &mut dyn Sink<S, Error = Error>| -> Result<String> {
            let mut numberer = Numberer::new(sink, format, self.reader.options.name_field.as_deref());
            let mut metadata = feed(&mut numberer).map(|metadata| numberer.finish(metadata))?;
            metadata.extend(self.reader.options.tokenizer.iter().flat_map(|tokenizer| ["\n", tokenizer.definition()]));
            Ok(metadata)
        };
        if self.profile == Some(Profile::Repetitive) {
            let mut streamer = Streamer::new(limit, self.resources.clone());
            let builder = self.tree_builder().metadata(read(&mut streamer)?);
            return from_stream(&builder, streamer.stream, limit);
        }
        let mut gatherer = Gatherer::<S>::new(limit, expected_bytes);
        if self.named_profile().is_none() {
            gatherer.stream_if_repetitive(self.resources.clone());
        }
        let builder = self.tree_builder().metadata(read(&mut gatherer)?);
        match gatherer.finish() {
            Gathered::Whole(text) => builder.build(text).map_err(worded_for_users),
            Gathered::Stream(stream) => from_stream(&builder, stream, limit),
            Gathered::Start { text, scale, limit_for_reading } => {
                let needed = extrapolate(&self.tree_builder(), &text, scale).max(limit_for_reading);
                Err(too_low(limit, " even to read the input", "judging by its start, the build needs", needed))
            }
        }
    }

    fn tree_builder(&self) -> SuffixTreeBuilder {
        let builder =
            self.named_profile().into_iter().fold(SuffixTree::builder().auto_profile(), SuffixTreeBuilder::profile);
        builder.document_index(self.indexes_documents).resources(self.resources.clone())
    }
}

fn from_stream<S: Symbol>(
    builder: &SuffixTreeBuilder,
    stream: DocumentStream<S>,
    limit: usize,
) -> Result<SuffixTree<S>> {
    builder.build_from_stream(stream).map_err(|error| match error {
        // Each stage learns what it needs from the one before.
        wee_cst::Error::MemoryLimit { needed, .. } => too_low(limit, "", "the next stage of the build needs", needed),
        error => worded_for_users(error),
    })
}

pub(crate) fn worded_for_users(error: wee_cst::Error) -> Error {
    match error {
        wee_cst::Error::MemoryLimit { limit, needed, .. } => too_low(limit, "", "the least that would do is", needed),
        wee_cst::Error::Io(error) if error.kind() == io::ErrorKind::OutOfMemory => {
            Error::new(ErrorKind::MemoryLimit { needed: None }, error).remedy("a lower <memory_limit> sorts in blocks")
        }
        wee_cst::Error::Io(error) => Error::scratch(error),
        error => error.into(),
    }
}

/// `advice` leads up to the limit that would do.
pub(crate) fn too_low(limit: usize, for_what: &str, advice: &str, needed: usize) -> Error {
    let (limit, megabytes) = (bytesize::ByteSize(limit as u64).display().si(), needed.div_ceil(1_000_000));
    Error::new(
        ErrorKind::MemoryLimit { needed: Some(needed) },
        format_args!("a memory limit of {limit} is too low{for_what}"),
    )
    .remedy(format_args!("{advice} <memory_limit={megabytes}M>"))
    .with_address_space_note()
}

/// A limit for a text like `start` and `scale` times as long. A tenth is added, since positions get wider.
fn extrapolate<S: Symbol>(builder: &SuffixTreeBuilder, start: &Text<'_, S>, scale: f64) -> usize {
    let fixed = builder.estimate_memory(Vec::<S>::new()).least();
    let growing = builder.estimate_memory(start).least().saturating_sub(fixed);
    fixed.saturating_add((1.1 * scale * growing as f64) as usize)
}
