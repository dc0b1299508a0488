//! The super-maximal matches of many short queries, on one strand or both.
//!
//! The suffix array finds them without the tree. The few queries that it gives up on go through [`super::matches`],
//! whose time is linear whatever the query.

use super::{BothStrandsMatch, SuperMaximalMatch};
use crate::{Node, SuffixTree};
use std::cmp::Reverse;
use std::ops::Range;
use wee_csa::Symbol;

/// A longer query is cut into parts that overlap their own misses, and does not hold up a batch.
const MAX_SHORT_LEN: usize = 1 << 16;

/// # Matching many short queries
impl<S: Symbol> SuffixTree<S> {
    /// [`super_maximal_matches`](Self::super_maximal_matches) for each of many short queries, such as reads. It is many
    /// times faster than a call for each, and most so in the compressed profiles.
    ///
    /// A query that mostly matches takes one or two batched steps for each symbol, and no move or LCP access. At worst a
    /// symbol takes 66 steps more than in a single call. It holds a word for each symbol of 64 queries.
    ///
    /// ```
    /// let tree = wee_cst::SuffixTree::new("GATTACATTAG")?;
    /// let seeds = tree.super_maximal_matches_batch(&["TTATACA", "CCC"], 4);
    /// assert_eq!((seeds[0][0].query_offset, seeds[0][0].len, seeds[1].len()), (3, 4, 0));
    /// # Ok::<(), wee_cst::Error>(())
    /// ```
    pub fn super_maximal_matches_batch(
        &self,
        queries: &[impl AsRef<[S]>],
        min_len: usize,
    ) -> Vec<Vec<SuperMaximalMatch>> {
        self.match_strands(queries, min_len, None::<fn(S) -> S>, |_, [forward, _]| forward.to_vec())
    }

    /// As [`super_maximal_matches_batch`](Self::super_maximal_matches_batch), over the text and its reverse complement
    /// together, from this index of one strand. A match occurs on either strand, and lies inside no longer one that
    /// does. These are the seeds that BWA-MEM and ropebwt3 find.
    ///
    /// `complement` gives the partner of a symbol. The second strand adds only a few short searches to a query that
    /// matches the first well. [`BothStrandsMatch`] has an example.
    pub fn super_maximal_matches_on_both_strands(
        &self,
        queries: &[impl AsRef<[S]>],
        min_len: usize,
        complement: impl Fn(S) -> S,
    ) -> Vec<Vec<BothStrandsMatch>> {
        self.match_strands(queries, min_len, Some(complement), outermost)
    }

    /// For each query, `finish` of its length and the matches of each strand, by their offsets on that strand.
    fn match_strands<T>(
        &self,
        queries: &[impl AsRef<[S]>],
        min_len: usize,
        complement: Option<impl Fn(S) -> S>,
        finish: impl Fn(usize, [&[SuperMaximalMatch]; 2]) -> Vec<T>,
    ) -> Vec<Vec<T>> {
        let mut answers = Vec::from_iter(queries.iter().map(|_| None));
        let mut short = queries.iter().map(AsRef::as_ref).enumerate().filter(|(_, query)| query.len() <= MAX_SHORT_LEN);
        let mut lists = [Vec::new(), Vec::new()];
        self.index().super_maximal_many(&mut short, min_len, complement.as_ref(), &mut |number, strands| {
            let Some(strands) = strands else { return };
            for (list, found) in lists.iter_mut().zip(strands) {
                list.clear();
                list.extend(found.iter().rev().map(|found| as_match(found.offsets.clone(), found.rows.clone())));
            }
            answers[number] = Some(finish(queries[number].as_ref().len(), [&lists[0], &lists[1]]));
        });
        let by_tree = |query: &[S]| {
            let on = |query: &[S]| Vec::from_iter(self.super_maximal_matches(query, min_len));
            let reverse = complement.iter().flat_map(|complement| query.iter().rev().copied().map(complement));
            finish(query.len(), [&on(query), &on(&Vec::from_iter(reverse))])
        };
        answers
            .into_iter()
            .zip(queries)
            .map(|(found, query)| found.unwrap_or_else(|| by_tree(query.as_ref())))
            .collect()
    }
}

fn as_match(offsets: Range<usize>, rows: Range<usize>) -> SuperMaximalMatch {
    SuperMaximalMatch { query_offset: offsets.start, len: offsets.len(), node: Node::new(rows) }
}

/// The matches of both strands of a query that lie in no longer one. Equal ones are joined.
fn outermost(query_len: usize, [forward, reverse]: [&[SuperMaximalMatch]; 2]) -> Vec<BothStrandsMatch> {
    let forward = forward.iter().map(|&SuperMaximalMatch { query_offset, len, node }| BothStrandsMatch {
        query_offset,
        len,
        forward: Some(node),
        reverse: None,
    });
    let reverse = reverse.iter().rev().map(|&SuperMaximalMatch { query_offset, len, node }| BothStrandsMatch {
        query_offset: query_len - query_offset - len,
        len,
        forward: None,
        reverse: Some(node),
    });
    let mut matches = Vec::from_iter(forward.chain(reverse));
    let offsets = |found: &BothStrandsMatch| found.query_offset..found.query_offset + found.len;
    SuperMaximalMatch::keep_outermost(&mut matches, offsets, |kept, equal| kept.reverse = equal.reverse);
    matches
}

impl SuperMaximalMatch {
    /// Sorts `matches` by their `offsets`, and keeps those that lie in no longer one. Of equal ones it keeps the first,
    /// and calls `join(kept, equal)` for each of the others in turn. O(m log m).
    #[doc(hidden)]
    pub fn keep_outermost<T>(
        matches: &mut Vec<T>,
        offsets: impl Fn(&T) -> Range<usize>,
        join: impl Fn(&mut T, &mut T),
    ) {
        matches.sort_by_key(|found| {
            let Range { start, end } = offsets(found);
            (start, Reverse(end))
        });
        matches.dedup_by(|next, kept| {
            let (inner, outer) = (offsets(next), offsets(kept));
            if inner == outer {
                join(kept, next);
            }
            inner.end <= outer.end
        });
    }
}
