//! Checks a saved tree against its text.

use anyhow::{Result, ensure};
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use wee_benches::SplitMix64;
use wee_cst::{SuffixArray, SuffixTree, Text};

pub const SAMPLES: usize = 2000;
const PATTERN_LEN: usize = 40;
/// More occurrences than this are not listed.
const MAX_LOCATED: usize = 4000;
const FILTER_BITS: usize = 19;

fn suffix<'t>(text: &'t Text<'_>, position: usize) -> &'t [u8] {
    let location = text.documents().location(position);
    &text.document(location.document)[location.offset..]
}

/// Maps the tree in `index` and queries it at sampled positions: those from 2^32 on if there are any, and otherwise
/// all. Returns that range.
pub fn check(index: &Path, text: &Text<'_>) -> Result<Range<usize>> {
    #[allow(unsafe_code)]
    // SAFETY: the file lies in a folder that this task made for itself, and nothing writes to it any more.
    let tree = unsafe { SuffixTree::<u8>::open(index)? };
    tree.verify()?;
    let rows = text.documents().position_count();
    ensure!(tree.leaf_count() == rows, "the tree has {} leaves, not {rows}", tree.leaf_count());
    let (positions, mut random) = (if rows > 1 << 32 { 1 << 32..rows } else { 0..rows }, SplitMix64(2));
    let sampled = Vec::from_iter((0..SAMPLES).map(|_| positions.start + random.below(positions.len())));
    sampled.iter().try_for_each(|&position| check_at(&tree, text, position))?;
    let patterns = Vec::from_iter(sampled.iter().filter_map(|&position| suffix(text, position).get(..PATTERN_LEN)));
    for (pattern, count) in count_all(text, &patterns) {
        ensure!(tree.count(pattern) == count, "{} occurs {count} times", String::from_utf8_lossy(pattern));
    }
    Ok(positions)
}

/// How often each of `patterns` occurs, by one pass over the text.
fn count_all<'p>(text: &Text<'_>, patterns: &[&'p [u8]]) -> HashMap<&'p [u8], usize> {
    // A filter on the first 16 symbols spares nearly every window the table.
    let cell = |window: &[u8]| {
        let start = u128::from_le_bytes(*window.first_chunk().expect("a pattern is longer"));
        ((start as u64 ^ (start >> 61) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - FILTER_BITS)) as usize
    };
    let mut filter = vec![false; 1 << FILTER_BITS];
    patterns.iter().for_each(|pattern| filter[cell(pattern)] = true);
    let mut counts: HashMap<&[u8], usize> = patterns.iter().map(|&pattern| (pattern, 0)).collect();
    let windows = (0..text.documents().count()).flat_map(|document| text.document(document).windows(PATTERN_LEN));
    windows
        .filter(|window| filter[cell(window)])
        .for_each(|window| counts.get_mut(window).into_iter().for_each(|count| *count += 1));
    counts
}

fn check_at(tree: &SuffixTree, text: &Text<'_>, position: usize) -> Result<()> {
    let (array, own) = (tree.suffix_array(), suffix(text, position));
    let (row, pattern) = (array.row(position), &own[..own.len().min(PATTERN_LEN)]);
    ensure!(array.position(row) == position, "the row of position {position} leads elsewhere");
    ensure!(array.extract(position..position + pattern.len()) == pattern, "wrong text at {position}");
    let rows = array.find(pattern).unwrap_or_default();
    ensure!(rows.contains(&row), "the text at {position} is not found there");
    if rows.len() <= MAX_LOCATED {
        let located = array.locate(pattern);
        let all_match = located.iter().all(|&other| suffix(text, other).starts_with(pattern));
        ensure!(all_match && located.contains(&position), "wrong occurrences of the text at {position}");
    }
    if let Some(row_before) = row.checked_sub(1) {
        let before = suffix(text, array.position(row_before));
        let shared = before.iter().zip(own).take_while(|(a, b)| a == b).count();
        ensure!(before.get(shared) <= own.get(shared), "the suffix at {position} is out of order");
        let depth = tree.string_depth(tree.lca(tree.leaf(row_before), tree.leaf(row)));
        ensure!(tree.lcp(row) == shared, "the LCP value at {position} is not {shared}");
        ensure!(depth == shared, "the suffix at {position} forks at depth {depth}, not {shared}");
    }
    Ok(())
}
