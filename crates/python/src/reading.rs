//! The options of reading files, and a tokenizer that is written in Python.

use crate::arguments::{self, Integer};
use crate::errors::Result;
use crate::jobs::{self, Job};
use crate::symbols::{self, Symbol};
use pyo3::prelude::*;
use std::error::Error;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use wee_corpus::{Corpus, Input, Reader, Sink, Tokenizer};

/// A `wee.Tokenizer`.
#[derive(FromPyObject)]
pub struct PythonTokenizer {
    definition: String,
    greatest_token: u32,
    encode_batch: Py<PyAny>,
    decode: Py<PyAny>,
}

impl Tokenizer for PythonTokenizer {
    fn definition(&self) -> &str {
        &self.definition
    }

    fn greatest_token(&self) -> u32 {
        self.greatest_token
    }

    fn encode(&self, texts: &[&str]) -> std::result::Result<Vec<Vec<u32>>, Box<dyn Error + Send + Sync>> {
        let encode = |py: Python<'_>| self.encode_batch.bind(py).call1((texts,))?.extract::<Vec<Vec<u32>>>();
        Ok(Python::try_attach(|py| encode(py).map_err(|error| error.to_string())).ok_or("Python has ended")??)
    }

    fn decode(&self, tokens: &[u32]) -> Option<String> {
        Python::try_attach(|py| self.decode.bind(py).call1((tokens,)).ok()?.extract().ok())?
    }
}

/// Files, and how to read them.
#[pyclass(frozen, module = "wee._native")]
pub struct Inputs {
    pub paths: Vec<PathBuf>,
    reader: Reader,
}

#[pymethods]
impl Inputs {
    #[new]
    #[allow(clippy::too_many_arguments)]
    fn new(
        paths: Vec<PathBuf>,
        format: &str,
        text_fields: Vec<String>,
        name_field: Option<String>,
        skip_invalid: bool,
        separator: Option<Integer>,
        encoding: Option<&str>,
        unpack: Option<bool>,
        tokenizer: Option<PythonTokenizer>,
        mask_stray: bool,
        drop_gaps: bool,
        keep_descriptions: bool,
    ) -> Result<Self> {
        let mut reader = Reader::new().skip_invalid(skip_invalid);
        if format != "auto" {
            reader = reader.format(format.parse()?);
        }
        reader = arguments::separator(separator)?.into_iter().fold(reader, Reader::separator);
        if let Some(name) = encoding {
            reader = reader.encoding(name.parse()?);
        }
        if let Some(tokenizer) = tokenizer {
            reader = reader.tokenizer(Arc::new(tokenizer));
        }
        reader = reader
            .text_fields(text_fields)
            .mask_stray(mask_stray)
            .drop_gaps(drop_gaps)
            .keep_descriptions(keep_descriptions);
        reader = name_field.into_iter().fold(reader, Reader::name_field);
        Ok(Self { paths, reader: unpack.into_iter().fold(reader, Reader::unpack) })
    }
}

impl Inputs {
    /// A reader that warns through `job`.
    pub fn reader(&self, job: &Job) -> Reader {
        let job = job.clone();
        self.reader.clone().on_warning(move |warning| job.warn(warning))
    }

    /// The files behind the paths, and a reader that reports to `job`.
    pub fn list(&self, job: &Job) -> Result<(Reader, Vec<Input>)> {
        let reader = self.reader(job);
        let inputs = reader.inputs(&self.paths)?;
        let (total, done) = (inputs.iter().map(Input::size).sum::<Option<u64>>().unwrap_or(0), AtomicU64::new(0));
        let job = job.clone();
        let reader = reader.cancel_flag(job.cancel_flag()).on_progress(move |bytes| {
            job.report("reading", done.fetch_add(bytes, Ordering::Relaxed) + bytes, total);
        });
        Ok((reader, inputs))
    }
}

type Documents<'py> = Vec<(String, Bound<'py, PyAny>)>;
type ToDocuments = Box<dyn for<'py> FnOnce(Python<'py>) -> Documents<'py> + Send>;

fn gather<S: Symbol>(corpus: Corpus) -> Result<ToDocuments> {
    let mut gathered = Vec::<(String, Vec<S>)>::new();
    corpus.read(&mut gathered)?;
    Ok(Box::new(|py| gathered.into_iter().map(|(name, document)| (name, symbols::text(py, document))).collect()))
}

#[pyfunction]
fn read<'py>(py: Python<'py>, inputs: Py<Inputs>, progress: Option<&Bound<'py, PyAny>>) -> Result<Documents<'py>> {
    let to_documents = jobs::run(py, progress, move |job| {
        let (reader, inputs) = inputs.get().list(job)?;
        let corpus = reader.open(&inputs)?;
        match corpus.format().width() {
            1 => gather::<u8>(corpus),
            2 => gather::<u16>(corpus),
            _ => gather::<u32>(corpus),
        }
    })?;
    Ok(to_documents(py))
}

struct Counter(usize);

impl<S: Symbol> Sink<S> for Counter {
    type Error = wee_corpus::Error;

    fn begin_document(&mut self, _: &str) -> wee_corpus::Result<()> {
        self.0 += 1;
        Ok(())
    }

    fn append(&mut self, _: &[S]) -> wee_corpus::Result<()> {
        Ok(())
    }
}

#[pyfunction]
fn count_documents(py: Python<'_>, inputs: Py<Inputs>) -> Result<usize> {
    jobs::run(py, None, move |job| {
        let (reader, inputs) = inputs.get().list(job)?;
        let (corpus, mut counter) = (reader.open(&inputs)?, Counter(0));
        if corpus.format().width() == 1 {
            corpus.read::<u8, _>(&mut counter)
        } else {
            corpus.read::<u32, _>(&mut counter)
        }?;
        Ok(counter.0)
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Inputs>()?;
    export!(module, read, count_documents)
}
