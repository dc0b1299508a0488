//! Builds an [`FmIndex`] that is sampled at its runs, from the runs alone.

use super::forecast::{SAMPLE_BITS_OVER_MINIMA, default_minima_bits};
use super::phi::entries;
use super::phi_table::PhiTable;
use super::prefixes::Prefixes;
use super::run_samples::{MAX_BLOCK_BITS, MAX_SPACING, RunSamples};
use super::samples::Samples;
use super::sweep::{Pieces, Rates, Sweep, packed};
use super::terminators::TerminatorsBuilder;
use super::{BuildOptions, FmIndex, TERMINATOR};
use crate::resources::Footprint;
use crate::runs::BwtRuns;
use crate::tasks;
use rayon::prelude::*;
use wee_bits::internal::CodeSequence;
use wee_bits::{PackedInts, RankSelect, Result};

/// The table that starts a search has one string for this many runs, and so takes about three bits a run.
const RUNS_PER_TABLED_STRING: usize = 16;

/// The LCP values that a build from runs comes by.
pub struct RunValues {
    /// At each cut.
    pub heads: PackedInts,
    /// For each entry of Φ.
    pub pieces: PackedInts,
    /// The least in each block of 2^`minima_bits` rows.
    pub block_minima: PackedInts,
    pub minima_bits: usize,
}

impl BuildOptions {
    fn run_rates(&self, rows: usize, runs: usize) -> Rates {
        let Some(rate) = self.sample_rate else {
            let minima_bits = default_minima_bits(rows, runs);
            let bits = minima_bits + SAMPLE_BITS_OVER_MINIMA;
            return Rates { minima_bits, block_bits: bits, inverse_bits: bits };
        };
        let bits = rate.clamp(1, 1 << MAX_BLOCK_BITS).next_power_of_two().ilog2() as usize;
        Rates { minima_bits: bits, block_bits: bits, inverse_bits: bits + 1 }
    }

    /// The most that [`index_runs`](Self::index_runs) takes beside the runs, if it makes so many `entries` of Φ.
    pub(crate) fn bytes_beside_runs(&self, rows: usize, runs: usize, entries: usize) -> usize {
        let blocks = rows >> self.run_rates(rows, runs).minima_bits;
        // A block takes up to two and a half words while it is swept. After that a run takes a word in the sorted list of
        // tails, and less than another in the index.
        let (sweeping, assembling) =
            (20 * blocks + Footprint::packed(blocks, rows), 16 * runs + Footprint::packed(3 * blocks, rows));
        // An entry has a start, a shift, a value and a share of a bucket.
        Footprint::packed(3 * entries, rows) + sweeping.max(assembling)
    }

    /// The index of these runs, given that the build holds `held` bytes beside them.
    pub(crate) fn index_runs(&self, runs: BwtRuns, held: usize) -> Result<(FmIndex, RunValues)> {
        let (rows, count) = (runs.rows(), runs.count());
        let require = |entries| {
            self.resources.require(held + BwtRuns::bytes(count) + self.bytes_beside_runs(rows, count, entries))
        };
        require(0)?;
        let (rates, starts) = (self.run_rates(rows, count), Pieces::starts(&runs));
        let min_lens = [spacing(rates), Sweep::MIN_PIECE_LEN];
        require(min_lens.iter().map(|&len| entries(&starts, len).count()).sum())?;
        let (kept, all) =
            tasks::join(|| Pieces::new(&runs, &starts, min_lens[0]), || Pieces::new(&runs, &starts, min_lens[1]));
        drop(starts);
        let sweep = Sweep::new(&runs, all, rates, &self.resources)?;
        Ok(self.assemble(runs, kept, rates, sweep))
    }

    fn assemble(&self, runs: BwtRuns, kept: Pieces, rates: Rates, sweep: Sweep) -> (FmIndex, RunValues) {
        let (Pieces { phi, values: pieces }, spacing) = (kept, spacing(rates));
        let heads = runs.iter().map(|run| run.first_position());
        let cuts: RankSelect = heads.map(|head| phi.above(phi.entry_at(head), head).is_none()).collect();
        let code_count = runs.alphabet.symbols().len() + 1;
        let (bwt, (has_tail, tails)) = tasks::join(
            || CodeSequence::from_runs(runs.rows(), code_count, runs.iter().map(|run| (run.code, run.first_row()))),
            || kept_tails(&runs, &cuts, spacing),
        );
        let mut terminators = TerminatorsBuilder::new(runs.documents.count());
        for run in runs.iter().filter(|run| run.code == TERMINATOR) {
            terminators.push(&runs.documents, run.first_position());
        }
        let Sweep { block_ends, block_minima, rows } = sweep;
        let Rates { minima_bits, block_bits, inverse_bits } = rates;
        let heads = packed((0..runs.count()).filter(|&run| cuts.get(run)).map(|run| runs.get(run).lcp()));
        let (values, phi) = (RunValues { heads, pieces, block_minima, minima_bits }, PhiTable::Compact(phi));
        let samples =
            RunSamples { block_bits, block_ends, spacing, has_tail, tails, phi, inverse_bits, rows, cuts: Some(cuts) };
        let index = FmIndex {
            prefixes: Prefixes::new(
                &bwt,
                code_count,
                runs.count() / RUNS_PER_TABLED_STRING,
                self.profile.choices().min_tabled_len,
            ),
            runs: Some(runs.count()),
            documents: runs.documents,
            alphabet: runs.alphabet,
            bwt,
            terminators: terminators.finish(),
            samples: Samples::Runs(samples),
        };
        (index, values)
    }
}

fn spacing(rates: Rates) -> usize {
    MAX_SPACING.min(1 << rates.block_bits)
}

/// Which of the tails above the `cuts` are kept, so that no two lie closer than `spacing`; and their positions.
fn kept_tails(runs: &BwtRuns, cuts: &RankSelect, spacing: usize) -> (RankSelect, PackedInts) {
    let mut kept =
        Vec::from_iter((1..runs.count()).filter(|&run| cuts.get(run)).map(|run| runs.get(run - 1).last_position()));
    kept.par_sort_unstable();
    kept.dedup_by(|next, last| *next < *last + spacing);
    let has_tail: RankSelect = runs.iter().map(|run| kept.binary_search(&run.last_position()).is_ok()).collect();
    let tails = runs.iter().enumerate().filter(|&(number, _)| has_tail.get(number));
    let tails = packed(tails.map(|(_, run)| run.last_position()));
    (has_tail, tails)
}

#[cfg(test)]
mod tests;
