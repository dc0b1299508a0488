//! Compares a pattern with decoded text.

use super::InexactPattern;
use super::pattern::MAX_EDITS;
use std::ops::Range;

/// The closest stretch from some start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alignment {
    pub len: usize,
    pub distance: usize,
}

/// Compares in blocks, since a branch for each symbol of DNA is often mispredicted.
#[inline(always)]
fn common_len(a: &[u32], b: &[u32]) -> usize {
    const BLOCK: usize = if cfg!(test) { 2 } else { 8 };
    let mut len = 0;
    for (a, b) in a.as_chunks::<BLOCK>().0.iter().zip(b.as_chunks::<BLOCK>().0) {
        let differing = (0..BLOCK).fold(0u32, |bits, k| bits | u32::from(a[k] != b[k]) << k);
        if differing != 0 {
            return len + differing.trailing_zeros() as usize;
        }
        len += BLOCK;
    }
    len + a[len..].iter().zip(&b[len..]).take_while(|(a, b)| a == b).count()
}

impl InexactPattern {
    /// The closest stretch at the start of `text`, or the longest of those. `text` is all that a match could take, and
    /// if the pattern must end its document, `text` does.
    #[inline]
    pub(super) fn align(&self, text: &[u32]) -> Option<Alignment> {
        if self.slack() == 0 { self.count_mismatches(text) } else { self.count_edits(text) }
    }

    /// How many of the symbols at `offsets` match the start of `text`, up to the first that does not.
    #[inline(always)]
    fn matching_len(&self, offsets: Range<usize>, text: &[u32]) -> usize {
        if self.is_literal() {
            return common_len(&self.symbols[offsets], text);
        }
        offsets.zip(text).take_while(|&(offset, &symbol)| self.matches(offset, symbol)).count()
    }

    fn count_mismatches(&self, text: &[u32]) -> Option<Alignment> {
        let (len, free, errors) = (self.len(), self.free_part(), self.errors());
        let (text, mut offset) = (text.get(..len)?, 0);
        for distance in 0..=errors {
            offset += self.matching_len(offset..len, &text[offset..]);
            if offset == len {
                return Some(Alignment { len, distance });
            }
            offset = free.contains(&offset).then_some(offset + 1)?;
        }
        None
    }

    /// Follows each diagonal as far as it goes with 0, 1, 2, … edits (Ukkonen; Landau and Vishkin).
    fn count_edits(&self, text: &[u32]) -> Option<Alignment> {
        const UNREACHED: i32 = i32::MIN / 2;
        let (free, errors) = (self.free_part(), self.errors());
        let exact_end = free.end..self.len();
        if self.matching_len(0..free.start, text) < free.start || text.len() < self.min_len() {
            return None;
        }
        let free_text = &text[free.start..text.len() - exact_end.len()];
        let is_fit_end = |len: usize| {
            (!self.ends_document() || len == free_text.len())
                && self.matching_len(exact_end.clone(), &text[free.start + len..]) == exact_end.len()
        };
        // By diagonal, which is the symbols of the text less those of the pattern: how many of the pattern are aligned.
        let (mut reach, middle) = ([UNREACHED; 2 * MAX_EDITS + 3], errors + 1);
        reach[middle] = -1;
        for distance in 0..=errors {
            let (mut left, mut longest) = (UNREACHED, None);
            for slot in middle - distance..=middle + distance {
                let diagonal = slot as i32 - middle as i32;
                let furthest = (reach[slot] + 1).max(left).max(reach[slot + 1] + 1);
                let aligned = furthest.min(free.len() as i32).min(free_text.len() as i32 - diagonal);
                left = std::mem::replace(&mut reach[slot], UNREACHED);
                let (Ok(aligned), Ok(used)) = (usize::try_from(aligned), usize::try_from(aligned + diagonal)) else {
                    continue;
                };
                let more = self.matching_len(free.start + aligned..free.end, &free_text[used..]);
                reach[slot] = (aligned + more) as i32;
                if aligned + more == free.len() && is_fit_end(used + more) {
                    longest = Some(free.start + used + more + exact_end.len());
                }
            }
            if let Some(len) = longest {
                return Some(Alignment { len, distance });
            }
        }
        None
    }

    /// Hands `visit` the offsets below `starts` at which the first 64 symbols of the pattern may match, from right to
    /// left. This is Myers' bit-parallel algorithm, and takes a few instructions for each symbol of `text`.
    pub(super) fn for_each_likely_start(&self, text: &[u32], starts: usize, mut visit: impl FnMut(usize)) {
        let (len, errors) = (self.len().min(64), self.errors());
        let equal_to = |symbol| (0..len).fold(0u64, |bits, offset| bits << 1 | u64::from(self.matches(offset, symbol)));
        let of_bytes = Vec::from_iter((0..256).map(equal_to));
        let (mut rising, mut falling, mut distance) = (u64::MAX, 0, len);
        for (offset, &symbol) in text.iter().enumerate().rev() {
            let equal = of_bytes.get(symbol as usize).copied().unwrap_or_else(|| equal_to(symbol));
            let level = ((equal & rising).wrapping_add(rising) ^ rising) | equal | falling;
            let (up, down) = (falling | !(level | rising), rising & level);
            distance = distance + (up >> (len - 1) & 1) as usize - (down >> (len - 1) & 1) as usize;
            (rising, falling) = (down << 1 | !(level | up << 1), level & up << 1);
            if distance <= errors && offset < starts {
                visit(offset);
            }
        }
    }
}
