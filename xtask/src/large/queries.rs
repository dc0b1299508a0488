//! Checks a saved tree against its text.

use anyhow::{Result, ensure};
use std::ops::Range;
use std::path::Path;
use wee_benches::SplitMix64;
use wee_cst::{SuffixArray, SuffixTree, Text};

pub const SAMPLES: usize = 2000;
const PATTERN_LEN: usize = 40;
/// More occurrences than this are not listed.
const MAX_LOCATED: usize = 100;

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
    for _ in 0..SAMPLES {
        check_at(&tree, text, positions.start + random.below(positions.len()))?;
    }
    Ok(positions)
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
        ensure!(depth == shared, "the suffix at {position} forks at depth {depth}, not {shared}");
    }
    Ok(())
}
