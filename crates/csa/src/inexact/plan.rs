//! Chooses how each pattern is searched for. Costs are counted in steps of LF.
//!
//! 1. **Filter.** If the pattern is long enough to be cut into parts, its filters walk the index. That gives the exact
//!    number of candidates, and so the cost of checking them.
//! 2. **Walk.** A short pattern walks the index whole. So does one with very many candidates, as in a collection of
//!    near copies, where a walk pays once for all copies. It is given up at half the cost of the alternative.
//! 3. **Check** the candidates, if that is cheaper than decoding the text.
//! 4. **Scan.** All patterns that are left share one pass over the text.
//!
//! What is given up costs at most as much as a scan, so no pattern takes much more than two.

use super::check::{self, Checker};
use super::filter::Filter;
use super::picking::{best_by_row, pick_rows};
use super::walks::{self, Goal, Reached, Walks};
use super::{InexactMatch, InexactPattern, InexactPlace};
use crate::Resources;
use crate::fm::FmIndex;
use wee_bits::Result;
use wee_bits::internal::bit_width;

/// The patterns that are searched for together: enough for their cache misses to overlap.
const GROUP: usize = 256;
/// What a branch of a walk costs.
const BRANCH_STEPS: usize = 3;
/// The most rows that are looked up for a group of patterns at once.
const MOST_LOOKUPS: usize = 1 << 20;
/// A string that is this much longer than most chance matches, and occurs once, is worth a check.
const UNIQUE_MARGIN: usize = 5;

/// What a plan is made from. Tests force each plan by them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Costs {
    /// The length from which on most strings do not occur by chance.
    pub chance_len: usize,
    /// Of decoding the text and checking every position.
    pub scan: usize,
    /// Whether the caller will look up the rows that are found.
    pub locates: bool,
}

pub fn search(
    index: &FmIndex,
    patterns: &[InexactPattern],
    locates: bool,
    resources: &Resources,
    visit: &mut dyn FnMut(InexactMatch),
) -> Result<()> {
    // A byte of real text tells about two bits, as a base does, and a token twice that. Near copies add no strings.
    let bits = if index.symbols().len() <= 256 { 2 } else { 4 };
    let chance_len = bit_width(index.bwt_runs().unwrap_or(index.rows())).div_ceil(bits);
    let costs = Costs { chance_len, scan: index.rows() + index.rows() / 2, locates };
    Planner { index, costs, resources }.search(patterns, visit)
}

pub(super) struct Planner<'a> {
    pub index: &'a FmIndex,
    pub costs: Costs,
    pub resources: &'a Resources,
}

impl Planner<'_> {
    pub fn search(&self, patterns: &[InexactPattern], visit: &mut dyn FnMut(InexactMatch)) -> Result<()> {
        patterns.iter().try_for_each(InexactPattern::check)?;
        let mut to_scan = Vec::new();
        for (first, group) in (0..).step_by(GROUP).zip(patterns.chunks(GROUP)) {
            let candidates = self.filter(group)?;
            let matches = self.walk(group, &candidates)?;
            let (mut to_check, mut lookups) = (Vec::new(), 0);
            for ((number, pattern), (candidates, matches)) in
                (first..).zip(group).zip(candidates.into_iter().zip(matches))
            {
                self.resources.check_cancelled()?;
                if matches.is_some_and(|matches| self.report((number, pattern), matches, visit)) {
                    continue;
                }
                match candidates.filter(|candidates| self.checking_steps(pattern, candidates) <= self.costs.scan) {
                    Some(candidates) => {
                        lookups += candidates.iter().map(|it| it.rows.len()).sum::<usize>();
                        to_check.push((Checker::new(number, pattern), candidates));
                    }
                    None => to_scan.push(Checker::new(number, pattern)),
                }
                if lookups >= MOST_LOOKUPS {
                    check::around(self.index, std::mem::take(&mut to_check), self.resources, visit)?;
                    lookups = 0;
                }
            }
            check::around(self.index, to_check, self.resources, visit)?;
        }
        check::everywhere(self.index, &mut to_scan, self.resources, visit)
    }

    /// The candidates of each pattern that has filters, unless they were given up.
    fn filter(&self, group: &[InexactPattern]) -> Result<Vec<Option<Vec<Reached>>>> {
        let (chance_len, mut filters) = (self.costs.chance_len, Vec::new());
        let walks = group.iter().enumerate().map(|(slot, pattern)| {
            // The first part is all that its filter reads, so it must not occur by chance. In a read from a repeat,
            // the fewest branches are visited if it is two and a half times as long as each of the others.
            let (errors, free) = (pattern.errors(), pattern.free_part());
            let first_len = chance_len.max(5 * free.end / (2 * errors + 5));
            let span = free.end.saturating_sub(first_len).min(free.len());
            let has_parts = (1..=span).contains(&errors);
            if has_parts {
                filters.extend(Filter::all(pattern, span).map(|filter| (slot, filter)));
            }
            Walks { budget: self.costs.scan / 2 / BRANCH_STEPS, reached: has_parts.then(Vec::new) }
        });
        let (walks, goal) = (walks.collect(), Goal::Candidates { unique_len: chance_len + UNIQUE_MARGIN });
        self.run(&filters, goal, walks)
    }

    /// The matching strings of each pattern that is worth a walk, unless that was given up.
    fn walk(&self, group: &[InexactPattern], candidates: &[Option<Vec<Reached>>]) -> Result<Vec<Option<Vec<Reached>>>> {
        let mut filters = Vec::new();
        let walks = group.iter().zip(candidates).enumerate().map(|(slot, (pattern, candidates))| {
            let checking =
                candidates.as_ref().map_or(usize::MAX, |candidates| self.checking_steps(pattern, candidates));
            let budget = checking.min(self.costs.scan) / 2 / BRANCH_STEPS;
            let is_hopeful = candidates.is_none() || budget > self.least_branches(pattern);
            filters.extend(is_hopeful.then(|| (slot, Filter::whole(pattern))));
            Walks { budget, reached: is_hopeful.then(Vec::new) }
        });
        let walks = walks.collect();
        self.run(&filters, Goal::Matches, walks)
    }

    fn run(&self, filters: &[(usize, Filter)], goal: Goal, mut all: Vec<Walks>) -> Result<Vec<Option<Vec<Reached>>>> {
        walks::run(self.index, filters, goal, &mut all, self.resources)?;
        Ok(all.into_iter().map(|walks| walks.reached).collect())
    }

    /// A walk visits about every variant of as many symbols as occur by chance.
    fn least_branches(&self, pattern: &InexactPattern) -> usize {
        let len = self.costs.chance_len.saturating_sub(pattern.len() - pattern.free_part().end);
        let ways_to_err = if pattern.slack() == 0 { 3 } else { 7 };
        (0..pattern.errors().min(len)).fold(2usize, |count, k| count.saturating_mul(ways_to_err * (len - k)) / (k + 1))
    }

    fn checking_steps(&self, pattern: &InexactPattern, candidates: &[Reached]) -> usize {
        let decoding = self.index.inverse_lookup_steps() + pattern.len() + 3 * pattern.slack();
        let steps = |rows: usize| self.index.locating_steps(rows).saturating_add(rows.saturating_mul(decoding));
        candidates.iter().fold(0, |sum, it| steps(it.rows.len()).saturating_add(sum))
    }

    /// Hands on what a walk has found, unless the lookups that this takes cost more than a scan.
    fn report(
        &self,
        (number, pattern): (usize, &InexactPattern),
        matches: Vec<Reached>,
        visit: &mut dyn FnMut(InexactMatch),
    ) -> bool {
        let parts = best_by_row(matches);
        let steps: usize = parts.iter().map(|(rows, _)| self.index.locating_steps(rows.len())).sum();
        // No two starts of documents are rivals, and their positions take no lookup.
        let must_pick = pattern.slack() > 0 && !pattern.starts_document();
        let passes = usize::from(must_pick) + usize::from(self.costs.locates && !pattern.starts_document());
        let is_too_much = must_pick && parts.iter().map(|(rows, _)| rows.len()).sum::<usize>() > 4 * MOST_LOOKUPS;
        if passes * steps > self.costs.scan || is_too_much {
            return false;
        } else if must_pick {
            pick_rows(self.index, (number, pattern), &parts, visit);
            return true;
        }
        for (rows, found) in parts {
            let mut visit_at =
                |place| visit(InexactMatch { pattern: number, place, len: found.len, distance: found.distance });
            if pattern.starts_document() {
                self.index.document_starts(rows).for_each(|position| visit_at(InexactPlace::Position(position)));
            } else {
                visit_at(InexactPlace::Rows(rows));
            }
        }
        true
    }
}
