//! The shape of the tree, from range minima and previous and next smaller values on the LCP array (Fischer, Mäkinen and
//! Navarro).
//!
//! A node is a range of rows. The boundary between two neighbouring rows is a *fork*: it separates two children of one
//! internal node, and the LCP value there is that node's string depth. (Abouelhoda, Kurtz and Ohlebusch call it an
//! ℓ-index.) So the forks of a node are the least LCP values inside its rows, and the node ends on either side at the
//! nearest smaller value.
//!
//! Each profile answers [`Forks`] in its own way, and all navigation is written once against that trait.

mod direct;
mod overlap;
mod parenthesised;
mod sampled;
mod scanned;

pub use direct::Direct;
pub use overlap::{lowest_depths, overlapped};
pub use parenthesised::Parenthesised;
pub use sampled::Sampled;
pub use scanned::{Scanned, Stretches};

use crate::Node;

/// The fork between `row - 1` and `row`.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    pub row: usize,
    /// What the implementation learnt while it found the fork, so that later calls need not find it again: the string
    /// depth, or with parentheses the excess.
    pub key: usize,
}

pub trait Forks {
    /// The fork at `row`, which is neither the first row nor the end.
    fn at(&self, row: usize) -> Fork;

    /// The first fork of least depth inside `rows`, which are at least two.
    fn first(&self, rows: Node) -> Fork;

    /// As [`first`](Self::first), for a caller that only passes the fork to [`span`](Self::span) or
    /// [`depth`](Self::depth). Where those two need only the key, this saves the search for the fork's row, and the
    /// `row` of the result means nothing.
    fn lowest(&self, rows: Node) -> Fork {
        self.first(rows)
    }

    /// A fork of the parent of `node`, which is not the root. Of the two forks just before and just after the rows of
    /// `node`, it is the deeper one, or the one after on a tie.
    fn deeper_edge(&self, node: Node) -> Fork;

    /// Starts loading what a move reads at both ends of some rows, where that is a few places.
    fn prefetch(&self, _: Node) {}

    /// The next fork of the same node. After the last one, `row` is the node's end and `key` means nothing.
    fn next(&self, fork: Fork) -> Fork;

    /// The row of the previous fork of the same node, or the node's start.
    fn previous_row(&self, fork: Fork) -> usize;

    /// The node of a fork, given some of its rows that touch or hold the fork.
    fn span(&self, fork: Fork, inside: Node) -> Node;

    /// The string depth of a fork's node.
    fn depth(&self, fork: Fork) -> usize;

    /// As [`depth`](Self::depth), given rows inside which the fork is of least depth.
    fn depth_inside(&self, _: Node, fork: Fork) -> usize {
        self.depth(fork)
    }

    /// [`depth_inside`](Self::depth_inside) for each, with the misses overlapped where depths must be looked up.
    fn depths_inside(&self, forks: &[(Node, Fork)]) -> Vec<usize> {
        forks.iter().map(|&(rows, fork)| self.depth_inside(rows, fork)).collect()
    }

    /// The least depth of the forks inside `rows`, which are at least two.
    fn lowest_depth(&self, rows: Node) -> usize {
        self.depth_inside(rows, self.lowest(rows))
    }

    /// All rows that share `depth` symbols with `inside`, whose own rows do.
    fn widen(&self, inside: Node, depth: usize) -> Node;

    /// The parent of `node`, which is not the root, and one of its forks.
    fn parent(&self, node: Node) -> (Node, Fork) {
        let fork = self.deeper_edge(node);
        let parent = self.span(fork, node);
        assert!(parent.is_ancestor_of(node) && parent != node, "corrupt index, or a node of another tree");
        (parent, fork)
    }

    /// The lowest node that holds `rows`.
    fn enclosing(&self, rows: Node) -> Node {
        if rows.is_leaf() { rows } else { self.span(self.lowest(rows), rows) }
    }

    /// The next sibling of `node`, which is not the root.
    fn next_sibling(&self, node: Node) -> Option<Node> {
        let fork = self.deeper_edge(node);
        (fork.row == node.end).then(|| Node::new(fork.row..self.next(fork).row))
    }

    /// The previous sibling of `node`, which is not the root.
    fn previous_sibling(&self, node: Node) -> Option<Node> {
        (self.parent(node).0.start < node.start).then(|| Node::new(self.previous_row(self.at(node.start))..node.start))
    }
}

/// Where an enumeration of a node's children stands.
#[derive(Clone, Copy, Debug)]
pub struct Siblings {
    pub parent: Node,
    /// At the start of the next child.
    pub fork: Fork,
}

impl Siblings {
    #[inline]
    pub fn of(parent: Node) -> Self {
        Self { parent, fork: Fork { row: if parent.is_leaf() { parent.end } else { parent.start }, key: 0 } }
    }

    #[inline]
    pub fn next(&mut self, forks: &(impl Forks + ?Sized)) -> Option<Node> {
        let start = self.fork.row;
        match self.parent.end.saturating_sub(start) {
            0 => return None,
            1 => self.fork.row += 1,
            2 if start == self.parent.start => self.fork.row += 1,
            _ if start == self.parent.start => self.fork = forks.first(self.parent),
            _ => self.fork = forks.next(self.fork),
        }
        let child = Node::new(start..self.fork.row);
        assert!(
            child.leaf_count() < self.parent.leaf_count() && child.end <= self.parent.end,
            "corrupt index, or a node of another tree"
        );
        Some(child)
    }
}

/// [`Forks::deeper_edge`], from a function that gives the depths of the forks at both ends.
#[inline]
fn deeper_by_depths(node: Node, rows: usize, depths: impl FnOnce([usize; 2]) -> [usize; 2]) -> Fork {
    // The ends of the array have no fork, and take the other end's.
    let start = if node.start == 0 { node.end } else { node.start };
    let end = if node.end == rows { node.start } else { node.end };
    let [before, after] = depths([start, end]);
    if after >= before { Fork { row: end, key: after } } else { Fork { row: start, key: before } }
}
