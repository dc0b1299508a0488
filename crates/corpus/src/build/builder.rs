//! The options of a build, and the way from documents to one tree.

use crate::build::gather::Gatherer;
use crate::build::inspection::{Inspection, Inspector};
use crate::build::normalizing;
use crate::build::streamer::Streamer;
use crate::index::{AnyIndex, Index, is_index};
use crate::saved::numbering::Numberer;
use crate::saved::preparation::Preparation;
use same_file::Handle;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{fmt, fs, io};
use wee_cst::{Profile, Progress, Resources, SuffixTree, SuffixTreeBuilder, Symbol, Text};
use wee_input::internal::address_space;
use wee_input::{
    Corpus, Error, ErrorKind, Format, Input, Reader, Result, Sink, Warning, WarningKind, default_memory_limit,
};

/// Builds the index of files within a memory limit, as `wee build` does. Every setter takes O(1).
///
/// A build runs in the caller's rayon pool. Its time and space are those of [`SuffixTreeBuilder::build`], and the text
/// is held once. With [`Profile::Repetitive`] they are those of [`SuffixTreeBuilder::build_from_stream`].
///
/// ```
/// use wee_corpus::{AnyIndex, Builder, Format, Reader};
/// use wee_cst::Profile;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("tokens.bin");
/// std::fs::write(&path, [7, 0, 8, 0, 0, 0, 9, 0])?;
/// let reader = Reader::new().format(Format::U16).separator(0);
/// let inputs = reader.inputs([path])?;
/// let built = Builder::new().reader(reader).profile(Profile::Small).memory_limit(1 << 30).build(&inputs)?;
///
/// let AnyIndex::U16(index) = built else { panic!("the tokens have 16 bits") };
/// assert_eq!((index.documents().len(), index.symbol_count()), (2, 3));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Builder {
    pub(crate) reader: Reader,
    pub(crate) profile: Option<Profile>,
    pub(crate) shard_size: Option<usize>,
    pub(crate) appends: bool,
    pub(crate) overwrites: bool,
    pub(crate) indexes_documents: bool,
    pub(crate) normalizes: bool,
    pub(crate) omits_files: bool,
    pub(crate) resources: Resources,
    pub(crate) before_saving: Option<Arc<dyn Fn() -> io::Result<()> + Send + Sync>>,
    around_saving: Option<Arc<dyn Fn(bool) -> io::Result<()> + Send + Sync>>,
}

impl Builder {
    /// The default reader and profile, within the [default memory limit](crate::default_memory_limit).
    pub fn new() -> Self {
        Self::default()
    }

    /// How to read the inputs, and where warnings go. A memory limit, scratch folder or cancel flag of the reader's
    /// holds for the whole build, unless the builder has its own.
    #[must_use]
    pub fn reader(mut self, reader: Reader) -> Self {
        self.reader = reader;
        self
    }

    /// The trade between space and query time. The default is `Balanced`, or the profile of the index that is
    /// [appended](Self::append) to.
    #[must_use]
    pub fn profile(mut self, profile: Profile) -> Self {
        self.profile = Some(profile);
        self
    }

    /// Whether to store a [document index](SuffixTreeBuilder::document_index), with which the documents that hold a
    /// pattern are found without its occurrences. An append stores one if the last shard has one.
    #[must_use]
    pub fn document_index(mut self, store: bool) -> Self {
        self.indexes_documents = store;
        self
    }

    /// Whether to index text as the decontamination of lm-evaluation-harness compares it: ASCII letters in lower case,
    /// no ASCII punctuation, and one space for each run of Unicode white space. Offsets then count in that text.
    ///
    /// The index records it, and [`Preparation::normalize`] does the same to a query. An append follows the index.
    /// Sequences and tokens are refused.
    #[must_use]
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.normalizes = normalize;
        self
    }

    /// Whether to leave out the names of the input files, as for scratch files that stand in for data.
    #[doc(hidden)]
    #[must_use]
    pub fn omit_files(mut self, omit: bool) -> Self {
        self.omits_files = omit;
        self
    }

    /// The most bytes of text in a shard of [`build_folder`](Self::build_folder); a token counts as 2 or 4. A larger
    /// document gets a shard of its own. The default is 500 MB, or the size of the index that is appended to.
    #[must_use]
    pub fn shard_size(mut self, bytes: usize) -> Self {
        self.shard_size = Some(bytes);
        self
    }

    /// Whether [`build_folder`](Self::build_folder) adds to the index in the folder, and does not replace it. What
    /// the reader leaves unset, such as the field of the text, is then as in the first build.
    #[must_use]
    pub fn append(mut self, append: bool) -> Self {
        self.appends = append;
        self
    }

    /// Whether the output may replace a file that is no index, or go into a folder that holds other files.
    #[must_use]
    pub fn overwrite(mut self, overwrite: bool) -> Self {
        self.overwrites = overwrite;
        self
    }

    /// Sets the memory limit, the scratch folder, the progress callback and the cancel flag at once.
    #[must_use]
    pub fn resources(mut self, resources: Resources) -> Self {
        self.resources = resources;
        self
    }

    /// The most memory to use, with the text and the result. It is lowered to what the address space allows.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.resources = self.resources.memory_limit(bytes);
        self
    }

    /// Where to put what does not fit in memory. The default is the folder of the output; without one, it is as in
    /// [`Reader::scratch_dir`].
    #[must_use]
    pub fn scratch_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.resources = self.resources.scratch_dir(folder);
        self
    }

    /// Calls `callback`, from any thread, as the tree is built. [`Reader::on_progress`] follows the reading before that.
    #[must_use]
    pub fn on_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.resources = self.resources.on_progress(callback);
        self
    }

    /// Ends the build with [`ErrorKind::Cancelled`] soon after `flag` is set. An in-memory sort runs to its end first.
    #[must_use]
    pub fn cancel_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.resources = self.resources.cancel_flag(flag);
        self
    }

    /// Calls `callback` once, before the index's file or a folder's manifest is written, and fails if that does.
    /// [`around_saving`](Self::around_saving) tells of every file.
    #[must_use]
    pub fn before_saving(mut self, callback: impl Fn() -> io::Result<()> + Send + Sync + 'static) -> Self {
        self.before_saving = Some(Arc::new(callback));
        self
    }

    /// Calls `callback` with `true` before each file is saved, every shard included, and with `false` once its temporary
    /// name is gone, also after a failure. The build fails if `callback` does. So a program can hold back signals for
    /// just that long.
    #[must_use]
    pub fn around_saving(mut self, callback: impl Fn(bool) -> io::Result<()> + Send + Sync + 'static) -> Self {
        self.around_saving = Some(Arc::new(callback));
        self
    }

    /// Has `save` write the file at `path`.
    pub(crate) fn saving(&self, path: &Path, save: &mut dyn FnMut() -> Result<()>) -> Result<()> {
        let tell = |begins| Ok(self.around_saving.iter().try_for_each(|callback| callback(begins))?);
        let saved = tell(true).and_then(|()| save().and(tell(false)));
        saved.map_err(|error: Error| error.context("cannot save").in_file(path.display()))
    }

    /// Builds the index of `inputs` in memory.
    ///
    /// # Errors
    /// As [`Corpus::read`]; if there is no document; if the memory limit is too low, with a limit that would do where
    /// one is known; if a scratch file cannot be written; if the build is cancelled.
    pub fn build(&self, inputs: &[Input]) -> Result<AnyIndex> {
        self.settled(None)?.build_settled(inputs)
    }

    /// Builds the index of `inputs`, saves it at `output`, and returns it. An old index there is replaced only by a whole
    /// new one.
    ///
    /// # Errors
    /// As [`build`](Self::build), and if saving fails. Before any work, it refuses an output that is one of the inputs,
    /// that cannot be written, or that is a file of another kind and may not be [overwritten](Self::overwrite).
    pub fn build_file(&self, inputs: &[Input], output: impl AsRef<Path>) -> Result<AnyIndex> {
        let output = output.as_ref();
        if self.appends {
            return Err(Error::options("only a folder of shards can be appended to").in_file(output.display()));
        }
        let folder = self.check_output(inputs, output).map_err(|error| error.in_file(output.display()))?;
        let index = self.settled(Some(&folder))?.build_settled(inputs)?;
        self.saving(output, &mut || {
            self.before_saving.iter().try_for_each(|callback| callback())?;
            Ok(crate::with_index!(index, |index| index.shards()[0].tree().save(output))?)
        })?;
        Ok(index)
    }

    /// This builder with every default made definite, and the same limits in its reader and its resources.
    pub(crate) fn settled(&self, output_folder: Option<&Path>) -> Result<Self> {
        let mut controls = self.resources.controls.or(&self.reader.options.controls);
        let addressable = |limit: usize| limit.min(address_space().unwrap_or(usize::MAX));
        controls.memory_limit = Some(controls.memory_limit.map_or_else(default_memory_limit, addressable));
        if let Some(folder) = controls.scratch_dir.as_deref().or(output_folder) {
            let unfit = |error| Error::from(error).context("cannot hold scratch files").in_file(folder.display());
            tempfile::tempfile_in(folder).map_err(unfit)?;
            controls.scratch_dir = Some(folder.to_owned());
        }
        controls.scratch_dir.get_or_insert_with(|| self.reader.options.scratch_dir());
        let mut settled = self.clone();
        (settled.reader.options.controls, settled.resources.controls) = (controls.clone(), controls);
        Ok(settled)
    }

    /// A settled builder that leaves `bytes` of its memory limit to others.
    pub(crate) fn sparing(&self, bytes: usize) -> Self {
        let limit = self.reader.options.memory_limit().saturating_sub(bytes);
        let (reader, resources) = (self.reader.clone().memory_limit(limit), self.resources.clone().memory_limit(limit));
        Self { reader, resources, ..self.clone() }
    }

    /// Refuses an output that would do harm, or fail after the work. Returns the output's folder.
    fn check_output(&self, inputs: &[Input], output: &Path) -> Result<PathBuf> {
        let refuse = |cause: &str| Err(Error::new(ErrorKind::InvalidOutput, cause));
        if output == Path::new("-") {
            return refuse("an index cannot go to standard output: name a file");
        }
        if let Ok(old) = fs::metadata(output) {
            if !old.is_file() {
                return refuse("the output exists and is not a regular file")
                    .map_err(|it| it.remedy("<shard_size> builds a folder of shards"));
            } else if Handle::from_path(output).is_ok_and(|old| inputs.iter().any(|input| input.is(&old))) {
                return refuse("the output is also an input");
            } else if !(self.overwrites || old.len() == 0 || is_index(output)) {
                return refuse("the output exists and is not a wee index")
                    .map_err(|it| it.remedy("pass <overwrite=true> to replace it"));
            }
        }
        if output.to_string_lossy().ends_with(std::path::is_separator) {
            return refuse("the output must be a file, not a folder");
        }
        let path = fs::canonicalize(output).or_else(|_| std::path::absolute(output))?;
        let folder = path.parent().unwrap_or(&path);
        tempfile::tempfile_in(folder)
            .map_err(|error| Error::from(error).context("cannot write to the output's folder"))?;
        Ok(folder.to_owned())
    }

    fn build_settled(&self, inputs: &[Input]) -> Result<AnyIndex> {
        let corpus = self.reader.open(inputs)?;
        self.check_normalizable(corpus.format())?;
        match corpus.format().width() {
            1 => self.index_corpus(corpus, inputs).map(AnyIndex::U8),
            2 => self.index_corpus(corpus, inputs).map(AnyIndex::U16),
            _ => self.index_corpus(corpus, inputs).map(AnyIndex::U32),
        }
    }

    fn index_corpus<S: Symbol>(&self, corpus: Corpus, inputs: &[Input]) -> Result<Index<S>> {
        let stored_bytes = inputs.iter().filter_map(Input::size).sum::<u64>() as usize;
        Index::new(self.index_documents(corpus.format(), stored_bytes + inputs.len() * size_of::<S>(), |sink| {
            let (format, mut inspector) = (corpus.format(), Inspector::new(sink));
            normalizing::read(corpus, self.normalizes, &mut inspector)?;
            if inspector.inspection.documents == 0 {
                return Err(nothing_to_index(format, inputs));
            }
            self.warn_unless_text(format, &inspector.inspection);
            let metadata = self.preparation(format, inspector.inspection.is_utf8()).to_metadata();
            Ok(if self.omits_files { metadata } else { inspector.sources.added_to(metadata) })
        })?)
    }

    /// Turns a stream of documents into one tree, within the limits of a [settled](Self::settled) builder. `feed` hands
    /// the documents to a sink, and returns the tree's metadata. `expected_bytes` is a guess at the size of the text.
    pub(crate) fn index_documents<S: Symbol>(
        &self,
        format: Format,
        expected_bytes: usize,
        feed: impl FnOnce(&mut dyn Sink<S, Error = Error>) -> Result<String>,
    ) -> Result<SuffixTree<S>> {
        let limit = self.reader.options.memory_limit();
        let read = |sink: &mut dyn Sink<S, Error = Error>| -> Result<String> {
            let mut numberer = Numberer::new(sink, format, self.reader.options.name_field.as_deref());
            let mut metadata = feed(&mut numberer).map(|metadata| numberer.finish(metadata))?;
            metadata.extend(self.reader.options.tokenizer.iter().flat_map(|tokenizer| ["\n", tokenizer.definition()]));
            Ok(metadata)
        };
        if self.profile == Some(Profile::Repetitive) {
            let mut streamer = Streamer::new(limit, self.resources.clone());
            let builder = self.tree_builder().metadata(read(&mut streamer)?);
            return builder.build_from_stream(streamer.stream).map_err(|error| match error {
                // Each stage learns what it needs from the one before.
                wee_cst::Error::MemoryLimit { needed, .. } => {
                    too_low(limit, "", "the next stage of the build needs", needed)
                }
                error => worded_for_users(error),
            });
        }
        let mut gatherer = Gatherer::<S>::new(limit, expected_bytes);
        let metadata = read(&mut gatherer)?;
        let (text, overflow) = gatherer.finish();
        if let Some(overflow) = overflow {
            let needed = extrapolate(&self.tree_builder(), &text, overflow.scale).max(overflow.limit_for_reading);
            return Err(too_low(limit, " even to read the input", "judging by its start, the build needs", needed));
        }
        self.tree_builder().metadata(metadata).build(text).map_err(worded_for_users)
    }

    /// How this builder prepares documents of `format`.
    pub(crate) fn preparation(&self, format: Format, is_utf8: bool) -> Preparation {
        let (tokenizer, is_normalized) = (self.reader.options.tokenizer_digest(), self.normalizes);
        Preparation { tokenizer, is_normalized, ..Preparation::new(format, is_utf8) }
    }

    pub(crate) fn check_normalizable(&self, format: Format) -> Result<()> {
        if self.normalizes && (format.is_tokens() || format.is_sequence()) {
            return Err(
                Error::options(format_args!("the index would hold {format}")).remedy("<normalize=true> is for text")
            );
        }
        Ok(())
    }

    /// Warns, and says so, if input was taken for raw bytes without being plain text.
    pub(crate) fn warn_unless_text(&self, format: Format, found: &Inspection) -> bool {
        let is_guessed_raw = format == Format::Raw && self.reader.options.format.is_none();
        // Small tokens can pass for UTF-8, but not without zero bytes.
        let is_odd = is_guessed_raw && (!found.is_utf8() || found.has_zero_byte);
        if is_odd {
            let fault = if found.is_utf8() { "has zero bytes" } else { "is not all UTF-8" };
            let reason = format_args!("the input {fault}, and is indexed byte for byte");
            let remedy = "<format=u16> or <format=u32> reads tokens, and <encoding> decodes other text";
            self.reader.options.warn(Warning::new(WarningKind::NotText, 1, reason).remedy(remedy));
        }
        is_odd
    }

    fn tree_builder(&self) -> SuffixTreeBuilder {
        let builder = SuffixTree::builder().profile(self.profile.unwrap_or_default());
        builder.document_index(self.indexes_documents).resources(self.resources.clone())
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("reader", &self.reader).field("profile", &self.profile).finish_non_exhaustive()
    }
}

pub(crate) fn nothing_to_index(format: Format, inputs: &[Input]) -> Error {
    Error::invalid(format_args!("there is nothing to index: it holds no {format} record")).in_file(&inputs[0])
}

pub(crate) fn worded_for_users(error: wee_cst::Error) -> Error {
    match error {
        wee_cst::Error::MemoryLimit { limit, needed, .. } => too_low(limit, "", "the least that would do is", needed),
        wee_cst::Error::Io(error) if error.kind() == io::ErrorKind::OutOfMemory => {
            Error::new(ErrorKind::MemoryLimit { needed: None }, error).remedy("a lower <memory_limit> sorts in blocks")
        }
        wee_cst::Error::Io(error) => Error::scratch(error),
        error => error.into(),
    }
}

/// `advice` leads up to the limit that would do.
pub(crate) fn too_low(limit: usize, for_what: &str, advice: &str, needed: usize) -> Error {
    let (limit, megabytes) = (bytesize::ByteSize(limit as u64).display().si(), needed.div_ceil(1_000_000));
    Error::new(
        ErrorKind::MemoryLimit { needed: Some(needed) },
        format_args!("a memory limit of {limit} is too low{for_what}"),
    )
    .remedy(format_args!("{advice} <memory_limit={megabytes}M>"))
    .with_address_space_note()
}

/// A limit for a text like `start` and `scale` times as long. A tenth is added, since positions get wider.
fn extrapolate<S: Symbol>(builder: &SuffixTreeBuilder, start: &Text<'_, S>, scale: f64) -> usize {
    let fixed = builder.estimate_memory(Vec::<S>::new()).least();
    let growing = builder.estimate_memory(start).least().saturating_sub(fixed);
    fixed.saturating_add((1.1 * scale * growing as f64) as usize)
}
