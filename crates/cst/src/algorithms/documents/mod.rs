//! Which documents hold a string, and how many do.

mod listing;

use crate::document_index::DocumentIndex;
use crate::{Node, SuffixTree};
use listing::{Listing, locating_steps, probing_steps, sweeping_steps, tally_by_sweep};
use std::collections::BTreeMap;
use std::ops::Range;
use wee_bits::internal::check_range;
use wee_csa::Symbol;
use wee_csa::internal::FmIndex;

/// Rows that take no longer than this many lookups are looked up at once, without the move to their node.
const FEW_LOOKUPS: usize = 6;

/// Gives the lowest node that holds some rows.
type Enclosing<'a> = &'a dyn Fn(Node) -> Node;

/// The queries, without a symbol type.
struct ByDocument<'a> {
    index: &'a FmIndex,
    part: Option<&'a DocumentIndex>,
}

/// How the documents of some rows are found.
enum Plan<'a> {
    /// They are all there are.
    All,
    Locate,
    Probe(&'a DocumentIndex),
    Search,
}

impl<'a> ByDocument<'a> {
    fn count(&self, node: Node) -> usize {
        let documents = self.index.documents().count();
        if node.is_leaf() || documents == 1 {
            return 1;
        }
        let stored = self.part.and_then(|part| part.count(node.rows()));
        stored.unwrap_or_else(|| self.list(node.rows(), documents, &|node| node).len())
    }

    /// The plan for `rows`, a bound on the number of their documents, and about how many steps the plan takes.
    fn plan(&self, rows: Node, enclosing: Enclosing<'_>) -> (Plan<'a>, usize, usize) {
        let (documents, locating) = (self.index.documents().count(), locating_steps(self.index, rows.leaf_count()));
        let most = documents.min(rows.leaf_count());
        // The first rows are those of the terminators.
        if documents == 1 || (rows.start == 0 && most == documents) {
            return (Plan::All, documents, documents);
        }
        let Some(part) = self.part else { return (Plan::Search, most, locating.min(sweeping_steps(self.index))) };
        if locating <= FEW_LOOKUPS * locating_steps(self.index, 1) {
            return (Plan::Locate, most, locating);
        }
        let node = enclosing(rows);
        let count = part.count(node.rows());
        if node == rows && count == Some(documents) {
            return (Plan::All, documents, documents);
        }
        let most = most.min(count.unwrap_or(most));
        let probing = probing_steps(self.index, part, most);
        // Without a count the bound says little, and probes never take much longer than lookups.
        let is_worth_probing = probing < locating || count.is_none();
        (if is_worth_probing { Plan::Probe(part) } else { Plan::Locate }, most, probing.min(locating))
    }

    fn list(&self, rows: Range<usize>, limit: usize, enclosing: Enclosing<'_>) -> Vec<usize> {
        check_range(&rows, self.index.rows());
        if rows.is_empty() || limit == 0 {
            return Vec::new();
        }
        let (plan, most, _) = self.plan(Node::new(rows.clone()), enclosing);
        let mut listing = Listing::new(self.index, limit.min(most));
        match plan {
            Plan::All => return Vec::from_iter(0..limit.min(most)),
            Plan::Locate => listing.locate(rows),
            Plan::Probe(part) => listing.probe(part, rows),
            Plan::Search => listing.search(rows),
        }
        listing.into_sorted()
    }

    /// Each document of `node` in order, with its number of rows there.
    fn tally(&self, node: Node) -> Vec<(usize, usize)> {
        let (index, documents) = (self.index, self.index.documents());
        if documents.count() == 1 {
            return vec![(0, node.leaf_count())];
        }
        if node.leaf_count() == index.rows() {
            return (0..documents.count()).map(|document| (document, documents.range(document).len() + 1)).collect();
        }
        if sweeping_steps(index) < locating_steps(index, node.leaf_count()) {
            return tally_by_sweep(index, node.rows())
                .into_iter()
                .enumerate()
                .filter(|&(_, count)| count > 0)
                .collect();
        }
        let (mut counts, mut rows) = (BTreeMap::new(), node.rows());
        while !rows.is_empty() {
            let mut positions = Vec::from_iter(rows.by_ref().take(listing::BATCH_ROWS));
            index.positions(&mut positions);
            for position in positions {
                *counts.entry(documents.location(position).document).or_insert(0) += 1;
            }
        }
        counts.into_iter().collect()
    }
}

impl<S: Symbol> SuffixTree<S> {
    fn by_document(&self) -> ByDocument<'_> {
        ByDocument { index: self.index(), part: self.document_index.0.as_ref() }
    }

    /// Whether it was built with a [`document_index`](crate::SuffixTreeBuilder::document_index). O(1).
    pub fn has_document_index(&self) -> bool {
        self.document_index.0.is_some()
    }

    /// The number of documents that have a leaf below `node`, which are those in which its label occurs.
    ///
    /// With a [`document_index`](crate::SuffixTreeBuilder::document_index) it takes a few cache misses. Without one,
    /// and for a small node that the index of a `Repetitive` tree had no room for, it costs as much as
    /// [`documents_below`](Self::documents_below).
    ///
    /// ```
    /// use wee_cst::{Collection, SuffixTree};
    ///
    /// let fruit = Collection::from_iter([("a", "banana"), ("b", "cherry"), ("c", "mango")]);
    /// let tree = SuffixTree::builder().document_index(true).build(fruit)?;
    /// let node = tree.find(b"an").unwrap();
    /// assert_eq!((node.leaf_count(), tree.document_count(node)), (3, 2));
    /// assert_eq!(tree.documents_below(node), [0, 2]);
    /// # Ok::<(), wee_cst::Error>(())
    /// ```
    pub fn document_count(&self, node: Node) -> usize {
        self.by_document().count(node)
    }

    /// The numbers of the documents that have a leaf below `node`, in order.
    ///
    /// With a [`document_index`](crate::SuffixTreeBuilder::document_index) it takes about two batched lookups for each
    /// document, however many leaves there are; in `Repetitive`, each is of a block of rows. Without one it costs about
    /// as much as [`documents_containing`](Self::documents_containing), and far less if nearly every document has
    /// many leaves there. It holds a few words for each document found.
    pub fn documents_below(&self, node: Node) -> Vec<usize> {
        self.by_document().list(node.rows(), usize::MAX, &|node| node)
    }

    /// The numbers of the documents in which `pattern` occurs, in order, each with its number of occurrences.
    ///
    /// Takes one step for each symbol of `pattern`, one batched lookup for each occurrence, and a few words of space
    /// for each document found. Where it is cheaper, it decodes the text instead, in the time of
    /// [`par_extract`](Self::par_extract) and with its table and a word for each document.
    /// [`documents_below`](Self::documents_below) is faster if you do not need the numbers of occurrences.
    pub fn documents_containing(&self, pattern: &[S]) -> impl Iterator<Item = (usize, usize)> + use<S> {
        self.find(pattern).map_or_else(Vec::new, |node| self.by_document().tally(node)).into_iter()
    }

    /// [`documents_below`](Self::documents_below) for any rows, and one move. It stops at `limit` documents, which may
    /// be any of them.
    #[doc(hidden)]
    pub fn documents_in_rows(&self, rows: Range<usize>, limit: usize) -> Vec<usize> {
        self.by_document().list(rows, limit, &|rows| self.with_forks(|forks| forks.enclosing(rows)))
    }

    /// [`document_count`](Self::document_count) for the rows of a node, or for none.
    #[doc(hidden)]
    pub fn count_documents_in_rows(&self, rows: Range<usize>) -> usize {
        check_range(&rows, self.leaf_count());
        if rows.is_empty() { 0 } else { self.document_count(Node::new(rows)) }
    }

    /// About how many batched steps [`documents_in_rows`](Self::documents_in_rows) takes without a limit. Takes a move.
    #[doc(hidden)]
    pub fn listing_steps(&self, rows: Range<usize>) -> usize {
        check_range(&rows, self.leaf_count());
        let enclosing = |rows| self.with_forks(|forks| forks.enclosing(rows));
        if rows.is_empty() { 0 } else { self.by_document().plan(Node::new(rows), &enclosing).2 }
    }
}
