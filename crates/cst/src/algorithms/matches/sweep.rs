//! Takes stretches from right to left in lockstep, so that their cache misses overlap.

use super::search::{Search, Steps};
use super::stretches::Stretch;
use crate::Node;
use crate::matching::{Climb, Match};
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
        self.tree.with_climber(|climber| {
            loop {
                while offsets.last().is_some_and(|&offset| offset == group[offsets.len() - 1].offsets.start) {
                    offsets.pop();
                }
                let lanes = offsets.len();
                if lanes == 0 {
                    return;
                }
                offsets.iter_mut().for_each(|offset| *offset -= 1);
                let asked =
                    offsets.iter().zip(&here).map(|(&offset, here)| (self.code_before(offset), here.node.rows()));
                for (lane, rows) in steps.take(self.tree.index(), asked).iter().enumerate() {
                    if !rows.is_empty() {
                        before[lane] = Match { node: Node::new(rows.clone()), len: here[lane].len + 1 };
                    } else if let Some(code) = self.code_before(offsets[lane]) {
                        climbs.push(Climb::stuck(lane, code, here[lane]));
                    } else {
                        before[lane] = self.tree.empty_match();
                    }
                }
                climber.finish(&mut climbs);
                climbs.drain(..).for_each(|climb| before[climb.lane] = climb.matched);
                visit(Step { offsets: &offsets, here: &here[..lanes], before: &before[..lanes] });
                std::mem::swap(&mut here, &mut before);
            }
        });
    }
}
