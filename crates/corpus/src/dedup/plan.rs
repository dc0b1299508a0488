//! What a deduplication writes, and where.

use super::options::{Dedup, Originals};
use super::output::{Layout, Output};
use crate::index::Index;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use wee_cst::Symbol;
use wee_input::{Error, Format, Input, Result};

/// The output of a deduplication whose parts are written by separate calls of [`Index::cut`]: one for each shard, or for
/// each original.
///
/// ```
/// use wee_corpus::steps::DedupOutput;
/// use wee_corpus::{Dedup, Index};
///
/// # let desk = tempfile::tempdir()?;
/// # let (part, clean) = (desk.path().join("part"), desk.path().join("clean"));
/// let (index, dedup) = (Index::new(wee_cst::SuffixTree::new("no, no, no!")?)?, Dedup::new(4));
/// let output = DedupOutput::new(&index, &dedup, &clean)?;
/// let ranges = index.repeated_ranges(&wee_corpus::Repeats::new(4).after_first(true))?;
/// index.cut(index.documents(), ranges, &dedup, &part)?;
/// output.join(&[part])?;
/// assert_eq!(std::fs::read_to_string(clean)?, "no, !");
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Debug)]
pub struct DedupOutput {
    dedup: Dedup,
    path: PathBuf,
    index_folder: Option<PathBuf>,
    pub(super) originals: Option<Originals>,
    pub(super) layout: Layout,
    /// The documents of the whole index, so that a part of it is written in the same way.
    pub(super) count: usize,
}

impl DedupOutput {
    /// Checks that `dedup` may write to `path`, and leaves nothing there. Some shards of the index are enough. Time and
    /// space linear in the number of shards and originals.
    ///
    /// # Errors
    /// Those that [`Index::dedup`] gives before any work.
    pub fn new<S: Symbol>(index: &Index<S>, dedup: &Dedup, path: impl AsRef<Path>) -> Result<Self> {
        let format = index.preparation().format();
        dedup.check_format(format)?;
        let originals = dedup.list_originals()?;
        let count = index.manifest().map_or(index.documents().len(), |manifest| manifest.document_count());
        let is_folder = originals.as_ref().map_or(format == Format::Raw && count > 1, |it| it.are_several);
        let layout = if is_folder { Layout::Folder } else { Layout::File };
        let index_folder = index.folder.as_deref().map(|(folder, _)| folder.clone());
        let output =
            Self { dedup: dedup.clone(), path: path.as_ref().to_owned(), index_folder, originals, layout, count };
        output.open().map_err(|error| error.in_file(output.path.display()))?;
        Ok(output)
    }

    /// Whether it is a folder. That of raw documents cannot be joined from parts. O(1).
    pub fn is_folder(&self) -> bool {
        self.layout == Layout::Folder
    }

    /// Each file of the [originals](Dedup::originals), and the path of its copy within the output. That is empty if
    /// the copy is the output itself. O(1).
    pub fn copies(&self) -> &[(Input, PathBuf)] {
        self.originals.as_ref().map_or(&[], |originals| &originals.files)
    }

    /// Makes the output of `parts`, which are in order. A file is their contents end to end, in time linear in those. A
    /// folder takes one for each of its [copies](Self::copies), moved there. Each part is compressed as its target is.
    ///
    /// # Errors
    /// Those of [`new`](Self::new); `InvalidOptions` if a folder has another number of copies; `Io`.
    pub fn join(&self, parts: &[PathBuf]) -> Result<()> {
        if self.is_folder() && (self.originals.is_none() || parts.len() != self.copies().len()) {
            return Err(Error::options("a folder is joined from one part for each original"));
        }
        let in_part = |part: &PathBuf, error| Error::from(error).in_file(part.display());
        self.write(|output| match self.layout {
            Layout::Folder => parts
                .iter()
                .zip(self.copies())
                .try_for_each(|(part, (_, copy))| output.take(part, copy).map_err(|error| in_part(part, error))),
            Layout::File => output.write_as_is(|out| {
                parts.iter().try_for_each(|part| {
                    io::copy(&mut File::open(part).map_err(|error| in_part(part, error))?, out)?;
                    Ok(())
                })
            }),
        })
    }

    fn open(&self) -> Result<Output> {
        let inputs = Vec::from_iter(self.copies().iter().map(|(input, _)| input));
        Output::new(&self.path, self.layout, self.dedup.overwrites, &inputs, self.index_folder.as_deref())
    }

    pub(super) fn write(&self, fill: impl FnOnce(&Output) -> Result<()>) -> Result<()> {
        let write = || {
            self.dedup.before_writing.iter().try_for_each(|callback| callback())?;
            let output = self.open()?;
            fill(&output)?;
            output.commit()
        };
        write().map_err(|error| error.in_file(self.path.display()))
    }
}
