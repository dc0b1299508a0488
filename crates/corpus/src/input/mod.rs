//! Turns the files that people have into documents, a piece at a time.

mod decompress;
mod detect;
mod encoding;
mod files;
mod jsonl;
mod lines;
mod sequences;

pub use decompress::{LEAST_WINDOW, Packing, WINDOW_SHARE};
pub use encoding::Encoding;
pub use files::{Input, expand};
pub use lines::Lines;
pub use sequences::is_residue;

use crate::format::Format;
use anyhow::{Context, Result, bail, ensure};
use indicatif::ProgressBar;
use std::io::{self, Cursor, Read};

/// The bytes that are looked at to tell a format, and the most that a sink gets at once.
const PIECE: usize = 1 << 16;

type Stream = Box<dyn Read>;

/// How to read inputs of documents.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Input")]
pub struct Options {
    /// What the inputs hold
    #[arg(long, value_enum, default_value_t)]
    pub format: FormatChoice,
    /// The JSON Lines field that holds the text; a.b is b inside a [default: text]
    #[arg(long, value_name = "FIELD")]
    pub text_field: Option<String>,
    /// The JSON Lines field that names a document [default: its number, from 1]
    #[arg(long, value_name = "FIELD")]
    pub name_field: Option<String>,
    /// The encoding of text without a byte-order mark, such as windows-1252; `bytes` takes it as it is
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// Do not unpack gzip, zstd or xz
    #[arg(long)]
    pub no_decompress: bool,
}

/// A format, or `auto`.
#[derive(Clone, Copy, Debug, Default)]
pub struct FormatChoice(pub Option<Format>);

impl clap::ValueEnum for FormatChoice {
    fn value_variants<'a>() -> &'a [Self] {
        use Format::*;
        &[
            Self(None),
            Self(Some(Raw)),
            Self(Some(Lines)),
            Self(Some(Fasta)),
            Self(Some(Fastq)),
            Self(Some(Jsonl)),
            Self(Some(U16)),
            Self(Some(U32)),
        ]
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        let auto = || clap::builder::PossibleValue::new("auto").help("Tell by content and extension");
        self.0.map_or_else(|| Some(auto()), |format| format.to_possible_value())
    }
}

/// Takes documents as they are read.
pub trait Sink {
    fn begin_input(&mut self, input: &Input, format: Format, packing: Packing) -> Result<()>;

    fn begin_document(&mut self, name: &str) -> Result<()>;

    /// Lengthens the document by whole symbols.
    fn append(&mut self, bytes: &[u8]) -> Result<()>;

    /// The reader is about to hold this many bytes of its own.
    fn make_room(&mut self, _bytes: usize) -> Result<()> {
        Ok(())
    }
}

/// Reads inputs into a [`Sink`].
pub struct Reader<'a> {
    pub options: &'a Options,
    /// The memory that the program may use, of which a decompressor gets a share.
    pub memory: usize,
    /// Counts the bytes of the files as they are stored.
    pub progress: ProgressBar,
    /// Reads sequences by MUMmer's rules: any visible character is a base, and a name starts right after the `>`.
    pub like_mummer: bool,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, memory: usize::MAX, progress: ProgressBar::hidden(), like_mummer: false }
    }

    /// The format that the flags or the name of the first input give, before anything is read.
    pub fn declared_format(&self, inputs: &[Input]) -> Option<Format> {
        self.options.format.0.or_else(|| inputs.iter().find_map(Input::format_by_extension))
    }

    /// Reads all `inputs`, which must agree in format, and returns that.
    pub fn read(&self, inputs: &[Input], sink: &mut dyn Sink) -> Result<Format> {
        let mut first: Option<(&Input, Format)> = None;
        // An empty file shows no format, so it takes that of the others.
        let mut waiting = Vec::new();
        for input in inputs {
            let opened = self.open(input)?;
            let format = match self.options.format.0 {
                Some(format) => format,
                None => match self.detect(input, &opened.head).with_context(|| input.name.clone())? {
                    Some(format) => format,
                    None => {
                        match first {
                            Some((_, format)) => self.read_one(input, opened, format, inputs.len(), sink)?,
                            None => waiting.push((input, opened.head)),
                        }
                        continue;
                    }
                },
            };
            let (earlier, agreed) = *first.get_or_insert((input, format));
            ensure!(
                format == agreed || format.is_sequence() && agreed.is_sequence(),
                "{earlier} looks like {agreed} but {input} like {format}: leave one out, or pass --format"
            );
            for (input, head) in waiting.drain(..) {
                self.read_one(input, Opened::whole(head), format, inputs.len(), sink)?;
            }
            self.read_one(input, opened, format, inputs.len(), sink)?;
        }
        for (input, head) in waiting {
            self.read_one(input, Opened::whole(head), Format::Raw, inputs.len(), sink)?;
        }
        Ok(first.map_or(Format::Raw, |(_, format)| format))
    }

    /// The lines of a text file.
    pub fn lines(&self, input: &Input) -> Result<Lines> {
        self.decode_lines(input, self.open(input)?)
    }

    fn open(&self, input: &Input) -> Result<Opened> {
        let open = || -> Result<Opened> {
            let mut stream: Stream = Box::new(self.progress.wrap_read(input.open()?));
            let mut packing = Packing::None;
            if !self.options.no_decompress {
                (stream, packing) = decompress::by_content(stream, self.memory)?;
            }
            let (head, stream) = peek(stream, PIECE)?;
            Ok(Opened { head, stream, packing })
        };
        open().with_context(|| input.name.clone())
    }

    /// The format of an input that starts with `head`, unless it is blank.
    fn detect(&self, input: &Input, head: &[u8]) -> Result<Option<Format>> {
        let by_extension = input.format_by_extension();
        if by_extension.is_some_and(|format| format.width() > 1) {
            return Ok(by_extension);
        }
        if !self.options.no_decompress {
            detect::refuse_containers(head)?;
        }
        let encoding = Encoding::of(head, self.options.encoding)?;
        let text = encoding.decode_lossily(head);
        if head.len() < PIECE && text.trim().is_empty() {
            return Ok(by_extension);
        }
        let format = detect::by_content(&text, by_extension)?;
        if format == Format::Raw && encoding.is_utf16() && self.options.encoding.is_none() {
            bail!("it looks like UTF-16: pass --encoding {encoding} to index its text, or --format raw for its bytes");
        }
        Ok(Some(format))
    }

    fn decode_lines(&self, input: &Input, opened: Opened) -> Result<Lines> {
        let encoding = Encoding::of(&opened.head, self.options.encoding).with_context(|| input.name.clone())?;
        let head = encoding.decode_lossily(&opened.head);
        let terminator = if head.contains('\r') && !head.contains('\n') { b'\r' } else { b'\n' };
        Ok(Lines::new(encoding.decode(opened.stream), &input.name, terminator, encoding != Encoding::Bytes))
    }

    fn read_one(
        &self,
        input: &Input,
        opened: Opened,
        format: Format,
        inputs: usize,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let Options { text_field, name_field, encoding, .. } = self.options;
        ensure!(
            format == Format::Jsonl || text_field.is_none() && name_field.is_none(),
            "{input} is read as {format}, which has no fields: pass --format jsonl, or name no field"
        );
        sink.begin_input(input, format, opened.packing)?;
        let numbered = |number: usize| if inputs == 1 { number.to_string() } else { format!("{input}:{number}") };
        match format {
            Format::Raw if encoding.is_some() => {
                let encoding = Encoding::of(&opened.head, *encoding).with_context(|| input.name.clone())?;
                copy(input, encoding.decode(opened.stream), 1, sink)
            }
            Format::Raw => copy(input, opened.stream, 1, sink),
            Format::U16 | Format::U32 => {
                ensure!(
                    !opened.head.starts_with(b"\x93NUMPY"),
                    "{input}: a NumPy file has a header: write bare tokens with ndarray.tofile"
                );
                copy(input, opened.stream, format.width(), sink)
            }
            Format::Lines => lines::read(&mut self.decode_lines(input, opened)?, &numbered, sink),
            Format::Jsonl => jsonl::read(&mut self.decode_lines(input, opened)?, self.options, &numbered, sink),
            Format::Fasta | Format::Fastq => {
                sequences::read(&mut self.decode_lines(input, opened)?, format, self.like_mummer, &numbered, sink)
            }
        }
    }
}

/// An input, unpacked.
struct Opened {
    /// A copy of the stream's first bytes.
    head: Vec<u8>,
    stream: Stream,
    packing: Packing,
}

impl Opened {
    fn whole(head: Vec<u8>) -> Self {
        Self { stream: Box::new(Cursor::new(head.clone())), head, packing: Packing::None }
    }
}

/// The first `len` bytes of `stream`, and the whole stream again.
fn peek(mut stream: Stream, len: usize) -> io::Result<(Vec<u8>, Stream)> {
    let mut head = Vec::new();
    stream.by_ref().take(len as u64).read_to_end(&mut head)?;
    let again = Cursor::new(head.clone());
    // A terminal would wait for a second end of input.
    let whole: Stream = if head.len() < len { Box::new(again) } else { Box::new(again.chain(stream)) };
    Ok((head, whole))
}

/// Reads a whole input as one document of symbols that are `width` bytes wide.
fn copy(input: &Input, mut stream: Stream, width: usize, sink: &mut dyn Sink) -> Result<()> {
    sink.begin_document(&input.name)?;
    let (mut piece, mut total) = (Vec::with_capacity(PIECE), 0);
    loop {
        piece.clear();
        total += stream.by_ref().take(PIECE as u64).read_to_end(&mut piece).with_context(|| input.name.clone())?;
        ensure!(total % width == 0, "{input}: its {total} bytes are not a whole number of {width}-byte tokens");
        sink.append(&piece)?;
        if piece.len() < PIECE {
            return Ok(());
        }
    }
}
