//! Cuts a text into pieces so that equal windows always land in pieces with the same key.
//!
//! A *window* is a string of the least length that a repeat has. Its *minimizer* is the least hash among its grams,
//! which are its substrings of one shorter length. That depends on the window's symbols alone, and neighbouring
//! windows mostly share it. So a text falls into few pieces, known in genomics as super-k-mers.
//!
//! On both strands, a string and its reverse complement get the lesser of their two hashes, and so the same key.

use super::likeness::{Likeness, paired_len, partner};
use std::ops::Range;
use wee_cst::Symbol;

/// Consecutive windows with one minimizer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Piece {
    /// A hash of the minimizer, spread evenly over all values.
    pub key: u32,
    /// Where the first window starts.
    pub start: usize,
    pub windows: u32,
}

impl Piece {
    pub fn starts(self) -> Range<usize> {
        self.start..self.start + self.windows as usize
    }
}

/// A polynomial hash of a fixed number of symbols. A collision costs time and never changes an answer.
#[derive(Clone, Copy, Debug)]
pub(super) struct RollingHash {
    /// The weight of the symbol that leaves.
    oldest: u64,
}

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
const INVERSE: u64 = 0xf1de_83e1_9937_733d;
const _: () = assert!(MULTIPLIER.wrapping_mul(INVERSE) == 1);

/// One more than the symbol, or a run of zeros would hash to zero and be every window's minimizer.
fn weight<S: Symbol>(symbol: S) -> u64 {
    u64::from(symbol.into()) + 1
}

impl RollingHash {
    pub fn new(len: usize) -> Self {
        // The powers of an odd number repeat after 2^62, so the halves of `len` can be taken apart.
        let high = MULTIPLIER.wrapping_pow(1 << 31).wrapping_pow((len >> 31) as u32);
        Self { oldest: high.wrapping_mul(MULTIPLIER.wrapping_pow(len as u32 & (u32::MAX >> 1))) }
    }

    pub fn of<S: Symbol>(symbols: &[S]) -> u64 {
        symbols.iter().fold(0, |hash, &symbol| hash.wrapping_add(weight(symbol)).wrapping_mul(MULTIPLIER))
    }

    #[inline]
    pub fn roll<S: Symbol>(self, hash: u64, leaving: S, entering: S) -> u64 {
        let change = weight(entering).wrapping_sub(weight(leaving).wrapping_mul(self.oldest));
        hash.wrapping_add(change).wrapping_mul(MULTIPLIER)
    }

    /// The hash of the reverse complement.
    pub fn of_reverse<S: Symbol>(symbols: &[S]) -> u64 {
        symbols.iter().rfold(0, |hash, &symbol| hash.wrapping_add(weight(partner(symbol))).wrapping_mul(MULTIPLIER))
    }

    #[inline]
    pub fn roll_reverse<S: Symbol>(self, hash: u64, leaving: S, entering: S) -> u64 {
        let change = weight(partner(entering)).wrapping_mul(self.oldest).wrapping_sub(weight(partner(leaving)));
        hash.wrapping_mul(INVERSE).wrapping_add(change)
    }
}

/// Makes every bit of the result depend on every bit of `hash`.
#[inline]
pub(super) fn mix(hash: u64) -> u64 {
    let hash = (hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    hash ^ hash >> 32
}

/// The lengths of a window and of its grams.
#[derive(Clone, Copy, Debug)]
pub(super) struct Minimizers {
    pub window_len: usize,
    pub likeness: Likeness,
    /// How many grams a window has. More make fewer pieces, but shorter grams, which unequal windows share more often.
    grams: usize,
}

impl Minimizers {
    pub fn new(window_len: usize, likeness: Likeness) -> Self {
        let gram_len = window_len.div_ceil(2).min(16).max(window_len / 4);
        Self { window_len, likeness, grams: window_len - gram_len + 1 }
    }

    /// With longer grams, which part the windows that share a short one. `None` once a gram is the whole window.
    pub fn sharpened(self) -> Option<Self> {
        (self.grams > 1).then(|| Self { grams: self.grams.div_ceil(4), ..self })
    }

    /// The mean number of windows in a piece of a random text.
    pub fn windows_per_piece(self) -> usize {
        self.grams.div_ceil(2)
    }

    /// Adds the pieces of the windows that begin at `starts`. `hashes` is working space.
    ///
    /// A piece that may hold one window twice comes as two, so a key with a single piece has no repeat.
    pub fn cut<S: Symbol>(self, symbols: &[S], starts: Range<usize>, hashes: &mut Vec<u64>, pieces: &mut Vec<Piece>) {
        self.hash_grams(&symbols[starts.start..starts.end - 1 + self.window_len], hashes);
        let mut first = 0;
        while first < starts.len() {
            let grams = &hashes[first..first + self.grams];
            let least = grams.iter().copied().fold(u64::MAX, u64::min);
            let mut last_seen = first + grams.iter().rposition(|&hash| hash == least).unwrap_or(0);
            let mut recurs = hashes[first..last_seen].contains(&least);
            if self.likeness.both_strands {
                // In a hairpin, a window and its reverse complement share the one gram at the turn.
                let gram = &symbols[starts.start + last_seen..][..self.gram_len()];
                recurs |= paired_len(gram, gram) == gram.len();
            }
            let mut end = first + 1;
            for &entering in &hashes[first + self.grams..] {
                if entering == least {
                    (last_seen, recurs) = (end + self.grams - 1, true);
                } else if entering < least || last_seen < end {
                    break;
                }
                end += 1;
            }
            let piece = |windows: Range<usize>| Piece {
                key: mix(least) as u32,
                start: starts.start + windows.start,
                windows: windows.len() as u32,
            };
            if recurs && end - first > 1 {
                pieces.push(piece(first..first + 1));
                first += 1;
            }
            pieces.push(piece(first..end));
            first = end;
        }
    }

    fn gram_len(self) -> usize {
        self.window_len - self.grams + 1
    }

    fn hash_grams<S: Symbol>(self, symbols: &[S], hashes: &mut Vec<u64>) {
        let gram_len = self.gram_len();
        let (rolling, mut hash) = (RollingHash::new(gram_len), RollingHash::of(&symbols[..gram_len]));
        hashes.clear();
        hashes.push(hash);
        hashes.extend(symbols.iter().zip(&symbols[gram_len..]).map(move |(&leaving, &entering)| {
            hash = rolling.roll(hash, leaving, entering);
            hash
        }));
        if self.likeness.both_strands {
            let mut reverse = RollingHash::of_reverse(&symbols[..gram_len]);
            hashes[0] = hashes[0].min(reverse);
            for (hash, (&leaving, &entering)) in hashes[1..].iter_mut().zip(symbols.iter().zip(&symbols[gram_len..])) {
                reverse = rolling.roll_reverse(reverse, leaving, entering);
                *hash = reverse.min(*hash);
            }
        }
    }
}
