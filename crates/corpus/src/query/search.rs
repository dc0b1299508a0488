//! Counting and locating patterns.

use super::strands::{Complement, Strand, Strands, is_nucleotide};
use crate::index::{Index, Span};
use rayon::prelude::*;
use std::ops::Range;
use wee_cst::{Anchor, SuffixArray, SuffixTree, Symbol};
use wee_input::{Error, ErrorKind, Result, spelled};

/// The occurrences that one thread looks up together.
const TASK: usize = 1 << 13;
/// Shards are located side by side while they have no more occurrences than this together.
const HITS_AT_ONCE: usize = 1 << 20;

/// Which occurrences of a pattern are meant: by default all, on the strand that was indexed. Setters take O(1).
///
/// ```
/// use wee_corpus::{Index, Search, Strand, Strands};
///
/// let index = Index::new(wee_cst::SuffixTree::new("ACGTACGTACGATTACA")?)?;
/// let hit = index.locate(b"TGTAATC", Search::new().strands(Strands::Both))?.next().unwrap();
/// assert_eq!((hit.span.start, hit.span.end, hit.strand), (10, 17, Strand::Reverse));
/// assert_eq!(index.count_batch(&["ACGT", "ACA"], Search::new().anchor(wee_cst::Anchor::Start))?, [1, 0]);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Search {
    strands: Strands,
    anchor: Option<Anchor>,
    limit: Option<usize>,
}

impl Search {
    /// All occurrences of the pattern as it is written.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the strands to search.
    pub fn strands(self, strands: Strands) -> Self {
        Self { strands, ..self }
    }

    /// Keeps only occurrences at an end of their document. On either strand, these are its ends as it was indexed.
    pub fn anchor(self, anchor: impl Into<Option<Anchor>>) -> Self {
        Self { anchor: anchor.into(), ..self }
    }

    /// Locates at most this many occurrences. If there are more, any are picked. Counts ignore it.
    pub fn limit(self, limit: impl Into<Option<usize>>) -> Self {
        Self { limit: limit.into(), ..self }
    }
}

/// An occurrence of a pattern or of a match. Hits sort in the order of the text. [`Search`] has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// Where it lies in the text as that was indexed, whatever the strand.
    pub span: Span,
    /// Whether the text has the query there, or its reverse complement.
    pub strand: Strand,
}

/// The occurrences of a string on one strand of one shard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rows {
    /// Its place among the index's open shards.
    pub shard: usize,
    pub strand: Strand,
    pub rows: Range<usize>,
}

impl Rows {
    pub fn count(&self) -> usize {
        self.rows.len()
    }
}

impl<S: Symbol> Index<S> {
    /// How often `pattern` occurs. A step for each symbol, in each shard.
    pub fn count(&self, pattern: &[S]) -> usize {
        match self.tree() {
            Some(tree) => tree.count(pattern),
            None => self.shards().par_iter().map(|shard| shard.tree().count(pattern)).sum(),
        }
    }

    /// How often each pattern occurs as `search` asks. A batched step for each symbol, on each strand of each shard.
    ///
    /// # Errors
    /// `InvalidOptions` for both strands of tokens; `InvalidInput` for those of a pattern that is not nucleotides.
    pub fn count_batch(&self, patterns: &[impl AsRef<[S]> + Sync], search: Search) -> Result<Vec<usize>> {
        let mut all = Vec::from_iter(patterns.iter().map(AsRef::as_ref));
        let reverse = match self.complement(search.strands)? {
            Some(complement) => {
                all.iter().map(|pattern| reverse_pattern(&complement, pattern)).collect::<Result<_>>()?
            }
            None => Vec::new(),
        };
        all.extend(reverse.iter().map(Vec::as_slice));
        let of_shards = self.shards().par_iter().map(|shard| match search.anchor {
            Some(anchor) => all.par_iter().map(|pattern| shard.tree().count_anchored(pattern, anchor)).collect(),
            None => shard.tree().suffix_array().par_count_batch(&all),
        });
        let add = |mut counts: Vec<usize>, more: Vec<usize>| {
            counts.iter_mut().zip(more).for_each(|(count, more)| *count += more);
            counts
        };
        let mut counts = of_shards.reduce_with(add).unwrap_or_default();
        let on_reverse = counts.split_off(patterns.len());
        Ok(add(counts, on_reverse))
    }

    /// Where `pattern` occurs as `search` asks, in the order of the text.
    ///
    /// A step for each symbol, on each strand of each shard; then, as the iterator advances, a batched lookup for each
    /// hit. It holds two words for each hit of one shard.
    ///
    /// # Errors
    /// Those of [`count_batch`](Self::count_batch).
    pub fn locate<'a>(&'a self, pattern: &[S], search: Search) -> Result<impl Iterator<Item = Hit> + use<'a, S>> {
        let mut patterns = vec![pattern.to_vec()];
        if let Some(complement) = self.complement(search.strands)? {
            patterns.push(reverse_pattern(&complement, pattern)?);
        }
        let found = self.shards().par_iter().enumerate().flat_map_iter(|(number, shard)| {
            patterns.iter().zip([Strand::Forward, Strand::Reverse]).map(move |(pattern, strand)| {
                let rows = match search.anchor {
                    // Only their number is used: the tree finds them again.
                    Some(anchor) => 0..shard.tree().count_anchored(pattern, anchor),
                    None => shard.tree().suffix_array().find(pattern).unwrap_or_default(),
                };
                Rows { shard: number, strand, rows }
            })
        });
        let found = found.collect();
        let positions = move |tree: &SuffixTree<S>, found: &Rows| match search.anchor {
            Some(anchor) => {
                tree.locate_anchored(&patterns[found.strand as usize], anchor).take(found.count()).collect()
            }
            None => positions(tree, found),
        };
        Ok(self.hits(found, pattern.len(), search.limit.unwrap_or(usize::MAX), positions))
    }

    /// The first `limit` occurrences among `found`, which is in the order of shards, sorted.
    pub(super) fn hits<F: Fn(&SuffixTree<S>, &Rows) -> Vec<usize> + Sync>(
        &self,
        mut found: Vec<Rows>,
        len: usize,
        mut limit: usize,
        positions: F,
    ) -> impl Iterator<Item = Hit> {
        found.retain_mut(|found| {
            found.rows.end = found.rows.start + found.count().min(limit);
            limit -= found.count();
            found.count() > 0
        });
        // Two words for each hit, that sort in the order of the text: its shard, and its position and strand.
        let located = std::iter::from_fn(move || {
            let (first, mut hits) = (found.first()?.shard, 0);
            let past = found.iter().find(|next| {
                hits += next.count();
                hits > HITS_AT_ONCE && next.shard > first
            });
            let past = past.map_or(usize::MAX, |past| past.shard);
            let group = Vec::from_iter(found.drain(..found.partition_point(|found| found.shard < past)));
            let locate = |found: &Rows| {
                let (shard, strand) = (found.shard, found.strand as usize);
                positions(self.shards()[shard].tree(), found)
                    .into_iter()
                    .map(move |position| (shard, position << 1 | strand))
            };
            let mut located: Vec<_> = match &group[..] {
                [only] => locate(only).collect(),
                _ => group.par_iter().flat_map_iter(locate).collect(),
            };
            if located.len() > TASK {
                located.par_sort_unstable()
            } else {
                located.sort_unstable()
            }
            Some(located)
        });
        located.flatten().map(move |(shard, place)| Hit {
            span: self.shards()[shard].span(place >> 1..(place >> 1) + len),
            strand: if place & 1 == 0 { Strand::Forward } else { Strand::Reverse },
        })
    }
}

pub(super) fn positions<S: Symbol>(tree: &SuffixTree<S>, found: &Rows) -> Vec<usize> {
    let array = tree.suffix_array();
    if found.count() <= TASK {
        return array.positions(found.rows.clone());
    }
    let mut positions = Vec::from_iter(found.rows.clone());
    positions.par_chunks_mut(TASK).for_each(|rows| rows.copy_from_slice(&array.position_batch(rows)));
    positions
}

/// Refuses a pattern with letters that have no partner: the index then holds proteins or prose.
fn reverse_pattern<S: Symbol>(complement: &Complement, pattern: &[S]) -> Result<Vec<S>> {
    let bytes: &[u8] = bytemuck::cast_slice(pattern);
    let Some(&letter) = bytes.iter().find(|&&byte| byte.is_ascii_alphabetic() && !is_nucleotide(byte)) else {
        return Ok(complement.reverse(pattern));
    };
    let cause = format!("pattern {:?} has no other strand: {} is not a nucleotide", spelled(bytes), char::from(letter));
    Err(Error::new(ErrorKind::InvalidInput, cause))
}
