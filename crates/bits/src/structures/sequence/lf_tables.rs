//! LF as plain tables, for a pass that steps through most of a sequence. A step is then one or two reads, which many
//! walks can wait for at once, where a coded block takes a hundred instructions or more.

use crate::system::cpu::prefetch;
use crate::system::huge_pages::use_huge_pages;
use std::sync::{Mutex, PoisonError};

/// The positions of a page, within which ranks fit 16 bits.
const PAGE: usize = 1 << 16;

/// Runs a task for each number below a count, in any order and on any threads.
pub type ForEach<'a> = &'a dyn Fn(usize, &(dyn Fn(usize) + Sync));

/// For a sequence of bytes, in three bytes a position.
#[derive(Debug)]
pub struct ByteTable {
    /// For each position: its byte, and in two more how often that occurs earlier in its page.
    entries: Vec<[u8; 3]>,
    /// For each page and byte, the place of the first occurrence.
    places: Vec<[usize; 256]>,
}

impl ByteTable {
    pub fn bytes(len: usize) -> usize {
        3 * len + len.div_ceil(PAGE) * size_of::<[usize; 256]>()
    }

    /// `decode` writes the bytes from a position on. It is `None` if the system refuses the memory.
    pub fn new(len: usize, decode: &(dyn Fn(usize, &mut [u8]) + Sync), for_each: ForEach<'_>) -> Option<Self> {
        let (mut entries, mut places) = (Vec::new(), vec![[0; 256]; len.div_ceil(PAGE)]);
        entries.try_reserve_exact(len).ok()?;
        use_huge_pages(entries.spare_capacity_mut());
        entries.resize(len, [0; 3]);
        let pages = Vec::from_iter(entries.chunks_mut(PAGE).zip(&mut places).map(Mutex::new));
        for_each(pages.len(), &|page| {
            let (entries, counts) = &mut *pages[page].lock().unwrap_or_else(PoisonError::into_inner);
            let mut bytes = vec![0; entries.len()];
            decode(page * PAGE, &mut bytes);
            for (entry, byte) in entries.iter_mut().zip(bytes) {
                let count = &mut counts[usize::from(byte)];
                (*entry, *count) = ([byte, *count as u8, (*count >> 8) as u8], *count + 1);
            }
        });
        let mut next = 0;
        for byte in 0..256 {
            places.iter_mut().for_each(|page| next += std::mem::replace(&mut page[byte], next));
        }
        Some(Self { entries, places })
    }

    /// As `Blocks::lf_many`.
    pub fn lf_many(&self, positions: &mut [usize], codes: &mut [u32], shift: usize) {
        const AHEAD: usize = 32;
        positions.iter().take(AHEAD).for_each(|&position| prefetch(&self.entries, position));
        for k in 0..positions.len() {
            positions.get(k + AHEAD).inspect(|&&later| prefetch(&self.entries, later));
            let [byte, low, high] = self.entries[positions[k]];
            positions[k] =
                self.places[positions[k] / PAGE][usize::from(byte)] + usize::from(u16::from_le_bytes([low, high]));
            codes[k] |= u32::from(byte) << shift;
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct TabledRun {
    end: usize,
    /// What LF adds to a position, with wrapping.
    shift: usize,
    code: u32,
}

/// For a sequence of runs, in five words a run.
#[derive(Debug)]
pub struct RunTable {
    runs: Vec<TabledRun>,
    hint_bits: u32,
    /// The run of every 2^`hint_bits`-th position, and then the last run.
    hints: Vec<usize>,
}

impl RunTable {
    pub fn bytes(runs: usize) -> usize {
        runs * (size_of::<TabledRun>() + 2 * size_of::<usize>())
    }

    /// From the first position, the code and the first place of each run. There is at least one.
    pub fn new(len: usize, starts: impl Iterator<Item = (usize, u32, usize)>) -> Self {
        let mut runs: Vec<TabledRun> = Vec::with_capacity(starts.size_hint().1.unwrap_or(0));
        for (start, code, place) in starts {
            runs.last_mut().into_iter().for_each(|before| before.end = start);
            runs.push(TabledRun { end: len, shift: place.wrapping_sub(start), code });
        }
        let (hint_bits, mut hints) = ((len / runs.len()).max(1).ilog2(), Vec::new());
        for (number, run) in runs.iter().enumerate() {
            hints.resize(run.end.min(len).div_ceil(1 << hint_bits), number);
        }
        hints.push(runs.len() - 1);
        Self { runs, hint_bits, hints }
    }

    pub fn lf_many(&self, positions: &mut [usize], codes: &mut [u32]) {
        const AHEAD: usize = 16;
        for k in 0..positions.len() {
            positions.get(k + AHEAD).inspect(|&later| prefetch(&self.runs, self.hints[later >> self.hint_bits]));
            let (position, hints) = (positions[k], &self.hints[positions[k] >> self.hint_bits..][..2]);
            let mut number = hints[0] + usize::from(self.runs[hints[0]].end <= position);
            if self.runs[number].end <= position {
                number += self.runs[number..hints[1]].partition_point(|run| run.end <= position);
            }
            (positions[k], codes[k]) = (position.wrapping_add(self.runs[number].shift), self.runs[number].code);
            prefetch(&self.hints, positions[k] >> self.hint_bits);
        }
    }
}
