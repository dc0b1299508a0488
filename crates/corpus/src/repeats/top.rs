//! The maximal repeats that cover the most text.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap};
use std::ops::Range;
use wee_cst::{Substring, SuffixArray, SuffixTree, Symbol};

/// Up to this length, reading a repeat to see whether it can overlap itself costs less than locating it.
const SHORT: usize = 64;

/// Rows are located this many at a time, once [`LONE_LOOKUPS`] of them have been asked for. In a run each repeat asks
/// for one more, and in `Repetitive` a lone lookup costs about as much as all its neighbours together.
const BLOCK: usize = 4096;
const LONE_LOOKUPS: usize = 128;

/// A maximal repeat, from [`top_repeats`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TopRepeat {
    /// How often it occurs.
    pub count: usize,
    /// The number of its symbols.
    pub len: usize,
    /// The symbols that its occurrences cover: `count * len`, or fewer if they overlap.
    pub covered: usize,
    /// Where one occurrence starts in the tree's text.
    pub position: usize,
}

/// The `count` maximal repeats of at least `min_len` symbols that cover the most text, the greatest first. Of two that
/// cover as much, the longer comes first, and then the one that sorts first.
///
/// One [scan](SuffixTree::maximal_repeats). A repeat that may be among the best so far is located, to measure how its
/// occurrences overlap: that takes a lookup, O(log² n) time and a few words for a row. No row is located twice.
///
/// ```
/// let tree = wee_cst::SuffixTree::new("no, no, no! aaaaa")?;
/// let top = wee_corpus::top_repeats(&tree, 1, 3)[0];
/// assert_eq!((top.count, top.len, top.covered), (2, 6, 10));
/// assert_eq!(tree.extract(top.position..top.position + top.len), b"no, no");
/// # Ok::<(), wee_cst::Error>(())
/// ```
pub fn top_repeats<S: Symbol>(tree: &SuffixTree<S>, count: usize, min_len: usize) -> Vec<TopRepeat> {
    let (mut best, mut located, mut blocks) = (BinaryHeap::new(), Vec::new(), HashMap::new());
    for repeat in tree.maximal_repeats(min_len) {
        let rank =
            |covered| (Reverse(covered), Reverse(repeat.len), repeat.node.rows().start, repeat.node.leaf_count());
        let at_most = repeat.len.saturating_mul(repeat.node.leaf_count());
        let bound = at_most.min(tree.documents().symbol_count());
        if best.len() == count && best.peek().is_none_or(|worst| *worst < rank(bound)) {
            continue;
        }
        let may_overlap = repeat.len > SHORT || has_border(&tree.path_label(repeat.node));
        best.push(rank(if may_overlap { at_most - overlap(tree, repeat, &mut located, &mut blocks) } else { at_most }));
        if best.len() > count {
            best.pop();
        }
    }
    let describe = |(Reverse(covered), Reverse(len), row, count)| TopRepeat {
        count,
        len,
        covered,
        position: tree.suffix_array().position(row),
    };
    best.into_sorted_vec().into_iter().map(describe).collect()
}

/// Whether a proper prefix is also a suffix.
fn has_border<S: Symbol>(label: &[S]) -> bool {
    (1..label.len()).any(|len| label.ends_with(&label[..len]))
}

/// The symbols that the occurrences of `repeat` cover more than once, counted each further time.
///
/// Repeats come in post-order, so those of `located` that lie below this one are on top. It takes over the largest:
/// in a run, where each of a million repeats has one occurrence more than the last, that one is all the work.
fn overlap<S: Symbol>(
    tree: &SuffixTree<S>,
    repeat: Substring,
    located: &mut Vec<Occurrences>,
    blocks: &mut HashMap<usize, Block>,
) -> usize {
    let rows = repeat.node.rows();
    let mut below = located.split_off(located.partition_point(|other| other.rows.start < rows.start));
    let mut missing = Vec::new();
    let mut next = rows.start;
    for other in &below {
        missing.extend(next..other.rows.start);
        next = other.rows.end;
    }
    missing.extend(next..rows.end);

    below.sort_unstable_by_key(|other| other.rows.len());
    let mut all = below.pop().unwrap_or_default();
    all.rows = rows;
    all.shorten(repeat.len);
    let looked_up = match missing.len() > SHORT {
        true => tree.suffix_array().par_position_batch(&missing),
        false => missing.iter().map(|&row| blocks.entry(row / BLOCK).or_default().position(tree, row)).collect(),
    };
    looked_up.into_iter().chain(below.into_iter().flat_map(|other| other.positions)).for_each(|it| all.insert(it));
    let overlap = all.len * all.close_pairs - all.sum_of_distances;
    located.push(all);
    overlap
}

/// Neighbouring rows.
#[derive(Default)]
struct Block {
    lookups: usize,
    positions: Vec<usize>,
}

impl Block {
    fn position<S: Symbol>(&mut self, tree: &SuffixTree<S>, row: usize) -> usize {
        self.lookups += 1;
        if self.lookups == LONE_LOOKUPS {
            let first = row / BLOCK * BLOCK;
            self.positions = tree.suffix_array().positions(first..tree.leaf_count().min(first + BLOCK));
        }
        self.positions.get(row % BLOCK).copied().unwrap_or_else(|| tree.suffix_array().position(row))
    }
}

/// Where a repeat occurs, and the distances between neighbouring occurrences that are less than its length.
#[derive(Default)]
struct Occurrences {
    rows: Range<usize>,
    len: usize,
    positions: BTreeSet<usize>,
    pairs_by_distance: BTreeMap<usize, usize>,
    close_pairs: usize,
    sum_of_distances: usize,
}

impl Occurrences {
    fn shorten(&mut self, len: usize) {
        self.len = len;
        for (distance, pairs) in self.pairs_by_distance.split_off(&len) {
            self.close_pairs -= pairs;
            self.sum_of_distances -= pairs * distance;
        }
    }

    fn insert(&mut self, position: usize) {
        let before = self.positions.range(..position).next_back().map(|before| position - before);
        let after = self.positions.range(position..).next().map(|after| after - position);
        self.positions.insert(position);
        if let Some(parted) = before.zip(after).map(|(before, after)| before + after).filter(|&it| it < self.len) {
            *self.pairs_by_distance.entry(parted).or_default() -= 1;
            self.close_pairs -= 1;
            self.sum_of_distances -= parted;
        }
        for distance in before.into_iter().chain(after).filter(|&distance| distance < self.len) {
            *self.pairs_by_distance.entry(distance).or_default() += 1;
            self.close_pairs += 1;
            self.sum_of_distances += distance;
        }
    }
}
