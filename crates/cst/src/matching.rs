//! Matching statistics, from right to left: a Weiner link for each symbol, after climbing until there is one.

use crate::forks::Fork;
use crate::{Node, SuffixTree, labels};
use wee_bits::internal::partition_point;
use wee_csa::Symbol;
use wee_csa::internal::in_parallel;
use wee_lcp::internal::{Goal, OverCsa};

/// The queries that advance together.
const LANES: usize = 256;
/// A query is cut into pieces if that gives this many of this length.
const MIN_PIECES: usize = 4;
const MIN_PIECE_LEN: usize = 256;
/// More pieces would overlap no more cache misses, and more matches would cross their ends.
const MAX_PIECES: usize = 64;

/// A string that occurs in the text: its length, and the highest node whose label starts with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Match {
    pub node: Node,
    pub len: usize,
}

/// One of the queries that advance together.
struct Lane {
    query: usize,
    /// How many symbols, from the start of the query, are still to be matched.
    left: usize,
    matched: Match,
    /// A fork of the matched node, if the last attempt failed and climbed to that node. Its depth is the new length of
    /// the match, and is read only once the climb has ended.
    climbed: Option<Fork>,
}

impl<S: Symbol> SuffixTree<S> {
    pub(crate) fn empty_match(&self) -> Match {
        Match { node: self.root(), len: 0 }
    }

    /// A climb after a mismatch mostly meets short labels, even where a random row has a long LCP value. Comparing
    /// the suffixes finds those depths sooner than a lookup that a comparison must follow anyway.
    fn climbing_lcp(&self) -> OverCsa<'_> {
        let lcp = self.lcp_values();
        if lcp.store.gives_bounds() { lcp.with_probe(lcp.probe.max(labels::short_len(self.index()))) } else { lcp }
    }

    /// The longest prefix of `symbol` and then `matched` that occurs.
    #[inline]
    pub(crate) fn extend_left(&self, matched: Match, symbol: S) -> Match {
        let Some(code) = self.index().code(symbol.into()) else { return self.empty_match() };
        if let Some(rows) = self.index().prepend_code(code, matched.node.rows()) {
            return Match { node: Node::new(rows), len: matched.len + 1 };
        }
        // The root has a link for every symbol that occurs.
        self.with_forks_over(self.climbing_lcp(), |forks| {
            let mut node = matched.node;
            loop {
                let fork;
                (node, fork) = forks.parent(node);
                if let Some(rows) = self.index().prepend_code(code, node.rows()) {
                    return Match { node: Node::new(rows), len: forks.depth_inside(node, fork) + 1 };
                }
            }
        })
    }

    /// Hands `visit` each query's number, each offset from right to left, and the longest match that starts there.
    /// The queries advance together, so that their cache misses overlap.
    pub(crate) fn match_many(&self, queries: &[&[S]], mut visit: impl FnMut(usize, usize, Match)) {
        let (index, lcp, empty) = (self.index(), self.climbing_lcp(), self.empty_match());
        let mut waiting = queries.iter().enumerate().map(|(query, symbols)| Lane {
            query,
            left: symbols.len(),
            matched: empty,
            climbed: None,
        });
        let (mut lanes, mut codes, mut ranges, mut depths) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        loop {
            lanes.extend(waiting.by_ref().take(LANES - lanes.len()));
            if lanes.is_empty() {
                return;
            }
            codes.clear();
            ranges.clear();
            lanes.retain_mut(|lane: &mut Lane| {
                while let Some(offset) = lane.left.checked_sub(1) {
                    if let Some(code) = index.code(queries[lane.query][offset].into()) {
                        codes.push(code);
                        ranges.push(lane.matched.node.rows());
                        return true;
                    }
                    (lane.left, lane.matched) = (offset, empty);
                    visit(lane.query, offset, empty);
                }
                false
            });
            index.prepend_codes(&codes, &mut ranges);

            // Only parentheses leave a fork's depth to be looked up.
            let ended_climbs =
                lanes.iter().zip(&ranges).filter_map(|(lane, rows)| lane.climbed.filter(|_| !rows.is_empty()));
            depths.clear();
            if self.navigation.parentheses.is_some() {
                depths.extend(ended_climbs.map(|fork| fork.row));
                lcp.resolve(&mut depths, Goal::Exact);
            } else {
                self.with_forks(|forks| depths.extend(ended_climbs.map(|fork| forks.depth(fork))));
            }
            let mut depths = depths.iter().copied();
            self.with_forks_over(lcp, |forks| {
                for (lane, _) in lanes.iter().zip(&ranges).filter(|(_, rows)| rows.is_empty()) {
                    forks.prefetch_edges(lane.matched.node);
                }
                for (lane, rows) in lanes.iter_mut().zip(&ranges) {
                    if rows.is_empty() {
                        let (parent, fork) = forks.parent(lane.matched.node);
                        (lane.matched.node, lane.climbed) = (parent, Some(fork));
                        continue;
                    }
                    let len = lane.climbed.take().and_then(|_| depths.next()).unwrap_or(lane.matched.len);
                    (lane.left, lane.matched) = (lane.left - 1, Match { node: Node::new(rows.clone()), len: len + 1 });
                    visit(lane.query, lane.left, lane.matched);
                }
            });
        }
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
