//! The positions at which the reach rises, and what it rises to (Fischer, Mäkinen and Navarro).

use super::{Bounds, Table};
use wee_bits::{EliasFano, stored};

#[derive(Clone, Debug)]
pub struct Runs {
    starts: EliasFano,
    reaches: EliasFano,
}

stored!(Runs { starts, reaches });

impl Runs {
    /// From positions and their reaches, in order. Those at which the reach does not rise may be left out.
    pub fn new<I: Iterator<Item = (usize, usize)>>(reaches: impl Fn() -> I) -> Self {
        let rises = || {
            let mut previous = 0;
            reaches().filter(move |&(_, reach)| reach > std::mem::replace(&mut previous, reach))
        };
        let (count, last) = rises().fold((0, (0, 0)), |(count, _), rise| (count + 1, rise));
        Self {
            starts: EliasFano::from_sorted(count, last.0, rises().map(|rise| rise.0)),
            reaches: EliasFano::from_sorted(count, last.1, rises().map(|rise| rise.1)),
        }
    }

    /// The reach of a position that was given.
    pub fn reach(&self, position: usize) -> usize {
        self.starts.predecessor(position).map_or(0, |(run, _)| self.reaches.get(run))
    }
}

impl Table for Runs {
    const IS_EXACT: bool = true;

    fn bounds(&self, position: usize) -> Bounds {
        let reach = self.reach(position);
        Bounds::from_reaches(position, reach, reach)
    }
}
