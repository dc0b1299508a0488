//! Names each piece by its rank among the distinct pieces.
//!
//! Pieces are ordered by their symbols. Where one is a prefix of another, it ends in an LMS suffix, which rises, and
//! the longer one falls there. So the shorter is the greater, unless it ends in a terminator.

use super::bytes::{AHEAD, Bytes, TASK};
use super::lms::{LmsSuffixes, Positions};
use crate::tasks;
use rayon::prelude::*;
use std::cmp::Ordering;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use wee_bits::internal::prefetch;

/// The hash table has a cell for this many items of the whole array, and so takes a quarter of it.
const ITEMS_A_CELL: usize = 8;
/// A search that takes more steps gives up, so that no text can make the table slow.
const MAX_PROBES: usize = 1 << 10;
/// The pieces whose cells are prefetched together.
const BATCH: usize = 64;
const MAX_SHORT: usize = 7;

/// A piece in one word, which is never zero. The lowest two bits tell its form.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Piece(u64);

impl Piece {
    /// From the top: its position and its length, in 31 bits each.
    const LONG: u64 = 1;
    /// The same for the last piece of a document, which equals no other.
    const LAST: u64 = 2;
    /// From the top: its symbols, padded with 255, and how many are missing. These words sort as the pieces do.
    const SHORT: u64 = 3;

    #[inline(always)]
    fn new(slots: &[u8], position: usize, len: usize, is_last: bool) -> Self {
        if is_last || len > MAX_SHORT {
            return Self((position as u64) << 33 | (len as u64) << 2 | if is_last { Self::LAST } else { Self::LONG });
        }
        let padded = first_word(&slots[position..]) | u64::MAX >> (8 * len);
        Self(padded & !0xff | ((MAX_SHORT - len) as u64) << 2 | Self::SHORT)
    }

    fn form(self) -> u64 {
        self.0 % 4
    }

    /// Of a piece that is not short.
    fn symbols(self, slots: &[u8]) -> &[u8] {
        &slots[(self.0 >> 33) as usize..][..(self.0 >> 2) as usize % (1 << 31)]
    }

    #[inline(always)]
    fn hash(self, slots: &[u8]) -> u64 {
        let mix = |hash: u64, word: u64| {
            let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        if self.form() != Self::LONG {
            return mix(0, self.0);
        }
        let symbols = self.symbols(slots);
        let words = symbols.as_chunks().0.iter().chain(symbols.last_chunk());
        words.fold(symbols.len() as u64, |hash, &word| mix(hash, u64::from_le_bytes(word)))
    }

    #[inline(always)]
    fn equals(self, other: Self, slots: &[u8]) -> bool {
        self == other || [self.form(), other.form()] == [Self::LONG; 2] && self.symbols(slots) == other.symbols(slots)
    }

    /// A smaller piece never has a greater key, and that of a short piece is its alone.
    fn key(self, slots: &[u8]) -> u64 {
        if self.form() == Self::SHORT { self.0 } else { first_word(self.symbols(slots)) & !0xff }
    }

    /// The order of two pieces that are not short.
    fn compare(self, other: Self, slots: &[u8]) -> Ordering {
        let (a, b) = (self.symbols(slots), other.symbols(slots));
        let shared = a.len().min(b.len());
        // A terminator, a symbol, or the end. Terminators sort by position.
        let after = |piece: Self, symbols: &[u8]| match piece.form() {
            _ if symbols.len() > shared => (1, 0),
            Self::LAST => (0, piece.0),
            _ => (2, 0),
        };
        (&a[..shared], after(self, a)).cmp(&(&b[..shared], after(other, b)))
    }
}

/// The first eight symbols from the top of a word, padded with zeros.
#[inline(always)]
fn first_word(symbols: &[u8]) -> u64 {
    let padded = || std::array::from_fn(|k| symbols.get(k).copied().unwrap_or(0));
    u64::from_be_bytes(symbols.first_chunk().copied().unwrap_or_else(padded))
}

/// The distinct pieces, in open addressing. All threads fill it at once.
struct Table<'a> {
    text: Bytes<'a>,
    cells: &'a [AtomicU64],
    len: AtomicUsize,
    max_len: usize,
}

impl Table<'_> {
    /// The cell of `piece`, from its `home` on, and whether it is new.
    #[inline(always)]
    fn insert(&self, piece: Piece, home: usize) -> Option<(usize, bool)> {
        let mut cell = home;
        for _ in 0..MAX_PROBES {
            let mut found = self.cells[cell].load(Relaxed);
            if found == 0 {
                let Err(other) = self.cells[cell].compare_exchange(0, piece.0, Relaxed, Relaxed) else {
                    return Some((cell, true));
                };
                found = other;
            }
            if piece.equals(Piece(found), self.text.slots) {
                return Some((cell, false));
            }
            cell = if cell + 1 == self.cells.len() { 0 } else { cell + 1 };
        }
        None
    }

    /// Writes the cell of the piece at each of the first `lms_suffixes`, unless the table overflows.
    fn insert_all(&self, mut lms_suffixes: Positions<'_>, by_lms: &mut [u32]) -> Option<()> {
        let Bytes { slots, documents } = self.text;
        let (mut next, mut document_end) = (lms_suffixes.next().unwrap_or(usize::MAX), 0);
        let mut batch = [(Piece(0), 0); BATCH];
        for cells in by_lms.chunks_mut(BATCH) {
            for entry in &mut batch[..cells.len()] {
                let suffix = std::mem::replace(&mut next, lms_suffixes.next().unwrap_or(usize::MAX));
                if suffix >= document_end {
                    document_end = suffix + documents.remaining(suffix);
                }
                let piece = Piece::new(slots, suffix, next.min(document_end - 1) + 1 - suffix, next > document_end);
                *entry = (piece, ((u128::from(piece.hash(slots)) * self.cells.len() as u128) >> 64) as usize);
                prefetch(self.cells, entry.1);
            }
            let mut added = 0;
            for (cell, &(piece, home)) in cells.iter_mut().zip(&batch) {
                let (found, is_new) = self.insert(piece, home)?;
                (*cell, added) = (found as u32, added + usize::from(is_new));
            }
            if added > 0 && self.len.fetch_add(added, Relaxed) + added > self.max_len {
                return None;
            }
        }
        Some(())
    }
}

/// Writes the name of each LMS suffix's piece, working in `room`, which is all zeros. Returns false if that is too
/// small.
pub fn write(text: Bytes<'_>, lms_suffixes: &LmsSuffixes, by_lms: &mut [u32], room: &mut [u32]) -> bool {
    let cell_count = (room.len() + by_lms.len()) / ITEMS_A_CELL;
    let (cells, rest) = bytemuck::pod_align_to_mut::<u32, u64>(room).1.split_at_mut(cell_count);
    // A key and a cell for each distinct piece.
    let entries: &mut [[u64; 2]] = rest.as_chunks_mut().0;
    let max_len = entries.len().min(cell_count / 4 * 3);
    let table = Table { text, cells: as_atomics(cells), len: AtomicUsize::new(0), max_len };
    let parts = lms_suffixes.split(by_lms).into_iter();
    if tasks::try_for_each(parts, |(lms_suffixes, cells)| table.insert_all(lms_suffixes, cells).ok_or(())).is_err() {
        return false;
    }

    let entries = &mut entries[..table.len.into_inner()];
    let filled = (0..).zip(cells.iter()).filter(|&(_, &word)| word != 0);
    entries.iter_mut().zip(filled).for_each(|(entry, (cell, &word))| *entry = [word, cell]);
    tasks::for_each(entries.chunks_mut(TASK), |entries| {
        entries.iter_mut().for_each(|[word, _]| *word = Piece(*word).key(text.slots));
    });
    let piece = |entry: &[u64; 2]| Piece(cells[entry[1] as usize]);
    entries.par_sort_unstable_by(|a, b| {
        a[0].cmp(&b[0]).then_with(|| if a == b { Ordering::Equal } else { piece(a).compare(piece(b), text.slots) })
    });
    entries.iter().zip(0..).for_each(|(entry, name)| cells[entry[1] as usize] = name);
    tasks::for_each(by_lms.chunks_mut(TASK), |items| {
        for k in 0..items.len() {
            prefetch(cells, items.get(k + AHEAD).map_or(0, |&later| later as usize));
            items[k] = cells[items[k] as usize] as u32;
        }
    });
    true
}

#[allow(unsafe_code)]
fn as_atomics(words: &mut [u64]) -> &[AtomicU64] {
    const { assert!(align_of::<AtomicU64>() == align_of::<u64>()) };
    // SAFETY: both types have the same size, alignment and valid values, and the borrow shuts out any other access.
    unsafe { &*(std::ptr::from_mut(words) as *const [AtomicU64]) }
}
