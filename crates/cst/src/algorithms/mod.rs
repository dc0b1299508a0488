//! The jobs that a suffix tree is wanted for, as methods of [`SuffixTree`](crate::SuffixTree).

// The documentation lists the methods in the order of these modules.
mod matches;
mod reads;
mod repeats;

mod common;
mod continuations;
mod documents;
mod markers;
mod scores;

mod decode;
mod dot;
mod ties;

pub use markers::{Marker, MarkerQuery};
pub use scores::Score;

use crate::Node;

/// A match between a substring of a query and an equal one of the text, which cannot be lengthened at either end.
///
/// ```
/// use wee_cst::{MaximalMatch, SuffixTree};
///
/// let tree = SuffixTree::new("GATTACA")?;
/// assert!(tree.maximal_matches(b"CTTAG", 3).eq([MaximalMatch { query_offset: 1, position: 2, len: 3 }]));
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MaximalMatch {
    /// Where it starts in the query.
    pub query_offset: usize,
    /// Where it starts in the text. [`Documents::location`](crate::Documents::location) gives document and offset.
    pub position: usize,
    /// The number of symbols.
    pub len: usize,
}

/// A substring of a query that occurs in the text, and lies inside no longer one that does.
///
/// ```
/// let tree = wee_cst::SuffixTree::new("banana")?;
/// let found = tree.super_maximal_matches(b"canal", 2).next().unwrap();
/// assert_eq!((found.query_offset, found.len, tree.positions(found.node)), (1, 3, vec![3, 1]));
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SuperMaximalMatch {
    /// Where it starts in the query.
    pub query_offset: usize,
    /// The number of symbols.
    pub len: usize,
    /// The node whose leaves are its occurrences.
    pub node: Node,
}

/// A substring of a query that occurs on either strand of the text, and lies inside no longer one that does.
///
/// ```
/// let complement = |base| match base { b'A' => b'T', b'C' => b'G', b'G' => b'C', b'T' => b'A', other => other };
/// let tree = wee_cst::SuffixTree::new("GATTACA")?;
/// let found = tree.super_maximal_matches_on_both_strands(&["CGTAATG"], 4, complement)[0][0];
/// assert_eq!((found.query_offset, found.len, found.count()), (1, 5, 1));
/// assert_eq!((found.forward, tree.positions(found.reverse.unwrap())), (None, vec![1]));
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BothStrandsMatch {
    /// Where it starts in the query.
    pub query_offset: usize,
    /// The number of symbols.
    pub len: usize,
    /// The node whose leaves are its occurrences, if the text has any.
    pub forward: Option<Node>,
    /// The node whose leaves are the occurrences of its reverse complement, if the text has any.
    pub reverse: Option<Node>,
}

impl BothStrandsMatch {
    /// How often it occurs on both strands together. A match that is its own reverse complement counts on each. O(1).
    pub fn count(&self) -> usize {
        [self.forward, self.reverse].into_iter().flatten().map(Node::leaf_count).sum()
    }
}

/// A string of the text, with all its occurrences.
///
/// ```
/// let tree = wee_cst::SuffixTree::new("banana")?;
/// let repeat = tree.longest_repeats().next().unwrap();
/// assert_eq!((tree.path_label(repeat.node), repeat.len), (b"ana".to_vec(), 3));
/// assert_eq!(tree.positions(repeat.node), [3, 1]);
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Substring {
    /// The node whose label it is, and whose leaves are its occurrences.
    pub node: Node,
    /// The number of symbols.
    pub len: usize,
}
