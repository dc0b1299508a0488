//! The ways to list the documents of a range of rows, and the choice among them.

use crate::document_index::DocumentIndex;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;
use std::sync::Mutex;
use wee_csa::internal::FmIndex;

/// The probes or walks that advance together, so that their cache misses overlap.
const LANES: usize = 256;
/// The most rows that are looked up at a time, unless a block has more.
pub const BATCH_ROWS: usize = 1 << 14;
/// A range minimum takes about as long as this many batched steps.
const MINIMUM_STEPS: usize = 4;
/// A way that may fail gets one in this many of the steps that the sure way takes.
const GAMBLED_SHARE: usize = 4;

/// About how many steps it takes to look up `len` consecutive rows.
pub fn locating_steps(index: &FmIndex, len: usize) -> usize {
    let lookup = index.lookup_steps().max(1);
    // A step of Φ takes a quarter of the time of one of LF.
    if index.samples_runs() { lookup + len / 4 } else { len.saturating_mul(lookup) }
}

/// The same for [`tally_by_sweep`], whose steps are cheaper than those of a lookup.
pub fn sweeping_steps(index: &FmIndex) -> usize {
    if index.samples_runs() { usize::MAX } else { index.rows() / 2 }
}

/// The same for probing rows that hold so many `documents`. About every second probe finds one.
pub fn probing_steps(index: &FmIndex, part: &DocumentIndex, documents: usize) -> usize {
    (2 * documents).saturating_mul(locating_steps(index, 1 << part.block_bits) + MINIMUM_STEPS)
}

/// How many of `rows` each document has, from decoding the whole text.
pub fn tally_by_sweep(index: &FmIndex, rows: Range<usize>) -> Vec<usize> {
    let counts = Mutex::new(vec![0; index.documents().count()]);
    index.par_sweep_for(rows, &|positions| {
        let documents = Vec::from_iter(positions.iter().map(|&position| index.documents().location(position).document));
        let mut counts = counts.lock().expect("no task panics while it counts");
        documents.into_iter().for_each(|document| counts[document] += 1);
    });
    counts.into_inner().expect("no task panics while it counts")
}

/// Hashes a document's number by one multiplication. The default hasher takes as long as a lookup in `Fast`.
#[derive(Default)]
struct NumberHasher(u64);

impl Hasher for NumberHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    fn write_usize(&mut self, number: usize) {
        self.0 = (self.0 ^ number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// The documents found so far. Each way of adding to them stops once there are enough.
pub struct Listing<'a> {
    index: &'a FmIndex,
    limit: usize,
    /// The first row at which each was seen.
    first_rows: HashMap<usize, usize, BuildHasherDefault<NumberHasher>>,
}

impl<'a> Listing<'a> {
    pub fn new(index: &'a FmIndex, limit: usize) -> Self {
        Self { index, limit, first_rows: HashMap::default() }
    }

    fn is_full(&self) -> bool {
        self.first_rows.len() >= self.limit
    }

    pub fn into_sorted(self) -> Vec<usize> {
        let mut documents = Vec::from_iter(self.first_rows.into_keys());
        documents.sort_unstable();
        documents.truncate(self.limit);
        documents
    }

    /// Notes a row, and tells whether it is the first that was seen of its document.
    #[inline]
    fn note(&mut self, row: usize, position: usize) -> bool {
        let first = self.first_rows.entry(self.index.documents().location(position).document).or_insert(row);
        *first = row.min(*first);
        *first == row
    }

    /// Looks up every row.
    pub fn locate(&mut self, mut rows: Range<usize>) {
        let mut batch_len = self.limit.clamp(16, BATCH_ROWS);
        self.first_rows.reserve(batch_len.min(rows.len()));
        while !rows.is_empty() && !self.is_full() {
            let first = rows.start;
            let mut positions = Vec::from_iter(rows.by_ref().take(batch_len));
            self.index.positions(&mut positions);
            positions.into_iter().zip(first..).for_each(|(position, row)| _ = self.note(row, position));
            batch_len = BATCH_ROWS.min(2 * batch_len);
        }
    }

    /// Looks up about two blocks for each document (Muthukrishnan; Sadakane).
    ///
    /// A row is the first of its document among `rows` if it links to a row before them. So a stretch of blocks has
    /// such a row only if the block with its earliest link has. A *probe* looks that block up. If each of its
    /// documents was seen at an earlier row, the stretch is done; otherwise the blocks on either side are probed.
    ///
    /// The leftmost stretches are probed together. A row may then seem to be a first one because an earlier row is yet
    /// to be found, which costs two more probes and loses nothing.
    pub fn probe(&mut self, part: &DocumentIndex, rows: Range<usize>) {
        let bits = part.block_bits;
        let blocks = rows.start.div_ceil(1 << bits)..rows.end >> bits;
        if blocks.is_empty() {
            return self.locate(rows);
        }
        self.locate(rows.start..blocks.start << bits);
        self.locate(blocks.end << bits..rows.end);
        let lanes = (self.limit / 2).clamp(4, LANES).min(BATCH_ROWS >> bits);
        self.first_rows.reserve(self.limit.min(BATCH_ROWS));
        // The leftmost is last.
        let mut stretches = vec![part.links.stretch(blocks)];
        let (mut probes, mut positions, mut sides) = (Vec::new(), Vec::new(), Vec::new());
        while !stretches.is_empty() && !self.is_full() {
            let leftmost = stretches.drain(stretches.len().saturating_sub(lanes)..).rev();
            probes.extend(leftmost.map(|stretch| part.links.split(stretch)));
            positions.clear();
            positions.extend(probes.iter().flat_map(|&(block, _)| block << bits..(block + 1) << bits));
            self.index.positions(&mut positions);
            for ((block, beside), positions) in probes.drain(..).zip(positions.chunks(1 << bits)) {
                let firsts = positions.iter().zip(block << bits..).filter(|&(&position, row)| self.note(row, position));
                if firsts.count() > 0 {
                    sides.extend(beside);
                }
            }
            stretches.extend(sides.drain(..).rev().flatten());
        }
    }

    /// The cheapest way that needs no document index.
    pub fn search(&mut self, rows: Range<usize>) {
        let (index, documents) = (self.index, self.index.documents().count());
        let (locating, sweeping) = (locating_steps(index, rows.len()), sweeping_steps(index));
        let stake = locating.min(sweeping) / GAMBLED_SHARE;
        // If the rows are spread evenly, a walk soon meets one, and few lookups reach a low limit.
        let walking = self.limit.saturating_mul(index.rows() / rows.len());
        if walking <= stake && self.walk(&rows, stake) {
            return;
        }
        if locating <= sweeping {
            return self.locate(rows);
        }
        if self.limit < documents {
            self.locate(rows.start..rows.end.min(rows.start + stake / locating_steps(index, 1)));
        }
        if !self.is_full() {
            let counts = tally_by_sweep(index, rows).into_iter().enumerate();
            self.first_rows.extend(counts.filter(|&(_, count)| count > 0).map(|(document, _)| (document, 0)));
        }
    }

    /// Goes back through each document until it meets one of `rows`. Tells whether the `steps` were enough.
    fn walk(&mut self, rows: &Range<usize>, mut steps: usize) -> bool {
        // The row of a terminator is the number of its document.
        let mut waiting = 0..self.index.documents().count();
        let (mut documents, mut walks, mut codes) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            for document in waiting.by_ref().take(LANES.min(self.limit) - walks.len()) {
                documents.push(document);
                walks.push(document);
            }
            if walks.is_empty() || self.is_full() {
                return true;
            }
            let Some(left) = steps.checked_sub(walks.len()) else { return false };
            steps = left;
            let met = walks.iter().zip(&documents).filter(|(row, _)| rows.contains(row));
            self.first_rows.extend(met.map(|(&row, &document)| (document, row)));
            let before = walks.clone();
            codes.resize(walks.len(), 0);
            self.index.lf_many(&mut walks, &mut codes);
            for lane in (0..walks.len()).rev() {
                if rows.contains(&before[lane]) || codes[lane] == FmIndex::TERMINATOR {
                    _ = (documents.swap_remove(lane), walks.swap_remove(lane));
                }
            }
        }
    }
}
