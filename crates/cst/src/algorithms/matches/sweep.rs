//! Takes stretches from right to left in lockstep, so that their cache misses overlap.

use super::search::{Search, Steps};
use super::stretches::Stretch;
use crate::Node;
use crate::forks::Fork;
use crate::matching::Match;
use std::cmp::Reverse;
use wee_csa::Symbol;

/// One offset of each stretch that is still under way. A stretch keeps its index, its *lane*, from step to step.
pub struct Step<'a> {
    pub offsets: &'a [usize],
    /// The longest match at each offset.
    pub here: &'a [Match],
    /// The longest match one offset earlier; empty before the query's start.
    pub before: &'a [Match],
}

/// A lane whose match cannot be lengthened, on its way to an ancestor that can.
struct Climb {
    lane: usize,
    code: u32,
    node: Node,
    /// One of `node`, once that is an ancestor.
    fork: Fork,
}

/// Gives the stretches of a group their lanes: the longest first, so that those under way are always a prefix.
pub fn assign_lanes(group: &mut [Stretch]) {
    group.sort_unstable_by_key(|stretch| (Reverse(stretch.offsets.len()), stretch.offsets.start));
}

impl<S: Symbol> Search<'_, S> {
    /// Shows `visit` every offset of `group`.
    pub fn sweep(self, mut group: Vec<Stretch>, mut visit: impl FnMut(Step<'_>)) {
        assign_lanes(&mut group);
        let mut offsets: Vec<usize> = group.iter().map(|stretch| stretch.offsets.end).collect();
        let mut here: Vec<Match> = group.iter().map(|stretch| stretch.last).collect();
        let (mut before, mut steps, mut climbs) = (here.clone(), Steps::default(), Vec::new());
        loop {
            while offsets.last().is_some_and(|&offset| offset == group[offsets.len() - 1].offsets.start) {
                offsets.pop();
            }
            let lanes = offsets.len();
            if lanes == 0 {
                return;
            }
            offsets.iter_mut().for_each(|offset| *offset -= 1);
            let asked = offsets.iter().zip(&here).map(|(&offset, here)| (self.code_before(offset), here.node.rows()));
            for (lane, rows) in steps.take(self.tree.index(), asked).iter().enumerate() {
                if !rows.is_empty() {
                    before[lane] = Match { node: Node::new(rows.clone()), len: here[lane].len + 1 };
                } else if let Some(code) = self.code_before(offsets[lane]) {
                    climbs.push(Climb { lane, code, node: here[lane].node, fork: Fork { row: 0, key: 0 } });
                } else {
                    before[lane] = self.tree.empty_match();
                }
            }
            if !climbs.is_empty() {
                self.climb(&mut climbs, &mut steps, &mut before);
            }
            visit(Step { offsets: &offsets, here: &here[..lanes], before: &before[..lanes] });
            std::mem::swap(&mut here, &mut before);
        }
    }

    /// Ends all climbs, and writes the match that each one finds.
    fn climb(self, climbs: &mut Vec<Climb>, steps: &mut Steps, found: &mut [Match]) {
        let mut ended = Vec::with_capacity(climbs.len());
        // The root has a link for every symbol that occurs.
        while !climbs.is_empty() {
            self.tree.with_forks(|forks| {
                climbs.iter().for_each(|climb| forks.prefetch_edges(climb.node));
                climbs.iter_mut().for_each(|climb| (climb.node, climb.fork) = forks.parent(climb.node));
            });
            let asked = climbs.iter().map(|climb| (Some(climb.code), climb.node.rows()));
            let mut stepped = steps.take(self.tree.index(), asked).iter();
            climbs.retain(|climb| {
                let rows = stepped.next().expect("each climb took a step");
                if !rows.is_empty() {
                    ended.push((climb.lane, Node::new(rows.clone()), climb.fork));
                }
                rows.is_empty()
            });
        }
        let depths = self.depths(ended.iter().map(|&(.., fork)| fork));
        ended.into_iter().zip(depths).for_each(|((lane, node, _), depth)| found[lane] = Match { node, len: depth + 1 });
    }
}
