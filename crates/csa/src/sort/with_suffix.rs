//! Sorting in memory with the `suffix` crate. It sorts strings only, so each rank is spelled in ASCII digits.

use super::in_memory::{Sorted, ranks};
use crate::Text;
use crate::resources::Survey;
use wee_bits::internal::bit_width;
use wee_bits::{Error, Result, Symbol};

/// For each digit: itself, its position and its type, and in the recursion up to half as many buckets and types.
const BYTES_PER_DIGIT: usize = 14;

fn digits(documents: usize, codes: usize) -> usize {
    bit_width(documents + codes).div_ceil(7)
}

/// The peak memory of a sort, beside the text.
pub fn peak_bytes(survey: &Survey) -> usize {
    BYTES_PER_DIGIT * digits(survey.documents, survey.counts.len()) * survey.rows
}

pub fn sort<S: Symbol>(text: &Text<'_, S>) -> Result<Sorted> {
    let alphabet = text.count_symbols().0;
    let digits = digits(text.documents().count(), alphabet.symbols().len());
    let (len, max) = (text.documents().position_count(), (u32::MAX as usize - 1) / digits);
    if len > max {
        return Err(Error::too_long(len, max));
    }
    let spell = |rank: usize| (0..digits).rev().map(move |digit| char::from((rank >> (7 * digit)) as u8 & 127));
    let mut string = String::with_capacity(len * digits);
    string.extend(ranks(text, &alphabet).flat_map(spell));
    let mut positions = suffix::SuffixTable::new(string).into_parts().1.into_owned();
    positions.retain(|&offset| (offset as usize).is_multiple_of(digits));
    positions.iter_mut().for_each(|offset| *offset /= digits as u32);
    positions.shrink_to_fit();
    Ok(Sorted::Narrow(positions))
}
