//! Makes the stretches of a query independent of each other, by finding the longest match at the end of each.
//!
//! That match is first sought in the symbols up to the end of the next stretch. If it takes them all, it is joined
//! to the match found there by a binary search, so a match of any length is never followed symbol by symbol.

use super::search::{LANES, Search};
use crate::matching::Match;
use crate::{Node, SuffixTree};
use std::ops::Range;
use wee_bits::internal::partition_point;
use wee_csa::Symbol;

/// Most matches end within this many symbols past the window, so no more are read at first.
const GLANCE: usize = 16;
/// The most stretches in a group, however short they are.
const MAX_GROUP: usize = 4 * LANES;

/// Offsets of the query at which matches may start.
pub struct Stretch {
    pub offsets: Range<usize>,
    /// The longest match at the last of them.
    pub last: Match,
}

impl<S: Symbol> Search<'_, S> {
    /// All stretches in order, in groups that make one task each.
    pub fn groups(self) -> impl Iterator<Item = Vec<Stretch>> {
        let mut stretches = self.stretches().into_iter();
        std::iter::from_fn(move || {
            let (mut group, mut len) = (Vec::new(), 0);
            while len < LANES * self.piece_len
                && group.len() < MAX_GROUP
                && let Some(stretch) = stretches.next()
            {
                len += stretch.offsets.len();
                group.push(stretch);
            }
            (len > 0).then_some(group)
        })
    }

    fn stretches(self) -> Vec<Stretch> {
        let mut candidates = self.candidates().peekable();
        // Each range of offsets, with the symbols in which to seek its last match.
        let tasks = std::iter::from_fn(|| {
            let task = (0..LANES).map_while(|_| {
                let offsets = candidates.next()?;
                let last = offsets.end - 1;
                // If the next offset was ruled out, the match is no longer than a window.
                let next = candidates.peek().filter(|next| next.start == offsets.end);
                Some((offsets, &self.query[last..next.map_or(last + self.min_len, |next| next.end - 1)]))
            });
            Some(Vec::from_iter(task)).filter(|task| !task.is_empty())
        });
        let mut stretches: Vec<Stretch> = self.threads.flat_map(tasks, |task| self.seek_last_matches(task)).collect();
        for k in (1..stretches.len()).rev() {
            let (stretch, next) = (&stretches[k - 1], &stretches[k]);
            if stretch.offsets.end == next.offsets.start && stretch.last.len == next.offsets.len() {
                stretches[k - 1].last = self.tree.join(stretch.last, next.last);
            }
        }
        stretches
    }

    fn seek_last_matches(self, task: Vec<(Range<usize>, &[S])>) -> Vec<Stretch> {
        let mut found = vec![self.tree.empty_match(); task.len()];
        let mut open = Vec::from_iter(0..task.len());
        for limit in [self.min_len + GLANCE, usize::MAX] {
            let parts: Vec<&[S]> = open.iter().map(|&k| &task[k].1[..limit.min(task[k].1.len())]).collect();
            self.tree.match_many(&parts, |part, offset, matched| {
                if offset == 0 {
                    found[open[part]] = matched;
                }
            });
            open.retain(|&k| found[k].len == limit && limit < task[k].1.len());
        }
        task.into_iter().zip(found).map(|((offsets, _), last)| Stretch { offsets, last }).collect()
    }
}

impl<S: Symbol> SuffixTree<S> {
    /// The longest prefix that occurs of `left` and then `right`. O(log n) lookups and depths.
    fn join(&self, left: Match, right: Match) -> Match {
        // It rises with the row, since the rows of `left` are sorted by what follows it.
        let row_after = |row| {
            let mut rows = [row];
            self.index().advance(&mut rows, left.len);
            rows[0]
        };
        let shared_after = |row| match between(row_after(row), right.node) {
            Some(rows) => self.with_forks(|forks| forks.lowest_depth(rows)),
            None => right.len,
        };
        if left.node.is_leaf() {
            return Match { node: left.node, len: left.len + shared_after(left.node.start) };
        }
        let start = partition_point(left.node.rows(), |row| row_after(row) < right.node.start);
        let end = partition_point(start..left.node.end, |row| row_after(row) < right.node.end);
        if start < end {
            return Match { node: Node::new(start..end), len: left.len + right.len };
        }
        let neighbours = start.saturating_sub(1).max(left.node.start)..left.node.end.min(start + 1);
        let (shared, row) = neighbours.map(|row| (shared_after(row), row)).max().expect("a node has a row");
        let len = left.len + shared;
        Match { node: self.with_forks(|forks| forks.widen(Node::leaf(row), len)), len }
    }
}

/// The rows from `row` to the nearest of `node`, unless it is one of them.
pub fn between(row: usize, node: Node) -> Option<Node> {
    let nearest = row.clamp(node.start, node.end - 1);
    (nearest != row).then(|| Node::new(row.min(nearest)..row.max(nearest) + 1))
}
