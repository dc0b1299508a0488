//! Sampled ranks, few enough to stay in cache. They estimate where a step will lead, so that its cache line can be
//! prefetched before the exact rank is known.

use crate::storage::Buffer;
use crate::stored;
use crate::structures::sequence::lines::{DIGITS, Lines, Ranker};

/// Guides take a sixteenth of a bit a digit.
const STEP: usize = 2048;
/// The most steps whose ranks differ by less than 2^16.
const STEPS_PER_GROUP: usize = 32;

#[derive(Clone, Debug)]
pub struct Guides {
    /// For each digit, the low 16 bits of its rank at every step, through the first past the end.
    lows: Buffer<u16>,
    /// For each group of steps, each digit's rank.
    group_ranks: Buffer<u64>,
}

stored!(Guides { lows, group_ranks });

impl Guides {
    pub fn new(lines: &impl Lines, len: usize) -> Self {
        let ranks = |step: usize| (0..DIGITS).map(move |digit| lines.ranker().rank(digit, len.min(step * STEP)));
        let (steps, mut group_ranks) = (len / STEP + 2, Vec::new());
        let mut lows = vec![0; DIGITS * steps];
        for step in 0..steps {
            ranks(step).enumerate().for_each(|(digit, rank)| lows[digit * steps + step] = rank as u16);
            if step % STEPS_PER_GROUP == 0 {
                group_ranks.extend(ranks(step).map(|rank| rank as u64));
            }
        }
        Self { lows: lows.into(), group_ranks: group_ranks.into() }
    }

    /// About the rank of `digit` at `position`. Any position is allowed.
    #[inline(always)]
    pub fn guess_rank(&self, digit: usize, position: usize) -> usize {
        let (digit, step) = (digit % DIGITS, position / STEP);
        let lows = self.lows.get(digit * (self.lows.len() / DIGITS) + step..).and_then(<[u16]>::first_chunk);
        let (Some(&[low, high]), Some(&base)) = (lows, self.group_ranks.get(step / STEPS_PER_GROUP * DIGITS + digit))
        else {
            return 0;
        };
        let inside = usize::from(high.wrapping_sub(low)) * (position % STEP) / STEP;
        (base as usize).wrapping_add(usize::from(low.wrapping_sub(base as u16)) + inside)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::structures::sequence::lines::LinesBuilder;

    /// A wrong guess changes no answer, so no other test would see one.
    #[test]
    fn guesses_are_close_where_the_digits_are_spread_evenly() {
        let digits = Vec::from_iter((0..100 * STEP).map(|k| if k < 40 * STEP { 5 } else { (k % 3) as u8 }));
        let mut lines = LinesBuilder::new(digits.len());
        lines.write(0, &digits);
        let lines = lines.into_three_bit();
        let guides = Guides::new(&lines, digits.len());
        for (digit, position) in (0..DIGITS).cycle().zip((0..=digits.len()).step_by(25)) {
            assert!(guides.guess_rank(digit, position).abs_diff(lines.ranker().rank(digit, position)) <= 2);
        }
    }
}
