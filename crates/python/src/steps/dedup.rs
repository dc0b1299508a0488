//! The parts of a deduplication's output, and their joining.

use crate::engine::Engine;
use crate::errors::Result;
use crate::jobs::Job;
use crate::repeats::{DedupOptions, counts};
use crate::threads;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use std::path::PathBuf;
use wee_corpus::{Span, steps, with_index};

#[pyclass(frozen, module = "wee._native")]
struct DedupOutput(steps::DedupOutput);

#[pymethods]
impl DedupOutput {
    #[new]
    fn new(py: Python<'_>, engine: &Engine, path: PathBuf, options: &DedupOptions) -> Result<Self> {
        let dedup = options.dedup(&Job::default());
        threads::in_pool(py, || {
            Ok(Self(with_index!(engine.index, |index| steps::DedupOutput::new(index, &dedup, path))?))
        })
    }

    #[getter]
    fn is_folder(&self) -> bool {
        self.0.is_folder()
    }

    /// The name of each original, and the path of its copy within the output.
    #[getter]
    fn copies(&self) -> Vec<(&str, PathBuf)> {
        self.0.copies().iter().map(|(input, copy)| (input.name(), copy.clone())).collect()
    }

    fn join(&self, py: Python<'_>, parts: Vec<PathBuf>) -> Result<()> {
        threads::in_pool(py, || Ok(self.0.join(&parts)?))
    }

    fn place(&self, py: Python<'_>, finished: PathBuf) -> Result<()> {
        threads::in_pool(py, || Ok(self.0.place(finished)?))
    }
}

/// Writes the range of `documents` without `ranges`, which are tables of document, start and end.
#[pyfunction]
fn cut(
    py: Python<'_>,
    engine: &Engine,
    documents: (usize, usize),
    ranges: Vec<PyReadonlyArray1<'_, i64>>,
    output: PathBuf,
    options: &DedupOptions,
) -> Result<[usize; 5]> {
    let tables = ranges.iter().map(|table| Ok(table.as_slice()?)).collect::<PyResult<Vec<_>>>()?;
    let rows = tables.into_iter().flat_map(|table| table.as_chunks::<3>().0).map(|row| row.map(|cell| cell as usize));
    let (spans, dedup) =
        (rows.map(|[document, start, end]| Ok(Span { document, start, end })), options.dedup(&Job::default()));
    threads::in_pool(py, || {
        Ok(counts(with_index!(engine.index, |index| index.cut(documents.0..documents.1, spans, &dedup, output))?))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<DedupOutput>()?;
    export!(module, cut)
}
