//! Matching statistics, from right to left: a Weiner link for each symbol, after climbing until there is one.

mod climb;
mod pieces;

pub(crate) use climb::{Climb, Match};

use crate::{Node, SuffixTree};
use wee_csa::Symbol;
use wee_csa::internal::in_parallel;

/// The queries that advance together.
const LANES: usize = 256;
/// Fewer symbols than this are matched one by one, where a climb is cheap.
const MIN_BATCHED_LEN: usize = 512;

/// # Matching statistics
impl<S: Symbol> SuffixTree<S> {
    pub(crate) fn empty_match(&self) -> Match {
        Match { node: self.root(), len: 0 }
    }

    /// The longest prefix of `symbol` and then `matched` that occurs.
    #[inline]
    pub(crate) fn extend_left(&self, matched: Match, symbol: S) -> Match {
        let Some(code) = self.index().code(symbol.into()) else { return self.empty_match() };
        if let Some(rows) = self.index().prepend_code(code, matched.node.rows()) {
            return Match { node: Node::new(rows), len: matched.len + 1 };
        }
        let mut climbs = [Climb::stuck(0, code, matched)];
        self.with_climber(|climber| climber.finish(&mut climbs));
        climbs[0].matched
    }

    /// Hands `visit` each query's number, each offset from right to left, and the longest match that starts there.
    /// The queries advance together, so that their cache misses overlap.
    pub(crate) fn match_many(&self, queries: &[&[S]], mut visit: impl FnMut(usize, usize, Match)) {
        let (index, empty) = (self.index(), self.empty_match());
        // How many symbols, from the start of each query, are still to be matched.
        let mut left = Vec::from_iter(queries.iter().map(|query| query.len()));
        // Notes the match that a climb has found, if any, and gives it the next code. False at the query's start.
        let mut go_on = |climb: &mut Climb, mut has_found: bool| loop {
            let (query, left) = (climb.lane, &mut left[climb.lane]);
            if has_found {
                *left -= 1;
                visit(query, *left, climb.matched);
            }
            let Some(&symbol) = queries[query].get(left.wrapping_sub(1)) else { return false };
            if let Some(code) = index.code(symbol.into()) {
                climb.code = code;
                return true;
            }
            (climb.matched, has_found) = (empty, true);
        };
        let (mut waiting, mut climbs) = (0..queries.len(), Vec::new());
        self.with_climber(|climber| {
            loop {
                while climbs.len() < LANES
                    && let Some(query) = waiting.next()
                {
                    let mut climb = Climb::new(query, 0, empty);
                    if go_on(&mut climb, false) {
                        climbs.push(climb);
                    }
                }
                if climbs.is_empty() {
                    return;
                }
                // No query waits for another's climb to end.
                climber.attempt(&mut climbs);
                climber.set_lengths(&mut climbs);
                climbs.retain_mut(|climb| climb.is_stuck || go_on(climb, true));
            }
        });
    }

    /// For each offset of `query`, the length of the longest string that starts there and occurs in the text.
    ///
    /// The query is cut into pieces that run interleaved. Where the tree stores every LCP value, as in `Fast`, a symbol
    /// takes at most three steps, two moves and two LCP accesses, amortised. In the other profiles, backward searches
    /// stand in for nearly all moves: a symbol takes a few batched steps, and at worst 90 more than in `Fast`.
    pub fn matching_statistics(&self, query: &[S]) -> Vec<usize> {
        let mut lengths = vec![0; query.len()];
        if self.lcp.direct().is_some() && query.len() < MIN_BATCHED_LEN {
            self.match_on(self.empty_match(), query, &mut lengths);
        } else {
            self.match_in_pieces(&[query], std::iter::once(&mut lengths[..]));
        }
        lengths
    }

    /// Extends `matched` by all of `symbols`, from right to left, and notes each length.
    fn match_on(&self, mut matched: Match, symbols: &[S], lengths: &mut [usize]) -> Match {
        for (length, &symbol) in lengths.iter_mut().zip(symbols).rev() {
            matched = self.extend_left(matched, symbol);
            *length = matched.len;
        }
        matched
    }

    /// [`matching_statistics`](Self::matching_statistics) for each query. The queries run interleaved, so that their
    /// cache misses overlap.
    pub fn matching_statistics_batch(&self, queries: &[impl AsRef<[S]>]) -> Vec<Vec<usize>> {
        let queries: Vec<&[S]> = queries.iter().map(AsRef::as_ref).collect();
        let mut lengths: Vec<Vec<usize>> = queries.iter().map(|query| vec![0; query.len()]).collect();
        self.match_in_pieces(&queries, lengths.iter_mut().map(Vec::as_mut_slice));
        lengths
    }

    /// [`matching_statistics_batch`](Self::matching_statistics_batch) in the caller's rayon pool.
    pub fn par_matching_statistics_batch(&self, queries: &[impl AsRef<[S]> + Sync]) -> Vec<Vec<usize>> {
        in_parallel(queries, |queries| self.matching_statistics_batch(queries))
    }
}
