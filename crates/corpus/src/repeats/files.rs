//! The steps of a search that exchange files.

use super::search::RepeatSearch;
use crate::index::{Shard, Span};
use wee_cst::Symbol;
use wee_input::Result;

impl RepeatSearch {
    /// The first round: decodes `shard`, settles the repeats within each batch of it, and sorts what is left into
    /// parts. So boilerplate leaves a batch once. Returns the bytes written.
    ///
    /// Time linear in the shard, in the caller's rayon pool.
    ///
    /// # Errors
    /// If the shard is of another index, or the file cannot be written.
    pub fn scatter<S: Symbol>(&self, shard: &Shard<S>) -> Result<u64> {
        let name = pieces_file(self.place_of(shard)?);
        self.exchange.write(&name, self.id(), self.part_count() + 1, |out| self.scatter_into(shard, out))
    }

    /// The second round: finds the repeats among the pieces of one part. Returns the bytes written.
    ///
    /// Time about linear in the part, in the caller's rayon pool.
    ///
    /// # Errors
    /// If there is no such part, a file of the first round is missing or damaged, or one cannot be written.
    pub fn compare(&self, part: usize) -> Result<u64> {
        self.check_part(part)?;
        let (id, shards) = (self.id(), self.shard_count());
        self.exchange.write(&marks_file(part), id, shards, |out| {
            let open = |shard| self.exchange.open(&pieces_file(shard));
            self.compare_into(
                &mut |visit| (0..shards).try_for_each(|shard| open(shard)?.read_bin(id, part, visit)),
                out,
            )
        })
    }

    /// The third round: the ranges of `shard` that repeats cover, in order, merged where they overlap or touch.
    ///
    /// A bit for each symbol of the shard, and time linear in that and in what the other rounds found.
    ///
    /// # Errors
    /// If the shard is of another index, or a file of the earlier rounds is missing or damaged.
    pub fn ranges<S: Symbol>(&self, shard: &Shard<S>) -> Result<impl Iterator<Item = Span> + use<S>> {
        let (place, parts, id) = (self.place_of(shard)?, self.part_count(), self.id());
        self.gather(shard, &mut |visit| {
            self.exchange.open(&pieces_file(place))?.read_bin(id, parts, visit)?;
            (0..parts).try_for_each(|part| self.exchange.open(&marks_file(part))?.read_bin(id, place, visit))
        })
    }
}

fn pieces_file(shard: usize) -> String {
    format!("pieces-{shard}")
}

fn marks_file(part: usize) -> String {
    format!("marks-{part}")
}
