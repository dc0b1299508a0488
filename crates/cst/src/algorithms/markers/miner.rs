//! The pass over the rows that finds markers (after Fischer, Mäkinen and Välimäki).
//!
//! Going down the tree, the documents only get fewer. So on each path the first string that is long enough and rare
//! enough in the second group is the only one that can be a marker. It is a *candidate* if the first group has it often
//! enough. A candidate is a marker unless it is still one without its first symbol.

use super::query::Bounds;
use crate::bottom_up::{BottomUp, Subtree};
use std::ops::Range;
use wee_csa::Documents;
use wee_csa::internal::FmIndex;

pub struct Candidate {
    pub rows: Range<usize>,
    pub len: usize,
    /// The documents of each group that have it.
    pub counts: [usize; 2],
}

/// The candidates among the nodes that have ended, in the order of their rows.
struct Candidates {
    bounds: Bounds,
    documents: Documents,
    /// Of the last row.
    position: usize,
    found: Vec<Candidate>,
}

impl Candidates {
    #[inline]
    fn offer(&mut self, node: &Subtree<2>, end: usize, parent_depth: usize) {
        let (Bounds { min_in_first, max_in_second, min_len, max_len }, counts) =
            (self.bounds, node.sums.map(|sum| sum as usize));
        if counts[0] < min_in_first || counts[1] > max_in_second {
            return;
        }
        let len = min_len.max(parent_depth + 1);
        let label_len = if end - node.start == 1 { self.documents.remaining(self.position) } else { node.depth };
        if len <= label_len.min(max_len) {
            // Those below it are longer strings that start with it.
            while self.found.pop_if(|last| last.rows.start >= node.start).is_some() {}
            self.found.push(Candidate { rows: node.start..end, len, counts });
        }
    }
}

pub struct Miner {
    /// The base-2 logarithm of the number of the tree's documents that count as one *member*.
    strand_bits: usize,
    /// For each member of a group: the group, and its last row so far.
    members: Vec<Option<(u8, Option<usize>)>>,
    /// Their sums are the members of each group.
    nodes: BottomUp<2>,
    candidates: Candidates,
}

impl Miner {
    pub fn new(documents: &Documents, strands: usize, groups: [&[usize]; 2], bounds: Bounds) -> Self {
        let mut members = vec![None; documents.count() / strands];
        for (group, numbers) in (0..).zip(groups) {
            numbers.iter().for_each(|&member| members[member] = Some((group, None)));
        }
        let candidates = Candidates { bounds, documents: documents.to_tabled(), position: 0, found: Vec::new() };
        Self { strand_bits: strands.ilog2() as usize, members, nodes: BottomUp::new(), candidates }
    }

    /// Appends rows, given their positions and their LCP values.
    pub fn push(&mut self, positions: &[usize], depths: &[usize]) {
        for (&position, &depth) in positions.iter().zip(depths) {
            let member = &mut self.members[self.candidates.documents.location(position).document >> self.strand_bits];
            let (row, group) = (self.nodes.rows(), member.map(|(group, _)| group));
            let sums = [0, 1].map(|number| isize::from(group == Some(number)));
            let depth = depth.min(self.candidates.bounds.max_len);
            self.nodes.push(depth, sums, |node, end, parent_depth| self.candidates.offer(node, end, parent_depth));
            self.candidates.position = position;
            if let Some((group, last_row)) = member
                && let Some(earlier) = last_row.replace(row)
            {
                self.nodes.common_ancestor(earlier)[usize::from(*group)] -= 1;
            }
        }
    }

    /// The markers, by length and then in the order of their rows.
    pub fn finish(self, index: &FmIndex) -> Vec<Candidate> {
        let Self { nodes, mut candidates, .. } = self;
        nodes.finish(|node, end, parent_depth| candidates.offer(node, end, parent_depth));
        let mut found = candidates.found;
        let mut rests = Vec::from_iter(found.iter().map(|candidate| candidate.rows.start));
        index.advance(&mut rests, 1);
        let is_marker = found.iter().zip(rests).map(|(candidate, rest)| {
            let around = found.get(found.partition_point(|other| other.rows.end <= rest));
            around.is_none_or(|other| rest < other.rows.start || other.len >= candidate.len)
        });
        let mut is_marker = Vec::from_iter(is_marker).into_iter();
        found.retain(|_| is_marker.next() == Some(true));
        found.sort_unstable_by_key(|marker| (marker.len, marker.rows.start));
        found
    }
}
