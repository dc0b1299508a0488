//! The optional tables, for tree depths and for node ids.

use crate::forks::Forks;
use crate::walk::{Step, Steps};
use crate::{Node, SuffixTree};
use std::borrow::Cow;
use wee_bits::internal::{MinTree, MinTreeBuilder};
use wee_bits::{RankSelect, stored_fields};
use wee_csa::Symbol;

#[derive(Clone, Debug, Default)]
pub struct Supports {
    /// The tree depth of each fork's node. They nest as the string depths do, so the same searches apply.
    pub tree_depths: Option<MinTree>,
    /// The row of each internal node's first fork.
    pub first_forks: Option<RankSelect>,
}

stored_fields!(Supports { tree_depths, first_forks });

impl Supports {
    /// Builds the tables that are asked for, in one walk.
    pub fn new(forks: &dyn Forks, rows: usize, tree_depths: bool, node_ids: bool) -> Self {
        let mut steps = Steps::new(Node::new(0..rows));
        Self::from_steps(std::iter::from_fn(|| steps.next(forks)), rows, tree_depths, node_ids)
    }

    fn from_steps(steps: impl Iterator<Item = Step>, rows: usize, tree_depths: bool, node_ids: bool) -> Self {
        let mut depths = tree_depths.then(|| MinTreeBuilder::new(rows));
        let mut words = node_ids.then(|| vec![0u64; rows / 64 + 24]);
        let (mut depth, mut last_start) = (0usize, None);
        for step in steps {
            let Step::Enter(node) = step else {
                depth -= 1;
                continue;
            };
            // A node that starts where the one before it did is that one's first child.
            match (last_start.replace(node.start) == Some(node.start), &mut words, &mut depths) {
                (true, Some(words), _) => words[node.end / 64] |= 1 << (node.end % 64),
                (false, _, Some(depths)) => depths.push(depth.saturating_sub(1)),
                _ => (),
            }
            depth += 1;
        }
        let first_forks = words.map(|words| RankSelect::from_words(words, rows).expect("there is a bit for each row"));
        Self { tree_depths: depths.map(MinTreeBuilder::finish), first_forks }
    }
}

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
