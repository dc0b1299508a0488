//! The nodes in post-order, from the LCP values of a scan, each with sums over its subtree.
//!
//! That is how documents are counted (Hui). A node has as many documents as leaves, less the *pairs* below it: two
//! rows of one document with no row of that document between them. Each pair is noted at its lowest common ancestor.

/// A node. Its sums are whole once it has ended.
pub struct Subtree<const N: usize> {
    pub start: usize,
    /// The row of its first fork. It means nothing for a leaf.
    pub fork: usize,
    /// The string depth, or `usize::MAX` for a leaf.
    pub depth: usize,
    pub sums: [isize; N],
}

pub struct BottomUp<const N: usize> {
    /// The nodes that have begun and not ended, from the root down.
    open: Vec<Subtree<N>>,
    /// Those of the last row.
    leaf_sums: [isize; N],
    rows: usize,
}

impl<const N: usize> BottomUp<N> {
    pub fn new() -> Self {
        Self { open: vec![Subtree { start: 0, fork: 1, depth: 0, sums: [0; N] }], leaf_sums: [0; N], rows: 0 }
    }

    /// The rows so far.
    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn held_bytes(&self) -> usize {
        size_of_val(&self.open[..])
    }

    /// Takes the LCP value and the sums of the next row. Hands `visit` each node that ends before that row, with its
    /// end and the depth of its parent. What `visit` leaves of the node's sums goes to the parent.
    #[inline]
    pub fn push(&mut self, depth: usize, sums: [isize; N], mut visit: impl FnMut(&mut Subtree<N>, usize, usize)) {
        let (row, sums) = (self.rows, std::mem::replace(&mut self.leaf_sums, sums));
        self.rows += 1;
        let Some(start) = row.checked_sub(1) else { return };
        let mut child = Subtree { start, fork: row, depth: usize::MAX, sums };
        loop {
            let top = self.open.last_mut().expect("the root stays open");
            visit(&mut child, row, top.depth.max(depth));
            if top.depth < depth {
                return self.open.push(Subtree { fork: row, depth, ..child });
            }
            top.sums.iter_mut().zip(child.sums).for_each(|(sum, more)| *sum += more);
            let Some(ended) = self.open.pop_if(|top| top.depth > depth) else { return };
            child = ended;
        }
    }

    /// The sums of the lowest common ancestor of the last row and an `earlier` one.
    #[inline]
    pub fn common_ancestor(&mut self, earlier: usize) -> &mut [isize; N] {
        let below = self.open.partition_point(|node| node.start <= earlier);
        &mut self.open[below - 1].sums
    }

    /// Ends all nodes but the root, and returns that.
    pub fn finish(mut self, visit: impl FnMut(&mut Subtree<N>, usize, usize)) -> Subtree<N> {
        self.push(0, [0; N], visit);
        self.open.swap_remove(0)
    }
}
