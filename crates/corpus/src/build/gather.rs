//! Gathers documents into one text, within a memory limit.

use wee_cst::{Collection, MAX_POSITIONS, Symbol, Text};
use wee_input::internal::address_space;
use wee_input::{Error, ErrorKind, FileInfo, Need, Result, Sink, default_memory_limit};

/// The program itself and its buffers.
const PROGRAM_BYTES: usize = 8 << 20;
/// The most that a document takes beside its name and symbols, while it is gathered and packed.
const DOCUMENT_BYTES: usize = 20;

/// The least limit under which `bytes` can be held while `file` is read.
pub fn limit_to_hold(bytes: usize, file: Option<&FileInfo>) -> usize {
    let needed = PROGRAM_BYTES + bytes;
    needed + file.map_or(0, |file| file.window_beside(needed))
}

/// Refuses more `positions` than the `most` that a tree has.
pub fn check_length(positions: usize, most: usize) -> Result<()> {
    let cause =
        format_args!("the input is too long: an index holds at most {most} symbols, less one for each document");
    if positions <= most { Ok(()) } else { Err(Error::new(ErrorKind::TooLong, cause)) }
}

/// Keeps documents while they fit. After that it only measures plain files, and refuses what may have no end.
pub struct Gatherer<S> {
    collection: Collection<S>,
    limit: usize,
    /// The most bytes to keep, if the address space is limited. A vector that grows takes twice its length of that.
    most_addressable: usize,
    file: Option<FileInfo>,
    reader_bytes: usize,
    positions: usize,
    /// What the collection would take with all documents so far.
    bytes: usize,
    /// What it takes, once it has stopped growing.
    kept_bytes: Option<usize>,
    limit_for_reading: usize,
}

/// What is known of a text that did not fit.
pub struct Overflow {
    /// How many times the part that was kept the whole is.
    pub scale: f64,
    /// The least limit under which the whole could be read.
    pub limit_for_reading: usize,
}

impl<S: Symbol> Gatherer<S> {
    /// `expected_bytes` is a guess at the size of the text.
    pub fn new(limit: usize, expected_bytes: usize) -> Self {
        let addressable = address_space().map_or(usize::MAX, |bytes| bytes.saturating_sub(PROGRAM_BYTES));
        let reserved = expected_bytes.min(limit).min(default_memory_limit()).min(addressable / 4 * 3);
        Self {
            collection: Collection::with_capacity(reserved / size_of::<S>()),
            limit,
            most_addressable: reserved.max(addressable / 2),
            file: None,
            reader_bytes: 0,
            positions: 0,
            bytes: 0,
            kept_bytes: None,
            limit_for_reading: 0,
        }
    }

    /// The text, or its start if the whole did not fit.
    pub fn finish(self) -> (Text<'static, S>, Option<Overflow>) {
        let overflow = self.kept_bytes.map(|kept_bytes| Overflow {
            scale: self.bytes as f64 / kept_bytes.max(1) as f64,
            limit_for_reading: self.limit_for_reading,
        });
        (self.collection.into(), overflow)
    }

    fn in_this_file(&self, error: Error) -> Error {
        self.file.iter().fold(error, |error, file| error.in_file(file.name()))
    }

    fn check_length(&self, more_positions: usize) -> Result<()> {
        check_length(self.positions.saturating_add(more_positions), MAX_POSITIONS).map_err(|it| self.in_this_file(it))
    }

    /// Whether the limit allows `more_bytes` beside the documents so far and what the reader holds.
    fn fits(&mut self, more_bytes: usize) -> bool {
        let held = self.bytes + more_bytes + self.reader_bytes;
        let needed = limit_to_hold(held, self.file.as_ref());
        self.limit_for_reading = self.limit_for_reading.max(needed);
        held <= self.most_addressable && (held <= Need::ALWAYS_GRANTED || needed <= self.limit)
    }

    /// Counts more of the text, and says whether to keep it.
    fn admit(&mut self, positions: usize, bytes: usize) -> Result<bool> {
        self.check_length(positions)?;
        if !self.fits(bytes) {
            if let Some(file) = self.file.as_ref().filter(|file| file.is_compressed || file.is_piped) {
                let what = if file.is_compressed { "it expands" } else { "it runs" };
                return Err(self.in_this_file(Error::past_the_limit(what, self.limit)));
            }
            self.kept_bytes.get_or_insert(self.bytes);
        }
        self.positions += positions;
        self.bytes += bytes;
        Ok(self.kept_bytes.is_none())
    }
}

impl<S: Symbol> Sink<S> for Gatherer<S> {
    type Error = Error;

    fn begin_file(&mut self, file: &FileInfo) -> Result<()> {
        self.file = Some(file.clone());
        file.symbol_count.map_or(Ok(()), |count| self.check_length((count as usize).saturating_add(1)))
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        if self.admit(1, DOCUMENT_BYTES + name.len())? {
            self.collection.push(name, []);
        }
        Ok(())
    }

    fn append(&mut self, symbols: &[S]) -> Result<()> {
        if self.admit(symbols.len(), size_of_val(symbols))? {
            self.collection.extend_last(symbols);
        }
        Ok(())
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        let bytes = need.bytes();
        let is_less = bytes <= std::mem::replace(&mut self.reader_bytes, bytes);
        let is_measuring = self.kept_bytes.is_some() && bytes <= Need::ALWAYS_GRANTED;
        if self.fits(0) || is_less || is_measuring {
            return Ok(());
        }
        Err(need.past_the_limit(self.limit))
    }
}
