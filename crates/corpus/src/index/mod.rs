//! An opened index: one file, or a folder of shards that answer as one.

mod files;
mod maps;
mod open;
mod repetition;
mod selection;
mod shard;

pub(crate) use open::Access;
pub use open::{AnyIndex, Reads, is_index};
pub use selection::Selection;
pub(crate) use shard::open_recorded;
pub use shard::{Shard, Span};

use crate::saved::manifest::Manifest;
use crate::saved::preparation::Preparation;
use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use wee_cst::{Profile, SuffixTree, Symbol};
use wee_input::Result;

/// Documents that can be searched: one suffix tree, or several that each hold some of them.
///
/// Every answer is the same however the documents are split, unless a method says that it picks *any* occurrences.
/// Documents are numbered from zero through all shards, and a place is a document and an offset in it. A query costs
/// what it costs on one tree, for each shard; shards are asked in parallel, in the caller's rayon pool.
///
/// [`AnyIndex`] opens a saved one. It is immutable, and a clone shares its data.
///
/// ```
/// use wee_corpus::{Index, Search};
/// use wee_cst::{Collection, SuffixTree};
///
/// let index = Index::new(SuffixTree::new(Collection::from_iter([("a", "GATTACA"), ("b", "TACT")]))?)?;
/// assert_eq!(index.count(b"TAC"), 2);
/// let last = index.locate(b"TAC", Search::new())?.last().unwrap().span;
/// assert_eq!((&*index.document_name(last.document), last.start, last.end), ("b", 0, 3));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Index<S> {
    /// At least one.
    shards: Vec<Shard<S>>,
    pub(crate) preparation: Preparation,
    /// Where it was opened, if that is a folder.
    pub(crate) folder: Option<Arc<(PathBuf, Manifest)>>,
}

impl<S: Symbol> Index<S> {
    /// The index of one tree. If its metadata does not say how the text was prepared, symbols are taken as they are.
    /// O(1).
    ///
    /// # Errors
    /// `InvalidIndex` if that record is damaged or of a later release.
    pub fn new(tree: SuffixTree<S>) -> Result<Self> {
        let preparation = Preparation::from_metadata(tree.metadata(), size_of::<S>())?;
        Ok(Self::from_tree(tree, preparation))
    }

    pub(crate) fn from_tree(tree: SuffixTree<S>, preparation: Preparation) -> Self {
        Self { shards: vec![Shard::alone(tree)], preparation, folder: None }
    }

    /// How the text was prepared. O(1).
    pub fn preparation(&self) -> &Preparation {
        &self.preparation
    }

    /// The [definition](crate::Tokenizer::definition) of the tokenizer that made its symbols, if one did. Time linear in
    /// its length.
    ///
    /// # Errors
    /// `InvalidIndex` if it is damaged.
    pub fn tokenizer_definition(&self) -> Result<Option<&str>> {
        self.preparation.tokenizer_definition(self.shards[0].tree().metadata())
    }

    /// The profile of its first tree. The [shards](Self::shards) of a folder may differ. O(1).
    pub fn profile(&self) -> Profile {
        self.shards[0].tree().profile()
    }

    /// Whether every shard has a [document index](crate::Builder::document_index). O(1) for each.
    pub fn has_document_index(&self) -> bool {
        self.shards.iter().all(|shard| shard.tree().has_document_index())
    }

    /// The shards, in the order of their documents. An index of one file has one. O(1).
    pub fn shards(&self) -> &[Shard<S>] {
        &self.shards
    }

    /// The manifest, if the index is a folder. O(1).
    pub fn manifest(&self) -> Option<&Manifest> {
        self.folder.as_deref().map(|(_, manifest)| manifest)
    }

    /// The suffix tree of all documents, unless they are in several. O(1).
    pub fn tree(&self) -> Option<&SuffixTree<S>> {
        if let [only] = &self.shards[..] { Some(only.tree()) } else { None }
    }

    /// The numbers of the documents. They start at zero, unless only [some shards](AnyIndex::map_shards) are open.
    /// O(1).
    pub fn documents(&self) -> Range<usize> {
        self.shards[0].documents().start..self.shards[self.shards.len() - 1].documents().end
    }

    /// The number of symbols in all documents. O(1) for each shard.
    pub fn symbol_count(&self) -> usize {
        self.shards.iter().map(|shard| shard.tree().documents().symbol_count()).sum()
    }

    /// A document's name. A binary search among the shards, and time linear in its length.
    ///
    /// # Panics
    /// If there is no such document.
    pub fn document_name(&self, document: usize) -> Cow<'_, str> {
        self.shard_of(document).document_name(document)
    }

    /// The number of a document's symbols. A binary search among the shards.
    ///
    /// # Panics
    /// If there is no such document.
    pub fn document_len(&self, document: usize) -> usize {
        self.shard_of(document).positions(document).len()
    }

    /// The symbols of `span`. A lookup, and a step for each.
    ///
    /// # Panics
    /// If there is no such document, or the span does not lie in it.
    pub fn extract(&self, span: Span) -> Vec<S> {
        let shard = self.shard_of(span.document);
        let whole = shard.positions(span.document);
        assert!(
            span.start <= span.end && span.end <= whole.len(),
            "{span:?} is out of bounds for length {}",
            whole.len()
        );
        shard.tree().extract(whole.start + span.start..whole.start + span.end)
    }

    #[track_caller]
    pub(crate) fn shard_of(&self, document: usize) -> &Shard<S> {
        assert!(self.documents().contains(&document), "there is no document {document} in {:?}", self.documents());
        &self.shards[self.shards.partition_point(|shard| shard.documents().end <= document)]
    }
}
