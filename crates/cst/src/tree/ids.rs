//! A number for each node.

use crate::supports::Supports;
use crate::{Node, SuffixTree};
use std::borrow::Cow;
use wee_bits::RankSelect;
use wee_csa::Symbol;

impl<S: Symbol> SuffixTree<S> {
    fn first_forks(&self) -> Cow<'_, RankSelect> {
        let walk = || Supports::from_steps(self.steps(self.root()), self.leaf_count(), false, true).first_forks;
        self.supports.first_forks.as_ref().map_or_else(|| Cow::Owned(walk().expect("it was asked for")), Cow::Borrowed)
    }

    /// The number of nodes, leaves included. O(1) with [`SuffixTreeBuilder::node_ids`](crate::SuffixTreeBuilder::node_ids); without, a
    /// walk of the whole tree.
    pub fn node_count(&self) -> usize {
        self.leaf_count() + self.first_forks().count_ones()
    }

    /// A number below [`node_count`](Self::node_count) that no other node has, to index data of your own by.
    ///
    /// A leaf's is its row, in O(1). Any other takes a move with [`SuffixTreeBuilder::node_ids`](crate::SuffixTreeBuilder::node_ids);
    /// without, a walk of the whole tree. Ids are the same in every profile.
    pub fn node_id(&self, node: Node) -> usize {
        self.first_child(node).map_or(node.start, |child| self.leaf_count() + self.first_forks().rank1(child.end))
    }

    /// The inverse of [`node_id`](Self::node_id), at the same cost.
    pub fn node_by_id(&self, id: usize) -> Option<Node> {
        let Some(rank) = id.checked_sub(self.leaf_count()) else { return Some(Node::leaf(id)) };
        self.first_forks().select1(rank).map(|row| self.lca(self.leaf(row - 1), self.leaf(row)))
    }
}
