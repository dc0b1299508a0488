//! The distinct strings that match a pattern.

use super::{Search, Task, Wanted, add_counts, sealed::Sealed};
use crate::query::found::{Found, Unit};
use crate::query::strands::{Complement, Strand};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use wee_csa::internal::FmIndex;
use wee_cst::Symbol;
use wee_input::Result;

/// The symbols of matches that are read from the text together.
const BATCH: usize = 1 << 18;

/// Each distinct string that matches a pattern, by rising distance, then falling count, then in sorted order: the
/// variants of a primer site, or the spellings of a phrase. An occurrence on the reverse strand counts for its reverse
/// complement, so that all strings read as the pattern does.
///
/// It costs what [`Count`](super::Count) does, and a step for each symbol of each distinct string. Where the plan
/// has read the text, the occurrences are read once more.
///
/// ```
/// use wee_corpus::{Index, Query, Search, wanted};
///
/// let index = Index::new(wee_cst::SuffixTree::new("grey gray grey")?)?;
/// let strings = index.answer(&Query::new(&["gray"], wanted::Strings).search(Search::new().mismatches(1)))?;
/// assert!(strings[0].iter().map(|it| (&it.symbols[..], it.distance, it.count)).eq([(&b"gray"[..], 0, 1), (b"grey", 1, 2)]));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Strings;

/// A string of the text that matches a pattern. [`wanted::Strings`](Strings) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MatchedString<S = u8> {
    /// The string.
    pub symbols: Vec<S>,
    /// Its mismatches or edits.
    pub distance: usize,
    /// The hits that are this string.
    pub count: usize,
}

/// A string and its distance.
type Key = (Vec<u32>, u32);

struct Tally<'a> {
    index: &'a FmIndex,
    complement: Option<&'a Complement>,
    counts: Vec<BTreeMap<Key, usize>>,
    /// Occurrences that are still to be read, each with its position and its pattern.
    unread: Vec<(usize, usize, Found)>,
    unread_len: usize,
}

impl Tally<'_> {
    fn add(&mut self, pattern: usize, found: Found) {
        if let Some(position) = found.known_position(self.index, found.range.start) {
            self.unread_len += found.len;
            self.unread.push((position, pattern, found));
            if self.unread_len >= BATCH {
                self.read();
            }
        } else {
            debug_assert_eq!(found.unit, Unit::Row);
            let codes = self.index.prefix(found.range.start, found.len);
            self.count(pattern, codes.into_iter().filter_map(|code| self.index.symbol(code)).collect(), &found);
        }
    }

    fn count(&mut self, pattern: usize, mut symbols: Vec<u32>, found: &Found) {
        if let Some(complement) = self.complement.filter(|_| found.strand == Strand::Reverse) {
            symbols = symbols.iter().rev().map(|&base| complement.of(base as u8).into()).collect();
        }
        *self.counts[pattern].entry((symbols, found.distance)).or_default() += found.count();
    }

    /// Occurrences that lie close together share a window, so that no text is decoded twice.
    fn read(&mut self) {
        let (mut unread, mut windows) = (std::mem::take(&mut self.unread), Vec::<Range<usize>>::new());
        unread.sort_unstable_by_key(|&(position, ..)| position);
        let (mut offsets, mut before_last) = (Vec::new(), 0);
        for &(position, _, Found { len, .. }) in &unread {
            let last = windows.pop_if(|last| position <= last.end + self.index.inverse_lookup_steps());
            before_last += if last.is_none() { windows.last().map_or(0, Range::len) } else { 0 };
            let window = last.map_or(position..position + len, |last| last.start..last.end.max(position + len));
            offsets.push(before_last + position - window.start);
            windows.push(window);
        }
        let text = self.index.extract_windows::<u32>(&windows);
        for ((_, pattern, found), offset) in unread.into_iter().zip(offsets) {
            self.count(pattern, text[offset..][..found.len].to_vec(), &found);
        }
        self.unread_len = 0;
    }
}

impl Sealed for Strings {}

impl<S: Symbol> Wanted<S> for Strings {
    type Answer = Vec<MatchedString<S>>;
    type Part = Vec<(Key, usize)>;
    const FINDS_PATTERNS: bool = true;

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Self::Part>> {
        let (index, counts) = (task.tree().suffix_array().index(), vec![BTreeMap::new(); task.patterns.len()]);
        let mut tally = Tally { index, complement: task.complement, counts, unread: Vec::new(), unread_len: 0 };
        task.find(false, &mut |pattern, found| tally.add(pattern, found))?;
        tally.read();
        Ok(tally.counts.into_iter().map(Vec::from_iter).collect())
    }

    fn merge(&self, part: &mut Self::Part, later: Self::Part, _: Search) {
        add_counts(part, later);
    }

    fn finish(&self, part: Self::Part, _: Search) -> Self::Answer {
        let narrowed = |((symbols, distance), count): (Key, usize)| MatchedString {
            symbols: symbols.into_iter().map(S::truncate).collect(),
            distance: distance as usize,
            count,
        };
        closest_first(part).into_iter().map(narrowed).collect()
    }
}

fn closest_first(mut strings: Vec<(Key, usize)>) -> Vec<(Key, usize)> {
    strings.sort_by_key(|&((_, distance), count)| (distance, Reverse(count)));
    strings
}
