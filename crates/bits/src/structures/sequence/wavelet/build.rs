//! Shapes the tree by the symbols' counts, and writes its digits as the symbols arrive.

use super::{Guides, INNER, PATH_CHUNK, Wavelet};
use crate::Space;
use crate::storage::Encode;
use crate::structures::sequence::lines::{DIGITS, Lines, LinesBuilder, Ranker};
use crate::structures::sequence::starts::starts_of;

/// The targets and weights of the edges of a Huffman tree of up to `DIGITS` children a node, parents before children. Unused edges weigh zero.
fn huffman_edges(counts: &[usize], arity: usize) -> Vec<(usize, usize)> {
    let mut forest: Vec<(usize, usize)> = counts.iter().copied().enumerate().filter(|leaf| leaf.1 > 0).collect();
    let nodes = forest.len().saturating_sub(1).div_ceil(arity - 1).max(1);
    forest.resize(nodes * (arity - 1) + 1, (0, 0));
    let mut edges = vec![(0, 0); nodes * DIGITS];
    for (node, children) in edges.chunks_mut(DIGITS).enumerate().rev() {
        forest.sort_by_key(|&(_, weight)| !weight);
        children[..arity].copy_from_slice(&forest.split_off(forest.len() - arity));
        forest.push((INNER + node * DIGITS, children.iter().map(|child| child.1).sum()));
    }
    edges
}

#[derive(Debug)]
pub struct WaveletBuilder {
    starts: Vec<usize>,
    edges: Vec<(usize, usize)>,
    paths: Vec<Vec<u16>>,
    node_starts: Vec<usize>,
    /// The next free position of each node.
    cursors: Vec<usize>,
    /// For each node, the digit of each symbol below it, and `DIGITS` for the other symbols.
    digits: Vec<[u8; 256]>,
    lines: LinesBuilder,
}

impl WaveletBuilder {
    /// The digits of all nodes, if each has up to `arity` children.
    pub fn digit_count(counts: &[usize], arity: usize) -> usize {
        huffman_edges(counts, arity).iter().map(|edge| edge.1).sum()
    }

    pub fn new(counts: &[usize], arity: usize) -> Self {
        let edges = huffman_edges(counts, arity);
        let sizes: Vec<usize> = edges.chunks(DIGITS).map(|node| node.iter().map(|edge| edge.1).sum()).collect();
        let mut paths = vec![Vec::new(); INNER + edges.len()];
        for (edge, &(target, _)) in edges.iter().enumerate().filter(|(_, edge)| edge.1 > 0) {
            paths[target] = [&paths[INNER + edge / DIGITS * DIGITS][..], &[edge as u16]].concat();
        }
        paths.truncate(counts.len());
        let mut digits = vec![[DIGITS as u8; 256]; sizes.len()];
        for (symbol, path) in paths.iter().enumerate() {
            path.iter()
                .for_each(|&edge| digits[usize::from(edge) / DIGITS][symbol] = (usize::from(edge) % DIGITS) as u8);
        }
        let node_starts = starts_of(&sizes);
        let lines = LinesBuilder::new(node_starts[sizes.len()]);
        Self { starts: starts_of(counts), edges, paths, cursors: node_starts.clone(), node_starts, digits, lines }
    }

    pub fn push(&mut self, symbols: &[u8]) {
        symbols.chunks(1 << 14).for_each(|chunk| self.push_to_node(0, chunk));
    }

    /// The bytes of the lines that are written so far: half a byte a digit.
    pub fn held_bytes(&self) -> usize {
        self.cursors.iter().zip(&self.node_starts).map(|(cursor, start)| cursor - start).sum::<usize>() / 2
    }

    /// Recurses as deep as the Huffman tree, which is shallow.
    fn push_to_node(&mut self, node: usize, symbols: &[u8]) {
        let digits: Vec<u8> = symbols.iter().map(|&symbol| self.digits[node][usize::from(symbol)]).collect();
        self.lines.write(self.cursors[node], &digits);
        self.cursors[node] += digits.len();
        for digit in 0..DIGITS {
            let Some(first_edge) = self.edges[node * DIGITS + digit].0.checked_sub(INNER) else { continue };
            let (mut below, mut kept) = (vec![0; symbols.len()], 0);
            for (&symbol, &its_digit) in symbols.iter().zip(&digits) {
                below[kept] = symbol;
                kept += usize::from(usize::from(its_digit) == digit);
            }
            self.push_to_node(first_edge / DIGITS, &below[..kept]);
        }
    }

    /// As [`LinesBuilder::suits_two_bits`]. The root's first four digits are its commonest.
    pub fn suits_two_bits(&self) -> bool {
        self.lines.suits_two_bits()
    }

    pub fn finish<L: Lines>(self, into_lines: impl FnOnce(LinesBuilder) -> L) -> Wavelet<L> {
        let lines = into_lines(self.lines);
        let offsets = self.edges.iter().enumerate().map(|(edge, &(target, _))| {
            let below = if target < INNER { self.starts[target] } else { self.node_starts[(target - INNER) / DIGITS] };
            below.wrapping_sub(lines.ranker().rank(edge % DIGITS, self.node_starts[edge / DIGITS])) as u64
        });
        let path_starts = starts_of(&Vec::from_iter(self.paths.iter().map(Vec::len)));
        Wavelet {
            len: self.node_starts[1],
            offsets: offsets.collect(),
            targets: self.edges.iter().map(|edge| edge.0 as u16).collect(),
            paths: self.paths.concat().into_iter().chain([0; PATH_CHUNK]).collect(),
            path_starts: path_starts.into_iter().map(|start| start as u16).collect(),
            starts: self.starts.iter().map(|&start| start as u64).collect(),
            guides: Guides::new(&lines, self.node_starts[self.edges.len() / DIGITS]),
            lines,
        }
    }
}

impl<L: Encode> Wavelet<L> {
    /// The bytes of the parts that grow with the sequence.
    pub fn growing_bytes(&self) -> usize {
        Space::of(&self.lines).bytes() + Space::of(&self.guides).bytes()
    }
}
