//! The maximal matches of a query in one tree.

use crate::arguments::Natural;
use crate::engine::{Engine, tree_of};
use crate::errors::{Result, value_error};
use crate::jobs;
use crate::symbols::Numbers;
use pyo3::prelude::*;
use wee_corpus::with_index;
use wee_cst::MaximalMatch;

#[pyfunction]
fn maximal_matches(
    engine: &Engine,
    query: &Bound<'_, PyAny>,
    min_length: Natural,
    unique: Option<String>,
) -> Result<Numbers> {
    if let Some(other) = unique.as_deref().filter(|&unique| !["text", "both"].contains(&unique)) {
        return value_error(format!("unique must be None, \"text\" or \"both\", not {other:?}"));
    }
    let py = query.py();
    with_index!(engine.index, |index| {
        let query = engine.query(query)?;
        // A short query can have as many matches as the text has symbols.
        let steps = if unique.is_some() { 4 * query.len() } else { engine.leaf_count().max(4 * query.len()) };
        jobs::query(py, index, steps, move |index, job| {
            let (tree, query, min_len) = (tree_of(index), &query[..], min_length.0);
            let matches: Box<dyn Iterator<Item = MaximalMatch>> = match unique.as_deref() {
                None => Box::new(tree.par_maximal_matches(query, min_len)),
                Some("text") => Box::new(tree.par_matches_unique_in_text(query, min_len)),
                Some(_) => Box::new(tree.par_matches_unique_in_both(query, min_len)),
            };
            Ok(job.until_cancelled(matches).flat_map(|found| [found.query_offset, found.position, found.len]).collect())
        })
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module, maximal_matches)
}
