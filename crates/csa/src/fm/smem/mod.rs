//! The super-maximal matches of many short queries, by backward search alone.
//!
//! `plan` decides which searches a query needs. This file runs the searches of many queries in lockstep, so that their
//! cache misses overlap.

mod plan;

pub use plan::Found;

use super::{FmIndex, TERMINATOR};
use plan::{Plan, Probe, Tuning};
use std::ops::Range;
use wee_bits::Symbol;

/// The queries that advance together: their lines stay in the first-level cache.
const LANES: usize = 64;
/// The steps for each symbol after which a query is given up. A read takes one or two; a long run of one symbol in both
/// the query and the text would take its length.
const BUDGET: usize = 64;

/// Takes the number of a query, and the matches of each strand unless it was given up.
type Visit<'a> = &'a mut dyn FnMut(usize, Option<[&[Found]; 2]>);

/// Writes the codes of the next query, and returns its number and its length.
type Encode<'a> = &'a mut dyn FnMut(&mut Vec<u32>) -> Option<(usize, usize)>;

/// A query under way. The rows of its search lie apart, where a batch of steps takes them.
#[derive(Default)]
struct Lane {
    /// The offset in `codes` that the search has reached.
    at: usize,
    /// The offset at which it stops.
    stop: usize,
    /// The query, and then its reverse complement. A symbol that the text lacks has the terminators' code.
    codes: Vec<u32>,
    /// Where the strand under search starts in `codes`.
    base: usize,
    query: usize,
    budget: usize,
    probe: Probe,
    plan: Plan,
}

impl Lane {
    /// The code of the next step, or `None` if the search is over.
    #[inline(always)]
    fn next_code(&self) -> Option<u32> {
        (self.at > self.stop).then(|| self.codes[self.at - 1]).filter(|&code| code != TERMINATOR)
    }

    /// Tells the plan how far the search came, and with which rows.
    fn end_search(&mut self, rows: Range<usize>, tuning: &mut Tuning) {
        let start = self.at - self.base;
        self.budget = self.budget.saturating_sub(self.probe.end + 1 - start);
        self.plan.learn(self.probe, start, rows, tuning);
    }

    /// Starts the next search that needs a step, if there is one. Returns the code and the rows of that step.
    fn begin_search(&mut self, index: &FmIndex, tuning: &mut Tuning) -> Option<(u32, Range<usize>)> {
        while self.budget > 0 {
            self.probe = self.plan.next(tuning)?;
            let Probe { strand, goal, end, extends } = self.probe;
            self.base = strand * self.plan.len;
            (self.at, self.stop) = (self.base + end, self.base + if extends { 0 } else { goal });
            let codes = &self.codes[self.stop..self.at];
            let (rest, mut rows) = index.first_rows(codes, index.tabled_end(codes, Some));
            if !rows.is_empty() {
                self.at = self.stop + rest.len();
            } else if self.stop + rest.len() < self.base + goal {
                // What is absent reaches past the goal, so the table does not tell whether the probe passes.
                rows = 0..index.rows();
            } else {
                (self.at, self.stop) = (self.stop + rest.len() + 1, usize::MAX);
            }
            match self.next_code() {
                Some(code) => return Some((code, rows)),
                None => self.end_search(rows, tuning),
            }
        }
        None
    }
}

impl FmIndex {
    /// Hands `visit` the number of each query, in any order, with matches of at least `min_len` symbols. They are
    /// those of the query and those of its reverse `complement`, each from right to left and at its own offsets. All
    /// that are super-maximal over both strands are among them. A query that takes too many steps gets `None`.
    pub fn super_maximal_many<S: Symbol>(
        &self,
        queries: &mut dyn Iterator<Item = (usize, &[S])>,
        min_len: usize,
        complement: Option<impl Fn(S) -> S>,
        visit: Visit<'_>,
    ) {
        let alphabet = self.alphabet.indexer();
        let code = move |symbol: S| alphabet(symbol.into()).map_or(TERMINATOR, |index| index + 1);
        let mut encode = |codes: &mut Vec<u32>| {
            let (number, query) = queries.next()?;
            codes.extend(query.iter().map(|&symbol| code(symbol)));
            if let Some(complement) = &complement {
                codes.extend(query.iter().rev().map(|&symbol| code(complement(symbol))));
            }
            Some((number, query.len()))
        };
        self.run_lanes(Tuning::new(min_len, complement.is_some(), self.tabled_len()), &mut encode, visit);
    }

    fn run_lanes(&self, mut tuning: Tuning, encode: Encode<'_>, visit: Visit<'_>) {
        // The next step of a lane whose search is over: of the same query, or else of the next that needs one.
        let mut restart = |lane: &mut Lane, mut last_rows: Option<Range<usize>>| loop {
            let is_new = last_rows.take().map(|rows| lane.end_search(rows, &mut tuning)).is_none();
            if is_new {
                lane.codes.clear();
                let len;
                (lane.query, len) = encode(&mut lane.codes)?;
                lane.plan.reset(len, &tuning);
                lane.budget = BUDGET * (len + 1);
            }
            if let Some(step) = lane.begin_search(self, &mut tuning) {
                return Some(step);
            }
            visit(lane.query, (lane.budget > 0).then(|| lane.plan.found()));
        };

        let (mut lanes, mut codes, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        for mut lane in std::iter::repeat_with(Lane::default).take(LANES) {
            let Some((code, rows)) = restart(&mut lane, None) else { break };
            lanes.push(lane);
            codes.push(code);
            ranges.push(rows);
        }
        let (mut before, mut ended) = (Vec::new(), Vec::new());
        while !lanes.is_empty() {
            before.clone_from(&ranges);
            self.prepend_codes(&codes, &mut ranges);
            for (k, ((lane, code), rows)) in lanes.iter_mut().zip(&mut codes).zip(&ranges).enumerate() {
                if rows.start < rows.end {
                    lane.at -= 1;
                    if let Some(next) = lane.next_code() {
                        *code = next;
                        continue;
                    }
                }
                ended.push(k);
            }
            // From the last, so that removing a lane moves none that is still to come.
            while let Some(k) = ended.pop() {
                let rows = if ranges[k].is_empty() { &before[k] } else { &ranges[k] };
                match restart(&mut lanes[k], Some(rows.clone())) {
                    Some(step) => (codes[k], ranges[k]) = step,
                    None => _ = (lanes.swap_remove(k), codes.swap_remove(k), ranges.swap_remove(k)),
                }
            }
        }
    }
}
