//! The options of a deduplication.

use super::output::{relative_path, unpacked_name};
use crate::repeats::Repeats;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{fmt, io};
use wee_cst::{Progress, Resources};
use wee_input::{Error, Format, Input, Reader, Result};

/// What [`Index::dedup`](crate::Index::dedup) cuts, and how it writes the rest. Setters take O(1).
///
/// | Index | Output |
/// |---|---|
/// | FASTA, FASTQ | FASTA |
/// | Lines | a line for each document |
/// | JSON Lines, Parquet, Arrow | JSON Lines of `document` and `text` |
/// | Raw | one document as it is; several as a folder, with each under its name |
/// | Tokens | one document as bare tokens; several as JSON Lines of `document` and `tokens`, or with a [separator](Self::separator) |
/// | Any, with [originals](Self::originals) | a copy of each |
///
/// A file whose name ends in `.gz` is compressed, and `-` is standard output.
///
/// ```
/// use wee_corpus::{Dedup, Index};
///
/// # let folder = tempfile::tempdir()?;
/// # let output = folder.path().join("clean.txt");
/// let index = Index::new(wee_cst::SuffixTree::new("to be or not to be, he said")?)?;
/// let report = index.dedup(&Dedup::new(5), &output)?;
/// assert_eq!((&*std::fs::read_to_string(output)?, report.symbols_removed), ("to be or not , he said", 5));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Dedup {
    pub(super) repeats: Repeats,
    pub(super) least_left: usize,
    pub(super) overwrites: bool,
    pub(super) separator: Option<u32>,
    originals: Option<(Reader, Vec<PathBuf>)>,
    pub(super) before_writing: Option<Arc<dyn Fn() -> io::Result<()> + Send + Sync>>,
}

/// The files that an index was built from.
#[derive(Debug)]
pub(super) struct Originals {
    pub reader: Reader,
    /// Each with the place of its copy in the output. That is empty if the copy is the output.
    pub files: Vec<(Input, PathBuf)>,
    /// Whether they were given as a folder, or as more than one file.
    pub are_several: bool,
}

impl Dedup {
    /// Cuts each string of at least `min_len` symbols that also starts at an earlier place, as
    /// [`Repeats::after_first`] finds them.
    pub fn new(min_len: usize) -> Self {
        let repeats = Repeats::new(min_len).after_first(true);
        Self { repeats, least_left: 0, overwrites: false, separator: None, originals: None, before_writing: None }
    }

    /// Leaves out every document of which fewer than `len` symbols are left. By default even empty ones stay.
    pub fn drop_shorter_than(self, len: usize) -> Self {
        Self { least_left: len, ..self }
    }

    /// Whether the output may replace a file. It never replaces an index, an original, or a folder with files.
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrites: overwrite, ..self }
    }

    /// Writes an index of tokens as bare tokens, with `token` after each document.
    pub fn separator(self, token: u32) -> Self {
        Self { separator: Some(token), ..self }
    }

    /// Writes copies of the JSON Lines or Parquet files that the index was built from, in which only the text differs.
    /// `paths` and `reader` are those of the build, and each text is checked against the index. Records that the build
    /// skipped stay as they are. The copy of one file is the output; those of a folder or of several files go into it.
    pub fn originals(self, reader: Reader, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { originals: Some((reader, paths.into_iter().map(Into::into).collect())), ..self }
    }

    /// As [`Repeats::resources`].
    pub fn resources(self, resources: Resources) -> Self {
        Self { repeats: self.repeats.resources(resources), ..self }
    }

    /// As [`Repeats::scratch_dir`].
    pub fn scratch_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { repeats: self.repeats.scratch_dir(folder), ..self }
    }

    /// Calls `callback` between the steps of the search, and as documents are written.
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { repeats: self.repeats.on_progress(callback), ..self }
    }

    /// Ends the work with `Cancelled` soon after `flag` is set, as [`Repeats::cancel_flag`] does.
    pub fn cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { repeats: self.repeats.cancel_flag(flag), ..self }
    }

    /// Calls `callback` after the search, and fails if that does. From then on a temporary file has a name, so a program
    /// may want signals to set the [cancel flag](Self::cancel_flag).
    pub fn before_writing(self, callback: impl Fn() -> io::Result<()> + Send + Sync + 'static) -> Self {
        Self { before_writing: Some(Arc::new(callback)), ..self }
    }

    pub(super) fn list_originals(&self) -> Result<Option<Originals>> {
        let Some((reader, paths)) = &self.originals else { return Ok(None) };
        let (mut inputs, has_folder) = (reader.inputs(paths)?, paths.iter().any(|path| path.is_dir()));
        if has_folder && inputs.iter().all(|input| input.size().is_some()) {
            inputs = reader.open(&inputs)?.data_inputs().cloned().collect();
        }
        let are_several = has_folder || inputs.len() > 1;
        let mut copies = Vec::from_iter(inputs.iter().map(|input| relative_path(input.name())));
        let first = copies.first().ok_or_else(|| Error::options("there is no original"))?;
        let is_common = |folder: &&Path| {
            let is_named =
                |path: &PathBuf| !path.is_dir() || relative_path(&path.to_string_lossy()).starts_with(folder);
            copies.iter().all(|copy| copy.starts_with(folder)) && paths.iter().all(is_named)
        };
        let depth = first.ancestors().skip(are_several.into()).find(is_common).map_or(0, |it| it.iter().count());
        copies.iter_mut().for_each(|copy| *copy = unpacked_name(copy.iter().skip(depth).collect()));

        let mut taken = HashSet::new();
        if let Some(copy) = copies.iter().find(|&copy| !taken.insert(copy)) {
            return Err(Error::options(format_args!("the copies of two originals would both be {}", copy.display())));
        }
        Ok(Some(Originals { reader: reader.clone(), files: inputs.into_iter().zip(copies).collect(), are_several }))
    }

    pub(super) fn check_format(&self, format: Format) -> Result<()> {
        let reader = self.originals.as_ref().map(|(reader, _)| reader);
        let cause = match (self.separator, reader) {
            (Some(_), Some(_)) => {
                return Err(Error::options("the output is either bare tokens or records")
                    .remedy("pass <separator> or <originals>, not both"));
            }
            (Some(token), _) if !format.is_tokens() || format == Format::U16 && token > u16::MAX.into() => {
                format!("the separator {token} is no token of this index, which holds {format}")
            }
            (_, Some(_))
                if !matches!(format, Format::Jsonl | Format::Parquet | Format::Arrow) && !format.is_tokens() =>
            {
                return Err(Error::options(format_args!("the index holds {format}"))
                    .remedy("<originals> is for an index of JSON Lines or Parquet"));
            }
            (_, Some(reader)) if reader.options.text_fields.len() > 1 => {
                "a text that is joined from several fields cannot be written back into them".to_owned()
            }
            (_, Some(reader)) if reader.options.separator.is_some() => {
                "documents that a separator has cut are no records, so their originals cannot be rewritten".to_owned()
            }
            _ => return Ok(()),
        };
        Err(Error::options(cause))
    }
}

impl fmt::Debug for Dedup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dedup")
            .field("repeats", &self.repeats)
            .field("originals", &self.originals)
            .finish_non_exhaustive()
    }
}
