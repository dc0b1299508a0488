//! The steps of `wee_corpus::steps`, which `wee.ray` runs as tasks.

mod build;
mod dedup;
mod search;
mod snapshot;

use pyo3::prelude::*;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<snapshot::Snapshot>()?;
    module.add_class::<search::RepeatSearch>()?;
    build::register(module)?;
    dedup::register(module)
}
