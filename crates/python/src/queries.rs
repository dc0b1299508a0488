//! Asks a [`Question`] of an index here, or of shards on several machines.

use crate::engine::Engine;
use crate::errors::{Result, keyword, value_error, warn, without_panic};
use crate::question::{Question, Reply, Source};
use crate::symbols::{Numbers, Spelling, Symbol};
use crate::{jobs, threads};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyDict, PyTuple};
use wee_corpus::{Case, Index, PatternWarnings, Search, with_index};

/// Warns of patterns that were not found and look mistaken: once for each reason and index.
pub fn warn_of_absent<S: Symbol>(
    py: Python<'_>,
    engine: &Engine,
    index: &Index<S>,
    search: Search,
    patterns: &mut (dyn Iterator<Item = &[S]> + Send),
) -> Result<()> {
    if size_of::<S>() > 1 {
        return Ok(());
    }
    let mut warnings = PatternWarnings::new(index).search(search).sharing(&engine.warned);
    for warning in threads::at_once(py, || Ok(Vec::from_iter(patterns.filter_map(|it| warnings.check_pattern(it)))))? {
        warn(py, &warning.worded(keyword))?;
    }
    Ok(())
}

fn reply<S: Symbol>(
    engine: &Engine,
    index: &Index<S>,
    question: Question,
    patterns: &Bound<'_, PyAny>,
    is_part: bool,
) -> Result<Reply> {
    let py = patterns.py();
    let tokenize = |_: &Bound<'_, PyAny>| Err(PyValueError::new_err("the index holds tokens; regex=True is for text"));
    let batch = match question.is_regex {
        true => Spelling { case: Case::AsWritten, tokenize: &tokenize }.batch::<S>(patterns),
        false => engine.batch(patterns, question.role()),
    }?;
    let all = batch.patterns();
    if all.is_empty() && question.has_one_answer() {
        return value_error("there is no pattern to search for");
    }
    // The first query tells how a batch is spelled.
    if let Some(first) = all.first().filter(|_| question.is_matching() && !is_part) {
        let mut warnings = PatternWarnings::new(index).sharing(&engine.warned);
        let warning = threads::at_once(py, || Ok(warnings.check_query("0", first)))?;
        warning.iter().try_for_each(|warning| warn(py, &warning.worded(keyword)))?;
    }
    let count = || match all[..] {
        [only] => {
            let only = only.to_vec();
            jobs::query(py, index, only.len(), move |index, _| Ok(Some(index.count(&only))))
        }
        _ => Ok(None),
    };
    let steps =
        question.steps(all.len(), all.iter().map(|pattern| pattern.len()).sum(), index.has_document_index(), &count)?;
    let (reply, batch) = jobs::query(py, index, steps, move |index, job| {
        let patterns = batch.patterns();
        let source = if is_part { Source::Shards(index, &patterns, job) } else { Source::Index(index, &patterns, job) };
        Ok((question.reply(source)?, batch))
    })?;
    if !reply.absent.is_empty() {
        let patterns = batch.patterns();
        warn_of_absent(py, engine, index, question.search, &mut reply.absent.iter().map(|&k| patterns[k]))?;
    }
    Ok(reply)
}

#[pyfunction]
fn ask(
    engine: &Engine,
    kind: &Bound<'_, PyTuple>,
    patterns: &Bound<'_, PyAny>,
    options: &Bound<'_, PyDict>,
) -> Result<Numbers> {
    let question = Question::new(kind, options)?;
    Ok(with_index!(engine.index, |index| reply(engine, index, question, patterns, false))?.table)
}

#[pyfunction]
fn ask_in_part<'py>(
    engine: &Engine,
    kind: &Bound<'py, PyTuple>,
    patterns: &Bound<'py, PyAny>,
    options: &Bound<'py, PyDict>,
) -> Result<Bound<'py, PyBytes>> {
    let question = Question::new(kind, options)?;
    let reply = with_index!(engine.index, |index| reply(engine, index, question, patterns, true))?;
    Ok(PyBytes::new(kind.py(), &reply.part))
}

#[pyfunction]
fn merge(kind: &Bound<'_, PyTuple>, parts: Vec<PyBackedBytes>, options: &Bound<'_, PyDict>) -> Result<Numbers> {
    let (question, parts) = (Question::new(kind, options)?, Vec::from_iter(parts.iter().map(|part| &part[..])));
    // A table holds symbols as numbers, so the widest will do for all.
    kind.py().detach(|| without_panic(|| Ok(question.reply::<u32>(Source::Parts(&parts))?.table)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module, ask, ask_in_part, merge)
}
