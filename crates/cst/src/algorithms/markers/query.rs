//! What markers are asked for.

use wee_bits::internal::partition_point;
use wee_csa::{Error, Resources, Result};

/// Two groups of documents, and what makes a string a marker of the first. Setters take O(1), and their values are
/// checked by [`SuffixTree::markers`](crate::SuffixTree::markers).
///
/// A string *qualifies* if its length is allowed, and it occurs in at least [`min_share`](Self::min_share) of the first
/// group and in at most [`max_share`](Self::max_share) of the second. It is a *marker* if no shorter string inside it
/// qualifies. So every string that qualifies holds a marker, and no marker holds another.
///
/// ```
/// use wee_cst::{Collection, MarkerQuery, SuffixTree};
///
/// let tree = SuffixTree::new(Collection::from_iter([("a", "GATTACA"), ("b", "GATTAGA"), ("c", "GATCACA")]))?;
/// let markers = tree.markers(&MarkerQuery::new([0, 1], [2]).min_len(4))?;
/// assert_eq!(Vec::from_iter(markers.iter().map(|marker| &marker.symbols[..])), [b"ATTA", b"GATT"]);
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct MarkerQuery {
    /// Each is sorted.
    pub(super) groups: [Vec<usize>; 2],
    min_share: f64,
    max_share: f64,
    min_len: usize,
    max_len: usize,
    pub(super) resources: Resources,
}

/// A query that was checked, in numbers of documents and of symbols.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub min_in_first: usize,
    pub max_in_second: usize,
    pub min_len: usize,
    pub max_len: usize,
}

impl MarkerQuery {
    /// Asks for strings that all the `first` documents have, and none of the `second`. Documents are given by their
    /// numbers, and those in neither group are ignored. Takes the time to sort the numbers.
    pub fn new(first: impl IntoIterator<Item = usize>, second: impl IntoIterator<Item = usize>) -> Self {
        let groups = [Vec::from_iter(first), Vec::from_iter(second)].map(|mut group| {
            group.sort_unstable();
            group.dedup();
            group
        });
        Self { groups, min_share: 1.0, max_share: 0.0, min_len: 1, max_len: usize::MAX, resources: Resources::new() }
    }

    /// Sets the least share of the first group that has a marker, from 0 to 1. The default is 1. Even at 0, one
    /// document must have it.
    pub fn min_share(mut self, share: f64) -> Self {
        self.min_share = share;
        self
    }

    /// Sets the greatest share of the second group that has a marker, from 0 to 1. The default is 0.
    pub fn max_share(mut self, share: f64) -> Self {
        self.max_share = share;
        self
    }

    /// Sets the least length, such as that of a probe. The default is 1, and 0 counts as 1. Every string of just this
    /// length that qualifies is a marker, so one difference between the groups gives several that overlap.
    pub fn min_len(mut self, len: usize) -> Self {
        self.min_len = len.max(1);
        self
    }

    /// Sets the greatest length. By default there is none.
    pub fn max_len(mut self, len: usize) -> Self {
        self.max_len = len;
        self
    }

    /// Sets the hooks for progress and cancelling. The memory limit and the scratch folder apply only to building a
    /// tree of the two groups, where the search does that.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.resources = resources;
        self
    }

    /// Checks the query, for a collection of so many `documents`.
    pub(super) fn bounds(&self, documents: usize) -> Result<Bounds> {
        let Self { groups: [first, second], min_share, max_share, min_len, max_len, .. } = self;
        for (name, share) in [("min_share", min_share), ("max_share", max_share)] {
            if !(0.0..=1.0).contains(share) {
                return Err(Error::parameter(name, format!("{share} is not from 0 to 1")));
            }
        }
        if max_len < min_len {
            return Err(Error::parameter("max_len", format!("{max_len} is below the least length, {min_len}")));
        }
        if first.is_empty() {
            return Err(Error::parameter("first", "the group has no document"));
        }
        if let Some(shared) = second.iter().find(|document| first.binary_search(document).is_ok()) {
            return Err(Error::parameter("second", format!("document {shared} is in both groups")));
        }
        for (name, group) in [("first", first), ("second", second)] {
            if let Some(last) = group.last().filter(|&&last| last >= documents) {
                return Err(Error::parameter(name, format!("there is no document {last} among {documents}")));
            }
        }
        // A quotient rounds as the share that was typed did, where a product may not: 0.07 * 100 is more than 7.
        let share = |count: usize, group: &[usize]| count as f64 / group.len() as f64;
        Ok(Bounds {
            min_in_first: partition_point(1..first.len(), |count| share(count, first) < *min_share),
            max_in_second: partition_point(1..second.len() + 1, |count| share(count, second) <= *max_share) - 1,
            min_len: *min_len,
            max_len: *max_len,
        })
    }
}
