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
    fn bounds(&self, position: usize) -> Bounds;
}

/// `position / step`, without a division for the default steps.
#[inline(always)]
fn sample_before(position: usize, step: usize) -> usize {
    if step.is_power_of_two() { position >> step.trailing_zeros() } else { position / step }
}
