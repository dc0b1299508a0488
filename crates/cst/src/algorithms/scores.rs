//! How well the text predicts each symbol of a query, as an n-gram model with no bound on n.
//!
//! A short context is found by a backward search from its end, and those of all offsets advance together. A long one
//! is a prefix of a super-maximal match, so its count is that of an ancestor of the match's node.

use super::SuperMaximalMatch;
use crate::SuffixTree;
use crate::forks::Forks;
use wee_csa::Symbol;
use wee_csa::internal::FmIndex;

/// From this length on a context is long. Chance matches are shorter, and a climb costs more than these steps.
const LONG: usize = 24;
/// The searches that advance together.
const LANES: usize = 256;

/// What the text says about one symbol of a query. The model gives it the probability `next_count / context_count`.
///
/// ```
/// let tree = wee_cst::SuffixTree::new("abracadabra")?;
/// let last = tree.scores(b"xab")[2];
/// assert_eq!((last.context_len, last.context_count, last.next_count), (1, 5, 2));
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Score {
    /// The length of the *context*: the longest string that ends just before the symbol and occurs in the text.
    pub context_len: usize,
    /// How often the context occurs, also at the end of a document. For the empty one, the number of symbols.
    pub context_count: usize,
    /// How often the context occurs with the symbol after it. It may be zero.
    pub next_count: usize,
}

impl<S: Symbol> SuffixTree<S> {
    /// The [`Score`] of each symbol of `text`, given the symbols before it. These are the numbers that infini-gram's
    /// `infgram_prob` gives for one symbol at a time.
    ///
    /// Takes linear time: that of [`super_maximal_matches`](Self::super_maximal_matches), and for each symbol either
    /// up to 24 batched steps, or at most one move and one LCP access. It holds 4 bytes for each symbol.
    pub fn scores(&self, text: &[S]) -> Vec<Score> {
        let index = self.index();
        let codes = Vec::from_iter(text.iter().map(|&symbol| index.code(symbol.into()).unwrap_or(FmIndex::TERMINATOR)));
        self.with_forks(|forks| scores(index, forks, &codes, &mut self.super_maximal_matches(text, LONG)))
    }
}

fn scores(
    index: &FmIndex,
    forks: &dyn Forks,
    codes: &[u32],
    long_matches: &mut dyn Iterator<Item = SuperMaximalMatch>,
) -> Vec<Score> {
    // One more, for the context after the last symbol.
    let empty = Score { context_count: index.documents().symbol_count(), ..Score::default() };
    let (mut scores, mut done) = (vec![empty; codes.len() + 1], 0);
    for found in long_matches {
        // An earlier match gives a longer context, as far as it reaches.
        let shortest = LONG.max((done + 1usize).saturating_sub(found.query_offset));
        count_prefixes(forks, found, shortest, &mut scores[found.query_offset..]);
        done = found.query_offset + found.len;
    }
    search_short_contexts(index, codes, &mut scores);
    for offset in 0..codes.len() {
        // A context that occurs with its symbol is, with it, the next context.
        if scores[offset + 1].context_len == scores[offset].context_len + 1 {
            scores[offset].next_count = scores[offset + 1].context_count;
        }
    }
    scores.pop();
    scores
}

/// Notes the prefixes of a match as contexts, by their lengths, down to the `shortest`.
fn count_prefixes(forks: &dyn Forks, found: SuperMaximalMatch, shortest: usize, scores: &mut [Score]) {
    let (mut node, mut parent) = (found.node, None);
    for len in (shortest..=found.len).rev() {
        if len < found.len {
            let climb = || {
                let (parent, fork) = forks.parent(node);
                (parent, forks.depth_inside(parent, fork))
            };
            let (above, depth) = *parent.get_or_insert_with(climb);
            if len <= depth {
                (node, parent) = (above, None);
            }
        }
        (scores[len].context_len, scores[len].context_count) = (len, node.leaf_count());
    }
}

/// Finds the contexts that are not long.
fn search_short_contexts(index: &FmIndex, codes: &[u32], scores: &mut [Score]) {
    let (mut ends, mut ranges, mut next_codes) = (Vec::new(), Vec::new(), Vec::new());
    for first in (0..scores.len()).step_by(LANES) {
        ends.clear();
        ends.extend((first..scores.len().min(first + LANES)).filter(|&end| scores[end].context_len == 0));
        ranges.clear();
        ranges.resize(ends.len(), 0..index.rows());
        for len in 1..LONG {
            next_codes.clear();
            for lane in 0..ends.len() {
                let code = ends[lane].checked_sub(len).map_or(FmIndex::TERMINATOR, |offset| codes[offset]);
                if code != FmIndex::TERMINATOR && !ranges[lane].is_empty() {
                    ends.swap(next_codes.len(), lane);
                    ranges.swap(next_codes.len(), lane);
                    next_codes.push(code);
                }
            }
            ends.truncate(next_codes.len());
            ranges.truncate(next_codes.len());
            if ends.is_empty() {
                break;
            }
            index.prepend_codes(&next_codes, &mut ranges);
            for (&end, rows) in ends.iter().zip(&ranges).filter(|(_, rows)| !rows.is_empty()) {
                (scores[end].context_len, scores[end].context_count) = (len, rows.len());
            }
        }
    }
}
