//! Going up the rows by Φ, in an index that is sampled at its runs. `run_samples` explains the terms.

use super::FmIndex;
use super::phi::Phi;
use super::run_samples::RunSamples;
use super::samples::Samples;
use std::ops::Range;
use wee_bits::PackedInts;
use wee_bits::internal::MinTree;

/// The blocks that are gone through together.
const LANES: usize = 8;
const NO_SAMPLE: &str = "corrupt index: a walk meets no sample";
const NO_RUNS: &str = "corrupt index: it is not sampled at its runs";

/// The nearest head that a row reaches by steps of LF. The LCP value of the row is that head's, less the steps.
#[derive(Clone, Copy)]
pub struct Origin {
    /// Whether `number` counts the kept pieces of Φ, each of which starts with a head, or else the runs.
    pub(super) is_piece: bool,
    /// Of the piece or the run.
    pub(super) number: usize,
    /// Of LF.
    pub(super) steps: usize,
}

impl Origin {
    /// The LCP value of the row, from those of the heads: by piece, and by run.
    #[inline(always)]
    pub fn lcp(self, pieces: &PackedInts, heads: &MinTree) -> usize {
        (if self.is_piece { pieces.get_narrow(self.number) } else { of_run(heads, self.number) }) - self.steps
    }
}

#[inline(never)]
fn of_run(heads: &MinTree, run: usize) -> usize {
    heads.get(run)
}

impl FmIndex {
    /// Whether it is sampled at the runs of its BWT. The other methods here need that.
    pub fn samples_runs(&self) -> bool {
        matches!(self.samples, Samples::Runs(_))
    }

    #[inline]
    fn run_samples(&self) -> &RunSamples {
        let Samples::Runs(samples) = &self.samples else { panic!("{NO_RUNS}") };
        samples
    }

    /// The number of the run that holds `row`, and its rows.
    #[inline]
    pub fn run_at(&self, row: usize) -> (usize, Range<usize>) {
        let (run, rows) = self.bwt.run_at(row).expect(NO_RUNS);
        assert!(rows.contains(&row), "corrupt index: a run lacks its row");
        (run, rows)
    }

    /// The rows of `run` that lie in the block of `row`.
    pub fn stretch(&self, run: Range<usize>, row: usize) -> Range<usize> {
        let bits = self.run_samples().block_bits;
        run.start.max(row >> bits << bits)..run.end.min(((row >> bits) + 1) << bits)
    }

    /// Takes steps of LF from `row` until `found` accepts the run and rows at hand. Returns its answer and the steps.
    #[inline]
    fn walk_runs<T>(&self, mut row: usize, found: impl Fn(usize, &Range<usize>, usize) -> Option<T>) -> (T, usize) {
        for steps in 0..self.run_samples().spacing {
            let (run, rows) = self.bwt.run_at(row).expect(NO_RUNS);
            if let Some(answer) = found(run, &rows, row) {
                return (answer, steps);
            }
            row = self.terminators.row(self.bwt.place_of_run(run).expect(NO_RUNS) + (row - rows.start));
        }
        panic!("{NO_SAMPLE}")
    }

    /// The position of the last row of a stretch.
    pub fn last_position(&self, last_row: usize) -> usize {
        let samples = self.run_samples();
        if (last_row + 1).trailing_zeros() as usize >= samples.block_bits {
            return samples.block_ends.get(last_row >> samples.block_bits);
        }
        let kept = |run, rows: &Range<usize>, row| (row + 1 == rows.end && samples.has_tail.get(run)).then_some(run);
        let (run, steps) = self.walk_runs(last_row, kept);
        samples.tails.get(samples.has_tail.rank1(run)) + steps
    }

    /// The origin of a row with this position, and the position of the row above if `goes_on`.
    #[inline(always)]
    fn step_up(&self, phi: &Phi, row: usize, position: usize, goes_on: bool) -> (Origin, usize) {
        match phi.find(position) {
            Some(at) => (Origin { is_piece: true, number: at.piece, steps: at.offset }, phi.above(at)),
            None => self.step_up_by_lf(row, goes_on),
        }
    }

    /// The same where Φ is left out. The row above goes along with every step, and is a tail when this one is a head.
    #[inline(never)]
    fn step_up_by_lf(&self, row: usize, goes_on: bool) -> (Origin, usize) {
        let ((run, head), steps) = self.walk_runs(row, |run, rows, row| (row == rows.start).then_some((run, row)));
        (Origin { is_piece: false, number: run, steps }, if goes_on { self.last_position(head - 1) + steps } else { 0 })
    }

    /// Hands `visit` each of `rows` from the last to the first, with its position and its origin. `position` is that
    /// of the last. Returns that of the first.
    #[inline]
    pub fn ascend(
        &self,
        rows: Range<usize>,
        mut position: usize,
        mut visit: impl FnMut(usize, usize, Origin),
    ) -> usize {
        let phi = &self.run_samples().phi;
        for row in rows.clone().rev() {
            let (origin, above) = self.step_up(phi, row, position, row > rows.start);
            visit(row, position, origin);
            position = if row > rows.start { above } else { position };
        }
        position
    }

    /// Hands `visit` each of `rows` with its position and its origin, in any order.
    #[inline]
    pub fn ascend_from_samples(&self, rows: Range<usize>, mut visit: impl FnMut(usize, usize, Origin)) {
        let Some(last) = rows.clone().last() else { return };
        let RunSamples { phi, block_bits, .. } = self.run_samples();
        let (end, last_start) =
            (self.stretch(self.run_at(last).1, last).end, rows.start.max(last >> block_bits << block_bits));
        self.ascend(last_start..end, self.last_position(end - 1), |row, position, origin| {
            if row <= last {
                visit(row, position, origin);
            }
        });
        // Each earlier block ends in a sample. Several go up together, so that their cache misses overlap.
        let mut blocks = rows.start >> block_bits..last >> block_bits;
        while !blocks.is_empty() {
            let (mut lanes, first) = ([0; LANES], blocks.start);
            let positions = &mut lanes[..blocks.len().min(LANES)];
            positions
                .iter_mut()
                .zip(&mut blocks)
                .for_each(|(it, block)| *it = self.last_position(((block + 1) << block_bits) - 1));
            for offset in (0..1 << block_bits).rev() {
                for (position, block) in positions.iter_mut().zip(first..) {
                    let row = (block << block_bits) + offset;
                    if row >= rows.start {
                        let (origin, above) = self.step_up(phi, row, *position, offset > 0 && row > rows.start);
                        visit(row, std::mem::replace(position, above), origin);
                    }
                }
            }
        }
    }

    /// Replaces each row by `answer` to its position and origin. Rows that follow each other share one lookup.
    pub fn answer_by_ascents(&self, rows: &mut [usize], answer: impl Fn(usize, Origin) -> usize) {
        for slots in rows.chunk_by_mut(|row, next| row + 1 == *next) {
            let first = slots[0];
            self.ascend_from_samples(first..first + slots.len(), |row, position, origin| {
                slots[row - first] = answer(position, origin)
            });
        }
    }
}
