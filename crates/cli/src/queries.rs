//! Streams the documents of query files past an index.

use crate::ordered;
use anyhow::{Result, ensure};
use std::io::{self, Write};
use std::path::PathBuf;
use wee_corpus::wanted::Wanted;
use wee_corpus::{Case, Index, Input, Preparation, Reader, Search, Sink};
use wee_cst::Symbol;

/// Short queries are answered side by side, about this many symbols at a time.
const BATCH_SYMBOLS: usize = 1 << 20;
pub const BATCH_QUERIES: usize = 1 << 12;
/// From this length on, the library keeps all threads busy with one query.
pub const LONG_QUERY: usize = 1 << 18;

pub struct Query<S> {
    pub name: String,
    pub symbols: Vec<S>,
}

impl<S> AsRef<[S]> for Query<S> {
    fn as_ref(&self) -> &[S] {
        &self.symbols
    }
}

/// Writes the answer to one query.
pub type Answer<'a, S> = &'a (dyn Fn(&mut dyn Write, &Query<S>) -> io::Result<()> + Sync);

/// The query files at `paths`, and a reader that takes bare ones for tokens if the index holds those.
pub fn inputs_for<S: Symbol>(
    index: &Index<S>,
    reader: Reader,
    paths: &[PathBuf],
) -> wee_corpus::Result<(Reader, Vec<Input>)> {
    let inputs = reader.inputs(paths)?;
    let is_bare = size_of::<S>() > 1 && reader.declared_format(&inputs).is_none();
    Ok((if is_bare { reader.format(index.preparation().format()) } else { reader }, inputs))
}

/// Writes the answer to the query of a name.
pub type WriteAnswer<'a, A> = &'a (dyn Fn(&mut dyn Write, &str, &A) -> io::Result<()> + Sync);

/// Asks the index for `wanted` of each document of `inputs`, and writes the answers in order.
pub fn ask_all<S: Symbol, W: Wanted<S, Answer: Sync> + Copy>(
    out: &mut dyn Write,
    reader: &Reader,
    inputs: &[Input],
    index: &Index<S>,
    (wanted, search): (W, Search),
    write: WriteAnswer<'_, W::Answer>,
) -> Result<()> {
    in_batches(reader, inputs, index, BATCH_QUERIES, &mut |queries| {
        let answers = index.answer(&wee_corpus::Query::new(&queries, wanted).search(search))?;
        Ok(write_each(out, &queries, &|out, k| write(out, &queries[k].name, &answers[k]))?)
    })
}

/// Runs `write` for the index of each query. Short ones are written side by side.
fn write_each<S>(
    out: &mut dyn Write,
    queries: &[Query<S>],
    write: &(dyn Fn(&mut dyn Write, usize) -> io::Result<()> + Sync),
) -> io::Result<()> {
    // Each with room for a row on every symbol.
    let room = |query: &Query<S>| (query.symbols.len() + 16) * (query.name.len() + 40).min(100);
    let jobs = Vec::from_iter(queries.iter().enumerate().map(|(k, query)| (k, room(query), query.symbols.len())));
    let mut groups = jobs.chunk_by(|a, b| a.2.max(b.2) < LONG_QUERY);
    groups.try_for_each(|group| ordered::write_all(out, group, |job| job.1, |out, job| write(out, job.0)))
}

/// Answers each document of `inputs` in order, and returns their number.
pub fn answer_all<S: Symbol>(
    out: &mut dyn Write,
    reader: &Reader,
    inputs: &[Input],
    index: &Index<S>,
    answer: Answer<'_, S>,
) -> Result<usize> {
    let mut answered = 0;
    in_batches(reader, inputs, index, BATCH_QUERIES, &mut |queries| {
        answered += queries.len();
        Ok(write_each(out, &queries, &|out, k| answer(out, &queries[k]))?)
    })?;
    Ok(answered)
}

/// Hands `take` the documents of `inputs` in order, up to `max_queries` at a time.
pub fn in_batches<S: Symbol>(
    reader: &Reader,
    inputs: &[Input],
    index: &Index<S>,
    max_queries: usize,
    take: &mut dyn FnMut(Vec<Query<S>>) -> Result<()>,
) -> Result<()> {
    // Whether case matters is for the index to say.
    let corpus = reader.clone().keep_case(true).open(inputs)?;
    let (format, indexed) = (corpus.format(), index.preparation().format());
    ensure!(format.width() == indexed.width(), "{} is read as {format}, but the index holds {indexed}", inputs[0]);
    let (case, preparation) = (index.query_case(format), index.preparation());
    let mut batch = Batch { case, preparation, max_queries, take, queries: Vec::new(), symbols: 0 };
    corpus.read(&mut batch)?;
    batch.hand_over()
}

struct Batch<'a, S> {
    case: Case,
    preparation: &'a Preparation,
    max_queries: usize,
    take: &'a mut dyn FnMut(Vec<Query<S>>) -> Result<()>,
    queries: Vec<Query<S>>,
    symbols: usize,
}

impl<S: Symbol> Batch<'_, S> {
    fn hand_over(&mut self) -> Result<()> {
        self.symbols = 0;
        self.queries.iter_mut().for_each(|query| self.preparation.normalize(&mut query.symbols));
        (self.take)(std::mem::take(&mut self.queries))
    }
}

impl<S: Symbol> Sink<S> for Batch<'_, S> {
    type Error = anyhow::Error;

    fn begin_document(&mut self, name: &str) -> Result<()> {
        if self.symbols >= BATCH_SYMBOLS || self.queries.len() == self.max_queries {
            self.hand_over()?;
        }
        self.queries.push(Query { name: name.to_owned(), symbols: Vec::new() });
        Ok(())
    }

    fn append(&mut self, piece: &[S]) -> Result<()> {
        let symbols = &mut self.queries.last_mut().expect("a document has begun").symbols;
        let start = symbols.len();
        symbols.extend_from_slice(piece);
        self.case.apply(&mut symbols[start..]);
        self.symbols += symbols.len() - start;
        Ok(())
    }
}
