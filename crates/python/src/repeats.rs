//! What the text shares with itself.

use crate::arguments::Natural;
use crate::engine::{Engine, tree_of};
use crate::errors::Result;
use crate::jobs::{self, Job};
use crate::symbols::{Numbers, Symbol};
use pyo3::prelude::*;
use std::path::PathBuf;
use wee_corpus::{Repeats, with_index};
use wee_cst::{Substring, SuffixArray, SuffixTree};

pub fn search(min_length: Natural, scratch_dir: Option<PathBuf>, job: &Job) -> Repeats {
    let repeats = Repeats::new(min_length.0).on_progress(job.on_progress()).cancel_flag(job.cancel_flag());
    scratch_dir.into_iter().fold(repeats, Repeats::scratch_dir)
}

#[pyfunction]
fn repeated_ranges(
    py: Python<'_>,
    engine: &Engine,
    min_length: Natural,
    after_first: bool,
    scratch_dir: Option<PathBuf>,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<Numbers> {
    let index = engine.index.clone();
    jobs::run(py, progress, move |job| {
        let (repeats, mut table) = (search(min_length, scratch_dir, job).after_first(after_first), Numbers::default());
        with_index!(index, |index| {
            for span in job.until_cancelled(index.repeated_ranges(&repeats)?) {
                let span = span?;
                table.extend([span.document, span.start, span.end]);
            }
        });
        Ok(table)
    })
}

/// A position, the length, the count and the first row of each.
fn table_of<S: Symbol>(tree: &SuffixTree<S>, substrings: &mut dyn Iterator<Item = Substring>, job: &Job) -> Numbers {
    let substrings = Vec::from_iter(job.until_cancelled(substrings));
    let rows = Vec::from_iter(substrings.iter().map(|substring| substring.node.rows().start));
    let located = substrings.iter().zip(tree.suffix_array().par_position_batch(&rows));
    located
        .flat_map(|(found, position)| [position, found.len, found.node.leaf_count(), found.node.rows().start])
        .collect()
}

/// Defines a function that makes a table of the substrings that a method of the tree finds.
macro_rules! substrings {
    ($method:ident($($argument:ident)?)) => {
        #[pyfunction]
        fn $method(py: Python<'_>, engine: &Engine, $($argument: Natural)?) -> Result<Numbers> {
            with_index!(engine.index, |index| jobs::query(py, index, engine.leaf_count(), move |index, job| {
                Ok(table_of(tree_of(index), &mut tree_of(index).$method($($argument.0)?), job))
            }))
        }
    };
}

substrings!(maximal_repeats(min_length));
substrings!(longest_repeats());
substrings!(longest_common_substrings(min_documents));

#[pyfunction]
fn top_repeats(py: Python<'_>, engine: &Engine, count: Natural, min_length: Natural) -> Result<Numbers> {
    with_index!(engine.index, |index| jobs::query(py, index, engine.leaf_count(), move |index, _| {
        let top = wee_corpus::top_repeats(tree_of(index), count.0, min_length.0);
        Ok(top.iter().flat_map(|repeat| [repeat.position, repeat.len, repeat.count, repeat.covered]).collect())
    }))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module, repeated_ranges, maximal_repeats, longest_repeats, longest_common_substrings, top_repeats)
}
