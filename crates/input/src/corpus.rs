//! Inputs whose format is known, ready to be read.

use crate::dispatch;
use crate::emitter::{Emitter, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::files::Input;
use crate::format::Format;
use crate::lines::Lines;
use crate::options::Options;
use crate::sequences;
use crate::side_files::{Data, SideFile};
use crate::sink::{FileInfo, Need, Sink};
use crate::stream::{Meter, Metered, PIECE, Replay, Stream, Stretch};
use crate::tokenizer::{self, Tokenizing};
use crate::walk::{Source, Visitor, walk};
use crate::warning::{Warning, WarningKind};
use crate::{json, names};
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
    /// What the data files hold, and so which files beside them are left out.
    data: Data,
}

impl Corpus {
    pub(crate) fn of(options: &Options, inputs: &[Input], format: Format) -> Self {
        let (data, inputs) = (Data::of(format, options.names_fields()), inputs.to_vec());
        let mut corpus = Self { options: options.clone(), inputs, pipes: HashMap::new(), format, witness: None, data };
        if corpus.data_inputs().next().is_none() {
            corpus.data = Data::Files;
        }
        corpus
    }

    pub(crate) fn open(options: &Options, inputs: &[Input]) -> Result<Self> {
        if inputs.is_empty() {
            return Err(Error::options("there is no input"));
        } else if options.separator.is_some() && options.name_field.is_some() {
            return Err(
                Error::options("the documents that a separator cuts are numbered").remedy("leave out <name_field>")
            );
        }
        let mut corpus = Self::of(options, inputs, options.format.unwrap_or(Format::Raw));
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
        let likely = Data::of(options.format.unwrap_or(Format::Jsonl), options.names_fields());
        let may_be_raw = options.format.is_none() && !options.names_fields();
        // One plain file makes raw documents of the tables beside it. Side files count only if there is nothing else.
        for (seeks_plain_text, data) in [(true, likely), (false, likely), (false, Data::Files)] {
            if seeks_plain_text && !may_be_raw {
                continue;
            } else if !seeks_plain_text && may_be_raw && options.joins_raw {
                self.format = Format::Raw;
                break;
            }
            for number in 0..self.inputs.len() {
                let mut probe = Probe { found: None, memory_limit: options.memory_limit() };
                let mut files = Files::new(Emitter::new(&options, None, &mut probe), data);
                files.out.seeks_plain_text = seeks_plain_text;
                let outcome = self.walk_input(number, &mut files);
                let fallback = files.out.fallback;
                let Some(file) = probe.found else {
                    outcome?;
                    if self.witness.is_none() && options.format.is_none() {
                        self.format = fallback.unwrap_or(self.format);
                    }
                    continue;
                };
                if self.witness.is_none() {
                    let has_fields = options.names_fields() || fallback.is_some_and(Format::is_records);
                    self.data = if data == Data::Files { data } else { Data::of(file.format, has_fields) };
                    (self.format, self.witness) = (file.format, Some(file.name));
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

    /// The inputs without the files that lie beside a data set.
    #[doc(hidden)]
    pub fn data_inputs(&self) -> impl Iterator<Item = &Input> {
        self.inputs.iter().filter(|input| side_file(input, self.data, &self.options).is_none())
    }

    /// The format of the files, before any tokenizer.
    #[doc(hidden)]
    pub fn stored_format(&self) -> Format {
        self.format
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
        let is_source_tree = self.inputs.iter().map(Input::name).chain(witness.as_deref()).any(names::is_source_code);
        let mut typed = Typed { sink, format, witness, narrow: Vec::new(), failure: None };
        let mut files = Files::new(Emitter::new(&options, Some(format), &mut typed), self.data);
        files.out.is_source_tree = is_source_tree;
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
        if files.keeps(input.name(), side_file(input, files.data, options)) {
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

/// Whether a file is to be looked into, to tell a small description of records from some of them.
fn may_describe(name: &str, data: Data) -> bool {
    data == Data::Records && name.ends_with(".json")
}

fn side_file(input: &Input, data: Data, options: &Options) -> Option<SideFile> {
    let by_name = SideFile::of(input.name(), data).filter(|&kind| input.is_in_folder || kind == SideFile::Derived);
    by_name.or_else(|| {
        let is_small = input.size().is_some_and(|size| size < PIECE as u64);
        let path = input.path().filter(|_| input.is_in_folder && is_small && may_describe(input.name(), data))?;
        json::is_description(&std::fs::read(path).ok()?, options).then_some(SideFile::Other)
    })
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
    source.token_index = input.token_index.as_ref().map(|path| Stretch::whole(File::open(path)?, None)).transpose()?;
    Ok(source)
}

/// Reads each file that a walk comes to.
struct Files<'a> {
    out: Emitter<'a>,
    data: Data,
    left_out: Vec<String>,
}

impl<'a> Files<'a> {
    fn new(out: Emitter<'a>, data: Data) -> Self {
        Self { out, data, left_out: Vec::new() }
    }

    fn keeps(&mut self, name: &str, side_file: Option<SideFile>) -> bool {
        if side_file.is_some_and(|kind| kind != SideFile::Marker) {
            self.left_out.push(name.to_owned());
        }
        side_file.is_none()
    }

    fn finish(self) {
        if let [first, ..] = &self.left_out[..] {
            let count = self.left_out.len();
            let message =
                format_args!("notes, indexes and other files beside the data left out: {count}; the first is {first}");
            self.out.options.warn(Warning::new(WarningKind::FilesLeftOut, count, message));
        }
        self.out.finish();
    }
}

impl Visitor for Files<'_> {
    fn wants(&mut self, name: &str) -> bool {
        self.keeps(name, SideFile::of(name, self.data))
    }

    fn visit(&mut self, mut source: Source<'_>) -> Result<()> {
        if source.depth > 0
            && may_describe(&source.info.name, self.data)
            && json::is_description(source.stream.peek(PIECE)?, self.out.options)
        {
            self.left_out.push(source.info.name);
            return Ok(());
        }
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
