//! Samples of the suffix array and of its inverse, at regular positions of the text.
//!
//! With several levels (Grossi and Vitter; Grossi, Gupta and Vitter), the marks are denser than the samples. Each
//! level holds the Ψ of its marks, which jumps a whole stride at once, and marks some of them for the next level.

use super::sparse_set::{SparseSet, SparseSetBuilder};
use super::start::Start;
use crate::resources::Footprint;
use wee_bits::internal::PackedVec;
use wee_bits::{EliasFano, PackedInts, stored};

/// Bounds every walk, also in a crafted file.
pub const MAX_RATE: usize = 1 << 16;
/// The greatest ratio of the inverse samples' spacing to the rate.
const MAX_INVERSE_FACTOR: usize = 4;

#[derive(Clone, Debug)]
struct Level {
    /// How many of this level's strides make one of the next.
    factor: usize,
    /// For each mark, the mark one stride later. That rises among marks that start with the same stride of symbols,
    /// so adding the number of marks at each descent makes it sorted.
    jumps: EliasFano,
    /// The marks that the next level has too.
    promoted: SparseSet,
}

stored!(Level { factor, jumps, promoted } if |level| !level.jumps.is_empty() && level.factor >= 2);

impl Level {
    /// From the number in text order of each mark. Returns those of the next level too.
    fn new(numbers: &PackedInts, factor: usize) -> (Self, PackedInts) {
        let (count, promoted_count) = (numbers.len(), numbers.len().div_ceil(factor));
        let (mut marks, mut next_numbers) =
            (PackedVec::zeros(count, count), PackedVec::zeros(promoted_count, promoted_count - 1));
        let mut promoted = SparseSetBuilder::new(count, promoted_count);
        for (mark, number) in numbers.iter().enumerate() {
            marks.set(number, mark);
            if number % factor == 0 {
                next_numbers.set(promoted.push(mark), number / factor);
            }
        }
        let jumps = || {
            numbers.iter().map(|number| marks.get((number + 1) % count)).scan(0, |sorted, jump| {
                *sorted += (jump + count - *sorted % count) % count;
                Some(*sorted)
            })
        };
        let jumps = EliasFano::from_sorted(count, jumps().last().unwrap_or(0), jumps());
        (Self { factor, jumps, promoted: promoted.finish() }, next_numbers.into())
    }

    fn jump(&self, mark: usize) -> usize {
        super::steps::count(1);
        self.jumps.get(mark) % self.jumps.len()
    }
}

#[derive(Clone, Debug)]
pub struct TextSamples {
    pub rate: usize,
    /// The distance between marked positions: the rate, if there is one level.
    pub stride: usize,
    pub inverse_rate: usize,
    /// The rows of marked positions.
    pub marks: SparseSet,
    levels: Vec<Level>,
    /// The position over the rate, for each mark of the last level.
    positions: PackedInts,
    /// The row of every `inverse_rate`-th position.
    rows: PackedInts,
}

stored!(TextSamples { rate, stride, inverse_rate, marks, levels, positions, rows } if |samples| {
    (1..=MAX_RATE).contains(&samples.rate)
        && (1..=MAX_INVERSE_FACTOR * MAX_RATE).contains(&samples.inverse_rate)
        && samples.levels.iter().try_fold(samples.stride, |stride, level| stride.checked_mul(level.factor)) == Some(samples.rate)
});

impl TextSamples {
    pub fn covers(&self, rows: usize) -> bool {
        self.marks.count() == rows.div_ceil(self.stride) && self.rows.len() == rows.div_ceil(self.inverse_rate)
    }

    pub fn lookup_steps(&self) -> usize {
        (self.stride + self.levels.iter().map(|level| level.factor).sum::<usize>()) / 2
    }

    pub fn inverse_lookup_steps(&self) -> usize {
        if self.levels.is_empty() { self.inverse_rate / 4 } else { self.lookup_steps() }
    }

    #[inline]
    pub fn prefetch_position(&self, mark: usize) {
        self.positions.prefetch(mark);
    }

    /// The position of the marked row of this index.
    #[inline]
    pub fn position(&self, mark: usize) -> usize {
        if self.levels.is_empty() { self.positions.get(mark) * self.rate } else { self.climb(mark) }
    }

    fn climb(&self, mut mark: usize) -> usize {
        let (mut stride, mut skipped, mut cycle) = (self.stride, 0, 0);
        for level in &self.levels {
            let promoted = (0..level.factor).find_map(|_| {
                level.promoted.index_of(mark).or_else(|| {
                    (mark, skipped, cycle) = (level.jump(mark), skipped + stride, level.jumps.len() * stride);
                    None
                })
            });
            (mark, stride) = (promoted.expect("corrupt index: a level has no mark"), stride * level.factor);
        }
        // A jump from a level's last mark lands on position 0, which every level has.
        let reached = self.positions.get(mark) * self.rate;
        (if reached == 0 { cycle } else { reached }) - skipped
    }

    /// The cheapest way to `position`, given the row of the last position.
    pub fn start_for(&self, position: usize, last_position: usize, last_row: usize) -> Start {
        let (sample, past) = (position / self.inverse_rate, position % self.inverse_rate);
        if !self.levels.is_empty() && past >= self.stride {
            let row = self.descend(self.rows.get(sample), past);
            return Start { row, steps: past % self.stride, forward: true, rows_below: 0 };
        }
        Start::nearest(&self.rows, self.inverse_rate, position, last_position, last_row)
    }

    /// The row of the last mark within `distance` after the sample in `row`.
    fn descend(&self, row: usize, distance: usize) -> usize {
        let (mut mark, mut stride) = (self.marks.index_of(row), self.rate);
        for level in &self.levels {
            mark = mark.and_then(|mark| level.promoted.index_of(mark));
        }
        let mut mark = mark.expect("corrupt index: a sample is not marked");
        for level in self.levels.iter().rev() {
            stride /= level.factor;
            mark = (0..distance / stride % level.factor).fold(level.promoted.get(mark), |mark, _| level.jump(mark));
        }
        self.marks.get(mark)
    }
}

/// Takes the positions of all rows, in order.
pub struct TextSamplesBuilder {
    rate: usize,
    factors: Vec<usize>,
    stride: usize,
    inverse_rate: usize,
    marks: SparseSetBuilder,
    numbers: PackedVec,
    rows: PackedVec,
    next_row: usize,
}

impl TextSamplesBuilder {
    /// With several levels, `rate` is a power of two, and at least 2^`levels`.
    pub fn new(rows: usize, rate: usize, levels: usize, inverse_factor: usize) -> Self {
        let factors: Vec<usize> =
            (1..levels).map(|level| 1 << ((rate.ilog2() as usize + level - 1) / levels)).collect();
        let stride = rate / factors.iter().product::<usize>();
        let (inverse_rate, count) = (if levels > 1 { rate } else { rate * inverse_factor }, rows.div_ceil(stride));
        Self {
            rate,
            factors,
            stride,
            inverse_rate,
            marks: SparseSetBuilder::new(rows, count),
            numbers: PackedVec::zeros(count, count - 1),
            rows: PackedVec::zeros(rows.div_ceil(inverse_rate), rows - 1),
            next_row: 0,
        }
    }

    /// The marks and their numbers grow with the rows; the inverse samples are written out of order.
    pub fn held_bytes(&self) -> usize {
        let marks = self.next_row / self.stride;
        Footprint::packed(marks, marks) + Footprint::bytes(marks, 8.0) + self.rows.held_bytes()
    }

    pub fn push(&mut self, positions: &[usize]) {
        // Divisibility by one multiplication: exact for positions below 2^48.
        let inverse = (u64::MAX / self.stride as u64).wrapping_add(1);
        let (mut marked, mut count) = (vec![0; positions.len() + 1], 0);
        for (k, &position) in positions.iter().enumerate() {
            marked[count] = k;
            count += usize::from((position as u64).wrapping_mul(inverse) <= inverse.wrapping_sub(1));
        }
        marked[..count].iter().for_each(|&k| self.rows.prefetch(positions[k] / self.inverse_rate));
        for &k in &marked[..count] {
            let (row, position) = (self.next_row + k, positions[k]);
            self.numbers.set(self.marks.push(row), position / self.stride);
            if position % self.inverse_rate == 0 {
                self.rows.set(position / self.inverse_rate, row);
            }
        }
        self.next_row += positions.len();
    }

    pub fn finish(self) -> TextSamples {
        let (mut levels, mut positions) = (Vec::new(), PackedInts::from(self.numbers));
        for factor in self.factors {
            let level;
            (level, positions) = Level::new(&positions, factor);
            levels.push(level);
        }
        let Self { rate, stride, inverse_rate, .. } = self;
        TextSamples {
            rate,
            stride,
            inverse_rate,
            marks: self.marks.finish(),
            levels,
            positions,
            rows: self.rows.into(),
        }
    }
}
