//! What a document index stores.

use super::mirrored::MirroredMinima;
use super::pairs::Pairs;
use std::ops::Range;
use wee_bits::internal::{Decode, Decoder, Encode, Encoder};
use wee_bits::{Result, stored};

/// Bounds the rows that one probe looks up, also in a crafted file.
pub const MAX_BLOCK_BITS: usize = 14;
/// The first format version that can hold the part.
const VERSION: u32 = 3;

#[derive(Clone, Debug)]
pub struct DocumentIndex {
    /// A node of fewer rows has passed its pairs on to its parent, so it cannot be counted.
    pub(super) min_counted_rows: usize,
    pub(super) pairs: Pairs,
    pub block_bits: usize,
    /// Each row links to the previous row of its document. These are the earliest links of the blocks of rows.
    pub links: MirroredMinima,
}

stored!(DocumentIndex { min_counted_rows, pairs, block_bits, links } if |part| part.block_bits <= MAX_BLOCK_BITS);

impl DocumentIndex {
    pub fn covers(&self, rows: usize) -> bool {
        self.pairs.covers(rows) && self.links.len() == rows.div_ceil(1 << self.block_bits)
    }

    /// The number of documents in the rows of a node, unless it is too small to be counted.
    pub fn count(&self, rows: Range<usize>) -> Option<usize> {
        (rows.len() >= self.min_counted_rows).then(|| rows.len().saturating_sub(self.pairs.inside(rows)))
    }
}

/// The last part of a file. It leaves no trace if it is absent, so such a file keeps an earlier format version.
#[derive(Clone, Debug, Default)]
pub struct TrailingPart(pub Option<DocumentIndex>);

impl Encode for TrailingPart {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        if let Some(part) = &self.0 {
            out.require_version(VERSION);
            part.encode(out);
        }
    }
}

impl Decode for TrailingPart {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        (input.version() >= VERSION && !input.is_at_end()).then(|| input.part()).transpose().map(Self)
    }
}
