//! What a deduplication writes, and where.

use super::naming::{Contents, Promise, format_extension, is_gzip, refusal};
use super::options::Dedup;
use super::originals::Originals;
use super::output::{self, Output};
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
    pub(super) contents: Contents,
    /// Whether the documents are known not to be all UTF-8.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    pub(super) is_binary: bool,
}

impl DedupOutput {
    /// Checks that `dedup` may write to `path`, and leaves nothing there. Some shards of the index are enough. Time and
    /// space linear in the number of shards and originals.
    ///
    /// # Errors
    /// Those that [`Index::dedup`] gives before any work.
    pub fn new<S: Symbol>(index: &Index<S>, dedup: &Dedup, path: impl AsRef<Path>) -> Result<Self> {
        let (path, preparation) = (path.as_ref(), index.preparation());
        dedup.check_preparation(preparation)?;
        let originals = Originals::of(dedup, preparation)?;
        // A tree that was built without a reader does not say.
        let is_binary =
            size_of::<S>() == 1 && !preparation.is_utf8() && !index.shards()[0].tree().metadata().is_empty();
        let choose = || match (Promise::of(path)?, &originals) {
            (promise, Some(originals)) => {
                originals.check_name(path, promise)?;
                Ok(if originals.are_several { Contents::Folder } else { Contents::Plain })
            }
            (promise, None) => contents_for(index, dedup, path, promise, is_binary),
        };
        let contents = choose().map_err(|error| error.in_file(path.display()))?;
        let index_folder = index.folder.as_deref().map(|(folder, _)| folder.clone());
        let output = Self { dedup: dedup.clone(), path: path.to_owned(), index_folder, originals, contents, is_binary };
        output.check().map_err(|error| error.in_file(path.display()))?;
        Ok(output)
    }

    /// Whether it is a folder. That of raw documents cannot be joined from parts. O(1).
    pub fn is_folder(&self) -> bool {
        self.contents == Contents::Folder
    }

    /// Each file of the [originals](Dedup::originals), and the path of its copy within the output. That is empty if
    /// the copy is the output itself. O(1).
    pub fn copies(&self) -> &[(Input, PathBuf)] {
        self.originals.as_ref().map_or(&[], |originals| &originals.files)
    }

    /// Makes the output of `parts`, which are in order. A file gets their documents, in time linear in those. A folder
    /// takes one for each of its [copies](Self::copies), moved there. Each part has the endings of its target's name.
    ///
    /// This and [`place`](Self::place) are the only steps that cannot be repeated. So a scheduler that may run a step
    /// twice joins a file under a new name each time, and then places one of those itself.
    ///
    /// # Errors
    /// Those of [`new`](Self::new); `InvalidOptions` if a folder has another number of copies; `Io`.
    pub fn join(&self, parts: &[PathBuf]) -> Result<()> {
        if self.is_folder() && (self.originals.is_none() || parts.len() != self.copies().len()) {
            return Err(Error::options("a folder is joined from one part for each original"));
        }
        let in_part = |part: &PathBuf, error| Error::from(error).in_file(part.display());
        self.write(&mut |output| match self.contents {
            Contents::Folder => parts
                .iter()
                .zip(self.copies())
                .try_for_each(|(part, (_, copy))| output.take(part, copy).map_err(|error| in_part(part, error))),
            #[cfg(feature = "parquet")]
            Contents::Parquet if parts.len() != 1 => output.write_as_is(&mut |out| super::parquet::join(parts, out)),
            _ => output.write_as_is(&mut |out| {
                parts.iter().try_for_each(|part| {
                    io::copy(&mut File::open(part).map_err(|error| in_part(part, error))?, out)?;
                    Ok(())
                })
            }),
        })
    }

    /// Makes the output of a `finished` file or folder on the same file system, by renaming it. Only over an old file
    /// is it copied, in linear time, so that it gets that one's permissions.
    ///
    /// # Errors
    /// Those of [`new`](Self::new); `Io`.
    pub fn place(&self, finished: impl AsRef<Path>) -> Result<()> {
        let place = || match self.check()? {
            path if path.is_file() || path == Path::new("-") => self.join(&[finished.as_ref().to_owned()]),
            path => Ok(output::rename(finished.as_ref(), &path)?),
        };
        place().map_err(|error| error.in_file(self.path.display()))
    }

    fn check(&self) -> Result<PathBuf> {
        if self.is_folder() && is_gzip(&self.path) {
            return Err(refusal("several files make a folder, which cannot be compressed").remedy("leave out .gz"));
        }
        let inputs = Vec::from_iter(self.copies().iter().map(|(input, _)| input));
        output::check(&self.path, self.is_folder(), self.dedup.overwrites, &inputs, self.index_folder.as_deref())
    }

    pub(super) fn write(&self, fill: &mut dyn FnMut(&Output) -> Result<()>) -> Result<()> {
        let mut write = || {
            self.dedup.before_writing.iter().try_for_each(|callback| callback())?;
            let output = Output::new(self.check()?, self.is_folder(), is_gzip(&self.path))?;
            fill(&output)?;
            output.commit()
        };
        write().map_err(|error| error.in_file(self.path.display()))
    }
}

/// What the documents of `index` are written as, under a name that makes this `promise`.
fn contents_for<S: Symbol>(
    index: &Index<S>,
    dedup: &Dedup,
    path: &Path,
    promise: Promise,
    is_binary: bool,
) -> Result<Contents> {
    let (format, has_separator) = (index.preparation().format(), dedup.separator.is_some());
    // Of the whole index, so that a part of it is written in the same way.
    let are_several = index.manifest().map_or(index.documents().len(), |manifest| manifest.document_count()) > 1;
    let usual = match format {
        Format::Raw if are_several => Contents::Folder,
        // Bare tokens would lose the ends of their documents.
        _ if format.is_records() || format.is_tokens() && are_several && !has_separator => Contents::JsonLines,
        _ => Contents::Plain,
    };
    // A raw file stays of its kind, whatever that is.
    let first_name = index.document_name(index.documents().start);
    if format == Format::Raw && !are_several && format_extension(path) == format_extension(Path::new(&*first_name)) {
        return Ok(usual);
    }
    let Some(contents) = promise.contents(format, usual, has_separator) else {
        let ending = format_extension(path);
        return Err(refusal(format_args!("an index of {format} cannot be written as .{ending}")).remedy(
            match format {
                _ if has_separator => format!("with <separator>, end the name in .{format} or .bin"),
                _ if format.is_tokens() => {
                    format!("end the name in .jsonl or .parquet, or in .{format} with <separator>")
                }
                _ if format.is_sequence() => "end the name in .fa, .jsonl or .parquet".to_owned(),
                _ => "end the name in .jsonl or .parquet, or leave out its ending".to_owned(),
            },
        ));
    };
    match contents {
        Contents::JsonLines if is_binary && !format.is_records() && !format.is_sequence() => {
            Err(refusal("the text is not all UTF-8, as JSON is")
                .remedy("end the name in .parquet, or leave out its ending"))
        }
        Contents::Parquet => check_parquet(index).map(|()| contents),
        _ => Ok(contents),
    }
}

#[cfg(feature = "parquet")]
fn check_parquet<S: Symbol>(index: &Index<S>) -> Result<()> {
    let most = super::parquet::MOST_DOCUMENT_BYTES / if size_of::<S>() > 1 { size_of::<u32>() } else { 1 };
    let large = index.shards().iter().filter(|shard| shard.tree().leaf_count() > most);
    let Some(document) = large.flat_map(|shard| shard.documents()).find(|&it| index.document_len(it) > most) else {
        return Ok(());
    };
    let name = index.document_name(document);
    Err(refusal(format_args!("the document {name:?} has more than the {most} symbols that fit in a row of Parquet"))
        .remedy("end the name in .jsonl"))
}

#[cfg(not(feature = "parquet"))]
fn check_parquet<S>(_: &Index<S>) -> Result<()> {
    Err(Error::unsupported("this build writes no Parquet: turn on the cargo feature `parquet`"))
}
