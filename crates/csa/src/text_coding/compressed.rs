//! The alphabet indices of a text in blocks, each replaced by its rank in order of frequency (Ferragina and Venturini).
//!
//! A rank is written as a class of fixed width and an index within the class. The indices of frequent classes are
//! short. Classes lie apart from the indices, so a block is found by adding widths, and none before it is decoded.

use super::classes::{CLASSES, Class, Dictionary, LITERAL};
use super::packed::PackedBits;
use super::piece::Piece;
use rayon::prelude::*;
use std::collections::HashMap;
use wee_bits::internal::{BitWriter, Buffer, bit_width, prefetch};
use wee_bits::{PackedInts, stored};

const CLASS_BITS: usize = CLASSES.ilog2() as usize;
/// The blocks that share an offset: under a bit for each, and at most 31 widths to add.
const GROUP: usize = 32;

#[derive(Clone, Debug)]
pub struct CompressedBits {
    /// The symbols of a block.
    block_len: usize,
    /// The bits of an index, by class.
    widths: Buffer<u8>,
    /// Where each class starts in `dictionary`.
    firsts: Buffer<u64>,
    dictionary: PackedInts,
    /// The classes of each group's blocks.
    classes: Buffer<[u64; 2]>,
    /// Where each group starts in `indices`.
    offsets: PackedInts,
    indices: Buffer<u64>,
}

stored!(CompressedBits { block_len, widths, firsts, dictionary, classes, offsets, indices } if |bits| {
    (1..=64).contains(&bits.block_len) && bits.widths.len() == CLASSES && bits.firsts.len() == CLASSES
});

impl CompressedBits {
    /// Tries blocks from a word down to the (log n) / 2 bits that the entropy bound asks for, and keeps the best.
    pub fn new(packed: &PackedBits, positions: usize, width: usize) -> Self {
        let block = |block_len: usize, number: usize| packed.read(number * block_len * width, block_len * width);
        let shortest = (bit_width(positions) / 2 / width).max(1);
        let shorter = |&len: &usize| (len > shortest).then(|| (len * 3 / 4).max(shortest));
        let plans = std::iter::successors(Some(64 / width), shorter).map(|block_len| {
            let blocks = (0..positions.div_ceil(block_len)).into_par_iter().map(|number| block(block_len, number));
            (block_len, Dictionary::new(blocks.collect(), block_len * width))
        });
        let size = |(block_len, dictionary): &(usize, Dictionary)| {
            let groups = positions.div_ceil(block_len * GROUP);
            dictionary.coded_bits + groups * (GROUP * CLASS_BITS + bit_width(dictionary.coded_bits))
        };
        let (block_len, dictionary) = plans.min_by_key(size).expect("a symbol fits in a word");
        Self::encode(block_len, &dictionary, (0..positions.div_ceil(block_len)).map(|number| block(block_len, number)))
    }

    fn encode(block_len: usize, dictionary: &Dictionary, blocks: impl ExactSizeIterator<Item = u64>) -> Self {
        let mut codes = HashMap::with_capacity(dictionary.blocks.len());
        for (class, Class { entries, .. }) in dictionary.classes.iter().enumerate() {
            codes.extend(
                dictionary.blocks[entries.clone()].iter().zip(0..).map(|(&block, index)| (block, (class, index))),
            );
        }
        let (mut classes, mut offsets) = (vec![[0; 2]; blocks.len().div_ceil(GROUP)], Vec::new());
        let mut indices = BitWriter::with_capacity(dictionary.coded_bits);
        for (number, block) in blocks.enumerate() {
            if number % GROUP == 0 {
                offsets.push(indices.position());
            }
            let ((class, index), bit) = (codes.get(&block).copied().unwrap_or((LITERAL, block)), number * CLASS_BITS);
            classes.as_flattened_mut()[bit / 64] |= (class as u64) << (bit % 64);
            indices.push(index, dictionary.classes[class].width);
        }
        Self {
            block_len,
            widths: dictionary.classes.iter().map(|class| class.width as u8).collect(),
            firsts: dictionary.classes.iter().map(|class| class.entries.start as u64).collect(),
            dictionary: dictionary.blocks.iter().map(|&block| block as usize).collect(),
            classes: classes.into(),
            offsets: PackedInts::new(&offsets),
            indices: indices.into_words().into(),
        }
    }

    pub fn holds(&self, positions: usize, width: usize) -> bool {
        let groups = positions.div_ceil(self.block_len * GROUP);
        self.block_len * width <= 64 && self.classes.len() == groups && self.offsets.len() == groups
    }

    #[inline(always)]
    fn class(&self, block: usize) -> usize {
        let bit = block * CLASS_BITS;
        (self.classes.as_flattened()[bit / 64] >> (bit % 64)) as usize % CLASSES
    }

    /// Gives the symbols from `position` on, a block at a time.
    #[inline(always)]
    pub fn pieces(&self, position: usize, width: usize) -> impl FnMut() -> Piece {
        let (mut block, mut skipped) = (position / self.block_len, position % self.block_len * width);
        let (widths, block_bits) = (&self.widths[..CLASSES], self.block_len * width);
        let before = (block - block % GROUP..block).map(|earlier| usize::from(widths[self.class(earlier)]));
        let mut offset = self.offsets.get(block / GROUP) + before.sum::<usize>();
        prefetch(&self.indices, offset / 64);
        move || {
            let class = self.class(block);
            let index = self.indices.bits(offset, widths[class].into());
            let word = if class == LITERAL {
                index
            } else {
                self.dictionary.get((self.firsts[class] + index) as usize) as u64
            };
            let piece = Piece { word: word >> skipped, len: block_bits - skipped };
            (block, offset, skipped) = (block + 1, offset + usize::from(widths[class]), 0);
            piece
        }
    }

    #[inline]
    pub fn prefetch(&self, position: usize) {
        let group = position / (self.block_len * GROUP);
        prefetch(&self.classes, group);
        self.offsets.prefetch(group);
    }
}
