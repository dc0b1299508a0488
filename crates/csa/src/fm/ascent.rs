//! Going up the rows by Φ, in an index that is sampled at its runs. `run_samples` explains the terms.

use super::FmIndex;
use super::phi::wrapped;
use super::phi_table::Jump;
use std::ops::Range;
use wee_bits::PackedInts;
use wee_bits::internal::MinTree;

/// The ascents that advance together.
const LANES: usize = 16;

/// Where the LCP value of a row comes from. It falls by one with each position of a piece of Φ.
#[derive(Clone, Copy)]
pub struct Origin {
    /// Whether `number` counts the entries of Φ, or else the cuts.
    pub(super) is_piece: bool,
    pub(super) number: usize,
    /// The positions since that for which the value is stored.
    pub(super) steps: usize,
}

impl Origin {
    /// The LCP value of the row, from the stored ones: by entry of Φ, and by cut.
    #[inline(always)]
    pub fn lcp(self, pieces: &PackedInts, cuts: &MinTree) -> usize {
        if self.is_piece {
            wrapped(pieces.get_narrow(self.number).wrapping_sub(self.steps), pieces)
        } else {
            of_cut(cuts, self.number) - self.steps
        }
    }
}

#[inline(never)]
fn of_cut(cuts: &MinTree, number: usize) -> usize {
    cuts.get(number)
}

/// A walk up some rows.
pub(super) struct Ascent {
    /// Those still to visit.
    pub rows: Range<usize>,
    /// That of the last of them. After them all, it is that of the row above if `goes_past` is set.
    pub position: usize,
    pub goes_past: bool,
}

impl FmIndex {
    /// Takes `ascent` over its last row, given Φ of that. Returns the row's origin.
    #[inline(always)]
    fn step_up(&self, ascent: &mut Ascent, jump: Option<Jump>) -> Origin {
        ascent.rows.end -= 1;
        let goes_on = ascent.goes_past || !ascent.rows.is_empty();
        let (origin, above) = match jump {
            Some(Jump { above, piece, offset }) => (Origin { is_piece: true, number: piece, steps: offset }, above),
            None => self.step_up_by_lf(ascent.rows.end, goes_on),
        };
        ascent.position = if goes_on { above } else { ascent.position };
        origin
    }

    /// In a gap of Φ. The row above goes along with every step, and is a tail when this one is a cut.
    #[inline(never)]
    fn step_up_by_lf(&self, row: usize, goes_on: bool) -> (Origin, usize) {
        let ((run, head), steps) = self.walk_runs(row, |run, rows, row| (row == rows.start).then_some((run, row)));
        let origin = Origin { is_piece: false, number: self.cuts_before(run), steps };
        (origin, if goes_on { self.last_position(head - 1) + steps } else { 0 })
    }

    /// Hands `visit` each row of `ascent` from the last to the first, with its position and its origin.
    #[inline(always)]
    pub(super) fn ascend_alone(&self, mut ascent: Ascent, mut visit: impl FnMut(usize, usize, Origin)) -> usize {
        let phi = &self.run_samples().phi;
        while !ascent.rows.is_empty() {
            let position = ascent.position;
            let origin = self.step_up(&mut ascent, phi.jump(position));
            visit(ascent.rows.end, position, origin);
        }
        ascent.position
    }

    /// Hands `visit` the origin of each of `rows` from the last to the first. `position` is that of the last. Returns
    /// that of the first.
    #[inline]
    pub fn ascend(&self, rows: Range<usize>, position: usize, mut visit: impl FnMut(Origin)) -> usize {
        self.ascend_alone(Ascent { rows, position, goes_past: false }, |_, _, origin| visit(origin))
    }

    /// Takes all `ascents` to their ends, several at a time so that their cache misses overlap. Hands `visit` the
    /// index of an ascent, and each of its rows with its position and its origin.
    #[inline]
    pub(super) fn ascend_together(&self, ascents: &mut [Ascent], mut visit: impl FnMut(usize, usize, usize, Origin)) {
        let phi = &self.run_samples().phi;
        let (mut lanes, mut pieces, mut count, mut next) = ([0; LANES], [0; LANES], 0, 0);
        loop {
            while count < LANES && next < ascents.len() {
                lanes[count] = next;
                (count, next) = (count + usize::from(!ascents[next].rows.is_empty()), next + 1);
            }
            if count == 0 {
                return;
            }
            pieces.iter_mut().zip(&lanes[..count]).for_each(|(piece, &k)| *piece = phi.find(ascents[k].position));
            let mut kept = 0;
            for lane in 0..count {
                let (k, position) = (lanes[lane], ascents[lanes[lane]].position);
                let ascent = &mut ascents[k];
                let origin = self.step_up(ascent, phi.jump_from(pieces[lane], position));
                phi.prefetch(ascent.position);
                visit(k, ascent.rows.end, position, origin);
                lanes[kept] = k;
                kept += usize::from(!ascent.rows.is_empty());
            }
            count = kept;
        }
    }
}
