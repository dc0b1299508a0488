//! The reach of every q-th position (Kärkkäinen, Manzini and Puglisi). Every build starts from one.

use super::{Bounds, SmallShare, Table, sample_before};
use wee_bits::internal::PackedVec;
use wee_bits::{PackedInts, Result, stored};
use wee_csa::Resources;
use wee_csa::internal::{RowSource, Suffixes};

/// How many samples ahead the text is prefetched.
const AHEAD: usize = 16;

#[derive(Clone, Debug)]
pub struct Sparse {
    pub step: usize,
    /// Ends with the reach of the last position.
    pub reaches: PackedInts,
    /// The share of values that comparing one window of the text finds.
    pub small: SmallShare,
    /// The samples whose suffix follows another symbol than that of the row before. Each starts a run of the BWT.
    run_heads: usize,
}

stored!(Sparse { step, reaches, small, run_heads since 2 } if |table| table.step > 0);

impl Sparse {
    /// One pass over the rows, and O(n) symbols compared.
    pub fn new(text: &impl Suffixes, rows: &mut dyn RowSource, step: usize, resources: &Resources) -> Result<Self> {
        let (count, last) = (rows.rows().div_ceil(step), rows.rows() - 1);
        // First Φ, the position of the row before; then, in place, the reach.
        let mut samples = PackedVec::zeros(count + 1, last);
        let (mut previous, mut found) = (last, Vec::new());
        rows.for_each_block(resources, "sampling common prefixes", |positions| {
            for &position in positions {
                let sample = sample_before(position, step);
                if sample * step == position {
                    samples.prefetch(sample);
                    found.push((sample, previous));
                }
                previous = position;
            }
            found.drain(..).for_each(|(sample, previous)| samples.set(sample, previous));
        })?;

        let (mut reach, mut small, mut run_heads) = (0usize, 0, 0);
        for sample in 0..count {
            let position = sample * step;
            let known = reach.saturating_sub(position);
            text.prefetch(samples.get(count.min(sample + AHEAD)));
            let before = [position, samples.get(sample)].map(|position| position.saturating_sub(1));
            run_heads += usize::from(text.within_window(before) == Some(0));
            reach = position + text.common_prefix([position, samples.get(sample)], known);
            samples.set(sample, reach);
            small += usize::from(reach - position < text.window_len());
        }
        samples.set(count, last);
        Ok(Self { step, reaches: samples.into(), small: SmallShare::new(small, count), run_heads })
    }

    /// Whether the samples suggest runs so long in the BWT that [`Runs`](super::Runs) takes under a bit a symbol. The
    /// reach rises only at the head of a run.
    pub fn has_few_runs(&self) -> bool {
        const LEAST_SAMPLES: usize = 64;
        self.reaches.len() > LEAST_SAMPLES && 23 * self.run_heads <= 2 * self.reaches.len()
    }

    /// The sampled values.
    pub fn values(&self) -> impl Iterator<Item = usize> {
        self.reaches.iter().take(self.reaches.len() - 1).enumerate().map(|(sample, reach)| reach - sample * self.step)
    }
}

impl Table for Sparse {
    #[inline(always)]
    fn is_mostly_small(&self) -> bool {
        self.small.is_most()
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        self.reaches.prefetch(sample_before(position, self.step));
    }

    #[inline(always)]
    fn bounds(&self, position: usize) -> Bounds {
        let sample = sample_before(position, self.step);
        Bounds::from_reaches(position, self.reaches.get(sample), self.reaches.get(sample + 1))
    }
}
