//! Walks of a subtree, without recursion.

mod steps;
mod unpacking;

pub(crate) use steps::{Step, Steps};

use crate::{Node, SuffixTree};
use std::iter::FusedIterator;
use unpacking::Walk;
use wee_csa::Symbol;

/// # Walking a subtree
impl<S: Symbol> SuffixTree<S> {
    /// The nodes of the subtree of `node`, each before its children.
    ///
    /// Takes one move for each node, and four words of space for each level of the subtree.
    ///
    /// Moves are slow in `Small`, and so are string depths outside `Fast`. There, a long walk speeds itself up by
    /// decoding all LCP values of the subtree at once, in the caller's rayon pool. From then on it holds 1 to 2 bytes
    /// for each leaf. A walk of a large subtree also takes the space of one scan, which
    /// [`maximal_repeats`](Self::maximal_repeats) describes. In `Repetitive`, a walk keeps only a few blocks of values.
    pub fn preorder(&self, node: Node) -> Preorder<'_, S> {
        Preorder(Walk::new(self, node))
    }

    /// The nodes of the subtree of `node`, each after its children. Costs as much as [`preorder`](Self::preorder).
    pub fn postorder(&self, node: Node) -> Postorder<'_, S> {
        Postorder(Walk::new(self, node))
    }

    pub(crate) fn steps(&self, node: Node) -> impl Iterator<Item = Step> {
        let mut walk = Walk::new(self, node);
        std::iter::from_fn(move || walk.step())
    }
}

/// The iterator of [`SuffixTree::preorder`].
///
/// ```
/// let tree = wee_cst::SuffixTree::new("banana")?;
/// let (mut walk, mut frequent) = (tree.preorder(tree.root()), Vec::new());
/// while let Some(node) = walk.next() {
///     if node.leaf_count() < 3 { walk.skip_subtree() } else { frequent.push(tree.path_label(node)) }
/// }
/// assert_eq!(frequent, [&b""[..], b"a"]);
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Debug)]
pub struct Preorder<'a, S = u8>(Walk<'a, S>);

impl<'a, S: Symbol> Preorder<'a, S> {
    /// Leaves out everything below the node that was returned last. O(1).
    pub fn skip_subtree(&mut self) {
        self.0.skip_subtree();
    }

    /// Pairs each node with its [string depth](SuffixTree::string_depth). A long walk decodes the depths in bulk, which
    /// is far faster than asking for each. This call takes O(1).
    pub fn with_string_depths(mut self) -> PreorderWithStringDepths<'a, S> {
        self.0.want_depths();
        PreorderWithStringDepths(self)
    }
}

impl<S: Symbol> Iterator for Preorder<'_, S> {
    type Item = Node;

    #[inline]
    fn next(&mut self) -> Option<Node> {
        self.0.next_entered()
    }
}

/// The iterator of [`Preorder::with_string_depths`].
///
/// ```
/// let tree = wee_cst::SuffixTree::new("banana")?;
/// let repeats = tree.preorder(tree.root()).with_string_depths().filter(|(node, _)| !node.is_leaf());
/// assert_eq!(repeats.map(|(_, depth)| depth).max(), Some(3));
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Debug)]
pub struct PreorderWithStringDepths<'a, S = u8>(Preorder<'a, S>);

impl<S: Symbol> PreorderWithStringDepths<'_, S> {
    /// Leaves out everything below the node that was returned last. O(1).
    pub fn skip_subtree(&mut self) {
        self.0.skip_subtree();
    }
}

impl<S: Symbol> Iterator for PreorderWithStringDepths<'_, S> {
    type Item = (Node, usize);

    #[inline]
    fn next(&mut self) -> Option<(Node, usize)> {
        let node = self.0.next()?;
        Some((node, self.0.0.string_depth(node)))
    }
}

/// The iterator of [`SuffixTree::postorder`].
///
/// ```
/// let tree = wee_cst::SuffixTree::new("banana")?;
/// assert_eq!(tree.postorder(tree.root()).last(), Some(tree.root()));
/// let top = tree.postorder(tree.root()).prune(|node| node != tree.root());
/// assert_eq!(top.count(), 5);
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Debug)]
pub struct Postorder<'a, S = u8>(Walk<'a, S>);

impl<S: Symbol> Postorder<'_, S> {
    /// Leaves out the descendants of each node for which `skip` returns true. That node itself is still returned.
    /// `skip` is called once for each node, on the way down. This call takes O(1).
    pub fn prune(mut self, mut skip: impl FnMut(Node) -> bool) -> impl Iterator<Item = Node> {
        std::iter::from_fn(move || self.next_skipping(&mut skip))
    }

    #[inline]
    fn next_skipping(&mut self, mut skip: impl FnMut(Node) -> bool) -> Option<Node> {
        loop {
            match self.0.step()? {
                Step::Enter(node) if skip(node) => self.0.skip_subtree(),
                Step::Enter(_) => (),
                Step::Leave(node) => return Some(node),
            }
        }
    }
}

impl<S: Symbol> Iterator for Postorder<'_, S> {
    type Item = Node;

    #[inline]
    fn next(&mut self) -> Option<Node> {
        self.next_skipping(|_| false)
    }
}

impl<S: Symbol> FusedIterator for Preorder<'_, S> {}
impl<S: Symbol> FusedIterator for PreorderWithStringDepths<'_, S> {}
impl<S: Symbol> FusedIterator for Postorder<'_, S> {}
