//! The shortest strings that set one group of documents apart from another.

mod miner;
mod query;

pub use query::MarkerQuery;

use crate::SuffixTree;
use miner::Miner;
use query::Bounds;
use wee_csa::{DocumentStream, Profile, Resources, Result, Symbol};

/// Groups that have less than one in this many rows get a tree of their own, which is cheaper than a scan of all.
const SMALL_SHARE: usize = 16;
/// The markers that are spelt between two looks at whether the search is cancelled.
const SPELT_AT_ONCE: usize = 1 << 10;

/// A string that sets a group of documents apart. [`MarkerQuery`] defines it.
///
/// ```
/// use wee_cst::{Collection, MarkerQuery, SuffixTree};
///
/// let tree = SuffixTree::new(Collection::from_iter([("a", "colour"), ("b", "flavour"), ("c", "color flavor")]))?;
/// let marker = &tree.markers(&MarkerQuery::new([0, 1], [2]))?[0];
/// assert_eq!((&marker.symbols[..], marker.in_first, marker.in_second), (&b"u"[..], 2, 0));
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Marker<S = u8> {
    /// The string.
    pub symbols: Vec<S>,
    /// How many documents of the first group have it.
    pub in_first: usize,
    /// How many documents of the second group have it.
    pub in_second: usize,
}

impl<S: Symbol> SuffixTree<S> {
    /// The markers that `query` asks for, shortest first and then in sorted order. It needs no document index.
    ///
    /// Takes one scan, which [`maximal_repeats`](Self::maximal_repeats) describes, and at most O(log n) more time for
    /// each row. Beside the scan's space it holds a few words for each document, for each level of the tree, and for
    /// each string that qualifies while no prefix of it does. If the groups are a small part of the text, it builds a
    /// tree of their documents and scans that.
    ///
    /// # Errors
    /// `InvalidParameter` if the first group is empty, a document is in both or does not exist, a share is not from 0
    /// to 1, or no length is allowed. `Cancelled`, or an error of the build.
    pub fn markers(&self, query: &MarkerQuery) -> Result<Vec<Marker<S>>> {
        let (documents, [first, second]) = (self.documents(), &query.groups);
        let bounds = query.bounds(documents.count())?;
        let rows: usize = first.iter().chain(second).map(|&document| documents.range(document).len() + 1).sum();
        if rows < self.leaf_count() / SMALL_SHARE {
            return query.find_among(documents.count(), &|document| self.extract_document(document), None);
        }
        self.mine(1, [first, second], bounds, &query.resources)
    }

    /// As [`markers`](Self::markers), where a document has a string if it has it or its reverse complement. Of those
    /// two, only the one that sorts first is returned.
    ///
    /// `complement` gives the partner of a symbol, and the symbol for its partner. The search builds a
    /// [`Profile::Repetitive`] tree of both strands of the groups' documents, and scans that.
    ///
    /// # Errors
    /// As for `markers`.
    pub fn markers_on_both_strands(&self, query: &MarkerQuery, complement: impl Fn(S) -> S) -> Result<Vec<Marker<S>>> {
        query.find_among(self.documents().count(), &|document| self.extract_document(document), Some(&complement))
    }

    /// Each member of the `groups` stands for so many `strands`, which are consecutive documents.
    fn mine(
        &self,
        strands: usize,
        groups: [&[usize]; 2],
        bounds: Bounds,
        resources: &Resources,
    ) -> Result<Vec<Marker<S>>> {
        resources.checkpoint("finding markers", 0, self.leaf_count())?;
        let (mut miner, mut scan) = (Miner::new(self.documents(), strands, groups, bounds), self.scan());
        while scan.next_block() {
            miner.push(&scan.positions, &scan.values);
            resources.checkpoint("finding markers", scan.first_row + scan.positions.len(), self.leaf_count())?;
        }
        drop(scan);
        let (found, mut markers) = (miner.finish(self.index()), Vec::new());
        for batch in found.chunks(SPELT_AT_ONCE) {
            resources.checkpoint("spelling markers", markers.len(), found.len())?;
            markers.extend(batch.iter().map(|marker| Marker {
                symbols: self.spell(marker.rows.start, 0..marker.len),
                in_first: marker.counts[0],
                in_second: marker.counts[1],
            }));
        }
        Ok(markers)
    }
}

impl MarkerQuery {
    /// The markers among so many `documents`, which need not be in one tree. It builds a tree of those in the groups,
    /// which `symbols_of` gives, and of their other strands if there is a `complement`.
    #[doc(hidden)]
    pub fn find_among<S: Symbol>(
        &self,
        documents: usize,
        symbols_of: &dyn Fn(usize) -> Vec<S>,
        complement: Option<&dyn Fn(S) -> S>,
    ) -> Result<Vec<Marker<S>>> {
        let (bounds, [first, second]) = (self.bounds(documents)?, &self.groups);
        let other_strand =
            |symbols: &[S]| complement.map(|complement| Vec::from_iter(symbols.iter().rev().copied().map(complement)));
        let members = Vec::from_iter(0..first.len() + second.len());
        let mut stream = DocumentStream::new(self.resources.clone());
        for (done, &document) in first.iter().chain(second).enumerate() {
            self.resources.checkpoint("reading the groups", done, members.len())?;
            let symbols = symbols_of(document);
            stream.push("", &symbols)?;
            other_strand(&symbols).map_or(Ok(()), |symbols| stream.push("", symbols))?;
        }
        let builder = SuffixTree::builder().profile(Profile::Repetitive).resources(self.resources.clone());
        let (strands, groups) = (1 + usize::from(complement.is_some()), members.split_at(first.len()).into());
        let mut markers = builder.build_from_stream(stream)?.mine(strands, groups, bounds, &self.resources)?;
        markers.retain(|marker| other_strand(&marker.symbols).is_none_or(|other| marker.symbols <= other));
        Ok(markers)
    }
}
