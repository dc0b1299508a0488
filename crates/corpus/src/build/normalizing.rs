//! Reads a corpus into a sink, normalized if the build asks for that.

use crate::text::normalizer::Normalizer;
use wee_cst::Symbol;
use wee_input::{Corpus, Error, FileInfo, Need, Result, Sink};

/// Only bytes may be normalized.
pub(crate) fn read<S: Symbol>(corpus: Corpus, normalizes: bool, sink: &mut dyn Sink<S, Error = Error>) -> Result<()> {
    let mut normalizing = Normalizing { sink, normalizer: normalizes.then(Normalizer::default), buffer: Vec::new() };
    corpus.read(&mut normalizing)?;
    normalizing.end_document()
}

struct Normalizing<'a, S> {
    sink: &'a mut dyn Sink<S, Error = Error>,
    normalizer: Option<Normalizer>,
    buffer: Vec<u8>,
}

impl<S: Symbol> Normalizing<'_, S> {
    fn end_document(&mut self) -> Result<()> {
        self.normalizer.iter_mut().for_each(|normalizer| normalizer.finish(&mut self.buffer));
        self.pass_on()
    }

    fn pass_on(&mut self) -> Result<()> {
        if !self.buffer.is_empty() {
            self.sink.append(bytemuck::cast_slice(&self.buffer))?;
            self.buffer.clear();
        }
        Ok(())
    }
}

impl<S: Symbol> Sink<S> for Normalizing<'_, S> {
    type Error = Error;

    fn begin_file(&mut self, file: &FileInfo) -> Result<()> {
        self.end_document()?;
        self.sink.begin_file(file)
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        self.end_document()?;
        self.sink.begin_document(name)
    }

    fn append(&mut self, symbols: &[S]) -> Result<()> {
        let Some(normalizer) = &mut self.normalizer else { return self.sink.append(symbols) };
        normalizer.push(bytemuck::cast_slice(symbols), &mut self.buffer);
        self.pass_on()
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        self.sink.make_room(need)
    }
}
