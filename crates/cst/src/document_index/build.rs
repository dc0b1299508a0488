//! Builds a document index from one pass over the rows.

use super::mirrored::MirroredMinima;
use super::pairs::PairsBuilder;
use super::part::{DocumentIndex, MAX_BLOCK_BITS};
use crate::bottom_up::{BottomUp, Subtree};
use crate::range_minima::RangeMinimaBuilder;
use wee_bits::internal::partition_point;
use wee_csa::Documents;
use wee_csa::internal::{Footprint, Survey};

/// The bits that a block takes in the finished links.
const LINK_BITS: f64 = 2.4;

pub struct DocumentIndexBuilder<'a> {
    documents: &'a Documents,
    min_counted_rows: usize,
    block_bits: usize,
    /// One more than the last row of each document, or zero if it has had none.
    last_rows: Vec<usize>,
    /// Their sums are the pairs that no fork has yet.
    nodes: BottomUp<1>,
    pairs: PairsBuilder,
    links: RangeMinimaBuilder,
    /// In the current block.
    earliest_link: usize,
}

impl<'a> DocumentIndexBuilder<'a> {
    /// Bounds the memory of a builder.
    pub fn footprint(survey: &Survey, block_bits: usize) -> Footprint {
        let (rows, blocks) = (survey.rows, survey.rows >> block_bits);
        // Packed pairs take up to 3 bits a row. A link takes 3, and one more while it is on the builder's stack.
        let (pairs, links) = (Footprint::bytes(rows, 3.1), Footprint::bytes(blocks, 4.0));
        let path = size_of::<Subtree<1>>() * survey.distinct_prefix_lengths.min(rows);
        Footprint::scattered(size_of::<usize>() * survey.documents)
            + Footprint::growing(pairs + links + path)
            + Footprint::finishing(Footprint::bytes(rows, 2.2))
    }

    /// The base-2 logarithm of the shortest blocks whose links fit into `bytes`.
    pub fn block_bits_within(rows: usize, bytes: usize) -> usize {
        partition_point(0..MAX_BLOCK_BITS, |bits| Footprint::bytes(rows >> bits, LINK_BITS) > bytes)
    }

    /// It keeps one link for 2^`block_bits` rows, and counts the nodes of at least `min_counted_rows`.
    pub fn new(documents: &'a Documents, block_bits: usize, min_counted_rows: usize) -> Self {
        // No query reads the part if there is only one document.
        let (block_bits, min_counted_rows) = match documents.count() {
            1 => (MAX_BLOCK_BITS, usize::MAX),
            _ => (block_bits, min_counted_rows),
        };
        Self {
            documents,
            min_counted_rows,
            block_bits,
            last_rows: vec![0; documents.count()],
            nodes: BottomUp::new(),
            pairs: PairsBuilder::default(),
            links: RangeMinimaBuilder::new(documents.position_count() >> block_bits),
            earliest_link: usize::MAX,
        }
    }

    /// Appends rows, given their positions and their LCP values.
    pub fn push(&mut self, positions: &[usize], depths: &[usize]) {
        for (&position, &depth) in positions.iter().zip(depths) {
            self.nodes.push(depth, [0], |node, end, _| note(&mut self.pairs, self.min_counted_rows, node, end));
            let (end, document) = (self.nodes.rows(), self.documents.location(position).document);
            let link = std::mem::replace(&mut self.last_rows[document], end);
            if link > 0 {
                self.nodes.common_ancestor(link - 1)[0] += 1;
            }
            self.earliest_link = self.earliest_link.min(link);
            if end.trailing_zeros() as usize >= self.block_bits || end == self.documents.position_count() {
                self.links.push(std::mem::replace(&mut self.earliest_link, usize::MAX));
            }
        }
    }

    pub fn held_bytes(&self) -> usize {
        size_of_val(&self.last_rows[..]) + self.nodes.held_bytes() + self.pairs.held_bytes() + self.links.held_bytes()
    }

    /// About the size of the result, if no more pairs came.
    pub fn finished_bytes(&self) -> usize {
        let rows = self.documents.position_count();
        self.pairs.finished_bytes(rows) + Footprint::bytes(rows >> self.block_bits, LINK_BITS)
    }

    pub fn finish(self) -> DocumentIndex {
        let Self { min_counted_rows, block_bits, nodes, mut pairs, links, .. } = self;
        let rows = nodes.rows();
        let mut root = nodes.finish(|node, end, _| note(&mut pairs, min_counted_rows, node, end));
        note(&mut pairs, min_counted_rows, &mut root, rows);
        let links = MirroredMinima::new(links);
        DocumentIndex { min_counted_rows, pairs: pairs.finish(rows), block_bits, links }
    }
}

/// Moves the pairs of a node that has ended to its first fork, unless it is too small.
#[inline]
fn note(pairs: &mut PairsBuilder, min_counted_rows: usize, node: &mut Subtree<1>, end: usize) {
    if node.sums[0] > 0 && end - node.start >= min_counted_rows {
        pairs.push(node.fork, std::mem::take(&mut node.sums[0]) as usize);
    }
}
