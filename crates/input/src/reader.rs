//! The options of reading, and the way in.

use crate::corpus::{self, Corpus};
use crate::detect;
use crate::encoding::Encoding;
use crate::error::Result;
use crate::files::{self, Input};
use crate::format::Format;
use crate::lines::Lines;
use crate::names;
use crate::options::Options;
use crate::sink::Sink;
use crate::stream::PIECE;
use crate::tokenizer::Tokenizer;
use crate::walk::Source;
use crate::warning::Warning;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Reads files, folders, archives and pipes as documents, without holding them. Every setter takes O(1).
///
/// ```
/// use std::sync::mpsc;
/// use wee_input::{Format, Reader, WarningKind};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("notes.jsonl");
/// std::fs::write(&path, "{\"body\":null}\n{\"body\":\"low tide\"}\n")?;
/// let (sender, warnings) = mpsc::channel();
/// let reader = Reader::new().text_field("body").skip_invalid(true);
/// let reader = reader.on_warning(move |warning| sender.send((warning.kind(), warning.count())).unwrap());
///
/// let corpus = reader.open(&reader.inputs([path])?)?;
/// assert_eq!(corpus.format(), Format::Jsonl);
/// let mut documents = Vec::<(String, Vec<u8>)>::new();
/// corpus.read(&mut documents)?;
///
/// assert_eq!(documents, [("2".to_owned(), b"low tide".to_vec())]);
/// assert_eq!(warnings.try_recv(), Ok((WarningKind::RecordsSkipped, 1)));
/// # Ok::<(), wee_input::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Reader {
    #[doc(hidden)]
    pub options: Options,
}

impl Reader {
    /// Tells formats by content and extension, and has no memory limit and no hooks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says what the inputs hold. For files that say so themselves, `U16` and `U32` only pick the width of a symbol.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.options.format = Some(format);
        self
    }

    /// The field or column that holds a record's text or list of tokens, in place of `text`. `a.b` is `b` inside `a`.
    #[must_use]
    pub fn text_field(self, field: impl Into<String>) -> Self {
        self.text_fields([field])
    }

    /// Several such fields, which make one document: texts with a line feed between them, and tokens end to end. Time
    /// linear in their names.
    #[must_use]
    pub fn text_fields(mut self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.options.text_fields = fields.into_iter().map(Into::into).collect();
        self
    }

    /// The field or column that names a record's document, in place of its number.
    #[must_use]
    pub fn name_field(mut self, field: impl Into<String>) -> Self {
        self.options.name_field = Some(field.into());
        self
    }

    /// The encoding of text files without a byte-order mark, in place of UTF-8. Documents are UTF-8 in any case.
    #[must_use]
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.options.encoding = Some(encoding);
        self
    }

    /// Cuts tokens into numbered documents at each `token`, which is dropped.
    #[must_use]
    pub fn separator(mut self, token: u32) -> Self {
        self.options.separator = Some(token);
        self
    }

    /// Skips records that give no document, with one warning for all. The others keep
    /// their numbers.
    #[must_use]
    pub fn skip_invalid(mut self, skip: bool) -> Self {
        self.options.skips_invalid = skip;
        self
    }

    /// Whether to unpack compressed files and tar archives. Unless this is set, all are unpacked, except that
    /// [`Format::Raw`] takes bzip2 and tar as they are.
    #[must_use]
    pub fn unpack(mut self, unpack: bool) -> Self {
        self.options.unpacks = Some(unpack);
        self
    }

    /// Turns each document of text into tokens. An index records the tokenizer.
    #[must_use]
    pub fn tokenizer(mut self, tokenizer: Arc<dyn Tokenizer>) -> Self {
        self.options.tokenizer = Some(tokenizer);
        self
    }

    /// Leaves the letters of FASTA and FASTQ as they are, in place of folding them to upper case.
    #[must_use]
    pub fn keep_case(mut self, keep: bool) -> Self {
        self.options.keeps_case = keep;
        self
    }

    /// Reads a character that cannot be part of a sequence as `N`, or as `X` in a protein, so that positions stay as
    /// they are. One warning counts them.
    #[must_use]
    pub fn mask_stray(mut self, mask: bool) -> Self {
        self.options.masks_stray = mask;
        self
    }

    /// Drops `-` and `.`, the gaps of an alignment, from sequences. In FASTQ and SAM they are no gaps, and stay.
    #[must_use]
    pub fn drop_gaps(mut self, drop: bool) -> Self {
        self.options.drops_gaps = drop;
        self
    }

    /// Names a sequence by its whole header, in place of the first word.
    #[must_use]
    pub fn keep_descriptions(mut self, keep: bool) -> Self {
        self.options.keeps_descriptions = keep;
        self
    }

    /// Reads FASTA as MUMmer does: any visible character is a base, and a name starts right after the `>`.
    #[must_use]
    pub fn like_mummer(mut self, like_mummer: bool) -> Self {
        self.options.like_mummer = like_mummer;
        self
    }

    /// The memory that the whole process may use. A decompressor's window gets a quarter of it, or 9 MiB if that is
    /// more. For the rest, see [`Sink::make_room`](crate::Sink::make_room).
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.options.controls.memory_limit = Some(bytes);
        self
    }

    /// Where to copy a piped or compressed file whose format needs random access, as Parquet does. The default is the
    /// system's temporary folder, or `/var/tmp` if that one is in memory. Copies vanish however the process ends.
    #[must_use]
    pub fn scratch_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.options.controls.scratch_dir = Some(folder.into());
        self
    }

    /// Calls `callback` with each warning. Without one, warnings are dropped.
    #[must_use]
    pub fn on_warning(mut self, callback: impl Fn(&Warning) + Send + Sync + 'static) -> Self {
        self.options.on_warning = Some(Arc::new(callback));
        self
    }

    /// Calls `callback` with the bytes read since its last call. They add up to the [sizes](Input::size) of the inputs.
    #[must_use]
    pub fn on_progress(mut self, callback: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.options.on_bytes_read = Some(Arc::new(callback));
        self
    }

    /// Ends the reading with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) soon after `flag` is set.
    #[must_use]
    pub fn cancel_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.options.controls.cancel = Some(flag);
        self
    }

    /// The files behind `paths`, in order; `-` is standard input. A folder gives its files by name, at any depth,
    /// without hidden ones. The two files of a Megatron or datatrove data set make one input. Time and space linear in the files.
    ///
    /// # Errors
    /// If a path does not exist, a folder holds no files, `-` comes twice, or a folder is a table with a log, as Delta
    /// Lake and Iceberg keep them.
    pub fn inputs(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<Input>> {
        files::expand(&Vec::from_iter(paths.into_iter().map(|path| path.as_ref().to_owned())), &self.options)
    }

    /// The format that the options or the extensions of `inputs` give, before anything is read. Linear in their number.
    pub fn declared_format(&self, inputs: &[Input]) -> Option<Format> {
        self.options.format.or_else(|| inputs.iter().find_map(|input| names::format(input.name())))
    }

    /// Learns the format of `inputs`, by reading up to their first document. Nothing of a pipe is lost.
    ///
    /// # Errors
    /// If that much cannot be read, is of a format that is not read, or contradicts the options.
    pub fn open(&self, inputs: &[Input]) -> Result<Corpus> {
        Corpus::open(&self.options, inputs)
    }

    /// Opens some of the inputs of a larger corpus, whose files have this format.
    #[doc(hidden)]
    pub fn open_part(&self, inputs: &[Input], format: Format) -> Corpus {
        Corpus::of(&self.options, inputs, format)
    }

    /// The lines of a text file, unpacked and decoded.
    #[doc(hidden)]
    pub fn lines(&self, input: &Input) -> Result<Lines<'static>> {
        let open = || -> Result<Lines<'static>> {
            let mut stream = Source::new(input.name(), input.open()?, None).decompressed(&self.options)?.stream;
            let head = stream.peek(PIECE)?.to_vec();
            Lines::decode(Box::new(stream), &head, input.name(), self.options.encoding)
        };
        open().map_err(|error| error.in_file(input))
    }

    /// The format of a file of patterns for an index of `indexed`, before any of its `lines` is read.
    #[doc(hidden)]
    pub fn pattern_format(&self, lines: &mut Lines<'_>, input: &Input, indexed: Format) -> Result<Format> {
        let head = String::from_utf8_lossy(lines.head()?);
        Ok(self.options.format.unwrap_or_else(|| detect::of_patterns(&head, names::format(input.name()), indexed)))
    }

    /// Reads `lines` as FASTA or FASTQ.
    #[doc(hidden)]
    pub fn read_sequences<K: Sink<u8>>(&self, lines: Lines<'_>, format: Format, sink: &mut K) -> Result<(), K::Error> {
        corpus::read_sequences(&self.options, lines, format, sink)
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Reader");
        fields
            .field("format", &self.options.format)
            .field("text_fields", &self.options.text_fields)
            .finish_non_exhaustive()
    }
}
