//! The options of a build.

use crate::build::inspection::Inspection;
use crate::saved::preparation::Preparation;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{fmt, io};
use wee_cst::{Profile, Progress, Resources};
use wee_input::internal::address_space;
use wee_input::{Error, Format, Reader, Result, Warning, WarningKind, default_memory_limit};

/// Builds the index of files within a memory limit, as `wee build` does. Every setter takes O(1).
///
/// A build runs in the caller's rayon pool. Its time and space are those of [a tree's build](wee_cst::SuffixTreeBuilder::build),
/// and the text is held once. With [`Profile::Repetitive`] they are those of [a stream's](wee_cst::SuffixTreeBuilder::build_from_stream).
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
    /// Whether the text chooses the profile, unless one is named.
    pub(crate) is_auto: bool,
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

    /// The trade between space and query time. The default is `Balanced`, or the profile of the last shard of the index
    /// that is [appended](Self::append) to. The shards of a folder may differ.
    #[must_use]
    pub fn profile(mut self, profile: Profile) -> Self {
        self.profile = Some(profile);
        self
    }

    /// Where no [`profile`](Self::profile) is named, [lets the text choose](wee_cst::SuffixTreeBuilder::auto_profile) one for
    /// each tree, as `wee build` does. A text that turns out to repeat much is then not held whole. An append does the
    /// same if the last shard was built so, and otherwise takes that shard's profile.
    #[must_use]
    pub fn auto_profile(mut self) -> Self {
        self.is_auto = true;
        self
    }

    /// Whether to store a [document index](wee_cst::SuffixTreeBuilder::document_index), with which the documents that hold a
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

    /// Ends the build with `Cancelled` soon after `flag` is set. An in-memory sort runs to its end first.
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

    /// The profile of its trees, unless the text chooses it.
    pub(crate) fn named_profile(&self) -> Option<Profile> {
        self.profile.or((!self.is_auto).then(Profile::default))
    }

    /// Has `save` write the file at `path`.
    pub(crate) fn saving(&self, path: &Path, save: &mut dyn FnMut() -> Result<()>) -> Result<()> {
        let tell = |begins| Ok(self.around_saving.iter().try_for_each(|callback| callback(begins))?);
        let saved = tell(true).and_then(|()| save().and(tell(false)));
        saved.map_err(|error: Error| error.context("cannot save").in_file(path.display()))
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
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("reader", &self.reader).field("profile", &self.profile).finish_non_exhaustive()
    }
}
