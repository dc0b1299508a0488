//! A depth-first walk with a stack of its own.

use crate::Node;
use crate::forks::{Forks, Siblings};

/// Every node is entered, and left after its children.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Enter(Node),
    Leave(Node),
}

#[derive(Debug)]
pub struct Steps {
    unentered: Option<Node>,
    /// The nodes that are entered and not left.
    open: Vec<Siblings>,
    is_at_unopened_leaf: bool,
}

impl Steps {
    pub fn new(node: Node) -> Self {
        Self { unentered: Some(node), open: Vec::new(), is_at_unopened_leaf: false }
    }

    #[inline]
    pub fn next(&mut self, forks: &(impl Forks + ?Sized)) -> Option<Step> {
        let entered = match self.open.last_mut() {
            Some(siblings) => siblings.next(forks),
            None => self.unentered.take(),
        };
        let Some(node) = entered else { return self.open.pop().map(|siblings| Step::Leave(siblings.parent)) };
        self.open.push(Siblings::of(node));
        Some(Step::Enter(node))
    }

    /// The node of the next [`Step::Enter`], for a walk that never calls [`next`](Self::next).
    #[inline]
    pub fn next_entered(&mut self, forks: &(impl Forks + ?Sized)) -> Option<Node> {
        let node = loop {
            let Some(siblings) = self.open.last_mut() else { break self.unentered.take()? };
            match siblings.next(forks) {
                Some(child) => break child,
                None => self.open.pop(),
            };
        };
        self.is_at_unopened_leaf = node.is_leaf();
        if !node.is_leaf() {
            self.open.push(Siblings::of(node));
        }
        Some(node)
    }

    /// Skips the children of the node that was entered last.
    pub fn skip_children(&mut self) {
        if let Some(siblings) = self.open.last_mut().filter(|_| !self.is_at_unopened_leaf) {
            siblings.fork.row = siblings.parent.end;
        }
    }

    /// Lets the walk go on with other forks.
    pub fn switch_to(&mut self, forks: &impl Forks) {
        for Siblings { parent, fork } in &mut self.open {
            if parent.start < fork.row && fork.row < parent.end {
                *fork = forks.at(fork.row);
            }
        }
    }
}
