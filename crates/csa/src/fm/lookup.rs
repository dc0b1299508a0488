//! From rows to positions and back, by walks between samples.

use super::samples::Samples;
use super::start::Start;
use super::{FmIndex, WALKS};
use std::cmp::Reverse;
use wee_bits::internal::check_index;

const NO_SAMPLE: &str = "corrupt index: a walk meets no sample";
/// How many walks ahead the marks are prefetched.
const AHEAD: usize = 12;

impl FmIndex {
    /// The position of `row`.
    pub fn position(&self, mut row: usize) -> usize {
        check_index(row, self.rows());
        let Samples::Text(samples) = &self.samples else { return self.position_by_runs(row) };
        for steps in 0..samples.stride {
            // The test would otherwise hold up the step, which mostly follows.
            samples.marks.prefetch(row);
            self.bwt.prefetch(row);
            samples.marks.likely_index(row).inspect(|&mark| samples.prefetch_position(mark));
            if let Some(mark) = samples.marks.index_of(row) {
                return samples.position(mark) + steps;
            }
            row = self.lf(row).1;
        }
        panic!("{NO_SAMPLE}")
    }

    /// Replaces each row by its position.
    pub fn positions(&self, rows: &mut [usize]) {
        if let [row] = rows {
            return *row = self.position(*row);
        }
        rows.iter().for_each(|&row| check_index(row, self.rows()));
        let Samples::Text(samples) = &self.samples else { return self.answer_by_ascents(rows, |position, _| position) };
        let (marks, size) = (&samples.marks, rows.len().min(WALKS));
        let (mut walks, mut slots, mut codes) = (vec![0; size], vec![0; size], vec![0; size]);
        let mut steps_taken = vec![0; size];
        for answers in rows.chunks_mut(WALKS) {
            let mut active = answers.len();
            walks[..active].copy_from_slice(answers);
            slots.iter_mut().zip(0..).for_each(|(slot, k)| *slot = k);
            for steps in 0..samples.stride {
                walks[..active.min(2 * AHEAD)].iter().for_each(|&row| marks.prefetch_counter(row));
                walks[..active.min(AHEAD)].iter().for_each(|&row| marks.prefetch_members(row));
                let mut kept = 0;
                for k in 0..active {
                    marks.prefetch_counter(walks[(k + 2 * AHEAD).min(active - 1)]);
                    marks.prefetch_members(walks[(k + AHEAD).min(active - 1)]);
                    let (row, slot): (usize, usize) = (walks[k], slots[k]);
                    if let Some(mark) = marks.index_of(row) {
                        samples.prefetch_position(mark);
                        (answers[slot], steps_taken[slot]) = (mark, steps);
                    } else {
                        (walks[kept], slots[kept]) = (row, slot);
                        kept += 1;
                    }
                }
                active = kept;
                if active == 0 {
                    break;
                }
                self.lf_many(&mut walks[..active], &mut codes[..active]);
            }
            assert!(active == 0, "{NO_SAMPLE}");
            answers.iter_mut().zip(&steps_taken).for_each(|(mark, steps)| *mark = samples.position(*mark) + steps);
        }
    }

    /// About how many steps [`position`](Self::position) takes.
    pub fn lookup_steps(&self) -> usize {
        match &self.samples {
            Samples::Text(samples) => samples.lookup_steps(),
            Samples::Runs(samples) => samples.lookup_steps(),
        }
    }

    /// About how many steps the positions of `count` neighbouring rows take.
    pub fn locating_steps(&self, count: usize) -> usize {
        if self.samples_runs() {
            self.lookup_steps() + count
        } else {
            self.lookup_steps().saturating_mul(count) + count
        }
    }

    /// About how many steps [`row`](Self::row) takes.
    pub fn inverse_lookup_steps(&self) -> usize {
        match &self.samples {
            Samples::Text(samples) => samples.inverse_lookup_steps(),
            Samples::Runs(samples) => samples.inverse_lookup_steps(),
        }
    }

    fn start_for(&self, position: usize) -> Start {
        check_index(position, self.rows());
        let (last_position, last_row) = (self.rows() - 1, self.documents.count() - 1);
        match &self.samples {
            Samples::Text(samples) => samples.start_for(position, last_position, last_row),
            Samples::Runs(samples) => self.start_by_jumps(position, |position| {
                Start::nearest(&samples.rows, 1 << samples.inverse_bits, position, last_position, last_row)
            }),
        }
    }

    /// The row that a walk from `start` seeks, given where it ended. For Φ, the last row lies above the first.
    #[inline]
    fn row_after(&self, start: Start, end: usize) -> usize {
        if start.rows_below == 0 { end } else { (end + start.rows_below) % self.rows() }
    }

    /// The row of `position`.
    pub fn row(&self, position: usize) -> usize {
        let start @ Start { row, steps, forward, .. } = self.start_for(position);
        self.row_after(start, (0..steps).fold(row, |row, _| if forward { self.psi(row).1 } else { self.lf(row).1 }))
    }

    /// Replaces each position by its row.
    pub fn rows_of(&self, positions: &mut [usize]) {
        for answers in positions.chunks_mut(WALKS) {
            let mut starts: Vec<(usize, Start)> =
                answers.iter().map(|&position| self.start_for(position)).enumerate().collect();
            // The longest walks first, so that those still under way are always a prefix.
            starts.sort_unstable_by_key(|(_, start)| (start.forward, Reverse(start.steps)));
            for group in starts.chunk_by(|a, b| a.1.forward == b.1.forward) {
                let mut rows: Vec<usize> = group.iter().map(|(_, start)| start.row).collect();
                let (mut codes, step) =
                    (vec![0; rows.len()], if group[0].1.forward { Self::psi_many } else { Self::lf_many });
                for taken in 0..group[0].1.steps {
                    let active = group.partition_point(|(_, start)| start.steps > taken);
                    step(self, &mut rows[..active], &mut codes[..active]);
                }
                group.iter().zip(rows).for_each(|(&(slot, start), row)| answers[slot] = self.row_after(start, row));
            }
        }
    }

    /// Replaces each row by that of the suffix `offset` positions later, which exists. The time does not grow with
    /// `offset` past that of a lookup and an inverse one.
    pub fn advance(&self, rows: &mut [usize], offset: usize) {
        if offset <= self.lookup_steps() + self.inverse_lookup_steps() {
            let mut codes = vec![0; rows.len()];
            (0..offset).for_each(|_| self.psi_many(rows, &mut codes));
        } else {
            self.positions(rows);
            rows.iter_mut().for_each(|position| *position += offset);
            self.rows_of(rows);
        }
    }

    /// [`advance`](Self::advance) with an offset for each row.
    pub fn advance_each(&self, rows: &mut [usize], offsets: &[usize]) {
        let mut order = Vec::from_iter(0..rows.len());
        order.sort_unstable_by_key(|&k| Reverse(offsets[k]));
        let mut sorted = Vec::from_iter(order.iter().map(|&k| rows[k]));
        let count_over = |offset: usize| order.partition_point(|&k| offsets[k] > offset);
        // In a batch, a step of Ψ costs as much as two of LF.
        let (far, near) = sorted.split_at_mut(count_over((self.lookup_steps() + self.inverse_lookup_steps()) / 2));
        self.positions(far);
        far.iter_mut().zip(&order).for_each(|(position, &k)| *position += offsets[k]);
        self.rows_of(far);
        let mut codes = vec![0; near.len()];
        for count in (0..).map(|taken| count_over(taken) - far.len()).take_while(|&count| count > 0) {
            self.psi_many(&mut near[..count], &mut codes[..count]);
        }
        order.into_iter().zip(sorted).for_each(|(k, row)| rows[k] = row);
    }
}
