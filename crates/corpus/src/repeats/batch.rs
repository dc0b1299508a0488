//! Finds the repeated windows among stretches of text that are in memory together.

use super::likeness::{is_n, paired_len, partner};
use super::marks::Marks;
use super::minimizers::{Minimizers, Piece, RollingHash, mix};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rayon::prelude::*;
use std::ops::Range;
use wee_cst::{SuffixTree, Symbol};

/// The windows that one thread cuts at a time: their hashes stay in its cache.
const TASK: usize = 1 << 15;
/// A table that has grown past this is dropped after use, since clearing it would slow the small groups that follow.
const KEPT_TABLE: usize = 1 << 12;

/// Consecutive windows of one document.
pub(super) struct Stretch {
    /// Where they start in the batch's symbols.
    pub starts: Range<usize>,
    /// Where the first starts in the whole index.
    pub position: usize,
}

/// Stretches of text. Of two equal windows, the one that comes first in the index comes first here.
#[derive(Default)]
pub(super) struct Batch<S> {
    pub symbols: Vec<S>,
    pub stretches: Vec<Stretch>,
    /// They cover the stretches, once those are cut.
    pub pieces: Vec<Piece>,
}

/// Where the repeated windows of a batch start.
pub(super) struct Found {
    /// Those that also start earlier.
    pub later: Marks,
    /// All of them, if they were asked for.
    all: Option<Marks>,
}

impl Found {
    pub fn wanted(&self) -> &Marks {
        self.all.as_ref().unwrap_or(&self.later)
    }

    pub fn into_wanted(self) -> Marks {
        self.all.unwrap_or(self.later)
    }
}

/// The latest occurrence of a window in a group.
struct Seen {
    hash: u64,
    start: usize,
    /// The starts of its piece.
    piece: Range<usize>,
}

impl<S: Symbol> Batch<S> {
    /// The windows of `tree` that begin at `starts`. The tree's text begins at `base` in the whole index.
    pub fn decode(tree: &SuffixTree<S>, starts: Range<usize>, base: usize, minimizers: Minimizers) -> Self {
        let (documents, overhang) = (tree.documents(), minimizers.window_len - 1);
        let numbers = documents.location(starts.start).document..=documents.location(starts.end - 1).document;
        let stretches = numbers.filter_map(|document| {
            let whole = documents.range(document);
            let (start, end) = (whole.start.max(starts.start), whole.end.saturating_sub(overhang).min(starts.end));
            (start < end).then(|| Stretch { starts: start - starts.start..end - starts.start, position: base + start })
        });
        let stretches = Vec::from_iter(stretches);
        let len = stretches.last().map_or(0, |last| last.starts.end + overhang);
        let symbols = tree.par_extract(starts.start..starts.start + len);
        let mut batch = Self { symbols, stretches, pieces: Vec::new() };
        if minimizers.likeness.both_strands {
            // That makes each U a T, so that pairing goes both ways.
            batch.symbols.iter_mut().for_each(|symbol| *symbol = partner(partner(*symbol)));
        }
        if minimizers.likeness.masks_n {
            batch.leave_out_n(overhang);
        }
        batch.cut(minimizers);
        batch
    }

    /// Splits the stretches so that no window has an `N`.
    fn leave_out_n(&mut self, overhang: usize) {
        for Stretch { starts, position } in std::mem::take(&mut self.stretches) {
            let mut start = starts.start;
            for clean in self.symbols[starts.start..starts.end + overhang].split(|&symbol| is_n(symbol)) {
                if clean.len() > overhang {
                    let position = position + (start - starts.start);
                    self.stretches.push(Stretch { starts: start..start + clean.len() - overhang, position });
                }
                start += clean.len() + 1;
            }
        }
    }

    /// Replaces the pieces by those of `minimizers`.
    pub fn cut(&mut self, minimizers: Minimizers) {
        // A task hashes a window's length more than it has windows.
        let task = minimizers.window_len.saturating_mul(4).clamp(TASK, u32::MAX as usize);
        let tasks = self.stretches.par_iter().flat_map(|Stretch { starts, .. }| {
            starts.clone().into_par_iter().step_by(task).map(move |start| start..starts.end.min(start + task))
        });
        self.pieces = Vec::new();
        let cut = tasks.fold(<(Vec<u64>, Vec<Piece>)>::default, |(mut hashes, mut pieces), starts| {
            minimizers.cut(&self.symbols, starts, &mut hashes, &mut pieces);
            (hashes, pieces)
        });
        self.pieces = cut.flat_map_iter(|(_, pieces)| pieces).collect();
    }

    /// Sorts the pieces by key, and compares the windows under each key.
    pub fn find_repeats(&mut self, minimizers: Minimizers, after_first: bool) -> Found {
        self.pieces.par_sort_unstable();
        let marks = || Marks::new(self.symbols.len());
        let (found, rolling) =
            (Found { later: marks(), all: (!after_first).then(marks) }, RollingHash::new(minimizers.window_len));
        let groups = self.pieces.par_chunk_by(|a, b| a.key == b.key).filter(|group| group.len() > 1);
        groups.for_each_init(HashTable::new, |seen, group| {
            group.iter().for_each(|piece| self.compare(piece.starts(), minimizers, rolling, seen, &found));
            if seen.capacity() > KEPT_TABLE { *seen = HashTable::new() } else { seen.clear() }
        });
        found
    }

    /// Looks up each window at `starts` among those `seen`. After a hit the next windows match as long as the next
    /// symbols do, so a copy or a run costs one lookup, however long it is.
    fn compare(
        &self,
        starts: Range<usize>,
        minimizers: Minimizers,
        rolling: RollingHash,
        seen: &mut HashTable<Seen>,
        found: &Found,
    ) {
        let (len, both_strands) = (minimizers.window_len, minimizers.likeness.both_strands);
        let window = |start: usize| &self.symbols[start..start + len];
        let (mut start, mut hash) = (starts.start, RollingHash::of(window(starts.start)));
        let mut reverse = if both_strands { RollingHash::of_reverse(window(start)) } else { u64::MAX };
        loop {
            let (here, mut is_reversed) = (Seen { hash: mix(hash.min(reverse)), start, piece: starts.clone() }, false);
            let is_equal = |other: &Seen| {
                other.hash == here.hash && {
                    is_reversed = window(other.start) != window(start);
                    !is_reversed || both_strands && paired_len(window(start), window(other.start)) == len
                }
            };
            let done = match seen.entry(here.hash, is_equal, |other| other.hash) {
                Entry::Vacant(entry) => {
                    entry.insert(here);
                    1
                }
                Entry::Occupied(mut entry) => {
                    // The latest occurrence is kept: in a run, it is the one that goes on matching.
                    let earlier = std::mem::replace(entry.get_mut(), here);
                    let following = &self.symbols[start + len..starts.end - 1 + len];
                    let matched = if is_reversed {
                        let before = &self.symbols[earlier.piece.start..earlier.start];
                        earlier.start - paired_len(following, before)..earlier.start + 1
                    } else {
                        let pairs =
                            self.symbols[earlier.start + len..earlier.piece.end - 1 + len].iter().zip(following);
                        earlier.start..earlier.start + 1 + pairs.take_while(|(a, b)| a == b).count()
                    };
                    let count = matched.len();
                    found.later.insert(start..start + count);
                    if let Some(all) = &found.all {
                        all.insert(matched);
                        all.insert(start..start + count);
                    }
                    count
                }
            };
            if start + done == starts.end {
                return;
            }
            for at in start..start + done {
                let (leaving, entering) = (self.symbols[at], self.symbols[at + len]);
                hash = rolling.roll(hash, leaving, entering);
                if both_strands {
                    reverse = rolling.roll_reverse(reverse, leaving, entering);
                }
            }
            start += done;
        }
    }

    /// Where the window at `start` of this batch lies in the whole index.
    pub fn position(&self, start: usize) -> usize {
        let stretch = &self.stretches[self.stretches.partition_point(|stretch| stretch.starts.end <= start)];
        stretch.position + (start - stretch.starts.start)
    }

    /// The runs of `marks`, as positions in the whole index.
    pub fn positions(&self, marks: &Marks) -> impl Iterator<Item = Range<usize>> {
        self.stretches.iter().flat_map(|Stretch { starts, position }| {
            marks
                .runs(starts.clone())
                .map(move |run| position + (run.start - starts.start)..position + (run.end - starts.start))
        })
    }
}
