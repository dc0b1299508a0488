//! The index behind a `wee.Index` or a `wee.SuffixTree`: opening, saving, pickling, and its documents.

use crate::arguments::{Integer, Natural};
use crate::errors::{InvalidIndexError, Result, keyword, value_error};
use crate::jobs::{self, Job, LOOKUP_STEPS};
use crate::symbols::{self, Batch, Numbers, Spelling, Symbol};
use crate::threads;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyTuple};
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use wee_corpus::{AnyIndex, Case, Index, Preparation, Reads, Span, with_index};
use wee_cst::SuffixTree;

#[pyclass(frozen, module = "wee._native")]
pub struct Engine {
    pub index: AnyIndex,
    /// Where it was opened, from the root.
    #[pyo3(get)]
    path: Option<PathBuf>,
    /// A hash of what was there, so that caches which go by a pickle see an append or a new build.
    contents: u64,
    tokenizer: PyOnceLock<Py<PyAny>>,
    has_node_ids: OnceLock<bool>,
    /// The reasons for which a pattern has drawn a warning. Each is given once.
    pub warned: std::sync::atomic::AtomicU8,
}

/// What the symbols of an argument are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// All of it must occur. So it must not normalize to nothing, which occurs everywhere.
    Pattern,
    /// A text of which parts may occur, or a context.
    Query,
}

/// Makes an [`AnyIndex`] of the tree that `$tree` gives for the symbols of `$width` bytes.
macro_rules! index_of_width {
    ($width:expr, $tree:expr) => {
        match $width {
            1 => wee_corpus::AnyIndex::U8(wee_corpus::Index::new($tree)?),
            2 => wee_corpus::AnyIndex::U16(wee_corpus::Index::new($tree)?),
            _ => wee_corpus::AnyIndex::U32(wee_corpus::Index::new($tree)?),
        }
    };
}
pub(crate) use index_of_width;

/// The tree of an index that the package has made sure has only one.
#[inline]
pub fn tree_of<S: Symbol>(index: &Index<S>) -> &SuffixTree<S> {
    index.shards()[0].tree()
}

/// Checks every shard. Work that reads all of an index does so first, since that adds little.
pub fn verify(index: &AnyIndex, job: &Job) -> Result<()> {
    with_index!(*index, |index| {
        for (done, shard) in (0..).zip(index.shards()) {
            job.check_cancelled()?;
            job.report("verifying", done, index.shards().len() as u64);
            if let Err(error) = shard.tree().verify() {
                let file = index.manifest().map(|manifest| format!("{}: ", manifest.shards()[shard.number()].file()));
                return Err(InvalidIndexError::new_err(format!("{}{error}", file.unwrap_or_default())).into());
            }
        }
    });
    Ok(())
}

impl Engine {
    pub fn new(index: AnyIndex, path: Option<PathBuf>) -> Self {
        Self { index, path, contents: 0, tokenizer: PyOnceLock::new(), has_node_ids: OnceLock::new(), warned: 0.into() }
    }

    #[inline]
    fn spelled<'py, T>(&self, convert: impl FnOnce(Spelling<'_, 'py>) -> T) -> T {
        let case = if self.folds_case() { Case::Upper } else { Case::AsWritten };
        let tokenize =
            |text: &Bound<'py, PyAny>| self.tokenizer(text.py())?.call_method1(intern!(text.py(), "encode"), (text,));
        convert(Spelling { case, tokenize: &tokenize })
    }

    #[inline]
    fn preparation(&self) -> &Preparation {
        with_index!(self.index, |index| index.preparation())
    }

    #[inline]
    fn normalized<S: Symbol>(&self, mut symbols: Vec<S>, role: Role) -> Result<Vec<S>> {
        match &self.index {
            AnyIndex::U8(index) if self.is_normalized() && role == Role::Pattern && !symbols.is_empty() => {
                symbols = bytemuck::cast_slice(&index.parse_pattern(bytemuck::cast_slice(&symbols))?).to_vec();
            }
            _ => self.preparation().normalize(&mut symbols),
        }
        Ok(symbols)
    }

    #[inline]
    pub fn pattern<S: Symbol>(&self, pattern: &Bound<'_, PyAny>) -> Result<Vec<S>> {
        self.normalized(self.spelled(|spelling| spelling.pattern(pattern))?, Role::Pattern)
    }

    #[inline]
    pub fn query<S: Symbol>(&self, query: &Bound<'_, PyAny>) -> Result<Vec<S>> {
        self.normalized(self.spelled(|spelling| spelling.pattern(query))?, Role::Query)
    }

    pub fn symbol<S: Symbol>(&self, symbol: &Bound<'_, PyAny>) -> Result<S> {
        let symbol = self.spelled(|spelling| spelling.symbol(symbol))?;
        if !self.is_normalized() {
            return Ok(symbol);
        }
        // Punctuation stays itself, and is not found.
        Ok(self.normalized(vec![symbol], Role::Query)?.pop().unwrap_or(symbol))
    }

    pub fn batch<S: Symbol>(&self, patterns: &Bound<'_, PyAny>, role: Role) -> Result<Batch<S>> {
        let batch = self.spelled(|spelling| spelling.batch(patterns))?;
        if self.is_normalized() { batch.changed(|it| self.normalized(it.to_vec(), role)) } else { Ok(batch) }
    }

    pub fn leaf_count(&self) -> usize {
        with_index!(self.index, |index| tree_of(index).leaf_count())
    }

    pub fn has_node_ids(&self) -> bool {
        *self.has_node_ids.get_or_init(|| {
            let space = with_index!(self.index, |index| tree_of(index).space());
            // Ids take a bit for each row.
            let ids = space.part("supports").and_then(|supports| supports.part("first_forks"));
            ids.is_some_and(|ids| 8 * ids.bytes() >= self.leaf_count())
        })
    }

    pub fn documents(&self) -> std::ops::Range<usize> {
        with_index!(self.index, |index| index.documents())
    }

    fn span(&self, py: Python<'_>, document: Integer, start: Integer, end: Option<Integer>) -> Result<Span> {
        let document = document.within(self.documents(), "document")?;
        let len = threads::at_once(py, || Ok(with_index!(self.index, |index| index.document_len(document))))?;
        let start = start.within(0..len + 1, "start")?;
        Ok(Span { document, start, end: end.map_or(Ok(len), |end| end.within(start..len + 1, "end"))? })
    }
}

#[pymethods]
impl Engine {
    #[getter]
    fn width(&self) -> usize {
        self.preparation().format().width()
    }

    #[getter]
    fn format(&self) -> String {
        self.preparation().format().to_string()
    }

    #[getter]
    fn folds_case(&self) -> bool {
        self.preparation().folds_case()
    }

    #[getter]
    fn is_normalized(&self) -> bool {
        self.preparation().is_normalized()
    }

    #[getter]
    fn has_document_index(&self) -> bool {
        with_index!(self.index, |index| index.has_document_index())
    }

    #[getter]
    fn profile(&self) -> String {
        with_index!(self.index, |index| index.profile().to_string())
    }

    #[getter]
    fn symbol_count(&self) -> usize {
        with_index!(self.index, |index| index.symbol_count())
    }

    #[getter]
    fn document_count(&self) -> usize {
        self.documents().len()
    }

    #[getter]
    fn shard_count(&self) -> usize {
        with_index!(self.index, |index| index.shards().len())
    }

    #[getter]
    fn nbytes(&self) -> usize {
        with_index!(self.index, |index| index.shards().iter().map(|shard| shard.tree().space().bytes()).sum())
    }

    /// Which profile the text has chosen, and why.
    fn profile_reason(&self) -> Option<String> {
        with_index!(self.index, |index| index.profile_reason())
    }

    /// What to tell whoever built it, if another profile would be much smaller.
    fn profile_advice(&self) -> Option<String> {
        with_index!(self.index, |index| index.profile_advice()).map(|advice| advice.worded(keyword))
    }

    fn shard(&self, number: Integer) -> Result<Self> {
        let number = number.within(0..self.shard_count(), "shard")?;
        let index = match &self.index {
            AnyIndex::U8(index) => AnyIndex::U8(Index::new(index.shards()[number].tree().clone())?),
            AnyIndex::U16(index) => AnyIndex::U16(Index::new(index.shards()[number].tree().clone())?),
            AnyIndex::U32(index) => AnyIndex::U32(Index::new(index.shards()[number].tree().clone())?),
        };
        let file = with_index!(self.index, |index| index.manifest().map(|manifest| manifest.shards()[number].file()));
        Ok(Self::new(index, self.path.as_ref().zip(file).map(|(folder, file)| folder.join(file))))
    }

    fn tokenizer_definition(&self) -> Result<Option<&str>> {
        Ok(with_index!(self.index, |index| index.tokenizer_definition())?)
    }

    /// The recorded tokenizer, loaded when it is first needed.
    fn tokenizer<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        // Not `get_or_init`: a fork while another thread loads it would leave the child waiting.
        if let Some(tokenizer) = self.tokenizer.get(py) {
            return Ok(tokenizer.bind(py).clone());
        }
        let tokenizer = py.import("wee._tokenizer")?.call_method1("recorded", (self.tokenizer_definition()?,))?;
        let _ = self.tokenizer.set(py, tokenizer.clone().unbind());
        Ok(tokenizer)
    }

    fn symbols<'py>(&self, pattern: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
        Ok(match self.width() {
            1 => symbols::text::<u8>(pattern.py(), self.query(pattern)?),
            2 => symbols::text::<u16>(pattern.py(), self.query(pattern)?),
            _ => symbols::text::<u32>(pattern.py(), self.query(pattern)?),
        })
    }

    fn document_name(&self, py: Python<'_>, document: Integer) -> Result<String> {
        let document = document.within(self.documents(), "document")?;
        threads::at_once(py, || Ok(with_index!(self.index, |index| index.document_name(document).into_owned())))
    }

    fn document_lengths(&self, py: Python<'_>) -> Result<Numbers> {
        let lengths = self.documents().map(|document| with_index!(self.index, |index| index.document_len(document)));
        threads::released(py, || Ok(lengths.collect()))
    }

    fn find_document(&self, py: Python<'_>, name: &str) -> Result<Option<usize>> {
        let has_name = |&document: &usize| with_index!(self.index, |index| index.document_name(document) == name);
        threads::released(py, || Ok(self.documents().find(has_name)))
    }

    /// The document, the start and the end of a name or region.
    fn find_region(&self, py: Python<'_>, region: String) -> Result<(usize, usize, usize)> {
        let index = self.index.clone();
        jobs::run(py, None, move |job| {
            let span = with_index!(index, |index| index.find_regions(&[region], |warning| job.warn(warning)))?[0];
            Ok((span.document, span.start, span.end))
        })
    }

    fn extract<'py>(
        &self,
        py: Python<'py>,
        document: Integer,
        start: Integer,
        end: Option<Integer>,
    ) -> Result<Bound<'py, PyAny>> {
        let span = self.span(py, document, start, end)?;
        let steps = (span.end - span.start + LOOKUP_STEPS) / self.shard_count();
        Ok(with_index!(self.index, |index| {
            symbols::text(py, jobs::query(py, index, steps, move |index, _| Ok(index.extract(span)))?)
        }))
    }

    fn context<'py>(
        &self,
        py: Python<'py>,
        document: Integer,
        start: Integer,
        end: Integer,
        margin: Natural,
    ) -> Result<(usize, Bound<'py, PyAny>)> {
        let span = self.span(py, document, start, Some(end))?;
        let steps =
            margin.0.saturating_mul(2).saturating_add(span.end - span.start + LOOKUP_STEPS) / self.shard_count();
        with_index!(self.index, |index| {
            let (around, symbols) = jobs::query(py, index, steps, move |index, _| Ok(index.context(span, margin.0)))?;
            Ok((around.start, symbols::text(py, symbols)))
        })
    }

    fn verify(&self, py: Python<'_>) -> Result<()> {
        let index = self.index.clone();
        jobs::run(py, None, move |job| verify(&index, job))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let index = self.index.clone();
        jobs::run(py, None, move |job| {
            job.before_saving()()?;
            with_index!(index, |index| tree_of(index).save(&path)).map_err(|error| match error {
                wee_cst::Error::Io(error) => {
                    std::io::Error::new(error.kind(), format!("{}: cannot save: {error}", path.display())).into()
                }
                error => error.into(),
            })
        })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<(Bound<'py, PyAny>, Bound<'py, PyTuple>)> {
        let module = py.import("wee._native")?;
        if let Some(path) = &self.path {
            return Ok((module.getattr("reopen")?, (path.as_os_str(), self.contents).into_pyobject(py)?));
        }
        let mut bytes = Vec::new();
        threads::released(py, || Ok(with_index!(self.index, |index| tree_of(index).write_to(&mut bytes))?))?;
        Ok((module.getattr("from_bytes")?, (PyBytes::new(py, &bytes), self.width()).into_pyobject(py)?))
    }
}

#[pyfunction]
#[allow(unsafe_code)]
pub fn open(py: Python<'_>, path: PathBuf, verify: bool) -> Result<Engine> {
    jobs::run(py, None, move |_| {
        // SAFETY: wee never writes into an index, and `wee.open` tells users that nothing else may.
        let index = unsafe { AnyIndex::map(&path, if verify { Reads::All } else { Reads::Little }) }?;
        let contents = hash_of_contents(&index, &path)?;
        Ok(Engine { contents, ..Engine::new(index, Some(std::path::absolute(path)?)) })
    })
}

/// A manifest names each shard after its documents, and the header of a file has the checksums of the rest.
fn hash_of_contents(index: &AnyIndex, path: &Path) -> Result<u64> {
    let mut hasher = DefaultHasher::new();
    if let Some(manifest) = with_index!(*index, |index| index.manifest()) {
        hasher.write(manifest.to_json().as_bytes());
    } else {
        let mut header = [0; 64];
        File::open(path)?.read_exact(&mut header)?;
        hasher.write(&header);
    }
    Ok(hasher.finish())
}

/// Unpickles. The index may have changed since, and is opened as it is now.
#[pyfunction]
fn reopen(py: Python<'_>, path: PathBuf, #[allow(unused_variables)] contents: u64) -> Result<Engine> {
    open(py, path, false)
}

#[pyfunction]
fn load(py: Python<'_>, path: PathBuf) -> Result<Engine> {
    if path.is_dir() {
        return value_error(format!("{} is a folder: wee.open takes one", path.display()));
    }
    jobs::run(py, None, move |_| Ok(Engine::new(AnyIndex::load(&path)?, None)))
}

#[pyfunction]
fn from_bytes(py: Python<'_>, bytes: PyBackedBytes, width: usize) -> Result<Engine> {
    threads::released(py, || Ok(Engine::new(index_of_width!(width, SuffixTree::read_from(&*bytes)?), None)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Engine>()?;
    export!(module, open, reopen, load, from_bytes)
}
