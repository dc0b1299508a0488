//! The rows of every string of a few frequent symbols.
//!
//! One lookup stands for the first steps of a backward search, and one binary search for the last steps of reading
//! a suffix. On DNA that is about half of all steps.

use std::ops::Range;
use wee_bits::internal::{Buffer, CodeSequence, PackedVec, partition_point};
use wee_bits::{PackedInts, stored};

/// Bounds the table of a long text, and the memory that building it takes.
pub const MAX_STRINGS: usize = 1 << 20;
const MAX_LEN: usize = MAX_STRINGS.ilog2() as usize;
/// Only the codes below this can be frequent.
const CODES: usize = 256;
const RARE: u8 = u8::MAX;

#[derive(Clone, Debug)]
pub struct Prefixes {
    /// The symbols in each string.
    pub len: usize,
    /// The codes of the frequent symbols, in order. A string's number has their indices as its digits.
    codes: Buffer<u8>,
    /// The index in `codes` of each code, or `RARE`.
    digits: Buffer<u8>,
    /// The first row and the end of each string.
    bounds: PackedInts,
}

stored!(Prefixes { len, codes, digits, bounds } if |table| {
    (1..=MAX_LEN).contains(&table.len) && table.codes.len() >= 2 && table.bounds.len() >= 2
});

impl Prefixes {
    /// The most useful table of at most `max_strings`, if its strings have at least `min_len` symbols.
    pub fn new(bwt: &CodeSequence, code_count: usize, max_strings: usize, min_len: usize) -> Option<Self> {
        let all = 0..bwt.count();
        let mut by_count: Vec<(usize, u8)> = (1..code_count.min(CODES))
            .map(|code| (bwt.backward_step(code as u32, all.clone()).len(), code as u8))
            .collect();
        by_count.sort_by_key(|&(count, _)| !count);
        let len_for = |radix: usize| max_strings.clamp(1, MAX_STRINGS).ilog(radix) as usize;
        // Rare symbols cluster, so they spoil about as many strings as if those had three symbols.
        let worth = |radix: usize| {
            let covered = by_count[..radix].iter().map(|&(count, _)| count).sum::<usize>() * 1000 / all.len();
            len_for(radix) * covered.pow(3)
        };
        let radix = (2..=by_count.len()).rev().max_by_key(|&radix| worth(radix))?;
        let len = Some(len_for(radix)).filter(|&len| len >= min_len)?;

        let (mut codes, mut digits) = (Vec::from_iter(by_count[..radix].iter().map(|&(_, code)| code)), [RARE; CODES]);
        codes.sort_unstable();
        codes.iter().enumerate().for_each(|(digit, &code)| digits[usize::from(code)] = digit as u8);
        let bounds = (0..len).fold(PackedInts::new(&[0, all.end]), |shorter, _| {
            let mut longer = PackedVec::zeros(shorter.len() * radix, all.end);
            for (digit, &code) in codes.iter().enumerate() {
                for (k, bound) in shorter.iter().enumerate() {
                    longer.set(digit * shorter.len() + k, bwt.rank(code.into(), bound));
                }
            }
            longer.into()
        });
        Some(Self { len, codes: codes.into(), digits: digits.into_iter().collect(), bounds })
    }

    /// The number of the string of `len` codes, if all are frequent.
    #[inline(always)]
    pub fn number(&self, mut codes: impl Iterator<Item = Option<u32>>) -> Option<usize> {
        let (digits, radix) = (&self.digits[..], self.codes.len());
        codes.try_fold(0, |number, code| {
            let digit = *digits.get(code? as usize).filter(|&&digit| digit != RARE)?;
            Some(number * radix + usize::from(digit))
        })
    }

    #[inline]
    pub fn prefetch(&self, number: usize) {
        self.bounds.prefetch(2 * number);
    }

    #[inline]
    pub fn rows(&self, number: usize) -> Range<usize> {
        self.bounds.get(2 * number)..self.bounds.get(2 * number + 1)
    }

    /// Appends the string that the suffix of `row` starts with, if there is one.
    pub fn read(&self, row: usize, codes: &mut Vec<u32>) -> bool {
        let number = partition_point(1..self.bounds.len() / 2, |number| self.bounds.get(2 * number) <= row) - 1;
        let found = self.rows(number).contains(&row);
        if found {
            let (start, mut rest, radix) = (codes.len(), number as u32, self.codes.len() as u32);
            codes.resize(start + self.len, 0);
            for code in codes[start..].iter_mut().rev() {
                (*code, rest) = (self.codes[(rest % radix) as usize].into(), rest / radix);
            }
        }
        found
    }
}
