//! Inputs whose format is known, ready to be read.

use crate::dispatch;
use crate::emitter::{Emitter, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::files::Input;
use crate::format::Format;
use crate::lines::Lines;
use crate::names::SideFile;
use crate::options::Options;
use crate::sequences;
use crate::sink::{FileInfo, Need, Sink};
use crate::stream::{Meter, Metered, Replay, Stream, Stretch};
use crate::tokenizer::{self, Tokenizing};
use crate::walk::{Source, Visitor, walk};
use crate::warning::{Warning, WarningKind};
use std::collections::HashMap;
use std::fmt;
use std::fs::File;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use wee_bits::Symbol;

/// Inputs that have been looked into just far enough to know their format. [`Reader::open`](crate::Reader::open) makes
/// one, and has an example.
pub struct Corpus {
    options: Options,
    inputs: Vec<Input>,
    /// The pipes that have been looked into, by their place among the inputs.
    pipes: HashMap<usize, Replay>,
    format: Format,
    /// The file that showed the format, unless the options gave it.
    witness: Option<String>,
    /// Whether the inputs are a data set in a binary format, so that the notes beside them are left out.
    is_dataset: bool,
}

impl Corpus {
    pub(crate) fn open(options: &Options, inputs: &[Input]) -> Result<Self> {
        if inputs.is_empty() {
            return Err(Error::options("there is no input"));
        } else if options.separator.is_some() && options.name_field.is_some() {
            return Err(
                Error::options("the documents that a separator cuts are numbered").remedy("leave out <name_field>")
            );
        }
        let (format, inputs) = (options.format.unwrap_or(Format::Raw), inputs.to_vec());
        let mut corpus =
            Self { options: options.clone(), inputs, pipes: HashMap::new(), format, witness: None, is_dataset: false };
        if options.format.is_none_or(|format| format.is_records() || format.is_tokens()) {
            corpus.learn_format()?;
        }
        if let Some(separator) = options.separator.filter(|&token| corpus.format == Format::U16 && token > 0xffff) {
            return Err(Error::options(format_args!("the separator {separator} is no 16-bit token")));
        }
        if options.tokenizer.is_some() && corpus.format.is_tokens() {
            return Err(
                Error::options("it holds tokens already, and a tokenizer needs text").in_file(&corpus.inputs[0])
            );
        }
        Ok(corpus)
    }

    fn learn_format(&mut self) -> Result<()> {
        let options = Options { on_warning: None, on_bytes_read: None, ..self.options.clone() };
        let declared_tokens = options.format.filter(|format| format.is_tokens());
        // Side files say nothing of a data set, so they count only if there is nothing else.
        for skips_side_files in [true, false] {
            for number in 0..self.inputs.len() {
                let mut probe = Probe { found: None, memory_limit: options.memory_limit() };
                let mut files = Files::new(Emitter::new(&options, None, &mut probe), skips_side_files);
                let outcome = self.walk_input(number, &mut files);
                let Emitter { fallback, is_dataset, .. } = files.out;
                let Some(file) = probe.found else {
                    outcome?;
                    if self.witness.is_none() && options.format.is_none() {
                        self.format = fallback.unwrap_or(self.format);
                    }
                    continue;
                };
                if self.witness.is_none() {
                    (self.format, self.witness, self.is_dataset) = (file.format, Some(file.name), is_dataset);
                } else if file.format == Format::U32 {
                    self.format = Format::U32;
                }
                if let Some(format) = declared_tokens {
                    (self.format, self.witness) = (format, None);
                    return Ok(());
                }
                // A later input may hold wider tokens.
                if self.format != Format::U16 {
                    return Ok(());
                }
            }
            if self.witness.is_some() {
                break;
            }
        }
        Ok(())
    }

    /// The format of the inputs: that of the first, or the widest if they hold tokens, or that of a tokenizer's. Its
    /// [`width`](Format::width) tells which symbol type to [`read`](Self::read). O(1).
    pub fn format(&self) -> Format {
        self.options.tokenizer.as_deref().map_or(self.format, tokenizer::format_of)
    }

    /// The inputs without the notes that lie beside a data set.
    #[doc(hidden)]
    pub fn data_inputs(&self) -> impl Iterator<Item = &Input> {
        self.inputs
            .iter()
            .filter(|input| !(self.is_dataset && input.is_in_folder && SideFile::of(input.name()).is_some()))
    }

    /// The format of the files, before any tokenizer.
    #[doc(hidden)]
    pub fn stored_format(&self) -> Format {
        self.format
    }

    /// To be read as some of the inputs of a larger corpus, whose files have this format.
    #[doc(hidden)]
    pub fn into_part_of(self, format: Format) -> Self {
        Self { format, witness: None, ..self }
    }

    /// Hands every document to `sink`, in order. `S` is `u8` for text, and `u16` or `u32` for tokens.
    ///
    /// Takes time linear in the inputs. It holds buffers of under 2 MB, a decompressor's window, and what it announces
    /// through [`Sink::make_room`].
    ///
    /// # Errors
    /// If an input cannot be read, is invalid or differs in format from the others, or if a token does not fit in `S`.
    /// The sink has by then got the documents before the fault, and perhaps part of one more.
    pub fn read<S: Symbol, K: Sink<S>>(self, sink: &mut K) -> Result<(), K::Error> {
        let format = self.format();
        if format.is_tokens() != (size_of::<S>() > 1) {
            let cause = format_args!("it is read as {format}, but symbols of {} bits are wanted", 8 * size_of::<S>());
            return Err(Error::options(cause).in_file(self.witness.as_deref().unwrap_or(self.inputs[0].name())).into());
        }
        let Some(tokenizer) = self.options.tokenizer.clone() else { return self.read_as_stored(sink) };
        let mut text_sink = Tokenizing::new(&*tokenizer, sink);
        self.read_as_stored(&mut text_sink)?;
        text_sink.flush()
    }

    fn read_as_stored<S: Symbol, K: Sink<S>>(mut self, sink: &mut K) -> Result<(), K::Error> {
        let (options, format, witness) = (self.options.clone(), self.format, self.witness.take());
        let mut typed = Typed { sink, format, witness, narrow: Vec::new(), failure: None };
        let mut files = Files::new(Emitter::new(&options, Some(format), &mut typed), self.is_dataset);
        files.out.has_prefix = options.always_prefix || self.data_inputs().count() > 1;

        let outcome = (0..self.inputs.len()).try_for_each(|number| self.walk_input(number, &mut files));
        if outcome.is_ok() {
            files.finish();
        }
        typed.failure.map_or_else(|| Ok(outcome?), Err)
    }

    fn walk_input(&mut self, number: usize, files: &mut Files<'_>) -> Result<()> {
        let (input, options) = (&self.inputs[number], files.out.options);
        let is_probing = files.out.agreed.is_none();
        let size = input.size().unwrap_or(u64::MAX);
        let meter = capped_meter(options, size);
        if !input.is_in_folder || files.wants(input.name()) {
            let source = open(input, number, &mut self.pipes, is_probing, &meter, options);
            walk(source.map_err(|error| error.in_file(input))?, options, files)?;
        }
        // Columns and files that were passed over count as done.
        meter(input.size().unwrap_or(0));
        Ok(())
    }
}

impl fmt::Debug for Corpus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Corpus").field("inputs", &self.inputs).field("format", &self.format).finish_non_exhaustive()
    }
}

/// Reads `lines` as FASTA or FASTQ, for a caller that has looked at them first.
pub(crate) fn read_sequences<K: Sink<u8>>(
    options: &Options,
    lines: Lines<'_>,
    format: Format,
    sink: &mut K,
) -> Result<(), K::Error> {
    let mut typed = Typed { sink, format, witness: None, narrow: Vec::new(), failure: None };
    let outcome = sequences::read(lines, format, &mut Emitter::new(options, Some(format), &mut typed));
    typed.failure.map_or_else(|| Ok(outcome?), Err)
}

/// Reports progress up to `size` bytes, though parts of a file may be read twice.
fn capped_meter(options: &Options, size: u64) -> Meter {
    let (callback, counted) = (options.on_bytes_read.clone(), AtomicU64::new(0));
    Arc::new(move |bytes| {
        let more = bytes.min(size.saturating_sub(counted.fetch_add(bytes, Ordering::Relaxed)));
        callback.iter().filter(|_| more > 0).for_each(|callback| callback(more));
    })
}

fn open<'a>(
    input: &Input,
    number: usize,
    pipes: &'a mut HashMap<usize, Replay>,
    is_probing: bool,
    meter: &Meter,
    options: &Options,
) -> Result<Source<'a>> {
    let regular_file = input.path().filter(|_| input.size().is_some());
    if is_probing && regular_file.is_none() && !pipes.contains_key(&number) {
        pipes.insert(number, Replay::new(input.open()?, &options.scratch_dir()));
    }
    let stream: Stream<'a> = match pipes.get_mut(&number) {
        Some(pipe) => pipe.rewind(is_probing).map(|()| Box::new(pipe))?,
        None => input.open()?,
    };
    let stored = regular_file.map(|path| Stretch::whole(File::open(path)?, Some(meter.clone()))).transpose()?;
    let mut source = Source::new(input.name(), Box::new(Metered(stream, meter.clone())), stored);
    source.megatron_index =
        input.megatron_index.as_ref().map(|path| Stretch::whole(File::open(path)?, None)).transpose()?;
    Ok(source)
}

/// Reads each file that a walk comes to.
struct Files<'a> {
    out: Emitter<'a>,
    skips_side_files: bool,
    left_out: Vec<String>,
}

impl<'a> Files<'a> {
    fn new(out: Emitter<'a>, skips_side_files: bool) -> Self {
        Self { out, skips_side_files, left_out: Vec::new() }
    }

    fn finish(self) {
        if let [first, ..] = &self.left_out[..] {
            let count = self.left_out.len();
            let message = format_args!("notes and caches beside the data left out: {count}; the first is {first}");
            self.out.options.warn(Warning::new(WarningKind::FilesLeftOut, count, message));
        }
        self.out.finish();
    }
}

impl Visitor for Files<'_> {
    fn wants(&mut self, name: &str) -> bool {
        let side_file = SideFile::of(name).filter(|_| self.skips_side_files);
        if side_file == Some(SideFile::Other) {
            self.left_out.push(name.to_owned());
        }
        side_file.is_none()
    }

    fn visit(&mut self, source: Source<'_>) -> Result<()> {
        dispatch::read(source, &mut self.out)?;
        self.out.make_room("", 0)
    }
}

/// Ends a walk whose outcome is kept elsewhere.
fn stop() -> Error {
    Error::new(ErrorKind::Cancelled, "the reading was stopped")
}

/// Stops at the first file that shows its format.
struct Probe {
    found: Option<FileInfo>,
    memory_limit: usize,
}

impl Target for Probe {
    fn begin_file(&mut self, file: &FileInfo) -> Result<()> {
        self.found = Some(file.clone());
        Err(stop())
    }

    fn begin_document(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn append_bytes(&mut self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn append_tokens(&mut self, _: &[u32]) -> Result<()> {
        Ok(())
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        if need.bytes <= self.memory_limit.max(Need::ALWAYS_GRANTED) {
            return Ok(());
        }
        Err(need.past_the_limit(self.memory_limit))
    }
}

/// Passes documents on to the caller's sink, and keeps its error.
struct Typed<'a, S, K: Sink<S>> {
    sink: &'a mut K,
    format: Format,
    witness: Option<String>,
    narrow: Vec<u16>,
    failure: Option<K::Error>,
}

fn keep<E>(outcome: Result<(), E>, failure: &mut Option<E>) -> Result<()> {
    outcome.map_err(|error| {
        *failure = Some(error);
        stop()
    })
}

impl<S: Symbol, K: Sink<S>> Target for Typed<'_, S, K> {
    fn begin_file(&mut self, file: &FileInfo) -> Result<()> {
        let (agreed, format) = (self.format, file.format);
        if agreed.mixes_with(format) || agreed.is_tokens() && format.is_tokens() {
            return keep(self.sink.begin_file(file), &mut self.failure);
        }
        Err(match &self.witness {
            Some(earlier) => {
                Error::options(format_args!("{earlier} looks like {agreed} but {} like {format}", file.name))
                    .remedy("leave one out, or pass <format>")
            }
            None => Error::options(format_args!("it holds {format}, not {agreed}"))
                .remedy("for its bytes, pass <format=raw>"),
        })
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        keep(self.sink.begin_document(name), &mut self.failure)
    }

    fn append_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        keep(self.sink.append(bytemuck::cast_slice(bytes)), &mut self.failure)
    }

    fn append_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        if size_of::<S>() == size_of::<u32>() {
            return keep(self.sink.append(bytemuck::cast_slice(tokens)), &mut self.failure);
        }
        if let Some(token) = tokens.iter().max().filter(|&&token| token > u16::MAX.into()) {
            return Err(Error::invalid(format_args!("the token {token} does not fit in 16 bits"))
                .remedy("it needs <format=u32>"));
        }
        self.narrow.clear();
        self.narrow.extend(tokens.iter().map(|&token| token as u16));
        keep(self.sink.append(bytemuck::cast_slice(&self.narrow)), &mut self.failure)
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        keep(self.sink.make_room(need), &mut self.failure)
    }
}
