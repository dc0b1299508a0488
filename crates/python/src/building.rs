//! Building a tree of Python's objects, and an index of files.

use crate::arguments::{self, Natural, Size};
use crate::engine::{Engine, index_of_width};
use crate::errors::Result;
use crate::jobs::{self, Job};
use crate::reading::{Inputs, PythonTokenizer};
use crate::symbols::{BETWEEN_SIGNALS, Spelling, Symbol, type_error};
use crate::threads;
use pyo3::prelude::*;
use std::path::PathBuf;
use wee_corpus::{Builder, Case, Tokenizer};
use wee_cst::{Collection, Resources, SuffixTree, SuffixTreeBuilder, Text};

/// What any build takes.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct BuildOptions {
    profile: String,
    memory: Option<Size>,
    scratch_dir: Option<PathBuf>,
    threads: Option<Natural>,
}

impl BuildOptions {
    pub fn pool(&self, py: Python<'_>) -> Result<std::sync::Arc<rayon::ThreadPool>> {
        match threads::checked_count(self.threads)? {
            0 => threads::pool(py),
            count => threads::new_pool(count),
        }
    }

    /// A builder that reports to `job`.
    pub fn builder(&self, job: &Job) -> Result<Builder> {
        let mut builder = Builder::new().profile(arguments::profile(&self.profile)?);
        builder = self.memory.iter().fold(builder, |builder, size| builder.memory_limit(size.0));
        builder = self.scratch_dir.iter().fold(builder, Builder::scratch_dir);
        Ok(builder.on_progress(job.on_progress()).cancel_flag(job.cancel_flag()).before_saving(job.before_saving()))
    }

    fn resources(&self, job: &Job) -> Resources {
        let limit = self.memory.map_or_else(wee_corpus::default_memory_limit, |size| size.0);
        let resources = self.scratch_dir.iter().fold(Resources::new().memory_limit(limit), Resources::scratch_dir);
        resources.on_progress(job.on_progress()).cancel_flag(job.cancel_flag())
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct TreeOptions {
    /// The bytes of a symbol.
    width: usize,
    /// Whether the text is one document without a name, and not pairs of a name and a document.
    is_single: bool,
    sample_rate: Option<Natural>,
    tree_depths: bool,
    node_ids: bool,
    tokenizer: Option<PythonTokenizer>,
}

impl TreeOptions {
    fn builder(&self, profile: &str) -> Result<SuffixTreeBuilder> {
        let mut builder = SuffixTree::builder().profile(arguments::profile(profile)?);
        if let Some(Natural(rate)) = self.sample_rate {
            builder = builder.sample_rate(rate);
        }
        if let Some(tokenizer) = &self.tokenizer {
            builder = builder.metadata((tokenizer as &dyn Tokenizer).metadata());
        }
        Ok(builder.tree_depths(self.tree_depths).node_ids(self.node_ids))
    }
}

fn gather<S: Symbol>(text: &Bound<'_, PyAny>, is_single: bool) -> Result<Text<'static, S>> {
    let refuse = |document: &Bound<'_, PyAny>| Ok(type_error("tokens, as in the other documents", document)?);
    let spelling = Spelling { case: Case::AsWritten, tokenize: &refuse };
    if is_single {
        return Ok(spelling.pattern(text)?.into());
    }
    let mut collection = Collection::new();
    for (number, pair) in text.try_iter()?.enumerate() {
        let (name, document): (String, Bound<'_, PyAny>) = pair?.extract()?;
        collection.push(&name, spelling.pattern(&document)?);
        if number % BETWEEN_SIGNALS == 0 {
            text.py().check_signals()?;
        }
    }
    Ok(collection.into())
}

fn tree<S: Symbol>(
    text: &Bound<'_, PyAny>,
    tree: TreeOptions,
    options: BuildOptions,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<SuffixTree<S>> {
    let (py, builder, text) = (text.py(), tree.builder(&options.profile)?, gather(text, tree.is_single)?);
    jobs::run_in(py, &*options.pool(py)?, progress, move |job| {
        Ok(builder.resources(options.resources(job)).build(text)?)
    })
}

#[pyfunction]
fn build_tree(
    text: &Bound<'_, PyAny>,
    shape: TreeOptions,
    options: BuildOptions,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<Engine> {
    Ok(Engine::new(index_of_width!(shape.width, tree(text, shape, options, progress)?), None))
}

#[pyfunction]
fn build_file(
    py: Python<'_>,
    inputs: Py<Inputs>,
    output: PathBuf,
    force: bool,
    options: BuildOptions,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<()> {
    jobs::run_in(py, &*options.pool(py)?, progress, move |job| {
        let (reader, inputs) = inputs.get().list(job)?;
        options.builder(job)?.reader(reader).overwrite(force).build_file(&inputs, output)?;
        Ok(())
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module, build_tree, build_file)
}
