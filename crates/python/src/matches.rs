//! What queries share with the text.

use crate::arguments::{self, Natural, at_most};
use crate::engine::{Engine, tree_of};
use crate::errors::{Result, value_error};
use crate::jobs::{self, LOOKUP_STEPS};
use crate::search::for_each_answer;
use crate::symbols::Numbers;
use pyo3::prelude::*;
use wee_corpus::with_index;
use wee_cst::MaximalMatch;

#[pyfunction]
fn matching_statistics(engine: &Engine, query: &Bound<'_, PyAny>, both_strands: bool) -> Result<Numbers> {
    let (py, strands) = (query.py(), arguments::strands(both_strands));
    with_index!(engine.index, |index| {
        let query = engine.pattern(query)?;
        jobs::query(py, index, 4 * query.len(), move |index, _| Ok(index.matching_statistics(&query, strands)?.into()))
    })
}

#[pyfunction]
fn matching_statistics_batch(engine: &Engine, queries: &Bound<'_, PyAny>, both_strands: bool) -> Result<Numbers> {
    let strands = arguments::strands(both_strands);
    with_index!(engine.index, |index| {
        let batch = engine.batch(queries)?;
        jobs::query(queries.py(), index, 4 * batch.steps(0), move |index, job| {
            let mut lengths = Numbers::default();
            let answer = |query: &_| Ok(index.matching_statistics(query, strands)?);
            for_each_answer(job, &batch.patterns(), &answer, |_, len| lengths.extend([len]))?;
            Ok(lengths)
        })
    })
}

/// A row for each match, or for each of up to `positions` of its occurrences.
#[pyfunction]
fn super_maximal_matches(
    engine: &Engine,
    queries: &Bound<'_, PyAny>,
    min_length: Natural,
    both_strands: bool,
    positions: Option<Natural>,
    numbered: bool,
) -> Result<Numbers> {
    let (strands, positions) = (arguments::strands(both_strands), at_most(positions));
    with_index!(engine.index, |index| {
        let batch = engine.batch(queries)?;
        jobs::query(queries.py(), index, 4 * batch.steps(positions.min(1 << 10) * LOOKUP_STEPS), move |index, job| {
            let mut table = Numbers::default();
            job.in_chunks(&batch.patterns(), |first, chunk| {
                let matches = index.super_maximal_matches_batch(chunk, min_length.0, strands)?;
                let mut occurrences = index.occurrences_batch(matches.iter().flatten(), positions).into_iter();
                for (query, found) in
                    (first..).zip(&matches).flat_map(|(query, all)| all.iter().map(move |found| (query, found)))
                {
                    let columns = &[query, found.start(), found.end(), found.count()][usize::from(!numbered)..];
                    if positions == 0 {
                        table.extend(columns.iter().copied());
                    }
                    for hit in occurrences.next().into_iter().flatten() {
                        table.extend(columns.iter().copied().chain([hit.span.document, hit.span.start]));
                        table.strand(hit, both_strands);
                    }
                }
                Ok(())
            })?;
            Ok(table)
        })
    })
}

#[pyfunction]
fn overlap(engine: &Engine, queries: &Bound<'_, PyAny>, min_length: Natural, both_strands: bool) -> Result<Numbers> {
    let strands = arguments::strands(both_strands);
    with_index!(engine.index, |index| {
        let batch = engine.batch(queries)?;
        jobs::query(queries.py(), index, 4 * batch.steps(LOOKUP_STEPS), move |index, job| {
            let answer = |query: &[_]| {
                let overlap = index.overlap(query, min_length.0, strands)?;
                let longest = overlap
                    .longest
                    .and_then(|found| Some((found.start(), found.end(), index.occurrences(&found, 1).next()?)));
                Ok(vec![(query.len(), overlap.covered, longest)])
            };
            let mut table = Numbers::default();
            for_each_answer(job, &batch.patterns(), &answer, |_, (len, covered, longest)| {
                table.extend([len, covered]);
                if let Some((start, end, hit)) = longest {
                    table.extend([start, end, hit.span.document, hit.span.start]);
                    table.strand(hit, both_strands);
                } else {
                    table.extend([0, 0]);
                    table.skip(2);
                    table.extend(both_strands.then_some(0));
                }
            })?;
            Ok(table)
        })
    })
}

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
        let query = engine.pattern(query)?;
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
    export!(module, matching_statistics, matching_statistics_batch, super_maximal_matches, overlap, maximal_matches)
}
