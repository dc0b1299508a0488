//! The files that the steps of a search hand each other: records, sorted into bins that are read one at a time.
//!
//! A file is blocks of records, a table of the blocks in the order of their bins, a directory of each bin's stretch
//! of that table, and a footer. All numbers are little-endian `u64`.

use bytemuck::{Pod, bytes_of, cast_slice, cast_slice_mut};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use wee_input::{Error, ErrorKind, Result};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// A block ends with the record that takes it past this.
const BLOCK_BYTES: usize = 1 << 18;

/// Takes a block of whole records.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;
/// Hands over the blocks of a bin, in order.
pub(super) type Blocks<'a> = &'a mut dyn FnMut(Visit<'_>) -> Result<()>;

/// The offset, length and checksum of a block.
type Block = [u64; 3];
/// The search that wrote the file, the offset of the table, the number of blocks and that of bins.
type Footer = [u64; 4];

/// A finished file of bins. It may be only a stretch of a file on disk, so that many need not be open at once.
#[derive(Clone, Debug)]
pub(super) struct BinFile {
    /// For messages.
    name: Arc<str>,
    file: Arc<Mutex<File>>,
    start: u64,
    pub len: u64,
}

/// Takes records, each for one of some bins.
pub(super) trait Bins {
    /// Adds the record that `parts` make up. The records of a bin keep their order, and are best added together.
    fn push(&mut self, bin: usize, parts: &[&[u8]]) -> io::Result<()>;
}

pub(super) struct BinWriter {
    written: BinFile,
    search: u64,
    bins: Vec<Vec<Block>>,
    bin: usize,
    block: Vec<u8>,
}

impl BinWriter {
    /// Writes after `earlier`, which is the last in its file.
    pub fn after(earlier: &BinFile, search: u64, bins: usize) -> Self {
        let written = BinFile { start: earlier.start + earlier.len, len: 0, ..earlier.clone() };
        Self { written, search, bins: vec![Vec::new(); bins], bin: 0, block: Vec::new() }
    }

    fn end_block(&mut self) -> io::Result<()> {
        if !self.block.is_empty() {
            self.bins[self.bin].push([self.written.len, self.block.len() as u64, checksum(&self.block, self.bin)]);
            self.written.append(&self.block)?;
            self.block.clear();
        }
        Ok(())
    }

    /// The bytes of each bin.
    pub fn sizes(&mut self) -> io::Result<Vec<u64>> {
        self.end_block()?;
        Ok(self.bins.iter().map(|blocks| blocks.iter().map(|block| block[1]).sum()).collect())
    }

    pub fn finish(mut self) -> io::Result<BinFile> {
        self.end_block()?;
        let (table, mut blocks) = (self.bins.concat(), 0);
        let mut directory = Vec::new();
        for (bin, its_blocks) in self.bins.iter().enumerate() {
            directory.push([blocks, its_blocks.len() as u64, checksum(cast_slice(its_blocks), bin)]);
            blocks += its_blocks.len() as u64;
        }
        let footer: Footer = [self.search, self.written.len, blocks, self.bins.len() as u64];
        self.written.append(&[cast_slice(&table), cast_slice(&directory), bytes_of(&footer)].concat())?;
        Ok(self.written)
    }
}

impl Bins for BinWriter {
    fn push(&mut self, bin: usize, parts: &[&[u8]]) -> io::Result<()> {
        if bin != self.bin || self.block.len() >= BLOCK_BYTES {
            self.end_block()?;
            self.bin = bin;
        }
        parts.iter().for_each(|part| self.block.extend_from_slice(part));
        Ok(())
    }
}

fn checksum(bytes: &[u8], bin: usize) -> u64 {
    xxh3_64_with_seed(bytes, bin as u64)
}

fn require(holds: bool, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::new(ErrorKind::InvalidInput, cause)) }
}

const DAMAGED: &str = "the file is damaged: run the step that writes it again";

impl BinFile {
    /// All of `file`.
    pub fn new(name: impl Into<Arc<str>>, file: File) -> io::Result<Self> {
        Ok(Self { name: name.into(), start: 0, len: file.metadata()?.len(), file: Arc::new(Mutex::new(file)) })
    }

    /// Hands `visit` each block of a bin, which holds whole records.
    pub fn read_bin(&self, search: u64, bin: usize, visit: Visit<'_>) -> Result<()> {
        let named = |error: Error| error.in_file(&self.name);
        for [offset, len, expected] in self.blocks(search, bin).map_err(named)? {
            visit(&self.checked::<u8>(offset, len, bin, expected).map_err(named)?)?;
        }
        Ok(())
    }

    fn blocks(&self, search: u64, bin: usize) -> Result<Vec<Block>> {
        let after =
            |offset: u64, entries: u64| offset.saturating_add(entries.saturating_mul(size_of::<Block>() as u64));
        let footer = self.len.saturating_sub(size_of::<Footer>() as u64);
        let [writer, table, blocks, bins] = self.read::<Footer>(footer, 1)?[0];
        let directory = after(table, blocks);
        require(after(directory, bins) == footer, DAMAGED)?;
        require(writer == search, "the file is of another index, or of a search with other settings")?;
        let [first, count, expected] = self.read::<Block>(after(directory, bin as u64), 1)?[0];
        self.checked(after(table, first), count, bin, expected)
    }

    fn checked<T: Pod>(&self, offset: u64, count: u64, bin: usize, expected: u64) -> Result<Vec<T>> {
        let items = self.read(offset, count)?;
        require(checksum(cast_slice(&items), bin) == expected, DAMAGED)?;
        Ok(items)
    }

    fn read<T: Pod>(&self, offset: u64, count: u64) -> Result<Vec<T>> {
        require(offset.saturating_add(count.saturating_mul(size_of::<T>() as u64)) <= self.len, DAMAGED)?;
        let mut items = vec![T::zeroed(); count as usize];
        self.at(offset)?.read_exact(cast_slice_mut(&mut items))?;
        Ok(items)
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.at(self.len)?.write_all(bytes)?;
        self.len += bytes.len() as u64;
        Ok(())
    }

    fn at(&self, offset: u64) -> io::Result<MutexGuard<'_, File>> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.start + offset))?;
        Ok(file)
    }
}
