//! LF as a plain table, for decoding most of a text whose BWT is in coded blocks. A step is then one cache miss, which
//! many walks can wait for at once, where a block takes a hundred instructions or more.

use super::FmIndex;
use crate::sort::pages;
use crate::tasks;
use std::ops::Range;
use wee_bits::internal::prefetch;

/// The rows of a page, within which ranks fit 16 bits.
const PAGE: usize = 1 << 16;
/// A smaller table is not worth making, and a larger one might not fit where the index does.
const ROWS: Range<usize> = PAGE..1 << 29;

pub struct LfTable<'a> {
    index: &'a FmIndex,
    /// For each row: its code, and in two bytes how often that occurs earlier in its page.
    entries: Vec<[u8; 3]>,
    /// For each page and code, the place of the first occurrence.
    places: Vec<[u32; 256]>,
}

impl<'a> LfTable<'a> {
    /// The table, if it pays for so many `steps`. It takes three bytes a row.
    pub fn for_steps(index: &'a FmIndex, steps: usize) -> Option<Self> {
        let decode = index.bwt.decoder().filter(|_| ROWS.contains(&index.rows()) && 2 * steps >= index.rows())?;
        let mut entries = pages::filled::<[u8; 3]>(index.rows()).ok()?;
        let places = tasks::map(entries.chunks_mut(PAGE).enumerate(), |(page, entries)| {
            let (mut codes, mut counts) = (vec![0; entries.len()], [0u16; 256]);
            decode(page * PAGE, &mut codes);
            for (entry, code) in entries.iter_mut().zip(codes) {
                let count = &mut counts[usize::from(code)];
                (*entry, *count) = ([code, *count as u8, (*count >> 8) as u8], count.wrapping_add(1));
            }
            let place = |code: usize| (code <= index.symbols().len()).then(|| index.bwt.rank(code as u32, page * PAGE));
            std::array::from_fn(|code| place(code).unwrap_or(0) as u32)
        });
        Some(Self { index, places, entries })
    }

    /// As [`FmIndex::lf_many`]. Each row's next entry is loaded while the others take their step.
    pub fn lf_many(&self, rows: &mut [usize], codes: &mut [u32]) {
        for (row, found) in rows.iter_mut().zip(codes) {
            let [code, low, high] = self.entries[*row];
            let place =
                self.places[*row / PAGE][usize::from(code)] as usize + usize::from(u16::from_le_bytes([low, high]));
            (*row, *found) = (self.index.terminators.row(place), code.into());
            prefetch(&self.entries, *row);
        }
    }
}
