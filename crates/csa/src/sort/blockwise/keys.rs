//! The first symbols of a suffix in one word, by a prefix code that keeps their order.
//!
//! Frequent symbols take few bits, so a key holds about 30 bases or 11 letters and its top bits spread evenly.
//! A smaller suffix never has a greater key.

use super::prefixes::Entry;
use crate::Text;
use std::ops::{Range, RangeInclusive};
use wee_bits::internal::{Alphabet, dispatch};
use wee_bits::{Result, Symbol};

/// The symbols that are scanned between two calls of a visitor.
const STRETCH: usize = 1 << 11;

#[derive(Clone, Copy, Default)]
struct Codeword {
    /// From the top of the word.
    bits: u64,
    len: u32,
}

/// Gives the symbols of these cumulative weights codewords that start with `prefix`, by halving the weight.
fn assign(codewords: &mut [Codeword], weights: &[usize], prefix: Codeword) {
    if codewords.len() <= 1 {
        return codewords.fill(prefix);
    }
    let half = weights[0].midpoint(weights[codewords.len()]);
    let after = weights.partition_point(|&weight| weight <= half);
    let nearest = if half - weights[after - 1] <= weights[after] - half { after - 1 } else { after };
    let (split, len) = (nearest.clamp(1, codewords.len() - 1), prefix.len + 1);
    let (zeros, ones) = codewords.split_at_mut(split);
    assign(zeros, &weights[..=split], Codeword { bits: prefix.bits, len });
    assign(ones, &weights[split..], Codeword { bits: prefix.bits | 1 << (64 - len), len });
}

pub struct Keys<'a, S> {
    pub text: &'a Text<'a, S>,
    pub alphabet: &'a Alphabet,
    by_code: Vec<Codeword>,
    by_byte: [Codeword; 256],
}

impl<'a, S: Symbol> Keys<'a, S> {
    pub fn new(text: &'a Text<'a, S>, alphabet: &'a Alphabet, counts: &[usize]) -> Self {
        // No symbol weighs much less than 1/64 of the mean, which keeps every codeword well within a word.
        let floor = text.slots().len() / (64 * counts.len()).max(1);
        let mut weights = vec![0; counts.len() + 1];
        counts.iter().enumerate().for_each(|(code, count)| weights[code + 1] = weights[code] + count + floor);
        let mut by_code = vec![Codeword::default(); counts.len()];
        assign(&mut by_code, &weights, Codeword::default());
        let of_byte =
            |byte| alphabet.index_of(byte as u32).map_or_else(Codeword::default, |code| by_code[code as usize]);
        Self { text, alphabet, by_byte: std::array::from_fn(of_byte), by_code }
    }

    #[inline(always)]
    fn codeword(&self, symbol: S) -> Codeword {
        let symbol: u32 = symbol.into();
        if size_of::<S>() == 1 {
            return self.by_byte[symbol as usize];
        }
        self.by_code[self.alphabet.index_of(symbol).expect("the symbol is from the text") as usize]
    }

    /// The key of the suffix at `position`.
    pub fn at(&self, position: usize) -> u64 {
        let (mut key, mut used) = (0, 0);
        for &symbol in self.text.suffix(position).iter().take(64) {
            let codeword = self.codeword(symbol);
            (key, used) = (key | codeword.bits >> used, used + codeword.len);
            if used >= 64 {
                break;
            }
        }
        key
    }

    /// Hands `visit` the LMS suffixes that follow one of `positions` and have one of `keys`, a few at a time.
    pub fn scan_lms(
        &self,
        positions: Range<usize>,
        keys: RangeInclusive<u64>,
        visit: &mut dyn FnMut(&[Entry]) -> Result<()>,
    ) -> Result<()> {
        let (documents, mut found) = (self.text.documents(), [Entry::default(); STRETCH]);
        let first = documents.location(positions.start).document;
        let ranges = (first..documents.count()).map(|document| documents.range(document));
        for range in ranges.take_while(|range| range.start < positions.end) {
            // The last symbol falls, and the terminator after it is not counted as an LMS suffix.
            let (start, mut end) = (range.start.max(positions.start), range.end.saturating_sub(1).min(positions.end));
            if start >= end {
                continue;
            }
            let suffix = self.text.suffix(end);
            let rises = suffix.iter().find(|&&symbol| symbol != suffix[0]).is_some_and(|&symbol| symbol > suffix[0]);
            let mut later = Suffix { key: self.at(end), first: suffix[0].into(), rises };
            while end > start {
                let stretch = end.saturating_sub(STRETCH).max(start)..end;
                end = stretch.start;
                let count;
                (count, later) = dispatch(
                    #[inline(always)]
                    |_| self.scan_stretch(stretch, later, &keys, &mut found),
                );
                visit(&found[..count])?;
            }
        }
        Ok(())
    }

    /// Scans backwards from the suffix at the end of `stretch`, without a branch. Returns the number of LMS suffixes
    /// found, and the suffix at the start.
    #[inline(always)]
    fn scan_stretch(
        &self,
        stretch: Range<usize>,
        mut later: Suffix,
        keys: &RangeInclusive<u64>,
        found: &mut [Entry; STRETCH],
    ) -> (usize, Suffix) {
        let (least, span, mut count) = (*keys.start(), keys.end() - keys.start(), 0);
        for (k, &symbol) in self.text.slots()[stretch.clone()].iter().enumerate().rev() {
            let (codeword, first): (_, u32) = (self.codeword(symbol), symbol.into());
            let rises = u64::from(first) < u64::from(later.first) + u64::from(later.rises);
            found[count % STRETCH] = Entry { key: later.key, position: stretch.start + k + 1 };
            count += usize::from(later.rises & !rises & (later.key.wrapping_sub(least) <= span));
            later = Suffix { key: codeword.bits | later.key >> codeword.len, first, rises };
        }
        (count, later)
    }
}

/// What a scan needs to know of a suffix to go on to the one before it.
#[derive(Clone, Copy)]
struct Suffix {
    key: u64,
    first: u32,
    rises: bool,
}
