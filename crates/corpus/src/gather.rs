//! Gathers inputs into one text and builds its tree, within a memory limit.

use crate::format::Format;
use crate::index::Index;
use crate::input::{Input, LEAST_WINDOW, Packing, Reader, Sink, WINDOW_SHARE};
use crate::preparation::Preparation;
use anyhow::{Result, anyhow, bail, ensure};
use bytesize::ByteSize;
use wee_cst::{Collection, Error, MAX_POSITIONS, Resources, SuffixTreeBuilder, Symbol, Text};

/// The program itself and its buffers.
const PROGRAM_BYTES: usize = 8 << 20;
/// What is read under any limit, so that a refusal can say what the text needs.
const ALWAYS_READ_BYTES: usize = 8 << 20;
/// The most that a document takes beside its name and symbols, while it is gathered and packed.
const DOCUMENT_BYTES: usize = 48;

/// Reads `inputs` and builds their tree in the reader's memory. The text is held once.
pub fn index<S: Symbol>(
    inputs: Vec<Input>,
    reader: &Reader<'_>,
    builder: SuffixTreeBuilder,
    resources: Resources,
) -> Result<Index<S>> {
    let limit = reader.memory;
    let stored_bytes = inputs.iter().filter_map(|input| input.size).sum::<u64>() as usize;
    let room = stored_bytes.min(limit).min(crate::memory::allowed()) / size_of::<S>();
    let mut gatherer = Gatherer {
        collection: Collection::<S>::with_capacity(room + inputs.len()),
        limit,
        is_decoded: reader.options.encoding.is_some(),
        ..Gatherer::default()
    };
    let format = reader.read(&inputs, &mut gatherer)?;
    ensure!(gatherer.positions > 0, "{}: there is nothing to index: it holds no {format} record", inputs[0]);
    drop(inputs);

    let text = Text::from(std::mem::take(&mut gatherer.collection));
    if let Some(kept_bytes) = gatherer.kept_bytes {
        let needed = extrapolate(&builder, &text, gatherer.bytes as f64 / kept_bytes.max(1) as f64);
        bail!(
            "a memory limit of {} is too low even to read the input: judging by its start, the build needs --memory {}",
            size(limit),
            megabytes(needed.max(gatherer.limit_for_reading))
        );
    }
    let is_utf8 = |document| str::from_utf8(bytemuck::cast_slice(text.document(document))).is_ok();
    let is_utf8 = format.width() == 1 && (0..text.documents().count()).all(is_utf8);
    let preparation = Preparation::new(format, is_utf8);
    let resources = resources.memory_limit(limit);
    match builder.metadata(preparation.to_metadata()).resources(resources).build(text) {
        Ok(tree) => Ok(Index::from_tree(tree, preparation)),
        Err(Error::MemoryLimit { needed, .. }) => {
            bail!(
                "a memory limit of {} is too low: the least that would do is --memory {}",
                size(limit),
                megabytes(needed)
            )
        }
        Err(Error::Io(error)) => bail!("cannot use a scratch file: {error}; pick another folder with --scratch-dir"),
        Err(error) => Err(error.into()),
    }
}

/// A limit for a text like `start` and `scale` times as long. A tenth is added, since positions get wider.
fn extrapolate<S: Symbol>(builder: &SuffixTreeBuilder, start: &Text<'_, S>, scale: f64) -> usize {
    let fixed = builder.estimate_memory(Vec::<S>::new()).least();
    let growing = builder.estimate_memory(start).least().saturating_sub(fixed);
    fixed.saturating_add((1.1 * scale * growing as f64) as usize)
}

pub fn size(bytes: usize) -> impl std::fmt::Display {
    ByteSize(bytes as u64).display().si()
}

/// Rounded up, as `--memory` takes it.
fn megabytes(bytes: usize) -> String {
    format!("{}M", bytes.div_ceil(1_000_000))
}

/// Keeps documents while they fit. After that it only measures plain files, and refuses what may have no end.
#[derive(Default)]
struct Gatherer<S> {
    collection: Collection<S>,
    limit: usize,
    is_decoded: bool,
    input_name: String,
    packing: Option<Packing>,
    is_piped: bool,
    positions: usize,
    /// What the collection would take with all documents so far.
    bytes: usize,
    /// What it takes, once it has stopped growing.
    kept_bytes: Option<usize>,
    limit_for_reading: usize,
}

impl<S: Symbol> Gatherer<S> {
    fn check_length(&self, more_positions: usize) -> Result<()> {
        ensure!(
            self.positions.saturating_add(more_positions) <= MAX_POSITIONS,
            "{}: the input is too long: an index holds at most {MAX_POSITIONS} symbols, less one for each document",
            self.input_name
        );
        Ok(())
    }

    /// Whether the limit allows `more_bytes` beside the documents so far.
    fn fits(&mut self, more_bytes: usize) -> bool {
        let held = self.bytes + more_bytes;
        let mut needed = PROGRAM_BYTES + held;
        if self.packing.is_some_and(Packing::has_window) {
            needed += needed.div_ceil(WINDOW_SHARE - 1).max(LEAST_WINDOW);
        }
        self.limit_for_reading = self.limit_for_reading.max(needed);
        held <= ALWAYS_READ_BYTES || needed <= self.limit
    }

    fn past_the_limit(&self, what: &str) -> anyhow::Error {
        anyhow!("{}: {what} past the memory limit of {}: raise --memory", self.input_name, size(self.limit))
    }

    /// Counts more of the text, and says whether to keep it.
    fn admit(&mut self, positions: usize, bytes: usize) -> Result<bool> {
        self.check_length(positions)?;
        if !self.fits(bytes) {
            if self.packing != Some(Packing::None) {
                return Err(self.past_the_limit("it expands"));
            } else if self.is_piped {
                return Err(self.past_the_limit("it runs"));
            }
            self.kept_bytes.get_or_insert(self.bytes);
        }
        self.positions += positions;
        self.bytes += bytes;
        Ok(self.kept_bytes.is_none())
    }
}

impl<S: Symbol> Sink for Gatherer<S> {
    fn begin_input(&mut self, input: &Input, format: Format, packing: Packing) -> Result<()> {
        ensure!(format.width() == size_of::<S>(), "{input} looks like {format}, unlike other inputs: pass --format");
        (self.input_name, self.packing, self.is_piped) = (input.name.clone(), Some(packing), input.size.is_none());
        let is_taken_as_stored =
            format == Format::plain(format.width()) && packing == Packing::None && !self.is_decoded;
        match input.size {
            Some(bytes) if is_taken_as_stored => self.check_length(bytes as usize / format.width() + 1),
            _ => Ok(()),
        }
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        if self.admit(1, DOCUMENT_BYTES + name.len())? {
            self.collection.push(name, []);
        }
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        if self.admit(bytes.len() / size_of::<S>(), bytes.len())? {
            match bytemuck::try_cast_slice::<u8, S>(bytes) {
                Ok(symbols) => self.collection.extend_last(symbols),
                Err(_) => self.collection.extend_last(Vec::from_iter(
                    bytes.chunks_exact(size_of::<S>()).map(bytemuck::pod_read_unaligned::<S>),
                )),
            }
        }
        Ok(())
    }

    fn make_room(&mut self, bytes: usize) -> Result<()> {
        let is_measuring = self.kept_bytes.is_some() && bytes <= ALWAYS_READ_BYTES;
        if self.fits(bytes) || is_measuring { Ok(()) } else { Err(self.past_the_limit("a long record takes it")) }
    }
}
