//! Backward search for whole strings, whose edges are known before the first step.

use super::{MAX_DEPTH, PATH_CHUNK, Wavelet};
use crate::structures::sequence::lines::{Lines, Ranker};
use crate::system::cpu::Cpu;
use std::ops::Range;

/// The searches whose prefetches are issued together. One that misses the TLB holds up what follows it, so several
/// should wait at once; but of a long burst, some processors drop most.
const BURST: usize = 4;
/// The edges of a single search that are prepared at a time.
const SPELLED: usize = 56;
/// How many steps are guessed at once. Errors add up where the text repeats, so more would mostly be wasted.
const GUESSES: usize = 8;
/// The lines this far to either side of a guess are loaded, and a guess is dropped when it is further off than that
/// is likely to cover.
const SLACK: usize = 64;
const TOLERANCE: usize = 96;

/// The paths of the symbols, by value, so that a loop can keep them in registers.
#[derive(Clone, Copy)]
struct Paths<'a> {
    edges: &'a [u16],
    starts: &'a [u16],
}

impl Paths<'_> {
    /// Writes the path of `code` to the start of `edges`, and returns its length. It may write `PATH_CHUNK` more.
    #[inline(always)]
    fn write(self, code: u32, edges: &mut [u16]) -> usize {
        let (end, start) = (usize::from(self.starts[code as usize + 1]), usize::from(self.starts[code as usize]));
        // Copying a fixed length needs neither a call nor a branch that depends on the depth.
        edges[..PATH_CHUNK].copy_from_slice(&self.edges[start..start + PATH_CHUNK]);
        let len = end.wrapping_sub(start);
        if len > PATH_CHUNK {
            edges[..len].copy_from_slice(&self.edges[start..end]);
        }
        len
    }
}

impl<L: Lines> Wavelet<L> {
    #[inline(always)]
    fn paths(&self) -> Paths<'_> {
        Paths { edges: &self.paths, starts: &self.path_starts }
    }

    /// Steps back `range` by a string of symbols that occur, or until it is empty.
    ///
    /// Each step needs the one before, so their misses would come one after another. But the guides tell about where
    /// the edges lead, so the lines of the next steps are loaded by guesses, until a guess proves wrong.
    #[inline(always)]
    pub fn backward_search(&self, _: Cpu, codes: &[u32], mut range: Range<usize>) -> Range<usize> {
        let (mut edges, mut guesses, mut codes) = ([0; SPELLED + MAX_DEPTH], [0; SPELLED + MAX_DEPTH], codes.iter());
        while codes.len() > 0 {
            let (mut len, mut guessed) = (0, 0);
            while len < SPELLED
                && let Some(&code) = codes.next()
            {
                len += self.paths().write(code, &mut edges[len..]);
            }
            for (step, &edge) in edges[..len].iter().enumerate() {
                if step == guessed || range.start.abs_diff(guesses[step]) > TOLERANCE {
                    guessed = len.min(step + GUESSES);
                    self.prefetch_along(&edges[step..guessed - 1], range.clone(), &mut guesses[step + 1..]);
                }
                range = self.follow_both(edge, range);
                // A search that fails inside the tree has positions, and no places.
                if range.is_empty() {
                    return 0..0;
                }
            }
        }
        range
    }

    /// Starts loading the lines of a range, and the likely ones after each of `edges`. Notes the guessed starts.
    #[inline(always)]
    fn prefetch_along(&self, edges: &[u16], Range { mut start, mut end }: Range<usize>, guesses: &mut [usize]) {
        let ranker = self.lines.ranker();
        ranker.prefetch(start);
        ranker.prefetch(end);
        let guess = |edge: u16, position| {
            let below =
                self.guides.guess_rank(edge.into(), position).wrapping_add(self.offsets[usize::from(edge)] as usize);
            ranker.prefetch(below.wrapping_sub(SLACK));
            ranker.prefetch(below.wrapping_add(SLACK));
            below
        };
        for (&edge, noted) in edges.iter().zip(guesses) {
            let is_wide = end.wrapping_sub(start) > SLACK / 2;
            start = guess(edge, start);
            end = if is_wide { guess(edge, end) } else { start };
            *noted = start;
        }
    }

    /// Steps back each range by a whole string of symbols that occur. The searches advance edge by edge, however deep
    /// their symbols lie.
    #[inline(always)]
    pub fn backward_search_many(&self, _: Cpu, codes: &[u32], ends: &[usize], ranges: &mut [Range<usize>]) {
        let (ranker, offsets, paths) = (self.lines.ranker(), &self.offsets[..], self.paths());
        let max_depth = self.path_starts.windows(2).map(|pair| pair[1].wrapping_sub(pair[0])).max().unwrap_or(0);
        let mut edges = vec![0; codes.len() * usize::from(max_depth).min(MAX_DEPTH) + PATH_CHUNK];
        let (mut searches, mut start, mut free) = (Vec::with_capacity(ends.len()), 0, &mut edges[..]);
        for (slot, (&end, range)) in ends.iter().zip(&*ranges).enumerate() {
            ranker.prefetch(range.start);
            ranker.prefetch(range.end);
            let spelled;
            let len = codes[start..end].iter().fold(0, |len, &code| len + paths.write(code, &mut free[len..]));
            ((spelled, free), start) = (free.split_at_mut(len), end);
            if len > 0 {
                searches.push((spelled.iter(), range.clone(), slot));
            }
        }
        while !searches.is_empty() {
            let mut some_ended = false;
            for searches in searches.chunks_mut(BURST) {
                for (left, range, _) in &mut *searches {
                    let Some(&edge) = left.next() else { continue };
                    let (start, end) = ranker.ranks(edge.into(), range.start, range.end);
                    let offset = offsets[usize::from(edge)] as usize;
                    *range = start.wrapping_add(offset)..end.wrapping_add(offset);
                    some_ended |= (left.len() == 0) | (start == end);
                }
                for (_, range, _) in &*searches {
                    ranker.prefetch(range.start);
                    ranker.prefetch(range.end);
                }
            }
            if some_ended {
                let ended = searches.extract_if(.., |(left, range, _)| left.len() == 0 || range.start == range.end);
                ended.for_each(|(_, range, slot)| ranges[slot] = if range.is_empty() { 0..0 } else { range });
            }
        }
    }
}
