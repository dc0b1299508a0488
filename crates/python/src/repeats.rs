//! What the text shares with itself.

use crate::arguments::{self, Integer, Natural, strands};
use crate::engine::{Engine, tree_of, verify};
use crate::errors::Result;
use crate::jobs::{self, Job};
use crate::reading::Inputs;
use crate::symbols::{Numbers, Symbol};
use crate::threads;
use pyo3::prelude::*;
use std::path::PathBuf;
use wee_corpus::{Dedup, DedupReport, Repeats, with_index};
use wee_cst::{Substring, SuffixArray, SuffixTree};

/// Which repeats to look for.
#[pyclass(frozen, module = "wee._native")]
pub struct RepeatOptions(pub Repeats);

#[pymethods]
impl RepeatOptions {
    #[new]
    fn new(min_length: Natural, after_first: bool, both_strands: bool, mask_n: bool) -> Self {
        Self(Repeats::new(min_length.0).after_first(after_first).strands(strands(both_strands)).mask_n(mask_n))
    }

    fn check(&self, py: Python<'_>, engine: &Engine) -> Result<()> {
        threads::in_pool(py, || Ok(with_index!(engine.index, |index| self.0.check(index))?))
    }
}

#[pyfunction]
fn repeated_ranges(
    py: Python<'_>,
    engine: &Engine,
    options: &RepeatOptions,
    scratch_dir: Option<PathBuf>,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<Numbers> {
    let (index, repeats) =
        (engine.index.clone(), scratch_dir.into_iter().fold(options.0.clone(), Repeats::scratch_dir));
    jobs::run(py, progress, move |job| {
        verify(&index, job)?;
        let repeats = repeats.on_progress(job.on_progress()).cancel_flag(job.cancel_flag());
        let mut table = Numbers::default();
        with_index!(index, |index| {
            for span in job.until_cancelled(index.repeated_ranges(&repeats)?) {
                let span = span?;
                table.extend([span.document, span.start, span.end]);
            }
        });
        Ok(table)
    })
}

#[pyclass(frozen, module = "wee._native")]
pub struct DedupOptions {
    dedup: Dedup,
    originals: Option<Py<Inputs>>,
}

#[pymethods]
impl DedupOptions {
    #[new]
    #[pyo3(signature = (
        min_length, *, separator, force, originals, scratch_dir, drop_shorter_than=Natural(0), whole_words=false,
        both_strands=false, mask_n=false, leaving_out=None
    ))]
    #[allow(clippy::too_many_arguments)]
    fn new(
        min_length: Natural,
        separator: Option<Integer>,
        force: bool,
        originals: Option<Py<Inputs>>,
        scratch_dir: Option<PathBuf>,
        drop_shorter_than: Natural,
        whole_words: bool,
        both_strands: bool,
        mask_n: bool,
        leaving_out: Option<Vec<usize>>,
    ) -> Result<Self> {
        let dedup = leaving_out.map_or_else(|| Dedup::new(min_length.0), Dedup::leaving_out);
        let dedup = dedup.drop_shorter_than(drop_shorter_than.0).overwrite(force);
        let dedup = dedup.whole_words(whole_words).strands(strands(both_strands)).mask_n(mask_n);
        let dedup = arguments::separator(separator)?.into_iter().fold(dedup, Dedup::separator);
        Ok(Self { dedup: scratch_dir.into_iter().fold(dedup, Dedup::scratch_dir), originals })
    }
}

impl DedupOptions {
    /// A deduplication that reports to `job`.
    pub fn dedup(&self, job: &Job) -> Dedup {
        let mut dedup = self.dedup.clone();
        if let Some(originals) = &self.originals {
            dedup = dedup.originals(originals.get().reader(job), &originals.get().paths);
        }
        dedup.on_progress(job.on_progress()).cancel_flag(job.cancel_flag()).before_writing(job.before_saving())
    }
}

/// The fields of `wee.DedupReport`.
pub fn counts(report: DedupReport) -> [usize; 5] {
    [report.documents, report.documents_changed, report.documents_dropped, report.symbols, report.symbols_removed]
}

#[pyfunction]
fn dedup(
    py: Python<'_>,
    engine: &Engine,
    output: PathBuf,
    options: Py<DedupOptions>,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<[usize; 5]> {
    let index = engine.index.clone();
    jobs::run(py, progress, move |job| {
        verify(&index, job)?;
        Ok(counts(with_index!(index, |index| index.dedup(&options.get().dedup(job), output))?))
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
    module.add_class::<DedupOptions>()?;
    module.add_class::<RepeatOptions>()?;
    export!(module, repeated_ranges, dedup, maximal_repeats, longest_repeats, longest_common_substrings, top_repeats)
}
