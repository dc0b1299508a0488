//! Compares the walks with the naive tree's.

use crate::checker::Checker;
use crate::texts::{below, skewed};
use quickcheck::Gen;
use std::fmt::Debug;
use std::ops::Range;
use wee_cst::{Node, Symbol};

/// Names the first difference, where `assert_eq` would print both walks whole.
#[track_caller]
fn same_walk<T: PartialEq + Debug>(top: Node, mut found: impl Iterator<Item = T>, expected: impl Iterator<Item = T>) {
    for (step, expected) in expected.map(Some).chain([None, None]).enumerate() {
        assert_eq!(found.next(), expected, "at step {step} below {top:?}");
    }
}

impl<S: Symbol> Checker<'_, S> {
    /// A walk decodes by a scan, by batches or not at all, as its subtree is large or small.
    pub fn walks(&self, g: &mut Gen) {
        let nodes = &self.model.nodes;
        let nearest = |leaves: usize| (0..nodes.len()).min_by_key(|&id| nodes[id].rows.len().abs_diff(leaves)).unwrap();
        let rows = self.model.leaves.len();
        let whole = if rows > 5000 { below(g, 3) } else { 3 };
        self.walk(0, whole, &|_| false);
        for top in [nearest(rows / 5), nearest(rows / 50), below(g, nodes.len())] {
            let one_in = 2 + skewed(g, 200);
            self.walk(top, 3, &|rows| (rows.start * 31 + rows.end * 17) % one_in == 1);
        }
    }

    /// Tries one of the three iterators, or all if `only` names none.
    fn walk(&self, top: usize, only: usize, skip: &dyn Fn(Range<usize>) -> bool) {
        let Self { tree, model, .. } = *self;
        let (node, [preorder, postorder]) = (self.node(top), model.walk(top, skip));
        if matches!(only, 0 | 3) {
            let mut walk = tree.preorder(node);
            let found = std::iter::from_fn(|| {
                let rows = walk.next()?.rows();
                if skip(rows.clone()) {
                    walk.skip_subtree();
                }
                Some(rows)
            });
            same_walk(node, found, preorder.iter().map(|&id| model.rows(id)));
        }
        if matches!(only, 1 | 3) {
            let mut walk = tree.preorder(node).with_string_depths();
            let found = std::iter::from_fn(|| {
                let (node, depth) = walk.next()?;
                if skip(node.rows()) {
                    walk.skip_subtree();
                }
                Some((node.rows(), depth))
            });
            same_walk(node, found, preorder.iter().map(|&id| (model.rows(id), model.nodes[id].string_depth)));
        }
        if matches!(only, 2 | 3) {
            let expected = postorder.iter().map(|&id| model.rows(id));
            if postorder.iter().any(|&id| skip(model.rows(id))) {
                same_walk(node, tree.postorder(node).prune(|node| skip(node.rows())).map(Node::rows), expected);
            } else {
                same_walk(node, tree.postorder(node).map(Node::rows), expected);
            }
        }
    }
}
