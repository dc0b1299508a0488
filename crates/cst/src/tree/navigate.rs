//! Parents, children, siblings and lowest common ancestors.

use crate::forks::{Direct, Forks, Siblings};
use crate::{Node, SuffixTree, labels};
use wee_csa::Symbol;

/// # Moving in the tree
impl<S: Symbol> SuffixTree<S> {
    /// The parent of `node`, or `None` for the root. Takes one move.
    #[inline]
    pub fn parent(&self, node: Node) -> Option<Node> {
        (node != self.root()).then(|| self.with_forks(|forks| forks.parent(node).0))
    }

    /// The first child of `node`, or `None` for a leaf. Takes one move.
    #[inline(always)]
    pub fn first_child(&self, node: Node) -> Option<Node> {
        let end = match (node.leaf_count(), self.lcp.direct()) {
            (1, _) => return None,
            (2, _) => node.start + 1,
            (_, Some(depths)) => Direct::whole(depths).first(node).row,
            _ => self.first_fork_row(node),
        };
        Some(Node::new(node.start..end))
    }

    #[inline(never)]
    fn first_fork_row(&self, node: Node) -> usize {
        self.with_forks(|forks| forks.first(node).row)
    }

    /// The next child of the same parent, or `None` for a last child and for the root. Takes one move.
    pub fn next_sibling(&self, node: Node) -> Option<Node> {
        (node.end < self.leaf_count()).then(|| self.with_forks(|forks| forks.next_sibling(node)))?
    }

    /// The previous child of the same parent, or `None` for a first child and for the root. Takes two moves.
    pub fn previous_sibling(&self, node: Node) -> Option<Node> {
        (node.start > 0).then(|| self.with_forks(|forks| forks.previous_sibling(node)))?
    }

    /// The children of `node`, sorted by their edges. Leaves whose edge is only a terminator come first, in the order
    /// of their documents. Takes one move for each child.
    pub fn children(&self, node: Node) -> impl Iterator<Item = Node> + Clone {
        let mut siblings = Siblings::of(node);
        std::iter::from_fn(move || self.with_forks(|forks| siblings.next(forks))).fuse()
    }

    /// The number of children of `node`. Takes one move for each child.
    pub fn degree(&self, node: Node) -> usize {
        self.children(node).count()
    }

    /// The child of `node` at `index`, counted from zero, or `None` if it has fewer. Takes `index + 1` moves.
    pub fn nth_child(&self, node: Node, index: usize) -> Option<Node> {
        self.children(node).nth(index)
    }

    /// The child of `node` whose edge starts with `symbol`, if there is one.
    ///
    /// Takes one [`string_depth`](Self::string_depth), and then the cheaper of two ways. If the label of `node` is
    /// short, it reads the label and searches for it again, in two steps for each symbol. Otherwise it bisects the
    /// children, in O(log degree) lookups and up to 256 moves.
    ///
    /// [`weiner_link`](Self::weiner_link) is far cheaper, so match from right to left where you can.
    pub fn child(&self, node: Node, symbol: S) -> Option<Node> {
        let (index, code) = (self.index(), self.index().code(symbol.into())?);
        if node.is_leaf() {
            return None;
        }
        let depth = self.string_depth(node);
        let Some(mut search) = self.bisection(node, depth) else {
            return labels::prefix_then(index, node.start, depth, code);
        };
        while let Some(row) = search.next_row() {
            self.narrow(&mut search, depth, self.code_at(row, depth).cmp(&code));
        }
        search.found()
    }

    /// The lowest common ancestor of two nodes. Takes one move.
    #[inline]
    pub fn lca(&self, a: Node, b: Node) -> Node {
        let rows = a.with(b);
        if rows == a || rows == b { rows } else { self.with_forks(|forks| forks.enclosing(rows)) }
    }
}
