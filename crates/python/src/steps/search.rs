//! The three rounds of a search for repeats. Without buffers, a step exchanges files.

use super::snapshot::Snapshot;
use crate::errors::Result;
use crate::repeats::RepeatOptions;
use crate::symbols::Numbers;
use crate::threads;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use std::path::PathBuf;
use wee_corpus::{Span, steps, with_index};

type Given<'py> = Option<Vec<PyReadonlyArray1<'py, u8>>>;
type Buffers<'py> = Vec<Bound<'py, PyArray1<u8>>>;

fn slices<'a>(buffers: &'a Given<'_>) -> Result<Option<Vec<&'a [u8]>>> {
    let slice = |buffer: &'a PyReadonlyArray1<'_, u8>| Ok(buffer.as_slice().map_err(PyErr::from)?);
    buffers.as_ref().map(|buffers| buffers.iter().map(slice).collect()).transpose()
}

fn arrays(py: Python<'_>, buffers: Vec<Vec<u8>>) -> Buffers<'_> {
    buffers.into_iter().map(|buffer| PyArray1::from_vec(py, buffer)).collect()
}

fn table(spans: impl Iterator<Item = Span>) -> Numbers {
    spans.flat_map(|span| [span.document, span.start, span.end]).collect()
}

#[pyclass(frozen, module = "wee._native")]
pub struct RepeatSearch {
    snapshot: Py<Snapshot>,
    search: steps::RepeatSearch,
}

#[pymethods]
impl RepeatSearch {
    #[new]
    fn new(snapshot: Py<Snapshot>, options: &RepeatOptions, folder: PathBuf) -> Result<Self> {
        Ok(Self { search: steps::RepeatSearch::with_options(&snapshot.get().manifest, &options.0, folder)?, snapshot })
    }

    #[getter]
    fn part_count(&self) -> usize {
        self.search.part_count()
    }

    fn scatter<'py>(&self, py: Python<'py>, shard: usize, to_buffers: bool) -> Result<Buffers<'py>> {
        let buffers = threads::in_pool(py, || {
            Ok(with_index!(self.snapshot.get().shards(shard..shard + 1, true)?, |index| match to_buffers {
                true => self.search.scatter_to_buffers(&index.shards()[0])?,
                false => self.search.scatter(&index.shards()[0]).map(|_| Vec::new())?,
            }))
        });
        Ok(arrays(py, buffers?))
    }

    fn compare<'py>(&self, py: Python<'py>, part: usize, pieces: Given<'py>) -> Result<Buffers<'py>> {
        let pieces = slices(&pieces)?;
        let buffers = threads::in_pool(py, || match pieces {
            Some(pieces) => Ok(self.search.compare_buffers(part, &pieces)?),
            None => Ok(self.search.compare(part).map(|_| Vec::new())?),
        });
        Ok(arrays(py, buffers?))
    }

    fn ranges(&self, py: Python<'_>, shard: usize, marks: Given<'_>) -> Result<Numbers> {
        let marks = slices(&marks)?;
        threads::in_pool(py, || {
            Ok(with_index!(self.snapshot.get().shards(shard..shard + 1, false)?, |index| match marks {
                Some(marks) => table(self.search.ranges_from_buffers(&index.shards()[0], &marks)?),
                None => table(self.search.ranges(&index.shards()[0])?),
            }))
        })
    }
}
