//! From rows to positions and back, by walks between samples.

use super::samples::Start;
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
        for steps in 0..self.samples.stride {
            // The test would otherwise hold up the step, which mostly follows.
            self.samples.marks.prefetch(row);
            self.bwt.prefetch(row);
            if let Some(mark) = self.samples.marks.index_of(row) {
                return self.samples.position(mark) + steps;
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
        let (marks, size) = (&self.samples.marks, rows.len().min(WALKS));
        let (mut walks, mut slots, mut codes) = (vec![0; size], vec![0; size], vec![0; size]);
        let mut steps_taken = vec![0; size];
        for answers in rows.chunks_mut(WALKS) {
            let mut active = answers.len();
            walks[..active].copy_from_slice(answers);
            slots.iter_mut().zip(0..).for_each(|(slot, k)| *slot = k);
            for steps in 0..self.samples.stride {
                walks[..active.min(2 * AHEAD)].iter().for_each(|&row| marks.prefetch_counter(row));
                walks[..active.min(AHEAD)].iter().for_each(|&row| marks.prefetch_members(row));
                let mut kept = 0;
                for k in 0..active {
                    marks.prefetch_counter(walks[(k + 2 * AHEAD).min(active - 1)]);
                    marks.prefetch_members(walks[(k + AHEAD).min(active - 1)]);
                    let (row, slot): (usize, usize) = (walks[k], slots[k]);
                    if let Some(mark) = marks.index_of(row) {
                        self.samples.prefetch_position(mark);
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
            answers.iter_mut().zip(&steps_taken).for_each(|(mark, steps)| *mark = self.samples.position(*mark) + steps);
        }
    }

    /// About how many steps [`position`](Self::position) takes.
    pub fn lookup_steps(&self) -> usize {
        self.samples.lookup_steps()
    }

    /// About how many steps [`row`](Self::row) takes.
    pub fn inverse_lookup_steps(&self) -> usize {
        self.samples.inverse_lookup_steps()
    }

    fn start_for(&self, position: usize) -> Start {
        check_index(position, self.rows());
        self.samples.start_for(position, self.rows() - 1, self.documents.count() - 1)
    }

    /// The row of `position`.
    pub fn row(&self, position: usize) -> usize {
        let Start { row, steps, forward } = self.start_for(position);
        (0..steps).fold(row, |row, _| if forward { self.psi(row).1 } else { self.lf(row).1 })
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
                group.iter().zip(rows).for_each(|(&(slot, _), row)| answers[slot] = row);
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
}
