//! Lengthens matches to the left: where a symbol cannot be prepended, it climbs to the lowest ancestor where it can.

use crate::forks::{Fork, Forks, overlapped};
use crate::{Node, SuffixTree, labels};
use std::ops::Range;
use wee_csa::Symbol;
use wee_csa::internal::FmIndex;
use wee_lcp::internal::OverCsa;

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

    fn climb_to(&mut self, parent: (Node, Fork)) {
        (self.matched.node, self.reached) = (parent.0, Some(parent));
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
    codes: Vec<u32>,
    ranges: Vec<Range<usize>>,
    reached: Vec<(Node, Fork)>,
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
        self.with_forks_over(lcp, |forks| {
            operation(&mut Climber { index, forks, codes: Vec::new(), ranges: Vec::new(), reached: Vec::new() })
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
        if let [lone] = climbs {
            if lone.is_stuck {
                lone.climb_to(forks.parent(lone.matched.node));
            }
            return lone.step_to(index.prepend_code(lone.code, lone.matched.node.rows()).unwrap_or_default());
        }
        let stuck = Vec::from_iter(climbs.iter().filter(|climb| climb.is_stuck).map(|climb| climb.matched.node));
        let parents = overlapped(*forks, &stuck, |&node| node, |&node| forks.parent(node));
        climbs
            .iter_mut()
            .filter(|climb| climb.is_stuck)
            .zip(parents)
            .for_each(|(climb, parent)| climb.climb_to(parent));
        codes.clear();
        codes.extend(climbs.iter().map(|climb| climb.code));
        ranges.extend(climbs.iter().map(|climb| climb.matched.node.rows()));
        index.prepend_codes(codes, ranges);
        climbs.iter_mut().zip(ranges.drain(..)).for_each(|(climb, rows)| climb.step_to(rows));
    }

    /// Gives its new length to each match whose attempt succeeded.
    #[inline]
    pub fn set_lengths(&mut self, climbs: &mut [Climb]) {
        self.reached.clear();
        self.reached.extend(climbs.iter().filter(|climb| !climb.is_stuck).filter_map(|climb| climb.reached));
        let mut depths = self.forks.depths_inside(&self.reached).into_iter();
        for Climb { matched, reached, .. } in climbs.iter_mut().filter(|climb| !climb.is_stuck) {
            matched.len = reached.take().and_then(|_| depths.next()).unwrap_or(matched.len) + 1;
        }
    }
}
