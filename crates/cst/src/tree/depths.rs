//! String depths, tree depths, and ancestors by either.

use crate::forks::{Direct, Forks};
use crate::{Node, SuffixTree};
use std::ops::Range;
use wee_bits::internal::check_range;
use wee_csa::Symbol;

/// # Depths and ancestors
impl<S: Symbol> SuffixTree<S> {
    /// The length of the label of `node`. That of a leaf counts the terminator.
    ///
    /// Takes one lookup for a leaf. For an internal node it takes one LCP access and at most one move.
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

    /// The highest ancestor of `node` whose string depth is at least `depth`, which may be `node` itself. `None` if the
    /// string depth of `node` is less than `depth`.
    ///
    /// Takes one [`string_depth`](Self::string_depth) and one move. In `Balanced` it takes O(log n) LCP accesses
    /// instead of the move.
    pub fn ancestor_at_string_depth(&self, node: Node, depth: usize) -> Option<Node> {
        (depth <= self.string_depth(node)).then(|| self.with_forks(|forks| forks.widen(node, depth)))
    }

    /// The node that [`find`](Self::find) would give for the text at `positions`, or `None` if they hold a terminator.
    ///
    /// Takes one lookup and one [`ancestor_at_string_depth`](Self::ancestor_at_string_depth), however long the range
    /// is.
    ///
    /// # Panics
    /// If `positions` is out of bounds.
    pub fn find_substring(&self, positions: Range<usize>) -> Option<Node> {
        check_range(&positions, self.leaf_count() - 1);
        let fits = positions.len() <= self.documents().remaining(positions.start);
        fits.then(|| self.with_forks(|forks| forks.widen(self.leaf_at(positions.start), positions.len())))
    }

    /// The longest common extension: how many symbols match from the positions `a` and `b` on.
    ///
    /// Takes two lookups, one move and one LCP access.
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

    /// `node`, its parent, and so on up to the root. Takes one move for each.
    pub fn ancestors(&self, node: Node) -> impl Iterator<Item = Node> + Clone {
        let mut last = None;
        let lazily = std::iter::from_fn(move || {
            last = last.map_or(Some(node), |last| self.parent(last));
            last
        });
        lazily.fuse()
    }

    /// The number of edges from the root to `node`.
    ///
    /// Takes one move for each edge, or a few cache misses in all if the tree was built with
    /// [`tree_depths`](crate::SuffixTreeBuilder::tree_depths).
    pub fn tree_depth(&self, node: Node) -> usize {
        match &self.supports.tree_depths {
            _ if node == self.root() => 0,
            Some(depths) => Direct::whole(depths).deeper_edge(node).key + 1,
            None => self.ancestors(node).count() - 1,
        }
    }

    /// The ancestor of `node` that is `depth` edges below the root, which may be `node` itself. `None` if `node` is not
    /// that deep.
    ///
    /// Takes at most twice the time of [`tree_depth`](Self::tree_depth).
    pub fn ancestor_at_tree_depth(&self, node: Node, depth: usize) -> Option<Node> {
        let above = self.tree_depth(node).checked_sub(depth)?;
        match &self.supports.tree_depths {
            Some(depths) => Some(Direct::whole(depths).widen(node, depth)),
            None => self.ancestors(node).nth(above),
        }
    }
}
