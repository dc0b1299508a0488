//! The strings that set a group of documents apart.

use super::strands::Strands;
use crate::build::tree::worded_for_users;
use crate::index::Index;
use wee_cst::{Marker, MarkerQuery, Symbol};
use wee_input::Result;

impl<S: Symbol> Index<S> {
    /// The markers that `query` asks for, shortest first and then in sorted order. On both strands, a document has a
    /// string if it has it or its reverse complement, and only the one of those that sorts first is returned.
    ///
    /// One strand of one tree costs [`SuffixTree::markers`](wee_cst::SuffixTree::markers). Otherwise the groups'
    /// documents are decoded, and built into one repetitive tree within the query's resources.
    ///
    /// ```
    /// use wee_corpus::{Index, Strands};
    /// use wee_cst::{Collection, MarkerQuery, SuffixTree};
    ///
    /// let index = Index::new(SuffixTree::new(Collection::from_iter([("a", "colour"), ("b", "color")]))?)?;
    /// assert_eq!(index.markers(&MarkerQuery::new([0], [1]), Strands::Forward)?[0].symbols, b"u");
    /// # Ok::<(), wee_corpus::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidOptions` for a query that a tree refuses, or if there is no other strand; `MemoryLimit`; `Cancelled`.
    ///
    /// # Panics
    /// If a document lies before the [shards that are open](crate::AnyIndex::map_shards).
    pub fn markers(&self, query: &MarkerQuery, strands: Strands) -> Result<Vec<Marker<S>>> {
        let symbols_of = |document| {
            let shard = self.shard_of(document);
            shard.tree().par_extract(shard.positions(document))
        };
        let documents = self.documents();
        match (self.complement(strands)?, self.tree()) {
            (None, Some(tree)) if documents.start == 0 => tree.markers(query),
            (None, _) => query.find_among(documents.end, &symbols_of, None),
            (Some(pairs), _) => query.find_among(documents.end, &symbols_of, Some(&|symbol| pairs.of(symbol))),
        }
        .map_err(worded_for_users)
    }
}
