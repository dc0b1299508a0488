//! Cuts and stretches, in an index that is sampled at its runs. `run_samples` explains the terms.

use super::FmIndex;
use super::run_samples::RunSamples;
use super::samples::Samples;
use std::ops::Range;

const NO_RUNS: &str = "corrupt index: it is not sampled at its runs";

impl FmIndex {
    /// Whether it is sampled at the runs of its BWT. The other methods here need that.
    pub fn samples_runs(&self) -> bool {
        matches!(self.samples, Samples::Runs(_))
    }

    #[inline]
    pub(super) fn run_samples(&self) -> &RunSamples {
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

    /// The number of cuts before this run.
    #[inline]
    pub(super) fn cuts_before(&self, run: usize) -> usize {
        self.run_samples().cuts.as_ref().map_or(run, |cuts| cuts.rank1(run))
    }

    /// The number of `row` among the cuts, if it is one.
    #[inline]
    pub fn cut_number(&self, row: usize) -> Option<usize> {
        let (run, rows) = self.run_at(row);
        (row == rows.start && self.run_samples().cuts.as_ref().is_none_or(|cuts| cuts.get(run)))
            .then(|| self.cuts_before(run))
    }

    /// The last cut up to a run of these rows, or the first after it. Where there is none, it is an end of the rows.
    #[inline]
    fn nearest_cut<const AFTER: bool>(&self, (run, rows): (usize, Range<usize>)) -> usize {
        let (next, its_row) = if AFTER { (run + 1, rows.end) } else { (run, rows.start) };
        let Some(cuts) = self.run_samples().cuts.as_ref().filter(|cuts| next < cuts.len() && !cuts.get(next)) else {
            return its_row;
        };
        // It is mostly a few runs away.
        let (word, bit) = (cuts.words()[next / 64], next % 64);
        let near = if AFTER { word >> bit } else { word << (63 - bit) };
        let cut = match near {
            0 => cuts.rank1(next).checked_sub(usize::from(!AFTER)).and_then(|number| cuts.select1(number)),
            _ if AFTER => Some(next + near.trailing_zeros() as usize),
            _ => Some(next - near.leading_zeros() as usize),
        };
        cut.and_then(|run| self.bwt.run_start(run)).unwrap_or(if AFTER { self.rows() } else { 0 })
    }

    /// The end of the block of `row`.
    #[inline]
    pub(super) fn block_end(&self, row: usize) -> usize {
        self.rows().min((row | !(usize::MAX << self.run_samples().block_bits)) + 1)
    }

    /// The stretch of `row`; but if that row is a cut, its number among those as an error.
    #[inline]
    pub fn stretch(&self, row: usize) -> Result<Range<usize>, usize> {
        let (run, bits) = (self.run_at(row), self.run_samples().block_bits);
        let cut = self.nearest_cut::<false>(run.clone());
        if cut == row && self.run_samples().cuts.as_ref().is_none_or(|cuts| cuts.get(run.0)) {
            return Err(self.cuts_before(run.0));
        }
        Ok(cut.clamp(row >> bits << bits, row)..self.nearest_cut::<true>(run).clamp(row + 1, self.block_end(row)))
    }

    /// The end of the stretch of `row`.
    pub fn stretch_end(&self, row: usize) -> usize {
        self.nearest_cut::<true>(self.run_at(row)).clamp(row + 1, self.block_end(row))
    }

    /// Takes steps of LF from `row` until `found` accepts the run and rows at hand. Returns its answer and the steps.
    #[inline]
    pub(super) fn walk_runs<T>(
        &self,
        mut row: usize,
        found: impl Fn(usize, &Range<usize>, usize) -> Option<T>,
    ) -> (T, usize) {
        for steps in 0..self.run_samples().spacing {
            let (run, rows) = self.bwt.run_at(row).expect(NO_RUNS);
            if let Some(answer) = found(run, &rows, row) {
                return (answer, steps);
            }
            row = self.terminators.row(self.bwt.lf_of_run(run).expect(NO_RUNS).1 + (row - rows.start));
        }
        panic!("corrupt index: a walk meets no sample")
    }

    /// The position of the last row of a stretch.
    pub fn last_position(&self, last_row: usize) -> usize {
        let samples = self.run_samples();
        if last_row + 1 == self.block_end(last_row) {
            return samples.block_ends.get(last_row >> samples.block_bits);
        }
        let kept = |run, rows: &Range<usize>, row| (row + 1 == rows.end && samples.has_tail.get(run)).then_some(run);
        let (run, steps) = self.walk_runs(last_row, kept);
        samples.tails.get(samples.has_tail.rank1(run)) + steps
    }
}
