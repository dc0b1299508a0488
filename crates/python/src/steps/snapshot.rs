//! The index that all tasks of a job see.

use crate::engine::Engine;
use crate::errors::Result;
use crate::threads;
use pyo3::prelude::*;
use std::ops::Range;
use std::path::PathBuf;
use wee_corpus::steps::{Manifest, ShardRecord};
use wee_corpus::{AnyIndex, Reads};

/// A folder of shards at one moment. It pickles with its manifest, so all tasks see the same index.
#[pyclass(frozen, module = "wee._native")]
pub struct Snapshot {
    folder: PathBuf,
    pub manifest: Manifest,
}

impl Snapshot {
    #[allow(unsafe_code)]
    pub fn shards(&self, shards: Range<usize>, verify: bool) -> Result<AnyIndex> {
        let reads = if verify { Reads::All } else { Reads::Little };
        // SAFETY: wee never writes into an index, and `wee.open` tells users that nothing else may.
        Ok(unsafe { AnyIndex::map_shards(&self.folder, &self.manifest, shards, reads) }?)
    }
}

#[pymethods]
impl Snapshot {
    #[new]
    #[pyo3(signature = (folder, manifest=None))]
    fn new(folder: PathBuf, manifest: Option<&str>) -> Result<Self> {
        let manifest = manifest.map_or_else(|| Manifest::read(&folder), Manifest::from_json)?;
        Ok(Self { folder: std::path::absolute(folder)?, manifest })
    }

    fn __getnewargs__(&self) -> (&std::ffi::OsStr, String) {
        (self.folder.as_os_str(), self.manifest.to_json())
    }

    #[getter]
    fn document_counts(&self) -> Vec<usize> {
        self.manifest.shards().iter().map(ShardRecord::document_count).collect()
    }

    #[getter]
    fn text_bytes(&self) -> Vec<usize> {
        let width = self.manifest.preparation().format().width();
        self.manifest.shards().iter().map(|shard| width * (shard.symbol_count() + shard.document_count())).collect()
    }

    fn open(&self, py: Python<'_>, first: usize, end: usize, verify: bool) -> Result<Engine> {
        threads::in_pool(py, || Ok(Engine::new(self.shards(first..end, verify)?, None)))
    }
}
