//! One tree of an index, and places in its documents.

use crate::saved::fields::fields_of;
use crate::saved::manifest::{DIGEST_KEY, ShardRecord, parse_digest};
use crate::saved::numbering::Numbering;
use crate::saved::preparation::Preparation;
use std::borrow::Cow;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use wee_cst::{SuffixTree, Symbol};
use wee_input::{Error, ErrorKind, Result};

/// A stretch of one document, zero-based and half-open. Spans sort in the order of the text.
///
/// ```
/// let index = wee_corpus::Index::new(wee_cst::SuffixTree::new("banana")?)?;
/// assert_eq!(index.extract(wee_corpus::Span { document: 0, start: 1, end: 4 }), b"ana");
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The document's number in the whole index, from zero.
    pub document: usize,
    /// The symbols before it in the document.
    pub start: usize,
    /// The offset just past it.
    pub end: usize,
}

/// A suffix tree that holds consecutive documents of an [`Index`](crate::Index). A clone shares its data.
///
/// ```
/// let index = wee_corpus::Index::new(wee_cst::SuffixTree::new("banana")?)?;
/// let shard = &index.shards()[0];
/// assert_eq!((shard.number(), shard.documents(), shard.tree().count(b"an")), (0, 0..1, 2));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shard<S> {
    tree: Arc<SuffixTree<S>>,
    numbering: Arc<Numbering>,
    number: usize,
    first_document: usize,
    /// The folder and the record that it was opened by.
    origin: Option<Arc<(PathBuf, ShardRecord)>>,
    /// Whether it was mapped from there.
    is_mapped: bool,
}

impl<S: Symbol> Shard<S> {
    pub(super) fn alone(tree: SuffixTree<S>) -> Self {
        let numbering = Arc::new(Numbering::from_metadata(tree.metadata()));
        Self { tree: Arc::new(tree), numbering, number: 0, first_document: 0, origin: None, is_mapped: false }
    }

    pub(super) fn open(
        folder: &Path,
        record: &ShardRecord,
        number: usize,
        first_document: usize,
        maps: bool,
    ) -> Result<Self> {
        let origin = Some(Arc::new((folder.to_owned(), record.clone())));
        Ok(Self {
            number,
            first_document,
            origin,
            is_mapped: maps,
            ..Self::alone(open_recorded(folder, record, maps)?)
        })
    }

    /// Its tree, which numbers its own documents from zero. There, a document that is named by its number has an
    /// empty name: ask [`Index::document_name`](crate::Index::document_name). O(1).
    pub fn tree(&self) -> &SuffixTree<S> {
        &self.tree
    }

    /// Its place in the manifest, from zero. O(1).
    pub fn number(&self) -> usize {
        self.number
    }

    /// The numbers that its documents have in the whole index. O(1).
    pub fn documents(&self) -> Range<usize> {
        self.first_document..self.first_document + self.tree.documents().count()
    }

    /// The same shard in a map of its own. The pages that a pass over all of it reads then leave the process's memory
    /// when the result is dropped, so a pass over many shards holds one. O(1).
    pub(crate) fn for_scan(&self) -> Self {
        // If a build has replaced the index meanwhile, the first map still has the data.
        let origin = self.origin.as_deref().filter(|_| self.is_mapped);
        let fresh = origin.and_then(|(folder, record)| open_recorded(folder, record, true).ok());
        Self { tree: fresh.map_or_else(|| Arc::clone(&self.tree), Arc::new), ..self.clone() }
    }

    /// What the manifest says of it, if it was opened by one.
    pub(super) fn record(&self) -> Option<&ShardRecord> {
        self.origin.as_deref().map(|(_, record)| record)
    }

    pub(crate) fn digest(&self) -> Option<u128> {
        self.record().map(|record| record.digest)
    }

    pub(crate) fn document_name(&self, document: usize) -> Cow<'_, str> {
        let document = document - self.first_document;
        self.numbering.name(document).map_or_else(|| self.tree.documents().name(document).into(), Cow::Owned)
    }

    /// Where a document of the index lies in the tree's text.
    pub(crate) fn positions(&self, document: usize) -> Range<usize> {
        self.tree.documents().range(document - self.first_document)
    }

    /// Positions of the tree's text that lie in one document, as a place in the index.
    pub(crate) fn span(&self, positions: Range<usize>) -> Span {
        let start = self.tree.documents().location(positions.start);
        Span {
            document: self.first_document + start.document,
            start: start.offset,
            end: start.offset + positions.len(),
        }
    }
}

/// Maps or loads the tree at `path`.
#[allow(unsafe_code)]
pub(super) fn open_tree<S: Symbol>(path: &Path, maps: bool) -> wee_cst::Result<SuffixTree<S>> {
    if !maps {
        return SuffixTree::load(path);
    }
    // SAFETY: wee replaces an index by renaming and never writes into one. That no other program does is the rule of
    // every public call that leads here; `AnyIndex` states it.
    unsafe { SuffixTree::open(path) }
}

/// Maps or loads the file that `record` names, if it is that very shard. A map reads only the file's front and metadata.
pub(crate) fn open_recorded<S: Symbol>(folder: &Path, record: &ShardRecord, maps: bool) -> Result<SuffixTree<S>> {
    let path = folder.join(&record.file);
    let invalid = |cause| Error::new(ErrorKind::InvalidIndex, cause);
    let open = || {
        // A link may lead anywhere, as in Hugging Face's cache. What it leads to is used only if it is this shard.
        if !fs::metadata(&path).map_err(|error| Error::from(error).context("the shard is missing"))?.is_file() {
            return Err(invalid("the shard is not a regular file"));
        }
        let tree = open_tree::<S>(&path, maps)?;
        let fields = fields_of(tree.metadata());
        let documents = tree.documents();
        let is_listed = parse_digest(&fields[DIGEST_KEY]) == Some(record.digest)
            && Preparation::from_json(&fields)? == record.preparation
            && (documents.count(), tree.leaf_count()) == (record.documents, record.symbols + record.documents)
            && (record.is_auto || tree.profile() == record.profile);
        if is_listed { Ok(tree) } else { Err(invalid("it is damaged, or is not the shard that the manifest lists")) }
    };
    open().map_err(|error| error.in_file(path.display()))
}
