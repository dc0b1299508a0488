//! The names of documents, one after another.

use wee_bits::internal::Buffer;
use wee_bits::{EliasFano, PackedInts, stored};

#[derive(Clone, Debug)]
pub struct Names {
    pub offsets: Offsets,
    pub bytes: Buffer<u8>,
}

stored!(Names { offsets, bytes });

#[derive(Clone, Debug)]
pub enum Offsets {
    /// Where each name ends. Only files of format version 1 bring this form.
    Ends(PackedInts),
    /// Where each name starts, and then where the last one ends.
    Starts(EliasFano),
}

stored!(enum Offsets { 0 => Ends, 1 => Starts });

impl Names {
    /// From the length of each of `count` names. Nothing is kept if all are empty.
    pub fn new(count: usize, lengths: impl Iterator<Item = usize>, bytes: Buffer<u8>) -> Option<Self> {
        let ends = lengths.scan(0, |end, len| {
            *end += len;
            Some(*end)
        });
        (!bytes.is_empty()).then(|| {
            let starts = EliasFano::from_sorted(count + 1, bytes.len(), std::iter::once(0).chain(ends));
            Self { offsets: Offsets::Starts(starts), bytes }
        })
    }

    pub fn count(&self) -> usize {
        match &self.offsets {
            Offsets::Ends(ends) => ends.len(),
            Offsets::Starts(starts) => starts.len().saturating_sub(1),
        }
    }

    /// The name of `document`, which exists.
    pub fn get(&self, document: usize) -> &[u8] {
        let (start, end) = match &self.offsets {
            Offsets::Ends(ends) => (document.checked_sub(1).map_or(0, |before| ends.get(before)), ends.get(document)),
            Offsets::Starts(starts) => starts.pair(document),
        };
        &self.bytes[start..end]
    }

    /// All names, in order.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let ends: Box<dyn Iterator<Item = usize>> = match &self.offsets {
            Offsets::Ends(ends) => Box::new(ends.iter()),
            Offsets::Starts(starts) => Box::new(starts.iter().skip(1)),
        };
        ends.scan(0, |start, end| Some(&self.bytes[std::mem::replace(start, end)..end]))
    }
}
