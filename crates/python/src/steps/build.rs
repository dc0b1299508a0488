//! The steps of a build. Steps and the records of their shards travel as JSON.

use crate::building::BuildOptions;
use crate::errors::{Result, value_error};
use crate::jobs::{self, Job};
use crate::reading::Inputs;
use crate::threads;
use pyo3::prelude::*;
use std::path::PathBuf;
use wee_corpus::steps::{self, BuildStep, ShardRecord};

/// The lock on a folder, until it is committed or closed.
#[pyclass(module = "wee._native")]
struct ShardWriter(Option<steps::ShardWriter>);

#[pymethods]
impl ShardWriter {
    #[new]
    #[pyo3(signature = (folder, options, reading=None))]
    fn new(folder: PathBuf, options: &BuildOptions, reading: Option<&Inputs>) -> Result<Self> {
        let job = Job::default();
        let builder = options.builder(&job).reader(reading.map(|inputs| inputs.reader(&job)).unwrap_or_default());
        Ok(Self(Some(steps::ShardWriter::lock(&builder, folder)?)))
    }

    fn commit(&mut self, py: Python<'_>, records: Vec<String>) -> Result<()> {
        let Some(writer) = self.0.take() else { return value_error("the writer is closed") };
        let records =
            records.iter().map(|json| ShardRecord::from_json(json)).collect::<wee_corpus::Result<Vec<_>>>()?;
        threads::in_pool(py, || Ok(writer.commit(records).map(drop)?))
    }

    fn close(&mut self) {
        self.0 = None;
    }
}

#[pyfunction]
fn plan_build(py: Python<'_>, inputs: Py<Inputs>, folder: PathBuf, options: Py<BuildOptions>) -> Result<Vec<String>> {
    jobs::run(py, None, move |job| {
        let (reader, inputs) = inputs.get().list(job)?;
        let steps = BuildStep::plan(&options.get().builder(job).reader(reader), &inputs, folder)?;
        Ok(steps.iter().map(BuildStep::to_json).collect())
    })
}

#[pyfunction]
fn step_for_part(path: &str, earlier_records: usize) -> String {
    BuildStep::for_part(path, earlier_records).to_json()
}

/// Only the options of `reading` count, since the step names its files.
#[pyfunction]
fn run_step(
    py: Python<'_>,
    step: String,
    reading: Py<Inputs>,
    folder: PathBuf,
    options: Py<BuildOptions>,
) -> Result<Vec<String>> {
    jobs::run(py, None, move |job| {
        let builder = options.get().builder(job).reader(reading.get().reader(job));
        Ok(BuildStep::from_json(&step)?.run(&builder, folder)?.iter().map(ShardRecord::to_json).collect())
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<ShardWriter>()?;
    export!(module, plan_build, step_for_part, run_step)
}
