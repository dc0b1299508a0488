//! A number for each node.

use crate::supports::Supports;
use crate::{Node, SuffixTree};
use std::borrow::Cow;
use wee_bits::RankSelect;
use wee_csa::Symbol;

/// # Numbers for nodes
impl<S: Symbol> SuffixTree<S> {
    fn first_forks(&self) -> Cow<'_, RankSelect> {
        let walk = || {
            Supports::from_steps(self.steps(self.root()), self.leaf_count(), false, true, &|_| Ok(())).ok()?.first_forks
        };
        self.supports.first_forks.as_ref().map_or_else(|| Cow::Owned(walk().expect("it was asked for")), Cow::Borrowed)
    }

    /// The number of nodes, leaves included.
    ///
    /// Takes O(1) time if the tree was built with [`node_ids`](crate::SuffixTreeBuilder::node_ids). Otherwise each call
    /// walks the whole tree, at the cost of [`preorder`](Self::preorder) and one more bit for each leaf.
    pub fn node_count(&self) -> usize {
        self.leaf_count() + self.first_forks().count_ones()
    }

    /// A number below [`node_count`](Self::node_count) that no other node has, to index an array of your own by. Ids
    /// are the same in every profile.
    ///
    /// The id of a leaf is its row, and takes O(1) time. That of an internal node takes one move if the tree was built
    /// with [`node_ids`](crate::SuffixTreeBuilder::node_ids). Otherwise each call walks the whole tree, as `node_count`
    /// does.
    pub fn node_id(&self, node: Node) -> usize {
        self.first_child(node).map_or(node.start, |child| self.leaf_count() + self.first_forks().rank1(child.end))
    }

    /// The node that has this [`node_id`](Self::node_id), or `None` if there is none. Costs as much as `node_id`.
    pub fn node_by_id(&self, id: usize) -> Option<Node> {
        let Some(rank) = id.checked_sub(self.leaf_count()) else { return Some(Node::leaf(id)) };
        self.first_forks().select1(rank).map(|row| self.lca(self.leaf(row - 1), self.leaf(row)))
    }
}
