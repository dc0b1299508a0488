//! The one part of a build from runs that visits every row: it walks up each run by Φ, and notes the regular samples.

use super::phi::{Phi, wrapped};
use crate::Resources;
use crate::runs::BwtRuns;
use crate::tasks;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use wee_bits::internal::PackedVec;
use wee_bits::{PackedInts, Result};

/// The runs of one parallel task, and how many of them advance together so that their cache misses overlap.
const TASK_RUNS: usize = 1 << 12;
const LANES: usize = 24;
/// The rows between two reports of progress from one task.
const REPORTED_ROWS: usize = 1 << 22;

/// Packs `values` without a word for each.
pub fn packed(values: impl Iterator<Item = usize> + Clone) -> PackedInts {
    let mut ints = PackedVec::zeros(values.clone().count(), values.clone().max().unwrap_or(0));
    values.enumerate().for_each(|(index, value)| ints.set(index, value));
    ints.into()
}

/// Φ with gaps, and for each piece what its LCP value would be at position zero, modulo 2 to the power of their width.
pub struct Pieces {
    pub phi: Phi,
    pub values: PackedInts,
}

impl Pieces {
    /// The start of every piece in order, and then the end of the text.
    pub fn starts(runs: &BwtRuns) -> Vec<usize> {
        let mut starts = Vec::from_iter(runs.iter().map(|run| run.first_position()).chain([runs.rows()]));
        starts.par_sort_unstable();
        starts
    }

    /// Those of at least `min_len` positions.
    pub fn new(runs: &BwtRuns, starts: &[usize], min_len: usize) -> Self {
        // The last row counts as the one above the first.
        let above = runs.iter().cycle().skip(runs.count() - 1).map(|run| run.last_position());
        let phi = Phi::new(starts, min_len, runs.iter().map(|run| run.first_position()).zip(above));
        let max = runs.iter().map(|run| run.lcp()).fold(1, usize::max);
        let (mut values, modulus) = (PackedVec::zeros(phi.count(), max), (max + 1).next_power_of_two());
        for run in runs.iter() {
            values.set(phi.entry_at(run.first_position()), (run.first_position() + run.lcp()) % modulus);
        }
        Self { phi, values: values.into() }
    }
}

/// What takes a visit to every row.
pub struct Sweep {
    /// The position of the last row of each block.
    pub block_ends: PackedInts,
    /// The least LCP value of each of the shorter blocks that the tree has.
    pub block_minima: PackedInts,
    /// The rows of evenly spaced positions.
    pub rows: PackedInts,
}

/// The base-2 logarithms of the distances between samples.
#[derive(Clone, Copy)]
pub struct Rates {
    pub minima_bits: usize,
    pub block_bits: usize,
    pub inverse_bits: usize,
}

/// A walk from the tail of a run to its head.
struct Lane {
    run: usize,
    /// Those still to visit.
    rows: Range<usize>,
    position: usize,
    /// Of Φ.
    entry: usize,
    /// The least LCP value so far in this block.
    min: usize,
}

impl Sweep {
    /// A piece of one position is a head alone, which a walk within a run never looks up.
    pub const MIN_PIECE_LEN: usize = 2;

    pub fn new(
        runs: &BwtRuns,
        Pieces { phi, values }: Pieces,
        Rates { minima_bits, block_bits, inverse_bits }: Rates,
        resources: &Resources,
    ) -> Result<Self> {
        let rows = runs.rows();
        let table = |bits: usize, value| Vec::from_iter((0..rows.div_ceil(1 << bits)).map(|_| AtomicUsize::new(value)));
        let (ends, minima, inverse) = (table(block_bits, 0), table(minima_bits, usize::MAX), table(inverse_bits, 0));
        let [minima_mask, block_mask, inverse_mask] =
            [minima_bits, block_bits, inverse_bits].map(|bits| (1 << bits) - 1);

        // Visits a lane's next row, and tells whether it has more.
        let advance = |lane: &mut Lane| {
            lane.rows.end -= 1;
            let (row, position, is_head) = (lane.rows.end, lane.position, lane.rows.is_empty());
            if row & block_mask == block_mask {
                ends[row >> block_bits].store(position, Relaxed);
            }
            if position & inverse_mask == 0 {
                inverse[position >> inverse_bits].store(row, Relaxed);
            }
            if is_head {
                lane.min = lane.min.min(runs.get(lane.run).lcp());
            } else {
                lane.position = phi.above(lane.entry, position).expect("a row below a head lies inside a piece");
                lane.min = lane.min.min(wrapped(values.get_narrow(lane.entry).wrapping_sub(position), &values));
                phi.prefetch_starts(lane.position);
            }
            if is_head || row & minima_mask == 0 {
                minima[row >> minima_bits].fetch_min(std::mem::replace(&mut lane.min, usize::MAX), Relaxed);
            }
            !is_head
        };

        let done = AtomicUsize::new(0);
        tasks::try_for_each((0..runs.count()).step_by(TASK_RUNS), |first| {
            let mut waiting = (first..runs.count().min(first + TASK_RUNS)).map(|run| Lane {
                run,
                rows: runs.rows_of(run),
                position: runs.get(run).last_position(),
                entry: 0,
                min: usize::MAX,
            });
            let (mut lanes, mut visited) = (Vec::from_iter(waiting.by_ref().take(LANES)), 0);
            while !lanes.is_empty() {
                visited += lanes.len();
                for lane in &mut lanes {
                    lane.entry = phi.entry_at(lane.position);
                    phi.prefetch_shift(lane.entry);
                    values.prefetch(lane.entry);
                }
                lanes.retain_mut(|lane| advance(lane) || waiting.next().map(|next| *lane = next).is_some());
                if visited >= REPORTED_ROWS || lanes.is_empty() {
                    let done = done.fetch_add(visited, Relaxed) + std::mem::take(&mut visited);
                    resources.checkpoint("sampling the rows", done, rows)?;
                }
            }
            Ok::<(), wee_bits::Error>(())
        })?;
        // The last block may be short.
        ends[ends.len() - 1].store(runs.get(runs.count() - 1).last_position(), Relaxed);
        drop((phi, values));
        let pack = |table: Vec<AtomicUsize>| packed(table.iter().map(|value| value.load(Relaxed)));
        Ok(Self { block_ends: pack(ends), block_minima: pack(minima), rows: pack(inverse) })
    }
}
