//! Suffix links and Weiner links.

use crate::{Node, SuffixTree};
use wee_csa::Symbol;

/// # Suffix links and Weiner links
impl<S: Symbol> SuffixTree<S> {
    /// The node whose label is that of `node` without its first symbol, or `None` for the root.
    ///
    /// Takes two steps and one move.
    pub fn suffix_link(&self, node: Node) -> Option<Node> {
        if node == self.root() {
            return None;
        }
        if node.start < self.documents().count() {
            return Some(self.root());
        }
        let (mut ends, mut differ) = ([[node.start, node.end - 1]], [false]);
        self.index().psi_pairs(&mut ends, &mut differ);
        assert!(!differ[0], "corrupt index, or a node of another tree");
        Some(self.between(ends[0]))
    }

    /// The node that `count` suffix links lead to, or `None` if `count` exceeds the string depth of `node`.
    ///
    /// The time is bounded whatever `count` is: at most one [`string_depth`](Self::string_depth), four lookups and one
    /// move.
    pub fn suffix_link_by(&self, node: Node, count: usize) -> Option<Node> {
        if count == 0 || node == self.root() {
            return (count == 0).then_some(node);
        }
        if self.string_depth(node).checked_sub(count)? == 0 {
            return Some(self.root());
        }
        let mut ends = [node.start, node.end - 1];
        self.index().advance(&mut ends, count);
        Some(self.between(ends))
    }

    fn between(&self, [first, last]: [usize; 2]) -> Node {
        self.with_forks(|forks| forks.enclosing(Node::new(first..last + 1)))
    }

    /// Puts `symbol` in front of the label of `node`. Returns the highest node whose label starts with that string, or
    /// `None` if the string does not occur. Takes one step.
    #[inline]
    pub fn weiner_link(&self, node: Node, symbol: S) -> Option<Node> {
        self.index().prepend(symbol.into(), node.rows()).map(Node::new)
    }
}
