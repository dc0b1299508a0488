//! Builds an [`FmIndex`] that is sampled at its runs, from the runs alone.

use super::phi::Phi;
use super::prefixes::Prefixes;
use super::run_samples::{MAX_BLOCK_BITS, MAX_SPACING, RunSamples};
use super::samples::Samples;
use super::terminators::TerminatorsBuilder;
use super::{BuildOptions, FmIndex, TERMINATOR};
use crate::Resources;
use crate::resources::Footprint;
use crate::runs::BwtRuns;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use wee_bits::internal::{CodeSequence, PackedVec};
use wee_bits::{PackedInts, RankSelect, Result};

const STAGE: &str = "sampling the rows";
/// By default a block is about as long as the mean run, so that its samples cost each run the same. Within these
/// bounds, the blocks neither outweigh the rest nor make a lookup slow.
const DEFAULT_BLOCK_LENS: [usize; 2] = [32, 1024];
/// The table that starts a search has one string for this many runs, and so takes about three bits a run.
const RUNS_PER_TABLED_STRING: usize = 16;
/// The runs of one parallel task, and how many of them advance together so that their cache misses overlap.
const TASK_RUNS: usize = 1 << 12;
const LANES: usize = 16;
/// The rows between two reports of progress from one task.
const REPORTED_ROWS: usize = 1 << 22;

/// The LCP values that a build from runs comes by.
pub struct RunValues {
    /// At the head of each run.
    pub heads: PackedInts,
    /// At the start of each piece of Φ that the index keeps.
    pub pieces: PackedInts,
    /// The least in each block of rows.
    pub block_minima: PackedInts,
}

/// What takes a visit to every row.
struct Sweep {
    block_ends: PackedInts,
    block_minima: PackedInts,
    rows: PackedInts,
}

impl BuildOptions {
    fn block_bits(&self, rows: usize, runs: usize) -> usize {
        let default = || (rows / runs).clamp(DEFAULT_BLOCK_LENS[0], DEFAULT_BLOCK_LENS[1]);
        self.sample_rate.unwrap_or_else(default).next_power_of_two().ilog2() as usize
    }

    /// The most that [`index_runs`](Self::index_runs) takes beside the runs.
    pub(crate) fn bytes_beside_runs(&self, rows: usize, runs: usize) -> usize {
        // A run has its first position in a sorted list, and at worst a piece of Φ with its value and two buckets. A
        // block has two and a half words while it is swept, and then their packed copies.
        let blocks = rows >> self.block_bits(rows, runs).min(MAX_BLOCK_BITS);
        size_of::<usize>() * runs
            + Footprint::packed(6 * runs, rows)
            + 20 * blocks
            + Footprint::packed(3 * blocks, rows)
    }

    /// The index of these runs, given that the build holds `held` bytes beside them.
    pub(crate) fn index_runs(&self, runs: BwtRuns, held: usize) -> Result<(FmIndex, RunValues)> {
        let block_bits = self.block_bits(runs.rows(), runs.count());
        self.resources
            .require(held + BwtRuns::bytes(runs.count()) + self.bytes_beside_runs(runs.rows(), runs.count()))?;
        let heads = sorted(runs.iter().map(|run| run.first_position()).chain([runs.rows()]));
        let sweep = Sweep::new(&runs, &heads, block_bits, &self.resources)?;
        Ok(self.assemble(runs, heads, block_bits, sweep))
    }

    fn assemble(&self, runs: BwtRuns, heads: Vec<usize>, block_bits: usize, sweep: Sweep) -> (FmIndex, RunValues) {
        let spacing = MAX_SPACING.min(1 << block_bits);
        let (phi, pieces) = phi_with_values(&runs, &heads, spacing);
        drop(heads);
        let code_count = runs.alphabet.symbols().len() + 1;
        let (bwt, (has_tail, tails)) = rayon::join(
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

fn sorted(positions: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut positions = Vec::from_iter(positions);
    positions.par_sort_unstable();
    positions
}

/// Packs `values` without a word for each.
fn packed(values: impl Iterator<Item = usize> + Clone) -> PackedInts {
    let mut ints = PackedVec::zeros(values.clone().count(), values.clone().max().unwrap_or(0));
    values.enumerate().for_each(|(index, value)| ints.set(index, value));
    ints.into()
}

/// Φ on the pieces of `min_len` positions or more, and the LCP value at the start of each.
fn phi_with_values(runs: &BwtRuns, heads: &[usize], min_len: usize) -> (Phi, PackedInts) {
    // The last row counts as the one above the first.
    let above = runs.iter().cycle().skip(runs.count() - 1).map(|run| run.last_position());
    let phi = Phi::new(heads, min_len, runs.iter().map(|run| run.first_position()).zip(above));
    let mut values = PackedVec::zeros(phi.count(), runs.iter().map(|run| run.lcp()).max().unwrap_or(0));
    for run in runs.iter() {
        if let Some(at) = phi.find(run.first_position()) {
            values.set(at.piece, run.lcp());
        }
    }
    (phi, values.into())
}

/// Which runs keep the position of their tail, so that no two lie closer than `spacing`; and those positions.
fn kept_tails(runs: &BwtRuns, spacing: usize) -> (RankSelect, PackedInts) {
    let mut kept = sorted(runs.iter().map(|run| run.last_position()));
    kept.dedup_by(|next, last| *next < *last + spacing);
    let has_tail: RankSelect = runs.iter().map(|run| kept.binary_search(&run.last_position()).is_ok()).collect();
    let tails = runs.iter().enumerate().filter(|&(number, _)| has_tail.get(number));
    let tails = packed(tails.map(|(_, run)| run.last_position()));
    (has_tail, tails)
}

/// A walk by Φ from the tail of a run to its head.
struct Lane {
    run: usize,
    /// Those still to visit.
    rows: Range<usize>,
    position: usize,
    /// The least LCP value so far in this block.
    min: usize,
}

impl Sweep {
    fn new(runs: &BwtRuns, heads: &[usize], block_bits: usize, resources: &Resources) -> Result<Self> {
        // A piece of one position is a head alone, which a walk within a run never looks up.
        let (phi, values) = phi_with_values(runs, heads, 2);
        let (rows, inverse_bits) = (runs.rows(), block_bits + 1);
        let table = |bits: usize, value| Vec::from_iter((0..rows.div_ceil(1 << bits)).map(|_| AtomicUsize::new(value)));
        let (ends, minima, inverse) = (table(block_bits, 0), table(block_bits, usize::MAX), table(inverse_bits, 0));
        let is_multiple = |value: usize, bits: usize| value & ((1 << bits) - 1) == 0;

        // Visits a lane's next row, and tells whether it has more.
        let advance = |lane: &mut Lane| {
            lane.rows.end -= 1;
            let (row, position, is_head) = (lane.rows.end, lane.position, lane.rows.is_empty());
            if is_multiple(row + 1, block_bits) || row + 1 == rows {
                ends[row >> block_bits].store(position, Relaxed);
            }
            if is_multiple(position, inverse_bits) {
                inverse[position >> inverse_bits].store(row, Relaxed);
            }
            if is_head {
                lane.min = lane.min.min(runs.get(lane.run).lcp());
            } else {
                let at = phi.find(position).expect("a row below a head lies inside a piece");
                (lane.position, lane.min) = (phi.above(at), lane.min.min(values.get(at.piece) - at.offset));
            }
            if is_head || is_multiple(row, block_bits) {
                minima[row >> block_bits].fetch_min(std::mem::replace(&mut lane.min, usize::MAX), Relaxed);
            }
            !is_head
        };

        let done = AtomicUsize::new(0);
        (0..runs.count()).into_par_iter().step_by(TASK_RUNS).try_for_each(|first| {
            let lane =
                |run| Lane { run, rows: runs.rows_of(run), position: runs.get(run).last_position(), min: usize::MAX };
            let mut waiting = (first..runs.count().min(first + TASK_RUNS)).map(lane);
            let (mut lanes, mut visited) = (Vec::from_iter(waiting.by_ref().take(LANES)), 0);
            while !lanes.is_empty() {
                visited += lanes.len();
                lanes.retain_mut(|lane| advance(lane) || waiting.next().map(|next| *lane = next).is_some());
                if visited >= REPORTED_ROWS || lanes.is_empty() {
                    resources.checkpoint(
                        STAGE,
                        done.fetch_add(visited, Relaxed) + std::mem::take(&mut visited),
                        rows,
                    )?;
                }
            }
            Ok::<(), wee_bits::Error>(())
        })?;
        let pack = |table: Vec<AtomicUsize>| packed(table.iter().map(|value| value.load(Relaxed)));
        Ok(Self { block_ends: pack(ends), block_minima: pack(minima), rows: pack(inverse) })
    }
}

#[cfg(test)]
mod tests;
