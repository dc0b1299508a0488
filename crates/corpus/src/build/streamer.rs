//! Passes documents on to a stream that keeps only what is distinct in them, within a memory limit.

use crate::build::gather::{check_length, limit_to_hold};
use wee_cst::{DocumentStream, MAX_REPETITIVE_POSITIONS, Resources, Symbol};
use wee_input::internal::address_space;
use wee_input::{Error, FileInfo, Need, Result, Sink};

pub struct Streamer<S> {
    pub stream: DocumentStream<S>,
    limit: usize,
    /// The most bytes to keep, if the address space is limited. A vector that grows takes twice its length of that.
    most_addressable: usize,
    file: Option<FileInfo>,
    reader_bytes: usize,
}

impl<S: Symbol> Streamer<S> {
    /// `resources` has the same `limit`.
    pub fn new(limit: usize, resources: Resources) -> Self {
        let most_addressable = address_space().map_or(usize::MAX, |bytes| bytes / 2);
        Self { stream: DocumentStream::new(resources), limit, most_addressable, file: None, reader_bytes: 0 }
    }

    fn fits(&self) -> bool {
        let held = self.stream.held_bytes() + self.reader_bytes;
        held <= self.most_addressable && limit_to_hold(held, self.file.as_ref()) <= self.limit
    }

    fn check(&self, step: wee_cst::Result<()>) -> Result<()> {
        let error = match step {
            Ok(()) if self.fits() => return Ok(()),
            Ok(()) | Err(wee_cst::Error::MemoryLimit { .. }) => {
                Error::past_the_limit("what is distinct in it runs", self.limit)
            }
            Err(error) => error.into(),
        };
        Err(self.file.iter().fold(error, |error, file| error.in_file(file.name())))
    }
}

impl<S: Symbol> Sink<S> for Streamer<S> {
    type Error = Error;

    fn begin_file(&mut self, file: &FileInfo) -> Result<()> {
        self.file = Some(file.clone());
        let positions = file.symbol_count.map_or(0, |count| (count as usize).saturating_add(1));
        check_length(positions, MAX_REPETITIVE_POSITIONS).map_err(|error| error.in_file(file.name()))
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        let step = self.stream.push(name, []);
        self.check(step)
    }

    fn append(&mut self, symbols: &[S]) -> Result<()> {
        let step = self.stream.extend_last(symbols);
        self.check(step)
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        let is_less = need.bytes() <= std::mem::replace(&mut self.reader_bytes, need.bytes());
        if is_less || self.fits() { Ok(()) } else { Err(need.past_the_limit(self.limit)) }
    }
}
