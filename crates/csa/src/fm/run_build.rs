//! Builds an [`FmIndex`] that is sampled at its runs, from the runs alone.

use super::prefixes::Prefixes;
use super::run_samples::{MAX_BLOCK_BITS, MAX_SPACING, RunSamples};
use super::samples::Samples;
use super::sweep::{Pieces, Sweep, packed};
use super::terminators::TerminatorsBuilder;
use super::{BuildOptions, FmIndex, TERMINATOR};
use crate::resources::Footprint;
use crate::runs::BwtRuns;
use crate::tasks;
use rayon::prelude::*;
use wee_bits::internal::CodeSequence;
use wee_bits::{PackedInts, RankSelect, Result};

/// By default a block is about as long as the mean run, so that its samples cost each run the same. Within these
/// bounds, the blocks neither outweigh the rest nor make a lookup slow.
const DEFAULT_BLOCK_LENS: [usize; 2] = [32, 1024];
/// The table that starts a search has one string for this many runs, and so takes about three bits a run.
const RUNS_PER_TABLED_STRING: usize = 16;

/// The LCP values that a build from runs comes by.
pub struct RunValues {
    /// At the head of each run.
    pub heads: PackedInts,
    /// At the start of each piece of Φ that the index keeps.
    pub pieces: PackedInts,
    /// The least in each block of rows.
    pub block_minima: PackedInts,
}

impl BuildOptions {
    fn block_bits(&self, rows: usize, runs: usize) -> usize {
        let default = || (rows / runs).clamp(DEFAULT_BLOCK_LENS[0], DEFAULT_BLOCK_LENS[1]);
        self.sample_rate.unwrap_or_else(default).next_power_of_two().ilog2() as usize
    }

    /// The most that [`index_runs`](Self::index_runs) takes beside the runs, if it makes so many `pieces` of Φ.
    pub(crate) fn bytes_beside_runs(&self, rows: usize, runs: usize, pieces: usize) -> usize {
        let blocks = rows >> self.block_bits(rows, runs).min(MAX_BLOCK_BITS);
        // A block takes two and a half words while it is swept. After that a run takes a word in the sorted list of
        // tails, and less than another in the index.
        let (sweeping, assembling) =
            (20 * blocks + Footprint::packed(blocks, rows), 16 * runs + Footprint::packed(3 * blocks, rows));
        // A piece has three positions, a value and two buckets.
        Footprint::packed(6 * pieces, rows) + sweeping.max(assembling)
    }

    /// The index of these runs, given that the build holds `held` bytes beside them.
    pub(crate) fn index_runs(&self, runs: BwtRuns, held: usize) -> Result<(FmIndex, RunValues)> {
        let (rows, count) = (runs.rows(), runs.count());
        let require =
            |pieces| self.resources.require(held + BwtRuns::bytes(count) + self.bytes_beside_runs(rows, count, pieces));
        require(0)?;
        let (block_bits, starts) = (self.block_bits(rows, count), Pieces::starts(&runs));
        let min_lens = [spacing(block_bits), Sweep::MIN_PIECE_LEN];
        require(
            min_lens.iter().map(|&len| starts.windows(2).filter(|piece| piece[1] - piece[0] >= len).count()).sum(),
        )?;
        let (kept, all) =
            tasks::join(|| Pieces::new(&runs, &starts, min_lens[0]), || Pieces::new(&runs, &starts, min_lens[1]));
        drop(starts);
        let sweep = Sweep::new(&runs, all, block_bits, &self.resources)?;
        Ok(self.assemble(runs, kept, block_bits, sweep))
    }

    fn assemble(&self, runs: BwtRuns, kept: Pieces, block_bits: usize, sweep: Sweep) -> (FmIndex, RunValues) {
        let (Pieces { phi, values: pieces }, spacing) = (kept, spacing(block_bits));
        let code_count = runs.alphabet.symbols().len() + 1;
        let (bwt, (has_tail, tails)) = tasks::join(
            || CodeSequence::from_runs(runs.rows(), code_count, runs.iter().map(|run| (run.code, run.first_row()))),
            || kept_tails(&runs, spacing),
        );
        let mut terminators = TerminatorsBuilder::new(runs.documents.count());
        for run in runs.iter().filter(|run| run.code == TERMINATOR) {
            terminators.push(&runs.documents, run.first_position());
        }
        let Sweep { block_ends, block_minima, rows } = sweep;
        let values = RunValues { heads: packed(runs.iter().map(|run| run.lcp())), pieces, block_minima };
        let samples =
            RunSamples { block_bits, block_ends, spacing, has_tail, tails, phi, inverse_bits: block_bits + 1, rows };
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

fn spacing(block_bits: usize) -> usize {
    MAX_SPACING.min(1 << block_bits)
}

/// Which runs keep the position of their tail, so that no two lie closer than `spacing`; and those positions.
fn kept_tails(runs: &BwtRuns, spacing: usize) -> (RankSelect, PackedInts) {
    let mut kept = Vec::from_iter(runs.iter().map(|run| run.last_position()));
    kept.par_sort_unstable();
    kept.dedup_by(|next, last| *next < *last + spacing);
    let has_tail: RankSelect = runs.iter().map(|run| kept.binary_search(&run.last_position()).is_ok()).collect();
    let tails = runs.iter().enumerate().filter(|&(number, _)| has_tail.get(number));
    let tails = packed(tails.map(|(_, run)| run.last_position()));
    (has_tail, tails)
}

#[cfg(test)]
mod tests;
