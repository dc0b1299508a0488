//! The digits of an 8-ary wavelet tree, laid out so that a rank reads one cache line. One form suits any digits, and
//! the other digits that are mostly 0 to 3.

mod counts;
mod three_bit;
mod two_bit;

pub use three_bit::{LinesBuilder, ThreeBitLines};
pub use two_bit::{LINE as TWO_BIT_LINE, TWO_BIT_DIGITS, TwoBitLines};

use crate::system::cpu::Cpu;

pub const DIGITS: usize = 8;

/// A sequence of digits. An argument `digit` counts modulo [`DIGITS`].
pub trait Lines {
    /// More than the number of digits.
    fn capacity(&self) -> usize;

    fn ranker(&self) -> impl Ranker;

    /// Starts loading what [`select`](Self::select) is likely to read.
    fn prefetch_select(&self, digit: usize, rank: usize);

    /// The position of occurrence `rank` of `digit`, which exists.
    fn select(&self, cpu: Cpu, digit: usize, rank: usize) -> usize;
}

/// What rank reads, by value, so that a loop can keep it in registers.
pub trait Ranker: Copy {
    /// Starts loading the line of `position`. Any position is allowed.
    fn prefetch(self, position: usize);

    fn get(self, position: usize) -> usize;

    fn rank(self, digit: usize, position: usize) -> usize;

    /// The ranks at both ends of a range, which share most of the work once a search has narrowed it.
    fn ranks(self, digit: usize, start: usize, end: usize) -> (usize, usize);
}
