//! Picks among the overlapping stretches that edits allow, by the rule that [`InexactPattern::edits`] states.

use super::alignment::Alignment;
use super::walks::Reached;
use super::{InexactMatch, InexactPattern, InexactPlace};
use crate::fm::FmIndex;
use std::cmp::Reverse;
use std::ops::Range;

/// Takes the starts of one pattern from left to right, each with a note, and keeps those that are picked.
pub struct Picker<T> {
    /// Starts this close to each other compete.
    reach: usize,
    /// Starts that may still have a rival to come, and whether each is picked.
    open: Vec<(usize, usize, T, bool)>,
}

impl<T> Picker<T> {
    pub fn new(pattern: &InexactPattern) -> Self {
        Self { reach: (2 * pattern.slack()).min(pattern.min_len() - 1), open: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, start: usize, distance: usize, note: T, visit: impl FnMut(usize, T)) {
        if self.open.last().is_some_and(|last| start - last.0 > self.reach) {
            self.finish(visit);
        }
        self.open.push((start, distance, note, false));
    }

    pub fn finish(&mut self, mut visit: impl FnMut(usize, T)) {
        let open = &mut self.open;
        let mut next_distance = open.iter().map(|it| it.1).min();
        while let Some(distance) = next_distance.take() {
            for k in 0..open.len() {
                let is_near = |other: &&(usize, usize, T, bool)| other.0.abs_diff(open[k].0) <= self.reach;
                let mut rivals = open[..k].iter().rev().take_while(is_near).chain(open[k..].iter().take_while(is_near));
                if open[k].1 == distance {
                    open[k].3 = !rivals.any(|rival| rival.3);
                } else if open[k].1 > distance {
                    next_distance = Some(open[k].1.min(next_distance.unwrap_or(usize::MAX)));
                }
            }
        }
        open.drain(..).filter(|it| it.3).for_each(|(start, _, note, _)| visit(start, note));
    }
}

/// Splits the rows of the strings that a walk has reached, so that each row is in one range, with its best string.
/// Two strings share rows only if one starts the other, so their ranges nest.
pub fn best_by_row(mut reached: Vec<Reached>) -> Vec<(Range<usize>, Alignment)> {
    reached.sort_unstable_by_key(|it| (it.rows.start, it.len));
    let (mut parts, mut row) = (Vec::<(Range<usize>, Alignment)>::new(), 0);
    // The end and the best string of each range that has begun.
    let mut open: Vec<(usize, Alignment)> = Vec::new();
    for next in reached.iter().map(Some).chain([None]) {
        let next_start = next.map_or(usize::MAX, |next| next.rows.start);
        while let Some(&(end, best)) = open.last() {
            parts.extend((row < end.min(next_start)).then(|| (row..end.min(next_start), best)));
            row = row.max(end.min(next_start));
            if end > next_start {
                break;
            }
            open.pop();
        }
        let Some(&Reached { ref rows, len, distance, .. }) = next else { break };
        let around = open.last().map(|&(_, best)| best);
        let best =
            around.into_iter().chain([Alignment { len, distance }]).min_by_key(|it| (it.distance, Reverse(it.len)));
        open.extend(best.map(|best| (rows.end, best)));
        row = rows.start;
    }
    parts
}

/// Hands `visit` the rows of `parts` that are picked. Rivals are neighbours in the text, so all rows are looked up.
pub fn pick_rows(
    index: &FmIndex,
    (number, pattern): (usize, &InexactPattern),
    parts: &[(Range<usize>, Alignment)],
    visit: &mut dyn FnMut(InexactMatch),
) {
    let mut positions = Vec::from_iter(parts.iter().flat_map(|(rows, _)| rows.clone()));
    index.positions(&mut positions);
    let distances = parts.iter().flat_map(|(rows, best)| std::iter::repeat_n(best.distance, rows.len()));
    let mut starts = Vec::from_iter(positions.into_iter().zip(distances).enumerate());
    starts.sort_unstable_by_key(|&(_, (position, _))| position);
    let (mut picker, mut is_picked) = (Picker::new(pattern), vec![false; starts.len()]);
    for (slot, (position, distance)) in starts {
        picker.push(position, distance, slot, |_, slot| is_picked[slot] = true);
    }
    picker.finish(|_, slot| is_picked[slot] = true);

    let mut is_picked = &is_picked[..];
    for &(ref rows, Alignment { len, distance }) in parts {
        let (own, mut row);
        ((own, is_picked), row) = (is_picked.split_at(rows.len()), rows.start);
        for alike in own.chunk_by(|a, b| a == b) {
            if alike[0] {
                visit(InexactMatch {
                    pattern: number,
                    place: InexactPlace::Rows(row..row + alike.len()),
                    len,
                    distance,
                });
            }
            row += alike.len();
        }
    }
}
