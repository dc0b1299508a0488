//! A walk of a subtree that owns its tree, as a Python iterator must.

use crate::engine::tree_of;
use wee_corpus::{AnyIndex, with_index};
use wee_cst::{Node, Postorder, Preorder, Symbol};

pub trait Nodes: Iterator<Item = Node> + Send {
    fn skip_subtree(&mut self) {}
}

impl<S: Symbol> Nodes for Preorder<'_, S> {
    fn skip_subtree(&mut self) {
        Preorder::skip_subtree(self);
    }
}

impl<S: Symbol> Nodes for Postorder<'_, S> {}

type AnyNodes<'a> = Box<dyn Nodes + 'a>;

self_cell::self_cell!(
    pub struct Walk {
        owner: AnyIndex,
        #[covariant]
        dependent: AnyNodes,
    }
);

impl Walk {
    pub fn preorder(index: AnyIndex, top: Node) -> Self {
        Self::new(index, |index| with_index!(*index, |index| Box::new(tree_of(index).preorder(top))))
    }

    pub fn postorder(index: AnyIndex, top: Node) -> Self {
        Self::new(index, |index| with_index!(*index, |index| Box::new(tree_of(index).postorder(top))))
    }

    pub fn next_node(&mut self) -> Option<Node> {
        self.with_dependent_mut(|_, nodes| nodes.next())
    }

    pub fn skip_subtree(&mut self) {
        self.with_dependent_mut(|_, nodes| nodes.skip_subtree());
    }
}
