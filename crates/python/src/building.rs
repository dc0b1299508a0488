//! Building a tree of Python's objects, an index of files, and some shards of an index again.

use crate::arguments::{Natural, Size};
use crate::engine::{Engine, index_of_width};
use crate::errors::Result;
use crate::jobs::{self, Job};
use crate::reading::{Inputs, PythonTokenizer};
use crate::symbols::{BETWEEN_SIGNALS, Spelling, Symbol, type_error};
use crate::threads;
use pyo3::prelude::*;
use rayon::ThreadPool;
use std::path::PathBuf;
use std::sync::Arc;
use wee_corpus::{Builder, Case, Selection, Tokenizer};
use wee_cst::{Collection, Profile, Resources, SuffixTree, SuffixTreeBuilder, Text};

/// What any build takes.
#[pyclass(frozen, module = "wee._native")]
pub struct BuildOptions {
    profile: Option<Profile>,
    shard_size: Option<Size>,
    append: bool,
    force: bool,
    document_index: bool,
    normalize: bool,
    /// The inputs are scratch files, whose names mean nothing.
    omit_files: bool,
    memory: Option<Size>,
    scratch_dir: Option<PathBuf>,
    threads: usize,
}

#[pymethods]
impl BuildOptions {
    #[new]
    #[pyo3(signature = (
        *, profile=None, shard_size=None, append=false, force=false, document_index=false, normalize=false,
        omit_files=false, memory=None, scratch_dir=None, threads=None
    ))]
    #[allow(clippy::too_many_arguments)]
    fn new(
        profile: Option<&str>,
        shard_size: Option<Size>,
        append: bool,
        force: bool,
        document_index: bool,
        normalize: bool,
        omit_files: bool,
        memory: Option<Size>,
        scratch_dir: Option<PathBuf>,
        threads: Option<Natural>,
    ) -> Result<Self> {
        let (profile, threads) = (profile.map(str::parse).transpose()?, threads::checked_count(threads)?);
        Ok(Self {
            profile,
            shard_size,
            append,
            force,
            document_index,
            normalize,
            omit_files,
            memory,
            scratch_dir,
            threads,
        })
    }
}

impl BuildOptions {
    pub fn pool(&self, py: Python<'_>) -> Result<Arc<ThreadPool>> {
        if self.threads == 0 { threads::pool(py) } else { threads::new_pool(self.threads) }
    }

    /// A builder that reports to `job`.
    pub fn builder(&self, job: &Job) -> Builder {
        let mut builder = Builder::new().auto_profile().append(self.append).overwrite(self.force);
        builder = builder.document_index(self.document_index).normalize(self.normalize).omit_files(self.omit_files);
        builder = self.profile.into_iter().fold(builder, Builder::profile);
        builder = self.shard_size.iter().fold(builder, |builder, size| builder.shard_size(size.0));
        builder = self.memory.iter().fold(builder, |builder, size| builder.memory_limit(size.0));
        builder = self.scratch_dir.iter().fold(builder, Builder::scratch_dir);
        builder.around_saving(job.around_saving()).on_progress(job.on_progress()).cancel_flag(job.cancel_flag())
    }

    pub fn resources(&self, job: &Job) -> Resources {
        let limit = self.memory.map_or_else(wee_corpus::default_memory_limit, |size| size.0);
        let resources = self.scratch_dir.iter().fold(Resources::new().memory_limit(limit), Resources::scratch_dir);
        resources.on_progress(job.on_progress()).cancel_flag(job.cancel_flag())
    }
}

/// What a tree holds beside the parts of its profile.
#[pyclass(frozen, module = "wee._native")]
struct TreeOptions(SuffixTreeBuilder);

#[pymethods]
impl TreeOptions {
    #[new]
    fn new(
        sample_rate: Option<Natural>,
        tree_depths: bool,
        node_ids: bool,
        document_index: bool,
        tokenizer: Option<PythonTokenizer>,
    ) -> Self {
        let mut builder =
            SuffixTree::builder().tree_depths(tree_depths).node_ids(node_ids).document_index(document_index);
        if let Some(Natural(rate)) = sample_rate {
            builder = builder.sample_rate(rate);
        }
        if let Some(tokenizer) = &tokenizer {
            builder = builder.metadata((tokenizer as &dyn Tokenizer).metadata());
        }
        Self(builder)
    }
}

/// `text` is one document without a name, or else pairs of a name and a document.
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
    py: Python<'_>,
    text: Text<'static, S>,
    parts: &TreeOptions,
    options: Py<BuildOptions>,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<SuffixTree<S>> {
    let builder = options.get().profile.into_iter().fold(parts.0.clone().auto_profile(), SuffixTreeBuilder::profile);
    let pool = options.get().pool(py)?;
    jobs::run_in(py, &pool, progress, move |job| Ok(builder.resources(options.get().resources(job)).build(text)?))
}

#[pyfunction]
fn build_tree(
    text: &Bound<'_, PyAny>,
    is_single: bool,
    width: usize,
    parts: &TreeOptions,
    options: Py<BuildOptions>,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<Engine> {
    Ok(Engine::new(index_of_width!(width, tree(text.py(), gather(text, is_single)?, parts, options, progress)?), None))
}

#[pyfunction]
fn build(
    py: Python<'_>,
    inputs: Py<Inputs>,
    output: PathBuf,
    options: Py<BuildOptions>,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<()> {
    let pool = options.get().pool(py)?;
    jobs::run_in(py, &pool, progress, move |job| {
        let ((reader, inputs), options) = (inputs.get().list(job)?, options.get());
        let builder = options.builder(job).reader(reader);
        if options.append || options.shard_size.is_some() {
            builder.build_folder(&inputs, output)?;
        } else {
            builder.build_file(&inputs, output)?;
        }
        Ok(())
    })
}

#[pyfunction]
fn remove(
    py: Python<'_>,
    folder: PathBuf,
    names: Vec<String>,
    files: Vec<PathBuf>,
    options: Py<BuildOptions>,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<usize> {
    let (selection, pool) = (Selection::new().names(names).files(files), options.get().pool(py)?);
    jobs::run_in(py, &pool, progress, move |job| Ok(options.get().builder(job).remove(&selection, folder)?))
}

#[pyfunction]
fn compact(
    py: Python<'_>,
    folder: PathBuf,
    options: Py<BuildOptions>,
    progress: Option<&Bound<'_, PyAny>>,
) -> Result<usize> {
    let pool = options.get().pool(py)?;
    jobs::run_in(py, &pool, progress, move |job| Ok(options.get().builder(job).compact(folder)?))
}

#[pyfunction]
fn size_in_bytes(size: Size) -> usize {
    size.0
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<BuildOptions>()?;
    module.add_class::<TreeOptions>()?;
    export!(module, build_tree, build, remove, compact, size_in_bytes)
}
