//! The tables of Wee LCP: the reach at the start of each miniblock, and exact runs for the long ones.

use super::{Bounds, Runs, SmallShare, Sparse, Table, sample_before};
use crate::WeeParams;
use wee_bits::internal::PackedVec;
use wee_bits::{EliasFano, RankSelect, Space, stored};

#[derive(Clone, Debug)]
pub struct Wee {
    pub miniblock_len: usize,
    pub max_compared: usize,
    pub long_count: usize,
    /// The paper's N and N'. Ends with the reach of the last position.
    samples: EliasFano,
    /// The paper's P and P'.
    long: Runs,
    small: SmallShare,
}

stored!(Wee { miniblock_len, max_compared, long_count, samples, long, small } if |table| table.miniblock_len > 0);

impl Table for Wee {
    #[inline(always)]
    fn is_mostly_small(&self) -> bool {
        self.small.is_most()
    }

    #[inline(always)]
    fn bounds(&self, position: usize) -> Bounds {
        let miniblock = sample_before(position, self.miniblock_len);
        let (low, high) = self.samples.pair(miniblock);
        if high - low > self.max_compared {
            self.long.bounds(position)
        } else {
            Bounds::from_reaches(position, low, high)
        }
    }
}

/// Takes the values in any order, and keeps those of the long miniblocks.
pub struct WeeBuilder {
    rows: usize,
    miniblock_len: usize,
    max_compared: usize,
    samples: EliasFano,
    is_long: RankSelect,
    long_reaches: PackedVec,
    small: SmallShare,
}

impl WeeBuilder {
    /// The step of `sparse` divides the miniblock length.
    pub fn new(rows: usize, params: WeeParams, sparse: &Sparse) -> Self {
        let miniblock_len = params.miniblock_len(rows);
        let (count, stride) = (rows.div_ceil(miniblock_len), miniblock_len / sparse.step);
        let reach = |miniblock| if miniblock < count { sparse.reaches.get(miniblock * stride) } else { rows - 1 };
        let rises = || (0..count).map(|miniblock| reach(miniblock + 1) - reach(miniblock));
        let max_compared = params.max_compared(rows, |bound| rises().filter(|&rise| rise > bound).count());
        let is_long: RankSelect = rises().map(|rise| rise > max_compared).collect();
        Self {
            rows,
            miniblock_len,
            max_compared,
            samples: EliasFano::from_sorted(count + 1, rows - 1, (0..=count).map(reach)),
            long_reaches: PackedVec::zeros(rows.min(is_long.count_ones() * miniblock_len), rows - 1),
            is_long,
            small: sparse.small,
        }
    }

    /// Tells whether it needs the value of a position.
    pub fn wanted(&self) -> impl Fn(usize) -> bool + Sync + use<> {
        let (is_long, miniblock_len) = (self.is_long.clone(), self.miniblock_len);
        move |position| is_long.get(position / miniblock_len)
    }

    pub fn push(&mut self, positions: &[usize], values: &[usize]) {
        for (&position, value) in positions.iter().zip(values) {
            let miniblock = sample_before(position, self.miniblock_len);
            if self.is_long.get(miniblock) {
                self.long_reaches.set(position - self.is_long.rank0(miniblock) * self.miniblock_len, position + value);
            }
        }
    }

    pub fn held_bytes(&self) -> usize {
        Space::of(&self.samples).bytes() + Space::of(&self.is_long).bytes() + self.long_reaches.held_bytes()
    }

    pub fn finish(self) -> Wee {
        let Self { rows, miniblock_len, max_compared, samples, is_long, long_reaches, small } = self;
        let long = Runs::new(|| {
            let starts = is_long.as_bitslice().iter_ones().map(|miniblock| miniblock * miniblock_len);
            let positions = starts.flat_map(|start| start..rows.min(start + miniblock_len));
            positions.enumerate().map(|(slot, position)| (position, long_reaches.get(slot)))
        });
        Wee { miniblock_len, max_compared, long_count: is_long.count_ones(), samples, long, small }
    }
}
