//! Counting and locating patterns, and what follows them.

use crate::arguments::{self, Natural, at_most};
use crate::engine::Engine;
use crate::errors::Result;
use crate::jobs::{self, Job, LOOKUP_STEPS, UNKNOWN_STEPS};
use crate::symbols::{self, Numbers, Symbol};
use numpy::PyArray1;
use pyo3::prelude::*;
use rayon::prelude::*;
use wee_corpus::{Hit, Index, Search, with_index};

fn search(both_strands: bool, anchor: Option<&str>) -> Result<Search> {
    Ok(Search::new().strands(arguments::strands(both_strands)).anchor(arguments::anchor(anchor)?))
}

#[pyfunction]
fn count(engine: &Engine, pattern: &Bound<'_, PyAny>, both_strands: bool, anchor: Option<&str>) -> Result<usize> {
    let (py, search) = (pattern.py(), search(both_strands, anchor)?);
    with_index!(engine.index, |index| {
        let pattern = engine.pattern(pattern)?;
        jobs::query(py, index, pattern.len(), move |index, _| {
            Ok(if search == Search::new() {
                index.count(&pattern)
            } else {
                index.count_batch(&[&pattern[..]], search)?[0]
            })
        })
    })
}

#[pyfunction]
fn count_batch(
    engine: &Engine,
    patterns: &Bound<'_, PyAny>,
    both_strands: bool,
    anchor: Option<&str>,
) -> Result<Numbers> {
    let (py, search) = (patterns.py(), search(both_strands, anchor)?);
    with_index!(engine.index, |index| {
        let batch = engine.batch(patterns)?;
        jobs::query(py, index, batch.steps(0), move |index, job| {
            let mut counts = Numbers::default();
            job.in_chunks(&batch.patterns(), |_, chunk| {
                index.count_batch(chunk, search).map(|more| counts.extend(more)).map_err(Into::into)
            })?;
            Ok(counts)
        })
    })
}

/// What it costs to look up the occurrences of `pattern`, at most `limit` of them. A search, unless the limit is low.
fn locating_steps<S: Symbol>(py: Python<'_>, index: &Index<S>, pattern: &[S], limit: usize) -> Result<usize> {
    let hits = match limit {
        0..=64 => limit,
        _ => {
            let pattern = pattern.to_vec();
            limit.min(jobs::query(py, index, pattern.len(), move |index, _| Ok(index.count(&pattern)))?)
        }
    };
    Ok(pattern.len() + hits * LOOKUP_STEPS)
}

fn hits<S: Symbol>(index: &Index<S>, pattern: &[S], search: Search, job: &Job) -> Result<Vec<Hit>> {
    Ok(job.until_cancelled(index.locate(pattern, search)?).collect())
}

fn add_hit(table: &mut Numbers, hit: Hit, both_strands: bool) {
    table.extend([hit.span.document, hit.span.start, hit.span.end]);
    table.strand(hit, both_strands);
}

#[pyfunction]
fn locate(
    engine: &Engine,
    pattern: &Bound<'_, PyAny>,
    both_strands: bool,
    anchor: Option<&str>,
    limit: Option<Natural>,
) -> Result<Numbers> {
    let (py, search) = (pattern.py(), search(both_strands, anchor)?.limit(at_most(limit)));
    with_index!(engine.index, |index| {
        let pattern = engine.pattern(pattern)?;
        // The other strand may have any number of hits.
        let steps = locating_steps(py, index, &pattern, at_most(limit))?.max(usize::from(both_strands) * UNKNOWN_STEPS);
        jobs::query(py, index, steps, move |index, job| {
            let mut table = Numbers::default();
            job.until_cancelled(index.locate(&pattern, search)?).for_each(|hit| add_hit(&mut table, hit, both_strands));
            Ok(table)
        })
    })
}

#[pyfunction]
fn locate_batch(
    engine: &Engine,
    patterns: &Bound<'_, PyAny>,
    both_strands: bool,
    anchor: Option<&str>,
    limit: Option<Natural>,
) -> Result<Numbers> {
    let (py, search) = (patterns.py(), search(both_strands, anchor)?.limit(at_most(limit)));
    with_index!(engine.index, |index| {
        let batch = engine.batch(patterns)?;
        jobs::query(py, index, batch.steps(at_most(limit).saturating_mul(LOOKUP_STEPS)), move |index, job| {
            let mut table = Numbers::default();
            for_each_answer(job, &batch.patterns(), &|pattern| hits(index, pattern, search, job), |number, hit| {
                table.extend([number]);
                add_hit(&mut table, hit, both_strands);
            })?;
            Ok(table)
        })
    })
}

/// Answers the patterns in parallel, and hands `visit` each item of each answer in order, with its pattern's number.
pub fn for_each_answer<S: Sync, T: Send>(
    job: &Job,
    patterns: &[&[S]],
    answer: &(dyn Fn(&[S]) -> Result<Vec<T>> + Sync),
    mut visit: impl FnMut(usize, T),
) -> Result<()> {
    job.in_chunks(patterns, |first, chunk| {
        let mut answers = Vec::from_iter(chunk.iter().map(|_| Ok(Vec::new())));
        answers.par_iter_mut().enumerate().for_each(|(number, slot)| {
            *slot = job.check_cancelled().and_then(|()| answer(chunk[number]));
        });
        for (number, items) in (first..).zip(answers) {
            items?.into_iter().for_each(|item| visit(number, item));
        }
        Ok(())
    })
}

#[pyfunction]
fn documents_containing(engine: &Engine, pattern: &Bound<'_, PyAny>) -> Result<Numbers> {
    let py = pattern.py();
    with_index!(engine.index, |index| {
        let pattern = engine.pattern(pattern)?;
        jobs::query(py, index, locating_steps(py, index, &pattern, usize::MAX)?, move |index, job| {
            let mut table = Numbers::default();
            for shard in job.until_cancelled(index.shards().iter()) {
                for (document, count) in shard.tree().documents_containing(&pattern) {
                    table.extend([shard.documents().start + document, count]);
                }
            }
            Ok(table)
        })
    })
}

fn continuations<S: Symbol>(index: &Index<S>, context: &[S], top: Option<Natural>) -> Vec<(S, usize)> {
    match top {
        Some(Natural(count)) => index.most_frequent_next_symbols(context, count),
        None => index.next_symbols(context),
    }
}

#[pyfunction]
fn next_symbols<'py>(
    engine: &Engine,
    context: &Bound<'py, PyAny>,
    top: Option<Natural>,
) -> Result<(Bound<'py, PyAny>, Numbers)> {
    let py = context.py();
    with_index!(engine.index, |index| {
        let context = engine.pattern(context)?;
        let (symbols, counts): (Vec<_>, Vec<_>) =
            jobs::query(py, index, context.len() + UNKNOWN_STEPS, move |index, _| {
                Ok(continuations(index, &context, top).into_iter().unzip())
            })?;
        Ok((PyArray1::from_vec(py, symbols).into_any(), counts.into()))
    })
}

#[pyfunction]
fn next_symbols_batch(engine: &Engine, contexts: &Bound<'_, PyAny>, top: Option<Natural>) -> Result<Numbers> {
    with_index!(engine.index, |index| {
        let batch = engine.batch(contexts)?;
        jobs::query(contexts.py(), index, batch.steps(4 * UNKNOWN_STEPS), move |index, job| {
            let mut table = Numbers::default();
            let add = |number, (symbol, count)| table.extend([number, Symbol::widened(symbol) as usize, count]);
            for_each_answer(job, &batch.patterns(), &|context| Ok(continuations(index, context, top)), add)?;
            Ok(table)
        })
    })
}

#[pyfunction]
fn draw_next_symbol(engine: &Engine, context: &Bound<'_, PyAny>, fraction: f64) -> Result<Option<u32>> {
    if !(0.0..1.0).contains(&fraction) {
        return crate::errors::value_error(format!("a random number must be from 0 to below 1, not {fraction}"));
    }
    let py = context.py();
    with_index!(engine.index, |index| {
        let context = engine.pattern(context)?;
        jobs::query(py, index, context.len() + 2 * LOOKUP_STEPS, move |index, _| {
            Ok(index.draw_next_symbol(&context, fraction).map(Symbol::widened))
        })
    })
}

#[pyfunction]
fn longest_occurring_suffix<'py>(engine: &Engine, context: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
    let py = context.py();
    with_index!(engine.index, |index| {
        let context = engine.pattern(context)?;
        // The search ends with the suffix, which is short however long the context is.
        let steps = context.len().min(UNKNOWN_STEPS);
        let suffix =
            jobs::query(py, index, steps, move |index, _| Ok(index.longest_occurring_suffix(&context).to_vec()))?;
        Ok(symbols::text(py, suffix))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(
        module,
        count,
        count_batch,
        locate,
        locate_batch,
        documents_containing,
        next_symbols,
        next_symbols_batch,
        draw_next_symbol,
        longest_occurring_suffix,
    )
}
