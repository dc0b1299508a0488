//! String depths, tree depths, and ancestors by either.

use crate::forks::{Direct, Forks};
use crate::{Node, SuffixTree};
use std::ops::Range;
use wee_bits::internal::check_range;
use wee_csa::Symbol;

impl<S: Symbol> SuffixTree<S> {
    /// The length of the label of `node`, with the terminator if it is a leaf. A lookup for a leaf; for any other
    /// node, a depth and at most a move.
    #[inline(always)]
    pub fn string_depth(&self, node: Node) -> usize {
        match self.lcp.direct() {
            Some(depths) if !node.is_leaf() => Direct::whole(depths).lowest(node).key,
            _ => self.looked_up_depth(node),
        }
    }

    #[inline(never)]
    fn looked_up_depth(&self, node: Node) -> usize {
        if node.is_leaf() {
            return self.documents().remaining(self.index().position(node.start)) + 1;
        }
        self.with_forks(|forks| forks.lowest_depth(node))
    }

    /// The highest ancestor of `node` whose string depth is at least `depth`, if that of `node` is. It may be `node`.
    /// A depth and a move; with parentheses, O(log n) depths.
    pub fn ancestor_at_string_depth(&self, node: Node, depth: usize) -> Option<Node> {
        (depth <= self.string_depth(node)).then(|| self.with_forks(|forks| forks.widen(node, depth)))
    }

    /// The node that [`find`](Self::find) gives for the symbols at `positions`, in time independent of their number:
    /// a lookup more than [`ancestor_at_string_depth`](Self::ancestor_at_string_depth). `None` if they hold a terminator.
    ///
    /// # Panics
    /// If `positions` is out of bounds.
    pub fn find_substring(&self, positions: Range<usize>) -> Option<Node> {
        check_range(&positions, self.leaf_count() - 1);
        let fits = positions.len() <= self.documents().remaining(positions.start);
        fits.then(|| self.with_forks(|forks| forks.widen(self.leaf_at(positions.start), positions.len())))
    }

    /// The longest common extension: how many symbols match from two positions on. Two lookups, a move and a depth.
    ///
    /// # Panics
    /// If a position is out of bounds.
    pub fn lce(&self, a: usize, b: usize) -> usize {
        let mut rows = [a, b];
        self.index().rows_of(&mut rows);
        if a == b {
            return self.documents().remaining(a);
        }
        let rows = Node::new(rows[0].min(rows[1])..rows[0].max(rows[1]) + 1);
        self.with_forks(|forks| forks.lowest_depth(rows))
    }

    /// `node`, its parent, and so on to the root. One move each.
    pub fn ancestors(&self, node: Node) -> impl Iterator<Item = Node> + Clone {
        let mut last = None;
        let lazily = std::iter::from_fn(move || {
            last = last.map_or(Some(node), |last| self.parent(last));
            last
        });
        lazily.fuse()
    }

    /// The number of edges from the root to `node`. A few cache misses with
    /// [`SuffixTreeBuilder::tree_depths`](crate::SuffixTreeBuilder::tree_depths); without, a move for each edge.
    pub fn tree_depth(&self, node: Node) -> usize {
        match &self.supports.tree_depths {
            _ if node == self.root() => 0,
            Some(depths) => Direct::whole(depths).deeper_edge(node).key + 1,
            None => self.ancestors(node).count() - 1,
        }
    }

    /// The ancestor of `node` that is `depth` edges below the root, if `node` is that deep. It may be `node`.
    /// At most twice the cost of [`tree_depth`](Self::tree_depth).
    pub fn ancestor_at_tree_depth(&self, node: Node, depth: usize) -> Option<Node> {
        let above = self.tree_depth(node).checked_sub(depth)?;
        match &self.supports.tree_depths {
            Some(depths) => Some(Direct::whole(depths).widen(node, depth)),
            None => self.ancestors(node).nth(above),
        }
    }
}
