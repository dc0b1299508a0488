//! A walk that starts with the tree's own navigation, and switches to decoded LCP values once that pays.
//!
//! A walk that skips most of the tree should not decode it, and one that visits it all should not pay a random access
//! for each node. So it starts with random access, and decodes when it has spent about what decoding costs.

use super::{Step, Steps};
use crate::forks::{Direct, Forks, Parenthesised, Scanned, Stretches};
use crate::{Node, SuffixTree};
use wee_bits::internal::{MinTree, MinTreeBuilder};
use wee_csa::{SuffixArray, Symbol};
use wee_lcp::internal::Scan;

/// A random access costs about as much as this many rows of a batch, or this many rows of a scan.
const BATCHED_PER_ACCESS: usize = 4;
const SCANNED_PER_ACCESS: usize = 128;
/// The rows of a batch.
const BATCH: usize = 512;

/// Where the positions of leaves come from.
enum Leaves<'a, S> {
    OneByOne,
    Batches { first_row: usize, positions: Vec<usize> },
    Scan(Box<Scan<'a, S>>),
}

pub struct Walk<'a, S> {
    tree: &'a SuffixTree<S>,
    top: Node,
    steps: Steps,
    wants_depths: bool,
    /// Zero if the walk has decoded, or never will.
    steps_until_decoding: usize,
    /// The depths of the forks of `top`.
    decoded: Option<MinTree>,
    /// What a tree that is sampled at its runs has read lately. Such a tree is never decoded, since it may be huge.
    stretches: Stretches,
    leaves: Leaves<'a, S>,
}

/// Calls a method of a walk's [`Steps`] with its forks. The fast ones are named, so that their code is inlined.
macro_rules! advance {
    ($walk:ident, $method:ident) => {{
        let tree = $walk.tree;
        match (&$walk.decoded, tree.lcp.direct(), &tree.navigation.parentheses) {
            (Some(depths), ..) => $walk.steps.$method(&Direct { depths, first_row: $walk.top.start }),
            (_, Some(depths), _) => $walk.steps.$method(&Direct::whole(depths)),
            (.., Some(parentheses)) => $walk.steps.$method(&Parenthesised { parentheses, lcp: tree.lcp_values() }),
            _ => with_slow_forks(tree, &mut $walk.stretches, |forks| $walk.steps.$method(forks)),
        }
    }};
}

/// [`SuffixTree::with_forks`], keeping `stretches` from one call to the next.
fn with_slow_forks<S: Symbol, R>(
    tree: &SuffixTree<S>,
    stretches: &mut Stretches,
    operation: impl FnOnce(&dyn Forks) -> R,
) -> R {
    match (&tree.navigation.minima, tree.lcp.at_heads()) {
        (Some(blocks), Some(_)) => operation(&Scanned::new(blocks, tree.lcp_values(), stretches)),
        _ => tree.with_forks(operation),
    }
}

impl<'a, S: Symbol> Walk<'a, S> {
    pub fn new(tree: &'a SuffixTree<S>, top: Node) -> Self {
        let (steps, stretches, leaves) = (Steps::new(top), Stretches::default(), Leaves::OneByOne);
        let mut walk =
            Self { tree, top, steps, wants_depths: false, steps_until_decoding: 0, decoded: None, stretches, leaves };
        if tree.navigation.is_sampled() {
            walk.plan_decoding();
        }
        walk
    }

    pub fn want_depths(&mut self) {
        self.wants_depths = true;
        self.plan_decoding();
    }

    fn plan_decoding(&mut self) {
        if self.tree.lcp.at_heads().is_some() {
            return self.leaves = Leaves::Batches { first_row: 0, positions: Vec::new() };
        }
        let accesses = (self.top.leaf_count() / BATCHED_PER_ACCESS).min(self.tree.leaf_count() / SCANNED_PER_ACCESS);
        self.steps_until_decoding = accesses + 8;
    }

    #[cold]
    fn decode(&mut self) {
        let (tree, rows) = (self.tree, self.top.rows());
        let scans = rows.len() / BATCHED_PER_ACCESS > tree.leaf_count() / SCANNED_PER_ACCESS;
        let mut scan = scans.then(|| Box::new(tree.scan()));
        if tree.lcp.direct().is_none() && self.decoded.is_none() {
            let mut depths = MinTreeBuilder::new(rows.len());
            if let Some(scan) = &mut scan {
                while scan.next_block() && scan.first_row < rows.end {
                    let inside = scan.values.iter().zip(scan.first_row..).filter(|(_, row)| rows.contains(row));
                    inside.for_each(|(&value, _)| depths.push(value));
                }
                scan.rewind();
            } else {
                tree.par_lcp_batch(&Vec::from_iter(rows)).into_iter().for_each(|value| depths.push(value));
            }
            self.steps.switch_to(&Direct { depths: self.decoded.insert(depths.finish()), first_row: self.top.start });
        }
        if self.wants_depths {
            self.leaves = scan.map_or(Leaves::Batches { first_row: 0, positions: Vec::new() }, Leaves::Scan);
        }
    }

    #[inline]
    fn count_steps(&mut self, steps: usize) {
        if self.steps_until_decoding > 0 {
            self.steps_until_decoding = self.steps_until_decoding.saturating_sub(steps);
            if self.steps_until_decoding == 0 {
                self.decode();
            }
        }
    }

    #[inline]
    pub fn step(&mut self) -> Option<Step> {
        self.count_steps(1);
        advance!(self, next)
    }

    /// As [`Steps::next_entered`].
    #[inline]
    pub fn next_entered(&mut self) -> Option<Node> {
        self.count_steps(2);
        advance!(self, next_entered)
    }

    pub fn skip_subtree(&mut self) {
        self.steps.skip_children();
    }

    /// The string depth of the node that was entered last.
    #[inline]
    pub fn string_depth(&mut self, node: Node) -> usize {
        match &self.decoded {
            _ if node.is_leaf() => self.tree.documents().remaining(self.position(node.start)) + 1,
            Some(depths) => Direct { depths, first_row: self.top.start }.lowest(node).key,
            None => with_slow_forks(self.tree, &mut self.stretches, |forks| forks.lowest_depth(node)),
        }
    }

    /// Rows come in increasing order.
    #[inline]
    fn position(&mut self, row: usize) -> usize {
        match &mut self.leaves {
            Leaves::OneByOne => self.tree.index().position(row),
            Leaves::Batches { first_row, positions } => {
                if row >= *first_row + positions.len() {
                    (*first_row, *positions) =
                        (row, self.tree.suffix_array.positions(row..self.top.end.min(row + BATCH)));
                }
                positions[row - *first_row]
            }
            Leaves::Scan(scan) => {
                while row >= scan.first_row + scan.positions.len() && scan.next_positions() {}
                scan.positions[row - scan.first_row]
            }
        }
    }
}

impl<S> std::fmt::Debug for Walk<'_, S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Walk").field("top", &self.top).finish_non_exhaustive()
    }
}
