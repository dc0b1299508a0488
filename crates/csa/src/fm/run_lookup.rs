//! From rows to positions and back, in an index that is sampled at its runs.
//!
//! LF moves by one position and throws the row anywhere. Φ moves by one row and throws the position anywhere. So a
//! lookup first takes steps of LF until it happens to land just above a known row, and then goes up from there by Φ.
//! With a known row in every b, both parts take about √b steps. An inverse lookup does the same with their roles
//! exchanged.

use super::ascent::{Ascent, Origin};
use super::start::Start;
use super::{FmIndex, WALKS};
use std::ops::Range;

/// A walk that seeks a sample settles for the best that it has seen after this many times the expected steps.
const PATIENCE: usize = 4;
/// A long range of rows goes up in up to this many parts at once.
const LEAST_PARTS: usize = 16;

/// The best row so far to go up to, and the steps of LF that led there.
#[derive(Clone, Copy)]
struct Landing {
    row: usize,
    steps: usize,
    /// The rows from it to the end of its block.
    distance: usize,
}

impl FmIndex {
    fn landing(&self, row: usize, steps: usize) -> Landing {
        Landing { row, steps, distance: self.block_end(row) - row }
    }

    /// Takes `row` as the `best` landing if it is better. Tells whether the walk should go on.
    #[inline]
    fn lands_far(&self, best: &mut Landing, row: usize, steps: usize) -> bool {
        let (landing, samples) = (self.landing(row, steps), self.run_samples());
        *best = std::hint::select_unpredictable(landing.distance < best.distance, landing, *best);
        landing.distance > samples.near() && steps * samples.near() < PATIENCE << samples.block_bits
    }

    /// The way to `row` from the `end` of its stretch.
    fn ascent_to(&self, row: usize, end: usize) -> Ascent {
        Ascent { rows: row + 1..end, position: self.last_position(end - 1), goes_past: true }
    }

    pub(super) fn position_by_runs(&self, row: usize) -> usize {
        let (mut best, mut end) = (self.landing(row, 0), self.stretch_end(row));
        if end - row > self.run_samples().near() {
            let (mut at, mut steps) = (self.lf(row).1, 1);
            while self.lands_far(&mut best, at, steps) {
                (at, steps) = (self.lf(at).1, steps + 1);
            }
            end = self.stretch_end(best.row);
        }
        (self.ascend_alone(self.ascent_to(best.row, end), |_, _, _| ()) + best.steps) % self.rows()
    }

    /// Replaces each row by its position, with the misses overlapped.
    fn positions_by_runs(&self, rows: &mut [usize]) {
        if let [row] = rows {
            return *row = self.position_by_runs(*row);
        }
        for rows in rows.chunks_mut(WALKS) {
            let mut best = Vec::from_iter(rows.iter().map(|&row| self.landing(row, 0)));
            let ends = Vec::from_iter(rows.iter().map(|&row| self.stretch_end(row)));
            let mut open = Vec::from_iter((0..rows.len()).filter(|&k| ends[k] - rows[k] > self.run_samples().near()));
            let (mut walks, mut codes) = (Vec::from_iter(open.iter().map(|&k| rows[k])), vec![0; open.len()]);
            let (mut count, mut steps) = (open.len(), 0);
            while count > 0 {
                self.lf_many(&mut walks[..count], &mut codes[..count]);
                steps += 1;
                for lane in 0..std::mem::take(&mut count) {
                    let (k, row) = (open[lane], walks[lane]);
                    (open[count], walks[count]) = (k, row);
                    count += usize::from(self.lands_far(&mut best[k], row, steps));
                }
            }
            let end_of = |best: &Landing, end| if best.steps == 0 { end } else { self.stretch_end(best.row) };
            let mut ascents =
                Vec::from_iter(best.iter().zip(ends).map(|(it, end)| self.ascent_to(it.row, end_of(it, end))));
            self.ascend_together(&mut ascents, |_, _, _, _| ());
            for ((position, ascent), best) in rows.iter_mut().zip(ascents).zip(best) {
                *position = (ascent.position + best.steps) % self.rows();
            }
        }
    }

    /// Hands `visit` the index of each of `ranges`, and each of its rows with its position and its origin, in any order.
    #[inline]
    pub fn visit_rows(&self, ranges: &[Range<usize>], mut visit: impl FnMut(usize, usize, usize, Origin)) {
        let samples = self.run_samples();
        // A part that ends with a block needs no lookup. Shorter ones pay only where few would go up together.
        let share = ranges.iter().map(Range::len).sum::<usize>() / LEAST_PARTS;
        let part_len = share.max(2 * samples.near()).next_power_of_two().min(1 << samples.block_bits);
        let mut parts = ranges.iter().enumerate().flat_map(|(number, &Range { start, end })| {
            let firsts = (start / part_len * part_len..end).step_by(part_len);
            firsts.map(move |first| (number, start.max(first)..end.min(first + part_len))).filter(|it| !it.1.is_empty())
        });
        loop {
            let (numbers, rows): (Vec<usize>, Vec<Range<usize>>) = parts.by_ref().take(WALKS).unzip();
            if rows.is_empty() {
                return;
            }
            let mut positions = Vec::from_iter(rows.iter().map(|rows| rows.end - 1));
            self.positions_by_runs(&mut positions);
            let ascents =
                rows.into_iter().zip(positions).map(|(rows, position)| Ascent { rows, position, goes_past: false });
            self.ascend_together(&mut Vec::from_iter(ascents), |k, row, position, origin| {
                visit(numbers[k], row, position, origin)
            });
        }
    }

    /// Replaces each row by `answer` to its position and origin. Rows that follow each other share one lookup.
    pub fn answer_by_ascents(&self, rows: &mut [usize], answer: impl Fn(usize, Origin) -> usize) {
        if let [row] = rows {
            let position = self.position_by_runs(*row);
            self.ascend(*row..*row + 1, position, |origin| *row = answer(position, origin));
            return;
        }
        let (mut ranges, mut first_slots, mut slot) = (Vec::new(), Vec::new(), 0);
        for group in rows.chunk_by(|row, next| row + 1 == *next) {
            ranges.push(group[0]..group[0] + group.len());
            first_slots.push(slot);
            slot += group.len();
        }
        self.visit_rows(&ranges, |k, row, position, origin| {
            rows[first_slots[k] + (row - ranges[k].start)] = answer(position, origin)
        });
    }

    /// The `count` neighbours among `rows`, or all of them, that are quickest to look up.
    pub fn quickest_rows(&self, rows: Range<usize>, count: usize) -> Range<usize> {
        let count = count.min(rows.len());
        let end = match count {
            1.. if self.samples_runs() => self.block_end(rows.start + count - 1).min(rows.end),
            _ => rows.start + count,
        };
        end - count..end
    }

    /// The cheapest way to `position` that some jumps by Φ find. `start_at` gives the direct way to any position.
    pub(super) fn start_by_jumps(&self, mut position: usize, start_at: impl Fn(usize) -> Start) -> Start {
        let (samples, mut best) = (self.run_samples(), start_at(position));
        let near = 1 << (samples.inverse_bits / 2).saturating_sub(1);
        for jumps in 1..=(PATIENCE << samples.inverse_bits) / (2 * near) {
            // No more jumps are risked than steps could be saved.
            let Some(jump) = samples.phi.jump(position).filter(|_| best.steps > near && 2 * best.steps > jumps) else {
                break;
            };
            position = jump.above;
            let start = Start { rows_below: jumps, ..start_at(position) };
            best = std::hint::select_unpredictable(start.steps < best.steps, start, best);
        }
        best
    }
}
