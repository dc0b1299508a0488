//! A node of the tree.

use std::ops::Range;

/// A node of a [`SuffixTree`](crate::SuffixTree): the range of rows of the leaves below it.
///
/// It is `Copy`, two words long, and the same in every profile. Handing it to the tree of another text gives a panic or a
/// meaningless answer. All its methods take O(1). Nodes compare in preorder: an ancestor is less than its descendants.
///
/// ```
/// let tree = wee_cst::SuffixTree::new("xaxbxc")?;
/// let x = tree.find(b"x").unwrap();
/// assert_eq!((x.rows(), x.is_leaf()), (4..7, false));
/// assert!(x.is_ancestor_of(tree.leaf(5)));
/// assert!(tree.leaf(3) < x && x < tree.leaf(4));
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Node {
    #[inline]
    pub(crate) fn new(rows: Range<usize>) -> Self {
        assert!(rows.start < rows.end, "corrupt index, or a node of another tree");
        Self { start: rows.start, end: rows.end }
    }

    #[inline]
    pub(crate) fn leaf(row: usize) -> Self {
        Self::new(row..row + 1)
    }

    /// The rows of both, and all between them.
    #[inline]
    pub(crate) fn with(self, other: Self) -> Self {
        Self::new(self.start.min(other.start)..self.end.max(other.end))
    }

    /// The rows of the leaves below it.
    #[inline]
    pub fn rows(self) -> Range<usize> {
        self.start..self.end
    }

    /// The number of leaves below it, which is how often its label occurs.
    #[inline]
    pub fn leaf_count(self) -> usize {
        self.end - self.start
    }

    /// Whether it is a leaf. The root of the empty text is one.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.leaf_count() == 1
    }

    /// Whether `other` is this node or lies below it.
    #[inline]
    pub fn is_ancestor_of(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.start.cmp(&other.start).then(other.end.cmp(&self.end))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Debug for Node {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Node({:?})", self.rows())
    }
}
