//! Tables of the permuted LCP array, which lists the values by position.
//!
//! They rest on one fact (Kasai et al.): the *reach* of a position, `position + PLCP[position]`, never decreases.

mod runs;
mod sadakane;
mod sparse;
mod wee;

pub use runs::Runs;
pub use sadakane::{Sadakane, SadakaneBuilder};
pub use sparse::Sparse;
pub use wee::{Wee, WeeBuilder};

use wee_bits::stored;

/// The least and the greatest that a value can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub low: usize,
    pub high: usize,
}

impl Bounds {
    #[inline(always)]
    fn from_reaches(position: usize, low: usize, high: usize) -> Self {
        Self { low: low.saturating_sub(position), high: high.saturating_sub(position) }
    }
}

pub trait Table {
    /// Whether the bounds always meet.
    const IS_EXACT: bool = false;

    fn bounds(&self, position: usize) -> Bounds;

    /// Starts loading what [`bounds`](Self::bounds) reads, where that is one place.
    fn prefetch(&self, _: usize) {}

    /// Whether it pays to compare one window of the text before asking for the bounds.
    fn is_mostly_small(&self) -> bool {
        false
    }
}

/// The share of the LCP values that are small. Where most are, a table first tries a shortcut that only finds those.
#[derive(Clone, Copy, Debug)]
pub struct SmallShare {
    percent: usize,
}

stored!(SmallShare { percent });

impl SmallShare {
    fn new(small: usize, all: usize) -> Self {
        Self { percent: 100 * small / all }
    }

    /// Below this, the misses and mispredictions of a failed first try cost more than the others save.
    #[inline(always)]
    fn is_most(self) -> bool {
        self.percent >= 45
    }
}

/// `position / step`, without a division for the default steps.
#[inline(always)]
fn sample_before(position: usize, step: usize) -> usize {
    if step.is_power_of_two() { position >> step.trailing_zeros() } else { position / step }
}
