//! The queries of one pattern that take so little time that a batch of one would show.

use crate::arguments::Natural;
use crate::engine::Engine;
use crate::errors::Result;
use crate::jobs::{self, LOOKUP_STEPS, UNKNOWN_STEPS};
use crate::queries::warn_of_absent;
use crate::symbols::{self, Numbers, Symbol};
use numpy::PyArray1;
use pyo3::prelude::*;
use wee_corpus::{Search, with_index};

#[pyfunction]
fn count(engine: &Engine, pattern: &Bound<'_, PyAny>) -> Result<usize> {
    let py = pattern.py();
    with_index!(engine.index, |index| {
        let pattern = engine.pattern(pattern)?;
        let (count, pattern) =
            jobs::query(py, index, pattern.len(), move |index, _| Ok((index.count(&pattern), pattern)))?;
        if count == 0 {
            warn_of_absent(py, engine, index, Search::new(), &mut [&pattern[..]].into_iter())?;
        }
        Ok(count)
    })
}

#[pyfunction]
fn next_symbols<'py>(
    engine: &Engine,
    context: &Bound<'py, PyAny>,
    top: Option<Natural>,
) -> Result<(Bound<'py, PyAny>, Numbers)> {
    let py = context.py();
    with_index!(engine.index, |index| {
        let context = engine.query(context)?;
        let counted = jobs::query(py, index, context.len() + UNKNOWN_STEPS, move |index, _| match top {
            Some(Natural(count)) => Ok(index.most_frequent_next_symbols(&context, count)),
            None => Ok(index.next_symbols(&context)),
        })?;
        let (symbols, counts): (Vec<_>, Vec<_>) = counted.into_iter().unzip();
        Ok((PyArray1::from_vec(py, symbols).into_any(), counts.into()))
    })
}

#[pyfunction]
fn draw_next_symbol(engine: &Engine, context: &Bound<'_, PyAny>, fraction: f64) -> Result<Option<u32>> {
    if !(0.0..1.0).contains(&fraction) {
        return crate::errors::value_error(format!("a random number must be from 0 to below 1, not {fraction}"));
    }
    let py = context.py();
    with_index!(engine.index, |index| {
        let context = engine.query(context)?;
        jobs::query(py, index, context.len() + 2 * LOOKUP_STEPS, move |index, _| {
            Ok(index.draw_next_symbol(&context, fraction).map(Symbol::widened))
        })
    })
}

#[pyfunction]
fn longest_occurring_suffix<'py>(engine: &Engine, context: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
    let py = context.py();
    with_index!(engine.index, |index| {
        let context = engine.query(context)?;
        // The search ends with the suffix, which is short however long the context is.
        let steps = context.len().min(UNKNOWN_STEPS);
        let suffix =
            jobs::query(py, index, steps, move |index, _| Ok(index.longest_occurring_suffix(&context).to_vec()))?;
        Ok(symbols::text(py, suffix))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module, count, next_symbols, draw_next_symbol, longest_occurring_suffix)
}
