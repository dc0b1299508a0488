//! The steps of a search that exchange buffers. A buffer is the records of a bin, and a checksum that also tells which
//! step it comes from and which it is for.

use super::bins::{Bins, Visit};
use super::search::RepeatSearch;
use crate::index::{Shard, Span};
use std::io;
use wee_cst::Symbol;
use wee_input::{Error, Result};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// The step that a buffer comes from.
#[derive(Clone, Copy, Debug)]
enum Sender {
    Shard(usize),
    Part(usize),
}

impl Bins for Vec<Vec<u8>> {
    fn push(&mut self, bin: usize, parts: &[&[u8]]) -> io::Result<()> {
        parts.iter().for_each(|part| self[bin].extend_from_slice(part));
        Ok(())
    }
}

impl RepeatSearch {
    /// As [`scatter`](Self::scatter), but it returns a buffer for each part, and a last one for the shard's own third
    /// step. Together they take up to four times the shard's text.
    ///
    /// # Errors
    /// If the shard is of another index.
    pub fn scatter_to_buffers<S: Symbol>(&self, shard: &Shard<S>) -> Result<Vec<Vec<u8>>> {
        let mut buffers = vec![Vec::new(); self.part_count() + 1];
        self.scatter_into(shard, &mut buffers)?;
        Ok(self.sealed(Sender::Shard(self.place_of(shard)?), buffers))
    }

    /// As [`compare`](Self::compare), with this part's buffer from each shard, in order. It returns one for each shard.
    ///
    /// # Errors
    /// If there is no such part, a buffer is missing, damaged or for another step, or a scratch file cannot be written.
    pub fn compare_buffers(&self, part: usize, pieces: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.check_part(part)?;
        let (shards, mut marks) = (self.shard_count(), vec![Vec::new(); self.shard_count()]);
        check_count(pieces.len(), shards)?;
        let mut read = |visit: Visit<'_>| {
            (0..shards).try_for_each(|shard| visit(self.opened(Sender::Shard(shard), part, pieces[shard])?))
        };
        self.compare_into(&mut read, &mut marks)?;
        Ok(self.sealed(Sender::Part(part), marks))
    }

    /// As [`ranges`](Self::ranges), with this shard's buffer from each part, in order, and then its own last one.
    ///
    /// # Errors
    /// If the shard is of another index, or a buffer is missing, damaged or for another step.
    pub fn ranges_from_buffers<S: Symbol>(
        &self,
        shard: &Shard<S>,
        marks: &[&[u8]],
    ) -> Result<impl Iterator<Item = Span> + use<S>> {
        let (place, parts) = (self.place_of(shard)?, self.part_count());
        check_count(marks.len(), parts + 1)?;
        self.gather(shard, &mut |visit| {
            (0..parts).try_for_each(|part| visit(self.opened(Sender::Part(part), place, marks[part])?))?;
            visit(self.opened(Sender::Shard(place), parts, marks[parts])?)
        })
    }

    fn checksum(&self, sender: Sender, bin: usize, records: &[u8]) -> [u8; 8] {
        let (round, step) = match sender {
            Sender::Shard(shard) => (1, shard),
            Sender::Part(part) => (2, part),
        };
        let address = xxh3_64(bytemuck::bytes_of(&[self.id(), round, step as u64, bin as u64]));
        xxh3_64_with_seed(records, address).to_le_bytes()
    }

    fn sealed(&self, sender: Sender, mut buffers: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        buffers.iter_mut().enumerate().for_each(|(bin, buffer)| buffer.extend(self.checksum(sender, bin, buffer)));
        buffers
    }

    fn opened<'a>(&self, sender: Sender, bin: usize, buffer: &'a [u8]) -> Result<&'a [u8]> {
        let whole = buffer.split_last_chunk().filter(|(records, sum)| **sum == self.checksum(sender, bin, records));
        let refusal = || Error::invalid(format_args!("the buffer from {sender:?} is damaged, or for another step"));
        whole.map(|(records, _)| records).ok_or_else(refusal)
    }
}

fn check_count(given: usize, needed: usize) -> Result<()> {
    if given == needed {
        Ok(())
    } else {
        Err(Error::options(format_args!("the step takes {needed} buffers, not {given}")))
    }
}
