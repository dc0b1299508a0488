//! `wee._native`: what the Python package `wee` calls. Only `Node` and the exceptions are public under their own names.
//!
//! The classes that users see, with their documentation, are in `python/wee`. This side converts arguments and results,
//! and decides on which thread a call runs.

/// Adds functions to a module.
macro_rules! export {
    ($module:expr, $($function:ident),+ $(,)?) => {{
        $($module.add_function(wrap_pyfunction!($function, $module)?)?;)+
        Ok(())
    }};
}

mod arguments;
mod batches;
mod building;
mod documents;
mod engine;
mod errors;
mod jobs;
mod matches;
mod node;
mod queries;
mod question;
mod reading;
mod repeats;
mod search;
mod steps;
mod symbols;
mod threads;
mod tree;
mod walks;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<node::Node>()?;
    module.add_class::<node::Preorder>()?;
    module.add_class::<node::Postorder>()?;
    batches::register(module)?;
    building::register(module)?;
    documents::register(module)?;
    engine::register(module)?;
    errors::register(module)?;
    matches::register(module)?;
    queries::register(module)?;
    reading::register(module)?;
    repeats::register(module)?;
    search::register(module)?;
    steps::register(module)?;
    threads::register(module)?;
    tree::register(module)
}
