//! An array of positions in a file that has no name, so that it vanishes however the process ends.

use crate::Resources;
use crate::rows::{BLOCK_ROWS, RowSource};
use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::PathBuf;
use wee_bits::{Error, Result};

/// The bytes of a position below 2^32, and of any.
const NARROW: usize = 4;
const WIDE: usize = 5;

fn pack<const WIDTH: usize>(positions: impl Iterator<Item = usize>, bytes: &mut [u8]) {
    for (bytes, position) in bytes.as_chunks_mut::<WIDTH>().0.iter_mut().zip(positions) {
        bytes.copy_from_slice(&position.to_le_bytes()[..WIDTH]);
    }
}

fn unpack<const WIDTH: usize>(bytes: &[u8], positions: &mut Vec<usize>) {
    positions.clear();
    positions.extend(bytes.as_chunks::<WIDTH>().0.iter().map(|bytes| {
        let mut word = [0; 8];
        word[..WIDTH].copy_from_slice(bytes);
        usize::from_le_bytes(word)
    }));
}

pub struct Scratch {
    file: File,
    folder: PathBuf,
    /// The bytes of a position.
    width: usize,
    bytes: Vec<u8>,
}

impl Scratch {
    /// For positions below `bound`.
    pub fn new(bound: usize, resources: &Resources) -> Result<Self> {
        let folder = resources.controls.scratch_dir.clone().unwrap_or_else(std::env::temp_dir);
        let file = tempfile::tempfile_in(&folder).map_err(|error| failure(&folder, error))?;
        Ok(Self { file, folder, width: if bound <= 1 << 32 { NARROW } else { WIDE }, bytes: Vec::new() })
    }

    /// Makes room for `count` positions, and returns their bytes.
    fn reserve(&mut self, count: usize) -> usize {
        let len = count * self.width;
        self.bytes.resize(self.bytes.len().max(len), 0);
        len
    }

    /// Writes `positions` from index `start` on.
    pub fn write(&mut self, start: usize, positions: impl ExactSizeIterator<Item = usize>) -> Result<()> {
        let len = self.reserve(positions.len());
        let bytes = &mut self.bytes[..len];
        if self.width == NARROW {
            pack::<NARROW>(positions, bytes)
        } else {
            pack::<WIDE>(positions, bytes)
        }
        write_at(&self.file, bytes, (start * self.width) as u64).map_err(|error| failure(&self.folder, error))
    }

    /// Replaces `positions` by those at `indices`.
    pub fn read(&mut self, indices: Range<usize>, positions: &mut Vec<usize>) -> Result<()> {
        let len = self.reserve(indices.len());
        let bytes = &mut self.bytes[..len];
        read_at(&self.file, bytes, (indices.start * self.width) as u64)
            .map_err(|error| failure(&self.folder, error))?;
        if self.width == NARROW {
            unpack::<NARROW>(bytes, positions)
        } else {
            unpack::<WIDE>(bytes, positions)
        }
        Ok(())
    }

    /// Hands out the first `rows` positions.
    pub fn into_source(self, rows: usize, takes_turns: bool) -> Box<dyn RowSource> {
        Box::new(ScratchRows { scratch: self, rows, next: 0, takes_turns })
    }
}

fn failure(folder: &std::path::Path, error: io::Error) -> Error {
    io::Error::new(error.kind(), format!("scratch file in {}: {error}", folder.display())).into()
}

#[cfg(unix)]
fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(unix)]
fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(not(unix))]
fn write_at(mut file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Write::write_all(&mut file, bytes)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, bytes)
}

struct ScratchRows {
    scratch: Scratch,
    rows: usize,
    next: usize,
    takes_turns: bool,
}

impl RowSource for ScratchRows {
    fn rows(&self) -> usize {
        self.rows
    }

    fn takes_turns(&self) -> bool {
        self.takes_turns
    }

    fn rewind(&mut self, _: bool) -> Result<()> {
        self.next = 0;
        Ok(())
    }

    fn next_block(&mut self, block: &mut Vec<usize>) -> Result<()> {
        let rows = self.next..self.rows.min(self.next + BLOCK_ROWS);
        self.next = rows.end;
        self.scratch.read(rows, block)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_come_back_at_every_bound() -> Result<()> {
        for bits in 1..=36 {
            let bound = 1usize << bits;
            let (mut scratch, mut read) = (Scratch::new(bound, &Resources::new())?, Vec::new());
            scratch.write(2, [0, bound / 2].into_iter())?;
            scratch.write(0, [1, bound - 1].into_iter())?;
            scratch.read(1..4, &mut read)?;
            assert_eq!(read, [bound - 1, 0, bound / 2]);
        }
        Ok(())
    }
}
