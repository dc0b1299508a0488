//! Lengthens matches to the left: where a symbol cannot be prepended, it climbs to the lowest ancestor where it can.

use crate::forks::{Fork, Forks};
use crate::{Node, SuffixTree, labels};
use std::ops::Range;
use wee_csa::Symbol;
use wee_csa::internal::FmIndex;
use wee_lcp::internal::{Goal, OverCsa};

/// A string that occurs in the text: its length, and the highest node whose label starts with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub node: Node,
    pub len: usize,
}

/// A match to which a code is being prepended. The code occurs in the text, so the climb ends at the root at the latest.
pub struct Climb {
    /// The caller's number for it.
    pub lane: usize,
    pub code: u32,
    pub matched: Match,
    /// Whether the last step found no rows.
    pub is_stuck: bool,
    /// The ancestor that it has reached, and a fork of that. Its depth is read only once the climb has ended.
    reached: Option<(Node, Fork)>,
}

impl Climb {
    pub fn new(lane: usize, code: u32, matched: Match) -> Self {
        Self { lane, code, matched, is_stuck: false, reached: None }
    }

    /// For a caller that has tried the first step itself.
    pub fn stuck(lane: usize, code: u32, matched: Match) -> Self {
        Self { is_stuck: true, ..Self::new(lane, code, matched) }
    }

    fn step_to(&mut self, rows: Range<usize>) {
        self.is_stuck = rows.is_empty();
        if !self.is_stuck {
            self.matched.node = Node::new(rows);
        }
    }
}

/// Advances climbs together, so that their cache misses overlap. A lone one is spared the cost of a batch.
pub struct Climber<'a> {
    index: &'a FmIndex,
    forks: &'a dyn Forks,
    /// Where the depths of forks must be looked up: only parentheses leave them unknown.
    lookups: Option<OverCsa<'a>>,
    codes: Vec<u32>,
    ranges: Vec<Range<usize>>,
    depths: Vec<usize>,
}

impl<S: Symbol> SuffixTree<S> {
    /// A climb after a mismatch mostly meets short labels, even where a random row has a long LCP value. Comparing
    /// the suffixes finds those depths sooner than a lookup that a comparison must follow anyway.
    fn climbing_lcp(&self) -> OverCsa<'_> {
        let lcp = self.lcp_values();
        if lcp.store.gives_bounds() { lcp.with_probe(lcp.probe.max(labels::short_len(self.index()))) } else { lcp }
    }

    #[inline]
    pub(crate) fn with_climber<R>(&self, operation: impl FnOnce(&mut Climber<'_>) -> R) -> R {
        let (index, lcp) = (self.index(), self.climbing_lcp());
        let lookups = self.navigation.parentheses.is_some().then_some(lcp);
        self.with_forks_over(lcp, |forks| {
            operation(&mut Climber { index, forks, lookups, codes: Vec::new(), ranges: Vec::new(), depths: Vec::new() })
        })
    }
}

impl Climber<'_> {
    /// Takes all climbs to their ends, and leaves them in any order.
    #[inline]
    pub fn finish(&mut self, climbs: &mut [Climb]) {
        let mut open = climbs.len();
        while open > 0 {
            self.attempt(&mut climbs[..open]);
            for k in (0..open).rev() {
                if !climbs[k].is_stuck {
                    open -= 1;
                    climbs.swap(k, open);
                }
            }
        }
        self.set_lengths(climbs);
    }

    /// Moves each climb that is stuck to its parent, and then tries a backward step for all.
    #[inline]
    pub fn attempt(&mut self, climbs: &mut [Climb]) {
        let Self { index, forks, codes, ranges, .. } = self;
        if climbs.len() > 1 {
            climbs.iter().filter(|climb| climb.is_stuck).for_each(|climb| forks.prefetch_edges(climb.matched.node));
        }
        for climb in climbs.iter_mut().filter(|climb| climb.is_stuck) {
            climb.matched.node = climb.reached.insert(forks.parent(climb.matched.node)).0;
        }
        if let [lone] = climbs {
            return lone.step_to(index.prepend_code(lone.code, lone.matched.node.rows()).unwrap_or_default());
        }
        codes.clear();
        codes.extend(climbs.iter().map(|climb| climb.code));
        ranges.extend(climbs.iter().map(|climb| climb.matched.node.rows()));
        index.prepend_codes(codes, ranges);
        climbs.iter_mut().zip(ranges.drain(..)).for_each(|(climb, rows)| climb.step_to(rows));
    }

    /// Gives its new length to each match whose attempt succeeded.
    #[inline]
    pub fn set_lengths(&mut self, climbs: &mut [Climb]) {
        if let Some(lcp) = self.lookups.filter(|_| climbs.len() > 1) {
            let ended = climbs.iter().filter(|climb| !climb.is_stuck);
            self.depths.extend(ended.filter_map(|climb| Some(climb.reached?.1.row)));
            lcp.resolve(&mut self.depths, Goal::Exact);
        }
        let mut looked_up = self.depths.drain(..);
        for Climb { matched, reached, .. } in climbs.iter_mut().filter(|climb| !climb.is_stuck) {
            let depth = |(node, fork)| looked_up.next().unwrap_or_else(|| self.forks.depth_inside(node, fork));
            matched.len = reached.take().map_or(matched.len, depth) + 1;
        }
    }
}
