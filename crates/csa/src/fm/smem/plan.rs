//! Chooses the backward searches that find the super-maximal matches of one query.
//!
//! A search from an offset finds the longest match that ends there. Trying every end would take quadratic time, so
//! most ends are ruled out in bulk, from right to left.
//!
//! Each end has a *goal*: the offset that its match must reach to be long enough, and to lie in no match that is known.
//! Goals never rise as the end moves left. So if a search from `x` fails to reach the goal of a later end, it has met
//! an absent string that every candidate from `x` to that end holds, and all of them are out. A search from just far
//! enough after the goal fails quickly, and rules out the most. If it passes, bisection finds the last end that does.
//!
//! The other strand is the same search on the reverse complement. The matches of each strand move the goals of the
//! other, so the strand that a read comes from goes first, and leaves the other only a few short searches.

use std::ops::Range;

/// The length of a short probe moves in steps of one over this, up for a pass and down for a failure.
const SCALE: usize = 32;
/// A pass counts as this many failures. It costs a bisection, where a longer probe would cost a step.
const PASS_WEIGHT: usize = 4;
/// Where probes start out: about the longest chance match in a genome.
const FIRST_PROBE_LEN: usize = 18;

/// A match on one strand, at the offsets of that strand.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Found {
    pub offsets: Range<usize>,
    pub rows: Range<usize>,
}

/// What the queries of a batch share. Only `min_len` and `has_reverse` change an answer.
pub struct Tuning {
    min_len: usize,
    has_reverse: bool,
    /// The length at which most probes fail, times `SCALE`. It follows the text and the queries.
    probe_len: usize,
    least_probe_len: usize,
}

impl Tuning {
    /// A probe of `tabled_len` symbols takes no step, so none is shorter.
    pub fn new(min_len: usize, has_reverse: bool, tabled_len: usize) -> Self {
        let least_probe_len = tabled_len.max(1) * SCALE;
        Self { min_len: min_len.max(1), has_reverse, probe_len: FIRST_PROBE_LEN * SCALE, least_probe_len }
    }

    fn probe_len(&self) -> usize {
        self.probe_len / SCALE
    }
}

/// A search from `end` that asks whether a match reaches `goal`.
#[derive(Clone, Copy, Default)]
pub struct Probe {
    pub strand: usize,
    pub goal: usize,
    pub end: usize,
    /// It is from the last open end, so if it passes it has found a match, and goes on to its start.
    pub extends: bool,
}

#[derive(Default)]
struct Strand {
    /// The last end that is still open; zero if none is.
    end: usize,
    /// The end of the last probe that passed, if that was before `end`; otherwise zero.
    passed: usize,
    /// Where a match is likely to end: the end of the query, and later the symbol at which a long search failed.
    likely_end: usize,
    /// Its longest search, which tells whether the query comes from this strand.
    longest: Option<usize>,
    found: Vec<Found>,
}

#[derive(Default)]
pub struct Plan {
    pub len: usize,
    strands: [Strand; 2],
}

impl Plan {
    /// Starts on a query of `len` symbols.
    pub fn reset(&mut self, len: usize, tuning: &Tuning) {
        self.len = len;
        for (strand, is_searched) in self.strands.iter_mut().zip([true, tuning.has_reverse]) {
            strand.found.clear();
            (strand.end, strand.passed) = (if is_searched { len } else { 0 }, 0);
            (strand.likely_end, strand.longest) = (len, None);
        }
    }

    pub fn found(&self) -> [&[Found]; 2] {
        self.strands.each_ref().map(|strand| &strand.found[..])
    }

    /// The goal of the last open end of a strand, or `None` if it would lie before the query.
    fn goal(&self, strand: usize, min_len: usize) -> Option<usize> {
        let (own, others) = (&self.strands[strand], &self.strands[1 - strand].found);
        let mut goal = own.end.checked_sub(min_len)?;
        if let Some(last) = own.found.last() {
            goal = goal.min(last.offsets.start.checked_sub(1)?);
        }
        // Seen from this strand, the other's matches go from left to right. An equal match adds to the count.
        let mirrored = |other: &Found| self.len - other.offsets.end..self.len - other.offsets.start;
        if let Some(other) = others.get(others.partition_point(|other| mirrored(other).end < own.end)).map(mirrored) {
            goal = goal.min(other.start.checked_sub(usize::from(other.end > own.end))?);
        }
        Some(goal)
    }

    /// The next search, or `None` if every match is found.
    pub fn next(&mut self, tuning: &Tuning) -> Option<Probe> {
        loop {
            let promise = |strand: &Strand| {
                let longest = strand.longest.unwrap_or(self.len / 2);
                (strand.end > 0).then_some((longest.max(tuning.probe_len()), strand.end))
            };
            let strand = usize::from(promise(&self.strands[1]) > promise(&self.strands[0]));
            let Strand { end: last, passed, likely_end, .. } = self.strands[strand];
            if last == 0 {
                return None;
            }
            let Some(goal) = self.goal(strand, tuning.min_len) else {
                self.strands[strand].end = 0;
                continue;
            };
            let is_unexplored = self.strands[1 - strand].longest.is_none_or(|other| other <= self.len / 2);
            let end = if passed > 0 {
                (2 * passed - goal).min(passed.midpoint(last + 1))
            } else if last == likely_end && is_unexplored {
                last
            } else if (goal + tuning.probe_len()..last).contains(&likely_end) {
                likely_end + 1
            } else {
                goal + tuning.probe_len()
            };
            let end = end.min(last);
            return Some(Probe { strand, goal, end, extends: end == last });
        }
    }

    /// Takes in that the search of `probe` matched back to `start`, in `rows`.
    pub fn learn(&mut self, probe: Probe, start: usize, rows: Range<usize>, tuning: &mut Tuning) {
        let (strand, passes, len) = (&mut self.strands[probe.strand], start <= probe.goal, probe.end - start);
        if !passes && len < tuning.probe_len() {
            tuning.probe_len = (tuning.probe_len - 1).max(tuning.least_probe_len);
        } else if !probe.extends && len == tuning.probe_len() {
            tuning.probe_len += PASS_WEIGHT;
        }
        strand.longest = strand.longest.max(Some(len));
        if passes && !probe.extends {
            strand.passed = probe.end;
            return;
        }
        if passes {
            strand.found.push(Found { offsets: start..probe.end, rows });
        }
        if len >= tuning.probe_len() {
            strand.likely_end = start.saturating_sub(1);
        }
        strand.end = probe.end - 1;
        if passes || strand.passed > strand.end {
            strand.passed = 0;
        }
    }
}
