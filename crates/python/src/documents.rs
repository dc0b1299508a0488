//! Documents by their names and their input files, and the strings that set a group of them apart.

use crate::arguments::{self, Integer, Natural, at_most};
use crate::building::BuildOptions;
use crate::engine::{Engine, verify};
use crate::errors::{Result, value_error};
use crate::symbols::{self, Numbers, type_error};
use crate::{jobs, threads};
use pyo3::prelude::*;
use std::path::PathBuf;
use wee_corpus::{Selection, with_index};
use wee_cst::MarkerQuery;

/// Checks the numbers of some documents. They are taken one by one, since a table's column is strided.
#[pyfunction]
fn document_numbers(engine: &Engine, documents: &Bound<'_, PyAny>) -> Result<Vec<usize>> {
    let checked = |document: Bound<'_, PyAny>| match document.extract::<Integer>() {
        Ok(number) => number.within(engine.documents(), "document"),
        Err(_) => type_error("the number of a document, as find_documents gives for names", &document),
    };
    documents.try_iter()?.map(|document| checked(document?)).collect()
}

#[pyfunction]
fn find_documents(py: Python<'_>, engine: &Engine, names: Vec<String>, files: Vec<PathBuf>) -> Result<Numbers> {
    let selection = Selection::new().names(names).files(files);
    threads::released(py, || Ok(with_index!(engine.index, |index| index.select(&selection))?.into()))
}

/// The file, the first document and the end of each run.
#[pyfunction]
fn files(py: Python<'_>, engine: &Engine) -> Result<Vec<(String, usize, usize)>> {
    let runs = threads::released(py, || Ok(with_index!(engine.index, |index| index.files())?))?;
    Ok(runs.into_iter().map(|(file, run)| (file, run.start, run.end)).collect())
}

#[pyfunction]
fn count_by_file(engine: &Engine, documents: &Bound<'_, PyAny>) -> Result<Vec<(String, usize)>> {
    let numbers = document_numbers(engine, documents)?;
    threads::released(documents.py(), || Ok(with_index!(engine.index, |index| index.count_by_file(&numbers))?))
}

/// The first group, and the second or else all other documents.
fn groups(engine: &Engine, first: &Bound<'_, PyAny>, second: Option<&Bound<'_, PyAny>>) -> Result<MarkerQuery> {
    let mut first = document_numbers(engine, first)?;
    first.sort_unstable();
    let second = match second {
        Some(second) => document_numbers(engine, second)?,
        None => engine.documents().filter(|document| first.binary_search(document).is_err()).collect(),
    };
    if second.is_empty() {
        return value_error("the second group has no document, so there is nothing to tell the first from");
    }
    Ok(MarkerQuery::new(first, second))
}

/// The fields of each `wee.Marker`.
#[pyfunction]
#[allow(clippy::too_many_arguments)]
fn markers<'py>(
    engine: &Engine,
    first: &Bound<'py, PyAny>,
    second: Option<&Bound<'py, PyAny>>,
    shares: (f64, f64),
    lengths: (Natural, Option<Natural>),
    both_strands: bool,
    options: Py<BuildOptions>,
    progress: Option<&Bound<'py, PyAny>>,
) -> Result<Vec<(Bound<'py, PyAny>, usize, usize)>> {
    let (py, min_len, max_len) = (first.py(), lengths.0.0, at_most(lengths.1));
    if max_len < min_len.max(1) {
        return value_error("max_length is below min_length");
    }
    let query = groups(engine, first, second)?.min_share(shares.0).max_share(shares.1);
    let (query, whole) = (query.min_len(min_len).max_len(max_len), engine.index.clone());
    with_index!(engine.index, |index| {
        let index = index.clone();
        let markers = jobs::run(py, progress, move |job| {
            verify(&whole, job)?;
            Ok(index.markers(&query.resources(options.get().resources(job)), arguments::strands(both_strands))?)
        })?;
        Ok(markers.into_iter().map(|it| (symbols::text(py, it.symbols), it.in_first, it.in_second)).collect())
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module, document_numbers, find_documents, files, count_by_file, markers)
}
