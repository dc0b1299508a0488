//! Bytes in a Huffman-shaped wavelet tree, 8-ary or 4-ary. The digits of all nodes form one sequence, the root's first.
//!
//! An *edge* is `8 * node + digit`. Adding its offset to the digit's rank gives the position in the node below, or
//! the sorted place if a leaf is below.

mod build;
mod extensions;
mod guides;
mod rising;
mod search;

pub use build::WaveletBuilder;

use super::lines::{DIGITS, Lines, Ranker};
use crate::storage::{Buffer, Decode, Encode};
use crate::stored;
use crate::system::cpu::Cpu;
use guides::Guides;
use std::ops::Range;

/// Targets below this are symbols; the others are this plus the first edge of a node.
const INNER: usize = 256;
/// More than any tree of 256 leaves has; it bounds the walks through a crafted one.
const MAX_DEPTH: usize = 40;
/// Paths are padded, so that this many edges can be copied at once.
const PATH_CHUNK: usize = 4;
/// A batch runs in chunks of this many, level by level, so that the misses of each level overlap.
const CHUNK: usize = 128;
/// How many queries ahead a batch prefetches the root's lines.
const AHEAD: usize = 24;

#[derive(Clone, Debug)]
pub struct Wavelet<L> {
    pub len: usize,
    lines: L,
    guides: Guides,
    offsets: Buffer<u64>,
    targets: Buffer<u16>,
    /// The edges from the root to each symbol; none if it does not occur.
    paths: Buffer<u16>,
    path_starts: Buffer<u16>,
    /// Each symbol's first sorted place.
    starts: Buffer<u64>,
}

/// Lines that can be saved.
pub trait StoredLines: Lines + Encode + Decode {}

impl<L: Lines + Encode + Decode> StoredLines for L {}

stored!(Wavelet<L: StoredLines> { len, lines, guides, offsets, targets, paths, path_starts, starts } if |tree| tree.len < tree.lines.capacity());

impl<L: Lines> Wavelet<L> {
    #[inline(always)]
    fn path(&self, symbol: u8) -> &[u16] {
        let ends = &self.path_starts[symbol.into()..usize::from(symbol) + 2];
        &self.paths[ends[0].into()..ends[1].into()]
    }

    #[inline(always)]
    fn follow(&self, edge: usize, position: usize) -> usize {
        self.lines.ranker().rank(edge % DIGITS, position).wrapping_add(self.offsets[edge] as usize)
    }

    #[inline(always)]
    fn follow_both(&self, edge: u16, range: Range<usize>) -> Range<usize> {
        let (start, end) = self.lines.ranker().ranks(usize::from(edge) % DIGITS, range.start, range.end);
        let offset = self.offsets[usize::from(edge)] as usize;
        start.wrapping_add(offset)..end.wrapping_add(offset)
    }

    /// Starts loading the line of `position`, and the likely ones in the other nodes of `path`.
    #[inline(always)]
    fn prefetch_below(&self, path: &[u16], mut position: usize) {
        for &edge in &path[..path.len().saturating_sub(1)] {
            self.lines.ranker().prefetch(position);
            position =
                self.guides.guess_rank(edge.into(), position).wrapping_add(self.offsets[usize::from(edge)] as usize);
        }
        self.lines.ranker().prefetch(position);
    }

    /// The target and position below `position`, which lies in the node `target`.
    #[inline(always)]
    fn descend(&self, target: usize, position: usize) -> (usize, usize) {
        let edge = target - INNER + self.lines.ranker().get(position);
        (self.targets[edge].into(), self.follow(edge, position))
    }

    #[inline(always)]
    fn rank_above(&self, edge: u16, position: usize) -> (usize, usize) {
        (usize::from(edge) % DIGITS, position.wrapping_sub(self.offsets[usize::from(edge)] as usize))
    }

    #[inline(always)]
    pub fn symbol_at(&self, _: Cpu, place: usize) -> u8 {
        (self.starts.partition_point(|&start| start as usize <= place) - 1) as u8
    }

    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.lines.ranker().prefetch(position);
    }

    #[inline(always)]
    pub fn lf(&self, _: Cpu, mut position: usize) -> (u8, usize) {
        let mut target = INNER;
        for _ in 0..MAX_DEPTH {
            (target, position) = self.descend(target, position);
            if target < INNER {
                break;
            }
        }
        (target as u8, position)
    }

    #[inline(always)]
    pub fn psi(&self, cpu: Cpu, mut place: usize) -> (u8, usize) {
        let symbol = self.symbol_at(cpu, place);
        for &edge in self.path(symbol).iter().rev() {
            let (digit, rank) = self.rank_above(edge, place);
            self.lines.prefetch_select(digit, rank);
            place = self.lines.select(cpu, digit, rank);
        }
        (symbol, place)
    }

    #[inline(always)]
    pub fn rank(&self, _: Cpu, symbol: u8, mut position: usize) -> usize {
        let path = self.path(symbol);
        self.prefetch_below(path, position);
        for &edge in path {
            position = self.follow(edge.into(), position);
        }
        if path.is_empty() { self.starts[usize::from(symbol)] as usize } else { position }
    }

    #[inline(always)]
    pub fn backward_step(&self, _: Cpu, symbol: u8, mut range: Range<usize>) -> Range<usize> {
        let path = self.path(symbol);
        if path.is_empty() {
            range.start = self.starts[usize::from(symbol)] as usize;
            range.end = range.start;
        }
        self.prefetch_below(path, range.start);
        for &edge in path {
            range = self.follow_both(edge, range);
        }
        range
    }

    #[inline(always)]
    pub fn lf_many(&self, _: Cpu, positions: &mut [usize], codes: &mut [u32], shift: usize) {
        positions.iter().take(AHEAD).for_each(|&position| self.lines.ranker().prefetch(position));
        let mut pending = [(0, 0); CHUNK];
        for first in (0..positions.len()).step_by(CHUNK) {
            let mut count = CHUNK.min(positions.len() - first);
            for depth in 0..MAX_DEPTH {
                let mut kept = 0;
                for slot in 0..count {
                    let (k, target) = if depth == 0 { (slot as u8, INNER as u16) } else { pending[slot % CHUNK] };
                    let index = first + usize::from(k);
                    if let Some(&later) = positions.get(index + AHEAD).filter(|_| depth == 0) {
                        self.lines.ranker().prefetch(later);
                    }
                    let (target, position) = self.descend(target.into(), positions[index]);
                    // A sorted place is where the next step of a walk starts, so this is seldom wasted.
                    self.lines.ranker().prefetch(position);
                    positions[index] = position;
                    codes[index] |= std::hint::select_unpredictable(target < INNER, target as u32, 0) << shift;
                    pending[kept % CHUNK] = (k, target as u16);
                    kept += usize::from(target >= INNER);
                }
                count = kept;
                if count == 0 {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    pub fn psi_many(&self, cpu: Cpu, places: &mut [usize], codes: &mut [u32], shift: usize) {
        let mut paths: [&[u16]; 8] = [&[]; 8];
        for (places, codes) in places.chunks_mut(8).zip(codes.chunks_mut(8)) {
            for ((path, code), &place) in paths.iter_mut().zip(codes).zip(&*places) {
                let symbol = self.symbol_at(cpu, place);
                (*path, *code) = (self.path(symbol), *code | u32::from(symbol) << shift);
            }
            for depth in (0..paths.iter().take(places.len()).map(|path| path.len()).max().unwrap_or(0)).rev() {
                for (path, &place) in paths.iter().zip(&*places) {
                    if let Some(&edge) = path.get(depth) {
                        let (digit, rank) = self.rank_above(edge, place);
                        self.lines.prefetch_select(digit, rank);
                    }
                }
                for (path, place) in paths.iter().zip(&mut *places) {
                    if let Some(&edge) = path.get(depth) {
                        let (digit, rank) = self.rank_above(edge, *place);
                        *place = self.lines.select(cpu, digit, rank);
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub fn backward_step_many(&self, cpu: Cpu, codes: &[u32], shift: usize, ranges: &mut [Range<usize>]) {
        let prefetch = |range: &Range<usize>| [range.start, range.end].map(|end| self.lines.ranker().prefetch(end));
        ranges.iter().take(AHEAD).for_each(|range| _ = prefetch(range));
        // A few queries leave room to load all their levels at once.
        if ranges.len() <= AHEAD {
            for (range, code) in ranges.iter().zip(codes) {
                self.prefetch_below(self.path((code >> shift) as u8), range.start);
            }
        }
        // The query, and what is left of its path.
        let mut pending = [(0u16, 0u16, 0u16); CHUNK];
        for first in (0..ranges.len()).step_by(CHUNK) {
            let mut count = 0;
            for index in first..ranges.len().min(first + CHUNK) {
                ranges.get(index + AHEAD).map(prefetch);
                let symbol = (codes[index] >> shift) as u8;
                let (next, end) = (self.path_starts[usize::from(symbol)], self.path_starts[usize::from(symbol) + 1]);
                if next >= end {
                    ranges[index] = self.backward_step(cpu, symbol, 0..0);
                    continue;
                }
                self.step_down(next, &mut ranges[index]);
                pending[count % CHUNK] = ((index - first) as u16, next + 1, end);
                count += usize::from(next + 1 < end);
            }
            while count > 0 {
                let mut kept = 0;
                for slot in 0..count {
                    let (k, next, end) = pending[slot % CHUNK];
                    self.step_down(next, &mut ranges[first + usize::from(k)]);
                    pending[kept % CHUNK] = (k, next + 1, end);
                    kept += usize::from(next + 1 < end);
                }
                count = kept;
            }
        }
    }

    #[inline(always)]
    pub fn psi_pairs(&self, cpu: Cpu, pairs: &mut [[usize; 2]], differ: &mut [bool]) {
        if pairs.len() > 1 {
            return self.psi_many_pairs(cpu, pairs, differ);
        }
        for (places, differs) in pairs.iter_mut().zip(differ).filter(|(_, differs)| !**differs) {
            let symbol = self.symbol_at(cpu, places[0]);
            *differs = places[1] >= self.starts[usize::from(symbol) + 1] as usize;
            for &edge in self.path(symbol).iter().rev().filter(|_| !*differs) {
                let ((digit, first), (_, second)) =
                    (self.rank_above(edge, places[0]), self.rank_above(edge, places[1]));
                self.lines.prefetch_select(digit, first);
                if second > first + 16 {
                    self.lines.prefetch_select(digit, second);
                }
                *places = [self.lines.select(cpu, digit, first), self.lines.select(cpu, digit, second)];
            }
        }
    }

    /// Several pairs go up together, level by level.
    #[inline(always)]
    fn psi_many_pairs(&self, cpu: Cpu, pairs: &mut [[usize; 2]], differ: &mut [bool]) {
        const AT_ONCE: usize = 16;
        for (pairs, differ) in pairs.chunks_mut(AT_ONCE).zip(differ.chunks_mut(AT_ONCE)) {
            let mut paths: [&[u16]; AT_ONCE] = [&[]; AT_ONCE];
            for ((places, differs), path) in pairs.iter().zip(differ).zip(&mut paths).filter(|it| !*it.0.1) {
                let symbol = self.symbol_at(cpu, places[0]);
                *differs = places[1] >= self.starts[usize::from(symbol) + 1] as usize;
                *path = if *differs { &[] } else { self.path(symbol) };
            }
            for depth in (0..paths.iter().map(|path| path.len()).max().unwrap_or(0)).rev() {
                for (places, &edge) in pairs.iter().zip(paths).filter_map(|(it, path)| Some((it, path.get(depth)?))) {
                    let [(digit, first), (_, second)] = places.map(|place| self.rank_above(edge, place));
                    self.lines.prefetch_select(digit, first);
                    if second > first + 16 {
                        self.lines.prefetch_select(digit, second);
                    }
                }
                for (places, path) in pairs.iter_mut().zip(paths) {
                    let Some(&edge) = path.get(depth) else { continue };
                    for place in places {
                        let (digit, rank) = self.rank_above(edge, *place);
                        *place = self.lines.select(cpu, digit, rank);
                    }
                }
            }
        }
    }

    /// Takes `range` down one edge of a path, and starts loading the lines below.
    #[inline(always)]
    fn step_down(&self, step: u16, range: &mut Range<usize>) {
        *range = self.follow_both(self.paths[usize::from(step)], range.start..range.end);
        self.lines.ranker().prefetch(range.start);
        self.lines.ranker().prefetch(range.end);
    }
}
