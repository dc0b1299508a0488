//! Matching statistics, from right to left: a Weiner link for each symbol, after climbing until there is one.

mod climb;

pub(crate) use climb::{Climb, Match};

use crate::{Node, SuffixTree};
use wee_bits::internal::partition_point;
use wee_csa::Symbol;
use wee_csa::internal::in_parallel;

/// The queries that advance together.
const LANES: usize = 256;
/// A query is cut into pieces if that gives this many of this length.
const MIN_PIECES: usize = 4;
const MIN_PIECE_LEN: usize = 256;
/// More pieces would overlap no more cache misses, and more matches would cross their ends.
const MAX_PIECES: usize = 64;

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
    /// Takes at most two steps, one move and one LCP access for each symbol of `query`, amortised. Where the tree
    /// stores every LCP value, as in `Fast`, a long query is cut into pieces that run interleaved. That is faster,
    /// although a match that crosses from one piece to the next is followed twice.
    pub fn matching_statistics(&self, query: &[S]) -> Vec<usize> {
        let mut lengths = vec![0; query.len()];
        // Only direct codes wait for memory so much that pieces gain more than a second pass can lose.
        if self.lcp.direct().is_some() && query.len() >= MIN_PIECES * MIN_PIECE_LEN {
            self.match_in_pieces(query, MIN_PIECE_LEN.max(query.len().div_ceil(MAX_PIECES)), &mut lengths);
        } else {
            self.match_on(self.empty_match(), query, &mut lengths);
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

    /// Matches the pieces of `query` together, as if each were a query. Then it mends the matches that reach the end
    /// of their piece, since only those can go on past it.
    fn match_in_pieces(&self, query: &[S], piece_len: usize, lengths: &mut [usize]) {
        let pieces = Vec::from_iter(query.chunks(piece_len));
        let mut firsts = vec![self.empty_match(); pieces.len()];
        self.match_many(&pieces, |piece, offset, matched| {
            lengths[piece * piece_len + offset] = matched.len;
            firsts[piece] = matched;
        });
        let mut backwards = pieces.into_iter().zip(lengths.chunks_mut(piece_len)).zip(firsts).rev();
        let Some((_, mut after)) = backwards.next() else { return };
        for ((symbols, lengths), first) in backwards {
            let cut = partition_point(0..symbols.len(), |offset| offset + lengths[offset] < symbols.len());
            let mended = self.match_on(after, &symbols[cut..], &mut lengths[cut..]);
            after = if cut == 0 { mended } else { first };
        }
    }

    /// [`matching_statistics`](Self::matching_statistics) for each query. The queries run interleaved, so that their
    /// cache misses overlap.
    pub fn matching_statistics_batch(&self, queries: &[impl AsRef<[S]>]) -> Vec<Vec<usize>> {
        let queries: Vec<&[S]> = queries.iter().map(AsRef::as_ref).collect();
        let mut lengths: Vec<Vec<usize>> = queries.iter().map(|query| vec![0; query.len()]).collect();
        self.match_many(&queries, |query, offset, matched| lengths[query][offset] = matched.len);
        lengths
    }

    /// [`matching_statistics_batch`](Self::matching_statistics_batch) in the caller's rayon pool.
    pub fn par_matching_statistics_batch(&self, queries: &[impl AsRef<[S]> + Sync]) -> Vec<Vec<usize>> {
        in_parallel(queries, |queries| self.matching_statistics_batch(queries))
    }
}
