//! Parents, children, siblings and lowest common ancestors.

use crate::forks::{Direct, Forks, Siblings};
use crate::{Node, SuffixTree, labels};
use wee_bits::internal::partition_point;
use wee_csa::Symbol;

/// `child` lists up to this many children and bisects them. A node with more is bisected by rows, whose logarithm is
/// then within a constant factor of that of the degree. With block minima alone, listing a child is as slow as testing
/// one, so few are listed.
const LISTED_CHILDREN: usize = 256;
const LISTED_CHILDREN_IF_SAMPLED: usize = 6;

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
        // Spelling the label and finding it again costs about three steps a symbol; testing a child costs two lookups.
        let (spelling, test) = (3 * depth.saturating_sub(index.tabled_len()), labels::lookups(index));
        let by_label = || labels::prefix_then(index, node.start, depth, code);
        let is_sampled = self.navigation.is_sampled();
        if 2 * spelling <= test * if is_sampled { 6 } else { 3 } {
            return by_label();
        }

        let code_of = |row| self.code_at(row, depth);
        let most = if is_sampled { LISTED_CHILDREN_IF_SAMPLED } else { LISTED_CHILDREN };
        let listed: Vec<Node> = self.children(node).take(most).collect();
        if spelling <= test * listed.len().ilog2() as usize {
            return by_label();
        }
        if listed.last().is_some_and(|last| last.end == node.end) {
            // Large children are asked for most, so every other test halves the rows and not the children.
            let (mut children, mut by_rows) = (&listed[..], true);
            while let Some((first, last)) = children.first().zip(children.last()) {
                let middle_row = first.start.midpoint(last.end);
                let middle = if by_rows {
                    children.partition_point(|child| child.end <= middle_row)
                } else {
                    children.len() / 2
                };
                match code_of(children[middle].start).cmp(&code) {
                    std::cmp::Ordering::Less => children = &children[middle + 1..],
                    std::cmp::Ordering::Equal => return Some(children[middle]),
                    std::cmp::Ordering::Greater => children = &children[..middle],
                }
                by_rows = !by_rows;
            }
            return None;
        }
        let row = partition_point(node.rows(), |row| code_of(row) < code);
        (row < node.end && code_of(row) == code)
            .then(|| self.with_forks(|forks| forks.widen(Node::leaf(row), depth + 1)))
    }

    /// The lowest common ancestor of two nodes. Takes one move.
    #[inline]
    pub fn lca(&self, a: Node, b: Node) -> Node {
        let rows = Node::new(a.start.min(b.start)..a.end.max(b.end));
        if rows == a || rows == b { rows } else { self.with_forks(|forks| forks.enclosing(rows)) }
    }
}
