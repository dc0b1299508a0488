//! A sequence as its runs of equal codes (Mäkinen and Navarro's run-length FM-index).
//!
//! A stable sort keeps each run in one piece. So a query finds the run, sorts it among the runs by its *head*, which
//! is its code, and adds the offset within the run.

use super::extension::Extension;
use super::levels::{Levels, LevelsBuilder};
use super::lf_tables::RunTable;
use crate::profile::Layout;
use crate::storage::Unsaved;
use crate::structures::packed::PackedVec;
use crate::{EliasFano, stored};
use std::ops::Range;

/// The heads that are encoded at a time.
const CHUNK: usize = 1 << 14;
/// The backward steps of a batch that go through its stages together.
const AT_ONCE: usize = 64;

/// Its methods are those of [`Levels`]. Two runs in a row may have the same code.
#[derive(Clone, Debug)]
pub struct RunLength {
    len: usize,
    /// The first position of each run; then the length.
    starts: EliasFano,
    heads: Levels,
    /// The first place of each run, with the runs in sorted order; then the length.
    places: EliasFano,
    pub table: Unsaved<RunTable>,
}

stored!(RunLength { len, starts, heads, places, table } if |runs| {
    runs.len <= RunLength::MAX_LEN && [&runs.starts, &runs.places].iter().all(|table| table.len() == runs.heads.count() + 1)
});

impl RunLength {
    /// The greatest length.
    pub const MAX_LEN: usize = 1 << 40;

    /// Encodes a sequence of `len` codes below `code_count`, given the code and the first position of each run.
    pub fn new(len: usize, code_count: usize, runs: impl ExactSizeIterator<Item = (u32, usize)>) -> Self {
        let count = runs.len();
        let (mut codes, mut counts) = (PackedVec::zeros(count, code_count), vec![0; code_count]);
        let starts = runs.enumerate().map(|(run, (code, start))| {
            codes.set(run, code as usize);
            counts[code as usize] += 1;
            start
        });
        let starts = EliasFano::from_sorted(count + 1, len, starts.chain([len]));

        let mut heads = LevelsBuilder::new(&counts, Layout::Wavelet);
        for first in (0..count).step_by(CHUNK) {
            heads.push(&Vec::from_iter((first..count.min(first + CHUNK)).map(|run| codes.get(run) as u32)));
        }
        let heads = heads.finish();
        let ends = (0..count).scan(0, |place, sorted| {
            let (start, end) = starts.pair(heads.psi(sorted).1);
            *place += end - start;
            Some(*place)
        });
        let places = EliasFano::from_sorted(count + 1, len, [0].into_iter().chain(ends));
        Self { len, starts, heads, places, table: Unsaved(None) }
    }

    /// About the bytes that [`new`](Self::new) would give.
    pub fn expected_bytes(len: usize, code_count: usize, runs: usize) -> usize {
        let head_bits = if code_count <= 8 { 4 } else { 8 * (code_count.ilog2() as usize / 8 + 1) };
        runs * (2 * ((len / runs.max(1)).max(1).ilog2() as usize + 3) + head_bits) / 8 + 1024
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.len
    }

    /// The number of runs.
    pub fn run_count(&self) -> usize {
        self.heads.count()
    }

    /// The number of runs of `code`.
    pub fn runs_of(&self, code: u32) -> usize {
        self.heads.backward_step(code, 0..self.run_count()).len()
    }

    /// The code and the length of each run.
    pub fn iter(&self) -> impl Iterator<Item = (u32, usize)> {
        let lens = self.starts.iter().skip(1).scan(0, |start, end| Some(end - std::mem::replace(start, end)));
        lens.enumerate().map(|(run, len)| (self.heads.lf(run).0, len))
    }

    /// The number of the run that holds `position`, and its positions.
    #[inline]
    pub fn run_at(&self, position: usize) -> (usize, Range<usize>) {
        self.starts.interval(position)
    }

    /// The first position of a run.
    #[inline]
    pub fn run_start(&self, run: usize) -> usize {
        self.starts.get(run)
    }

    /// The code of a run, and its first place.
    #[inline]
    pub fn lf_of_run(&self, run: usize) -> (u32, usize) {
        let (code, sorted) = self.heads.lf(run);
        (code, self.places.get(sorted))
    }

    pub fn lf(&self, position: usize) -> (u32, usize) {
        let (run, positions) = self.run_at(position);
        let (code, place) = self.lf_of_run(run);
        (code, place + (position - positions.start))
    }

    pub fn psi(&self, place: usize) -> (u32, usize) {
        let (sorted, places) = self.places.interval(place);
        let (code, run) = self.heads.psi(sorted);
        (code, self.starts.get(run) + (place - places.start))
    }

    pub fn code_at(&self, place: usize) -> u32 {
        self.heads.code_at(self.places.interval(place).0)
    }

    /// The first place of a run if it has `code`, and otherwise as an error that of the next run that has it.
    #[inline]
    fn first_place(&self, code: u32, run: usize) -> Result<usize, usize> {
        let sorted = self.heads.backward_step(code, run..run + 1);
        let place = self.places.get(sorted.start);
        if sorted.is_empty() { Err(place) } else { Ok(place) }
    }

    pub fn rank(&self, code: u32, position: usize) -> usize {
        if position == self.len {
            return self.places.get(self.heads.rank(code, self.run_count()));
        }
        let (run, positions) = self.run_at(position);
        self.first_place(code, run).map_or_else(|next| next, |place| place + (position - positions.start))
    }

    pub fn backward_step(&self, code: u32, Range { start, end }: Range<usize>) -> Range<usize> {
        if start == self.len {
            return self.rank(code, start)..self.rank(code, end);
        }
        // Once a search has read a few symbols, its range mostly lies within one run.
        let (run, positions) = self.run_at(start);
        let first = self.first_place(code, run);
        let within = |position: usize| first.map_or_else(|next| next, |place| place + (position - positions.start));
        within(start)..if end <= positions.end { within(end) } else { self.rank(code, end) }
    }

    /// Goes stage by stage, so that the processor overlaps the queries.
    pub fn lf_many(&self, positions: &mut [usize], codes: &mut [u32]) {
        if let Some(table) = &self.table.0 {
            return table.lf_many(positions, codes);
        }
        let mut runs = Vec::with_capacity(positions.len());
        for position in &mut *positions {
            let (run, range) = self.run_at(*position);
            runs.push(run);
            *position -= range.start;
        }
        self.heads.lf_many(&mut runs, codes);
        positions.iter_mut().zip(runs).for_each(|(offset, sorted)| *offset += self.places.get(sorted));
    }

    pub fn psi_many(&self, places: &mut [usize], codes: &mut [u32]) {
        places.iter_mut().zip(codes).for_each(|(place, code)| (*code, *place) = self.psi(*place));
    }

    pub fn psi_pairs(&self, pairs: &mut [[usize; 2]], differ: &mut [bool]) {
        for (pair, differs) in pairs.iter_mut().zip(differ).filter(|(_, differs)| !**differs) {
            let (sorted, places) = self.places.interval(pair[0]);
            let (code, run) = self.heads.psi(sorted);
            let first = self.starts.get(run) + (pair[0] - places.start);
            let (other, second) =
                if pair[1] < places.end { (code, first + (pair[1] - pair[0])) } else { self.psi(pair[1]) };
            (*pair, *differs) = ([first, second], other != code);
        }
    }

    pub fn psi_rising(&self, _: u32, places: &mut [usize]) {
        // The places of the last run that was met, and its first position.
        let (mut known, mut start) = (0..0, 0);
        for place in places {
            if !known.contains(place) {
                let sorted;
                (sorted, known) = self.places.interval(*place);
                start = self.starts.get(self.heads.psi(sorted).1);
            }
            *place = start + (*place - known.start);
        }
    }

    /// The heads of a range's runs tell its codes.
    pub fn extensions(&self, ranges: &[Range<usize>], found: &mut Vec<Extension>) {
        let runs = ranges.iter().map(|range| self.run_at(range.start).0..self.run_at(range.end - 1).0 + 1);
        let first_new = found.len();
        self.heads.extensions(&Vec::from_iter(runs), found);
        for head in &mut found[first_new..] {
            let places = self.backward_step(head.code, ranges[head.query as usize].clone());
            *head = Extension::new(head.query, head.code, places);
        }
    }

    /// Goes stage by stage, so that the processor overlaps the queries.
    pub fn backward_step_many(&self, codes: &[u32], ranges: &mut [Range<usize>]) {
        for (codes, ranges) in codes.chunks(AT_ONCE).zip(ranges.chunks_mut(AT_ONCE)) {
            if ranges.iter().any(|range| range.start >= range.end) {
                ranges
                    .iter_mut()
                    .zip(codes)
                    .for_each(|(range, &code)| *range = self.backward_step(code, range.clone()));
                continue;
            }
            // A query is a run and a code: one for the first row of each range, then one for each last row that lies
            // in another run. `lasts` has the query of each last row, and `ranges` become offsets in those runs.
            let (mut runs, mut asked) = ([const { 0..0 }; 2 * AT_ONCE], [0; 2 * AT_ONCE]);
            let (mut lasts, mut crossing, mut count) = ([0; AT_ONCE], [(0, 0); AT_ONCE], 0);
            for (k, (range, &code)) in ranges.iter_mut().zip(codes).enumerate() {
                let (run, positions) = self.run_at(range.start);
                (runs[k], asked[k], lasts[k], crossing[count]) = (run..run + 1, code, k, (k, range.end));
                count += usize::from(range.end > positions.end);
                *range = range.start - positions.start..range.end - positions.start;
            }
            for (query, &(k, end)) in (codes.len()..).zip(&crossing[..count]) {
                let (run, positions) = self.run_at(end - 1);
                (runs[query], asked[query], lasts[k]) = (run..run + 1, codes[k], query);
                ranges[k].end = end - positions.start;
            }
            let runs = &mut runs[..codes.len() + count];
            self.heads.backward_step_many(&asked[..runs.len()], runs);
            // Each becomes the first place of its run, and is empty unless the run has the code.
            for sorted in &mut *runs {
                let place = self.places.get(sorted.start);
                *sorted = place..place + sorted.len();
            }
            let place = |query: usize, offset: usize| runs[query].start + offset * runs[query].len();
            for (k, range) in ranges.iter_mut().enumerate() {
                *range = place(k, range.start)..place(lasts[k], range.end);
            }
        }
    }
}
