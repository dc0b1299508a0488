//! Sorts suffixes by a bounded number of their first symbols.
//!
//! Suffixes of equal keys are each compared with one of them, the pivot. Where a suffix leaves the pivot, to which
//! side and with what symbols makes its next key. So a repeat is read once for each copy, at the speed of a memory
//! comparison.

use crate::Text;
use crate::tasks;
use crate::text::common_prefix;
use rayon::prelude::*;
use wee_bits::Symbol;
use wee_bits::internal::prefetch;

/// Slices of more entries are split among threads.
pub const PARALLEL_LEN: usize = 1 << 14;
/// How many suffixes ahead the text is prefetched.
const AHEAD: usize = 12;
/// The same, in groups of equal keys.
const GROUPS_AHEAD: usize = 5;

// A key against a pivot, from its lowest bit: the number of symbols, the symbols, and the point of departure.
const COUNT_BITS: usize = 3;
const SYMBOL_BITS: usize = 48;

/// A suffix, and what it is sorted by next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub key: u64,
    pub position: usize,
}

pub fn sort_by_key(entries: &mut [Entry]) {
    if entries.len() > 4 * PARALLEL_LEN {
        entries.par_sort_unstable_by_key(|entry| entry.key);
    } else {
        entries.sort_unstable_by_key(|entry| entry.key);
    }
}

pub struct PrefixSorter<'a, S> {
    pub text: &'a Text<'a, S>,
    /// The symbols to sort by, at most 2048.
    pub limit: usize,
    /// Gets each group of suffixes that share them all, in its place.
    pub settle: &'a (dyn Fn(&mut [Entry]) + Sync),
}

impl<S: Symbol> PrefixSorter<'_, S> {
    /// The symbols in a key against a pivot.
    const WINDOW: usize = SYMBOL_BITS / 8 / size_of::<S>();

    /// Sorts entries whose keys agree with their order.
    pub fn sort(&self, entries: &mut [Entry]) {
        sort_by_key(entries);
        self.break_ties(entries, None);
    }

    /// Sorts each group of equal keys. If those are keys against a pivot, `depth` is where the comparison began.
    fn break_ties(&self, entries: &mut [Entry], depth: Option<usize>) {
        let same_key = |a: &Entry, b: &Entry| a.key == b.key;
        if entries.len() > PARALLEL_LEN {
            let key = entries[entries.len() / 2].key;
            let (below, rest) = entries.split_at_mut(entries.partition_point(|entry| entry.key < key));
            let (group, above) = rest.split_at_mut(rest.partition_point(|entry| entry.key == key));
            let sides = || tasks::join(|| self.break_ties(below, depth), || self.break_ties(above, depth));
            tasks::join(sides, || self.sort_group(group, depth));
        } else if depth.is_some() {
            entries.chunk_by_mut(same_key).for_each(|group| self.sort_group(group, depth));
        } else {
            // None of these suffixes has been read yet.
            let mut groups = Vec::from_iter(entries.chunk_by_mut(same_key).filter(|group| group.len() > 1));
            for k in 0..groups.len() + GROUPS_AHEAD {
                if let Some(later) = groups.get(k) {
                    later.iter().take(AHEAD).for_each(|entry| self.prefetch(entry, 0));
                }
                if let Some(k) = k.checked_sub(GROUPS_AHEAD) {
                    self.sort_group(groups[k], None);
                }
            }
        }
    }

    #[inline]
    fn prefetch(&self, entry: &Entry, depth: usize) {
        prefetch(self.text.slots(), entry.position + depth);
        prefetch(self.text.slots(), entry.position + depth + 47 / size_of::<S>());
    }

    #[inline]
    fn sort_group(&self, group: &mut [Entry], depth: Option<usize>) {
        if group.len() < 2 {
            return;
        }
        let Some(depth) = depth else { return self.sort_from(group, 0) };
        let (key, symbols) = (group[0].key as usize, group[0].key as usize % (1 << COUNT_BITS));
        let shared = depth + self.limit - (key >> (SYMBOL_BITS + COUNT_BITS)).abs_diff(self.limit);
        if shared + symbols >= self.limit {
            (self.settle)(group);
        } else if symbols < Self::WINDOW {
            // They all end here, and terminators sort by document.
            group.sort_unstable_by_key(|entry| entry.position);
        } else {
            self.sort_from(group, shared + symbols);
        }
    }

    /// Sorts suffixes that share `depth` symbols, which is below the limit.
    fn sort_from(&self, group: &mut [Entry], depth: usize) {
        let pivot = &self.text.suffix(group[group.len() / 2].position)[depth..];
        let pivot = &pivot[..pivot.len().min(self.limit - depth)];
        if let [first, second] = group {
            let suffix = &self.text.suffix(first.position)[depth..];
            let shared = common_prefix(suffix, pivot);
            if depth + shared == self.limit {
                (self.settle)(group);
            } else if (suffix.get(shared), first.position) > (pivot.get(shared), second.position) {
                group.swap(0, 1);
            }
            return;
        }
        if group.len() > PARALLEL_LEN {
            tasks::for_each(group.chunks_mut(PARALLEL_LEN / 4), |entries| self.set_keys(entries, depth, pivot));
        } else {
            self.set_keys(group, depth, pivot);
        }
        sort_by_key(group);
        self.break_ties(group, Some(depth));
    }

    fn set_keys(&self, entries: &mut [Entry], depth: usize, pivot: &[S]) {
        for k in 0..entries.len() {
            if let Some(later) = entries.get(k + AHEAD) {
                self.prefetch(later, depth);
            }
            let suffix = &self.text.suffix(entries[k].position)[depth..];
            let shared = common_prefix(suffix, pivot);
            let rest = if depth + shared == self.limit { &[] } else { &suffix[shared..] };
            // Of the smaller suffixes those that leave first come first, and of the greater ones last.
            let departure = if rest.first() > pivot.get(shared) { 2 * self.limit - shared } else { shared };
            entries[k].key = (departure as u64) << (SYMBOL_BITS + COUNT_BITS) | Self::window(rest);
        }
    }

    /// The first symbols, padded with zeros, and their number.
    #[inline(always)]
    fn window(symbols: &[S]) -> u64 {
        if let (1, Some(&bytes)) = (size_of::<S>(), bytemuck::cast_slice::<S, u8>(symbols).first_chunk()) {
            return u64::from_be_bytes(bytes) >> (64 - SYMBOL_BITS) << COUNT_BITS | Self::WINDOW as u64;
        }
        let symbol = |k| symbols.get(k).map_or(0, |&symbol| u64::from(Into::<u32>::into(symbol)));
        let packed = (0..Self::WINDOW).fold(0, |packed, k| packed << (8 * size_of::<S>()) | symbol(k));
        packed << COUNT_BITS | symbols.len().min(Self::WINDOW) as u64
    }
}
