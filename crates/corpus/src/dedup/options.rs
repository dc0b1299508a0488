//! The options of a deduplication.

use crate::query::Strands;
use crate::repeats::Repeats;
use crate::saved::preparation::Preparation;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{fmt, io};
use wee_cst::{Progress, Resources};
use wee_input::{Error, Format, Reader, Result, Tokenizer};

/// What [`Index::dedup`](crate::Index::dedup) cuts, and how it writes the rest. Setters take O(1).
///
/// The output has the format that its name says, or is refused before any work.
///
/// | Name | Output |
/// |---|---|
/// | `.jsonl`, `.ndjson`, `.json` | JSON Lines of `document`, and `text` or `tokens` |
/// | `.parquet` | a table of the same columns |
/// | `.fa`, `.fasta` and the like | FASTA, of sequences only |
/// | `.u16`, `.u32`, `.bin` | bare tokens: one document, or several with a [separator](Self::separator) |
/// | any of these but Parquet, and `.gz` | the same, compressed |
/// | that of another format or compression, such as `.csv` or `.zst` | refused |
/// | any other, or `-` for standard output | the index's own: FASTA, lines, JSON Lines, bare symbols, or a folder of raw documents |
///
/// With [originals](Self::originals), it is a copy of each.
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
    /// The documents to leave out, in order, if no repeats are sought.
    pub(super) left_out: Option<Vec<usize>>,
    pub(super) least_left: usize,
    pub(super) keeps_words: bool,
    pub(super) overwrites: bool,
    pub(super) separator: Option<u32>,
    pub(super) originals: Option<(Reader, Vec<PathBuf>)>,
    /// That of the originals' reader, which then reads their text as it is.
    pub(super) tokenizer: Option<Arc<dyn Tokenizer>>,
    pub(super) before_writing: Option<Arc<dyn Fn() -> io::Result<()> + Send + Sync>>,
}

impl Dedup {
    /// Cuts each string of at least `min_len` symbols that also starts at an earlier place, as
    /// [`Repeats::after_first`] finds them.
    pub fn new(min_len: usize) -> Self {
        let repeats = Repeats::new(min_len).after_first(true);
        Self {
            repeats,
            left_out: None,
            least_left: 0,
            keeps_words: false,
            overwrites: false,
            separator: None,
            originals: None,
            tokenizer: None,
            before_writing: None,
        }
    }

    /// Leaves out `documents`, such as [those that share text](crate::wanted::SharingDocuments) with a test set, and
    /// looks for no repeats. A normalized index needs [`originals`](Self::originals). In JSON Lines, their text may
    /// then be a chat or several fields. Takes the time to sort the documents.
    pub fn leaving_out(documents: impl IntoIterator<Item = usize>) -> Self {
        let mut documents = Vec::from_iter(documents);
        documents.sort_unstable();
        Self { left_out: Some(documents), ..Self::new(1) }
    }

    /// As [`Repeats::strands`].
    pub fn strands(self, strands: Strands) -> Self {
        Self { repeats: self.repeats.strands(strands), ..self }
    }

    /// As [`Repeats::mask_n`].
    pub fn mask_n(self, mask_n: bool) -> Self {
        Self { repeats: self.repeats.mask_n(mask_n), ..self }
    }

    /// Whether cuts shrink so that they neither split nor join words, which are what ASCII white space parts. Only for
    /// text.
    pub fn whole_words(self, whole_words: bool) -> Self {
        Self { keeps_words: whole_words, ..self }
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
    ///
    /// With the build's [tokenizer](Reader::tokenizer), the text of the repeated tokens is cut, and the originals can
    /// also be lines or raw text. So can those of a normalized index.
    pub fn originals(self, mut reader: Reader, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let tokenizer = reader.options.tokenizer.take();
        Self { originals: Some((reader, paths.into_iter().map(Into::into).collect())), tokenizer, ..self }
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

    pub(super) fn check_preparation(&self, index: &Preparation) -> Result<()> {
        let format = index.format();
        if index.is_normalized() && self.left_out.is_none() {
            return Err(normalized_cut());
        } else if index.is_normalized() && self.originals.is_none() {
            let error = Error::options("the index holds normalized text, not the documents as they were written");
            return Err(error.remedy("pass the inputs of the build as <originals>"));
        }
        if self.keeps_words && (format.is_tokens() || format.is_sequence()) {
            return Err(
                Error::options(format_args!("the index holds {format}")).remedy("<whole_words=true> is for text")
            );
        }
        let reader = self.originals.as_ref().map(|(reader, _)| reader);
        let cause = match (self.separator, reader) {
            (Some(_), Some(_)) => {
                return Err(Error::options("the output is either bare tokens or records")
                    .remedy("pass <separator> or <originals>, not both"));
            }
            (Some(token), _) if !format.is_tokens() || format == Format::U16 && token > u16::MAX.into() => {
                format!("the separator {token} is no token of this index, which holds {format}")
            }
            (_, Some(_)) if index.is_normalized() && matches!(format, Format::Lines | Format::Raw) => return Ok(()),
            (_, Some(_))
                if !matches!(format, Format::Jsonl | Format::Parquet | Format::Arrow) && !format.is_tokens() =>
            {
                return Err(Error::options(format_args!("the index holds {format}"))
                    .remedy("<originals> is for an index of JSON Lines or Parquet"));
            }
            (_, Some(reader))
                if reader.options.text_fields.len() > 1 && (self.left_out.is_none() || format != Format::Jsonl) =>
            {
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

pub(super) fn normalized_cut() -> Error {
    Error::options("repeats cannot be cut from a normalized index, whose text is not that of the documents")
        .remedy("build one without <normalize>")
}

impl fmt::Debug for Dedup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dedup")
            .field("repeats", &self.repeats)
            .field("originals", &self.originals)
            .finish_non_exhaustive()
    }
}
