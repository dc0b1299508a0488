//! The tree: its parts, and the queries on rows and patterns. The files beside this one add the rest.

// The documentation lists the methods in the order of these modules.
mod navigate;
mod spelling;

mod depths;
mod links;

mod batches;
mod child;
mod ids;

use crate::document_index::TrailingPart;
use crate::forks::{Direct, Forks, Parenthesised, Sampled, Scanned, Stretches};
use crate::supports::Supports;
use crate::{Node, RangeMinima};
use wee_bits::internal::{Buffer, check_index};
use wee_bits::{storable, stored};
use wee_csa::internal::{FmIndex, in_parallel};
use wee_csa::{Anchor, CompressedSuffixArray, Documents, Profile, SuffixArray, Symbol};
use wee_lcp::internal::{BlockMinima, Goal, LcpStore, OverCsa, Scan};

/// What a tree needs beside the LCP array to answer [`Forks`]: nothing with direct codes, only the block minima in
/// `Small`, and both parts in `Balanced`.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub parentheses: Option<RangeMinima>,
    pub minima: Option<BlockMinima>,
}

impl Shape {
    /// Whether the tree navigates by block minima alone, so that every move reads LCP values.
    pub fn is_sampled(&self) -> bool {
        self.parentheses.is_none() && self.minima.is_some()
    }
}

stored!(Shape { parentheses, minima });

/// A compressed suffix tree. It replaces its text, is immutable, and clones in O(1).
///
/// Each document ends in a virtual terminator that sorts first. A leaf's string depth counts the terminator, but labels
/// hold text symbols only. [`space`](Self::space) has the parts `suffix_array`, `lcp`, `metadata` and, where they
/// exist, `navigation`, `supports` and `document_index`.
///
/// # Where to start
///
/// | To | Call |
/// |---|---|
/// | make a tree | [`new`](Self::new), or [`builder`](SuffixTree::builder) for a [`Profile`] or a memory limit |
/// | keep it | [`save`](Self::save), [`load`](Self::load) |
/// | search | [`count`](Self::count), [`locate`](Self::locate), or [`find`](Self::find) for the pattern's [`Node`] |
/// | move | [`root`](Self::root), [`children`](Self::children), [`parent`](Self::parent), [`suffix_link`](Self::suffix_link) |
/// | read a node | [`path_label`](Self::path_label), [`string_depth`](Self::string_depth) |
///
/// The other methods are grouped by subject: [positions and rows](#searching-positions-and-rows),
/// [moves](#moving-in-the-tree), also [in batches](#moving-in-batches),
/// [labels](#labels-and-the-text), [depths](#depths-and-ancestors) and
/// [walks](#walking-a-subtree), and then whole jobs, such as [matches](#matching-one-long-query),
/// [seeds of reads](#matching-many-short-queries), [repeats](#repeats) and [continuations](#what-follows-a-context).
/// Many have variants: `_iter` is lazy, `_batch` overlaps the cache misses of many queries, and `par_` uses the
/// caller's rayon pool.
///
/// # Costs
///
/// The time of an operation depends on the [`Profile`], so each method states it in these units:
///
/// - A *step* is one LF or Ψ, or one symbol of a backward search. It takes one or two cache misses.
/// - A *lookup* reads one entry of the suffix array or of its inverse.
/// - An *LCP access* reads one LCP value, or the string depth of an internal node.
/// - A *move* goes from a node to its parent, a sibling, its first child or a common ancestor.
///
/// | Profile | A lookup | An LCP access | A move |
/// |---|---|---|---|
/// | `Small` | O(rate) steps; the sample rate is 96, or down to 56 if n / r is 6 or more | O(rate + s) steps | O(log n) LCP accesses |
/// | `Balanced` | O(rate) steps; the rate is 36, or 24 if n / r is 11 or more | O(rate + s) steps | a few cache misses |
/// | `Fast` | O(rate) steps; the rate is 12 | one or two cache misses | a few cache misses |
/// | `Repetitive` | about √rate steps, and O(rate) at worst; the rate is about 4 n / r, from 128 to 4,096. A row above a known one takes one. | a lookup | a few lookups, and up to a step for each of n / r rows |
///
/// Here n is the length of the text, r the number of runs in its BWT, and s is the most symbols that Wee LCP compares; see
/// [`WeeParams`](crate::WeeParams). These are worst cases: a small LCP value, or a move near the root, takes only a few
/// steps. *Batched* steps and lookups run interleaved, so that their cache misses overlap and each takes less time.
///
/// A method takes O(1) space beside its result, unless it says otherwise.
///
/// # Panics
///
/// A method that takes a [`Node`] may panic, or give a meaningless answer, if the node belongs to the tree of another
/// text.
///
/// # Examples
///
/// ```
/// use wee_cst::{Profile, SuffixTree};
///
/// let tree = SuffixTree::builder().profile(Profile::Small).build("mississippi")?;
/// let issi = tree.find(b"iss").unwrap();
/// assert_eq!(tree.path_label(issi), b"issi");
/// assert_eq!(tree.suffix_link(issi), tree.find(b"ssi"));
/// assert_eq!(tree.locate(b"issi"), [4, 1]);
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SuffixTree<S = u8> {
    pub(crate) profile: Profile,
    pub(crate) suffix_array: CompressedSuffixArray<S>,
    pub(crate) lcp: LcpStore,
    pub(crate) navigation: Shape,
    pub(crate) supports: Supports,
    pub(crate) metadata: Buffer<u8>,
    pub(crate) document_index: TrailingPart,
}

stored!(SuffixTree<S: Symbol> { profile, suffix_array, lcp, navigation, supports, metadata, document_index } if |tree| {
    if tree.document_index.0.as_ref().is_some_and(|part| !part.covers(tree.leaf_count())) {
        return false;
    }
    let Shape { parentheses, minima } = &tree.navigation;
    match (tree.lcp.direct(), parentheses, minima) {
        (Some(depths), None, None) => depths.count() == tree.leaf_count(),
        (None, Some(parentheses), Some(_)) => parentheses.len() == tree.leaf_count() && tree.lcp.at_heads().is_none(),
        (None, None, Some(_)) => tree.lcp.at_heads().is_some() == tree.index().samples_runs(),
        _ => false,
    }
});
storable!(SuffixTree<S>);

/// # Searching, positions and rows
impl<S: Symbol> SuffixTree<S> {
    #[inline]
    pub(crate) fn index(&self) -> &FmIndex {
        self.suffix_array.index()
    }

    #[inline]
    pub(crate) fn lcp_values(&self) -> OverCsa<'_> {
        OverCsa { minima: self.navigation.minima.as_ref(), ..OverCsa::new(&self.lcp, self.index()) }
    }

    /// Runs `operation` with this tree's forks.
    #[inline]
    pub(crate) fn with_forks<R>(&self, operation: impl FnOnce(&dyn Forks) -> R) -> R {
        self.with_forks_over(self.lcp_values(), operation)
    }

    /// The same, with `lcp` in place of [`lcp_values`](Self::lcp_values).
    #[inline]
    pub(crate) fn with_forks_over<R>(&self, lcp: OverCsa<'_>, operation: impl FnOnce(&dyn Forks) -> R) -> R {
        match (&self.navigation, self.lcp.direct()) {
            (_, Some(depths)) => operation(&Direct::whole(depths)),
            (Shape { parentheses: Some(parentheses), .. }, _) => operation(&Parenthesised { parentheses, lcp }),
            (Shape { minima: Some(blocks), .. }, _) if self.lcp.at_heads().is_some() => {
                operation(&Scanned::new(blocks, lcp, &mut Stretches::default()))
            }
            (Shape { minima: Some(blocks), .. }, _) => operation(&Sampled::new(blocks, lcp)),
            _ => unreachable!("building and decoding leave one form"),
        }
    }

    /// All rows in order.
    pub(crate) fn scan(&self) -> Scan<'_, S> {
        Scan::new(&self.suffix_array, &self.lcp)
    }

    /// The profile that it was built with. O(1).
    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// Its parts, each with the form that the build picked. The words are for people, and may change.
    #[doc(hidden)]
    pub fn forms(&self) -> [(&'static str, String); 4] {
        let [bwt, samples] = self.index().forms();
        let moves = match &self.navigation {
            Shape { parentheses: Some(_), .. } => "parentheses".into(),
            Shape { minima: Some(blocks), .. } => format!("the minima of blocks of {} rows", 1 << blocks.block_bits),
            _ => "the minima of the direct codes".into(),
        };
        [("bwt", bwt), ("samples", samples), ("lcp", self.lcp.form().into()), ("navigation", moves)]
    }

    /// The bytes given to [`SuffixTreeBuilder::metadata`](crate::SuffixTreeBuilder::metadata). O(1).
    pub fn metadata(&self) -> &[u8] {
        &self.metadata
    }

    /// The text's documents, which turn a position into a document and an offset. O(1).
    pub fn documents(&self) -> &Documents {
        self.index().documents()
    }

    /// The suffix array under the tree, with its batched and parallel queries. O(1).
    pub fn suffix_array(&self) -> &CompressedSuffixArray<S> {
        &self.suffix_array
    }

    /// The number of leaves, and so of rows: one for each symbol and each terminator. O(1).
    #[inline]
    pub fn leaf_count(&self) -> usize {
        self.index().rows()
    }

    /// The root. O(1).
    #[inline]
    pub fn root(&self) -> Node {
        Node::new(0..self.leaf_count())
    }

    /// The leaf of `row`. O(1).
    ///
    /// # Panics
    /// If `row >= leaf_count()`.
    #[inline]
    pub fn leaf(&self, row: usize) -> Node {
        check_index(row, self.leaf_count());
        Node::leaf(row)
    }

    /// The leaf of the suffix that starts at `position`. Takes one lookup.
    ///
    /// # Panics
    /// If `position >= leaf_count()`.
    pub fn leaf_at(&self, position: usize) -> Node {
        Node::leaf(self.index().row(position))
    }

    /// Where the suffix of a leaf starts in the text, or `None` if `node` is no leaf. Takes one lookup.
    pub fn position(&self, node: Node) -> Option<usize> {
        node.is_leaf().then(|| self.index().position(node.start))
    }

    /// The positions at which the label of `node` occurs, in the order of their rows, not of the text.
    ///
    /// Takes one batched lookup for each leaf below `node`.
    pub fn positions(&self, node: Node) -> Vec<usize> {
        self.suffix_array.positions(node.rows())
    }

    /// The highest node whose label starts with `pattern`, or `None` if the pattern does not occur. Its leaves are the
    /// occurrences.
    ///
    /// Takes one step for each symbol of `pattern`.
    pub fn find(&self, pattern: &[S]) -> Option<Node> {
        self.suffix_array.find(pattern).map(Node::new)
    }

    /// How often `pattern` occurs. Takes one step for each symbol of `pattern`.
    pub fn count(&self, pattern: &[S]) -> usize {
        self.suffix_array.count(pattern)
    }

    /// The positions at which `pattern` occurs, in the order of their rows, not of the text.
    ///
    /// Takes one step for each symbol of `pattern`, and one batched lookup for each occurrence.
    pub fn locate(&self, pattern: &[S]) -> Vec<usize> {
        self.suffix_array.locate(pattern)
    }

    /// [`locate`](Self::locate) as a lazy iterator, for patterns with more occurrences than you need or can hold.
    ///
    /// Takes one step for each symbol of `pattern`. The iterator then works a little ahead, so taking k occurrences
    /// costs at most 2k batched lookups.
    pub fn locate_iter<'a>(&'a self, pattern: &[S]) -> impl ExactSizeIterator<Item = usize> + use<'a, S> {
        self.suffix_array.locate_iter(pattern)
    }

    /// [`positions`](Self::positions) as a lazy iterator. Taking k positions costs at most 2k batched lookups.
    pub fn positions_iter(&self, node: Node) -> impl ExactSizeIterator<Item = usize> {
        self.suffix_array.positions_iter(node.rows())
    }

    /// How many documents start with `pattern`, end with it, or equal it, as `anchor` says.
    ///
    /// Takes one step for each symbol of `pattern`, and one more.
    pub fn count_anchored(&self, pattern: &[S], anchor: Anchor) -> usize {
        self.suffix_array.count_anchored(pattern, anchor)
    }

    /// The positions at which `pattern` starts a document, ends one, or is a whole one, as `anchor` says. They come in
    /// the order of their rows.
    ///
    /// Costs at most as much as [`locate_iter`](Self::locate_iter).
    pub fn locate_anchored<'a>(
        &'a self,
        pattern: &[S],
        anchor: Anchor,
    ) -> impl ExactSizeIterator<Item = usize> + use<'a, S> {
        self.suffix_array.locate_anchored(pattern, anchor)
    }

    /// The [`lcp`](Self::lcp) values of all rows, in order.
    ///
    /// Where the tree stores every value, as in `Fast`, it takes O(1) time for each row. Otherwise it takes the time
    /// and space of one scan, which [`maximal_repeats`](Self::maximal_repeats) describes.
    pub fn lcp_iter(&self) -> impl ExactSizeIterator<Item = usize> {
        let mut scanned = self.lcp.direct().is_none().then(|| self.scan().into_values());
        (0..self.leaf_count())
            .map(move |row| scanned.as_mut().and_then(Iterator::next).unwrap_or_else(|| self.lcp(row)))
    }

    /// The length of the common prefix of the suffixes of `row - 1` and `row`; zero for row 0. Takes one LCP access.
    ///
    /// # Panics
    /// If `row >= leaf_count()`.
    #[inline(always)]
    pub fn lcp(&self, row: usize) -> usize {
        match self.lcp.direct() {
            Some(depths) => depths.get(row),
            None => self.looked_up_lcp(row),
        }
    }

    #[inline(never)]
    fn looked_up_lcp(&self, row: usize) -> usize {
        self.lcp_values().get(row)
    }

    /// [`lcp`](Self::lcp) for each of `rows`. Takes one LCP access for each, with their cache misses overlapped.
    ///
    /// # Panics
    /// If a row is out of bounds.
    pub fn lcp_batch(&self, rows: &[usize]) -> Vec<usize> {
        let mut values = rows.to_vec();
        self.lcp_values().resolve(&mut values, Goal::Exact);
        values
    }

    /// [`lcp_batch`](Self::lcp_batch) in the caller's rayon pool.
    ///
    /// # Panics
    /// If a row is out of bounds.
    pub fn par_lcp_batch(&self, rows: &[usize]) -> Vec<usize> {
        in_parallel(rows, |rows| self.lcp_batch(rows))
    }
}
