//! A text as a string of bits, ⌈log σ⌉ for each position, that is read a word at a time.

use super::compressed::CompressedBits;
use super::packed::PackedBits;
use super::piece::Piece;
use super::suffixes::Suffixes;
use super::window::WINDOW;
use crate::{Documents, Text};
use std::ops::Range;
use wee_bits::internal::{Alphabet, BitWriter, bit_width};
use wee_bits::{Symbol, stored};

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one for each index")]
enum Bits {
    Packed(PackedBits),
    Compressed(CompressedBits),
}

stored!(enum Bits { 0 => Packed, 1 => Compressed });

/// A text of any symbol type, packed or compressed. Terminators are written as the least symbol.
#[derive(Clone, Debug)]
pub struct CodedText {
    /// The bits of a symbol's index in the alphabet.
    width: usize,
    symbols: Bits,
    alphabet: Alphabet,
    documents: Documents,
}

stored!(CodedText { width, symbols, alphabet, documents } if |text| {
    let positions = text.documents.position_count();
    (1..=32).contains(&text.width) && match &text.symbols {
        Bits::Packed(bits) => bits.holds(positions, text.width),
        Bits::Compressed(bits) => bits.holds(positions, text.width),
    }
});

impl CodedText {
    pub(super) fn packed<S: Symbol>(text: &Text<'_, S>) -> Self {
        let documents = text.documents().clone();
        let (alphabet, _) = Alphabet::count((0..documents.count()).map(|document| text.document(document)));
        let width = bit_width(alphabet.symbols().len().saturating_sub(1)).max(1);
        let mut bits = BitWriter::with_capacity(documents.position_count() * width);
        text.slots().iter().for_each(|&symbol| bits.push(alphabet.index_of(symbol.into()).unwrap_or(0).into(), width));
        bits.push(0, width);
        Self { width, symbols: Bits::Packed(bits.into()), alphabet, documents }
    }

    pub(super) fn compress(self) -> Self {
        let Bits::Packed(packed) = &self.symbols else { return self };
        let compressed = CompressedBits::new(packed, self.documents.position_count(), self.width);
        Self { symbols: Bits::Compressed(compressed), ..self }
    }

    pub(super) fn is_compressed(&self) -> bool {
        matches!(self.symbols, Bits::Compressed(_))
    }

    pub(super) fn documents(&self) -> &Documents {
        &self.documents
    }

    /// The symbols at `positions`, which hold no terminator.
    pub(super) fn symbols<S: Symbol>(&self, positions: Range<usize>) -> impl Iterator<Item = S> {
        let (width, symbols, mut piece) = (self.width, self.alphabet.symbols(), Piece::default());
        let mut next_piece: Box<dyn FnMut() -> Piece> = match &self.symbols {
            Bits::Packed(bits) => Box::new(bits.pieces(positions.start, width)),
            Bits::Compressed(bits) => Box::new(bits.pieces(positions.start, width)),
        };
        positions.map(move |_| {
            if piece.len == 0 {
                piece = next_piece();
            }
            let code = piece.word & !(u64::MAX << width);
            piece.skip(width);
            S::truncate(symbols[code as usize])
        })
    }

    pub(super) fn to_plain<'a, S: Symbol>(&self) -> Text<'a, S> {
        let mut slots = vec![S::default(); self.documents.position_count() - 1];
        for positions in (0..self.documents.count()).map(|document| self.documents.range(document)) {
            slots[positions.clone()].iter_mut().zip(self.symbols(positions)).for_each(|(slot, symbol)| *slot = symbol);
        }
        Text::from_slots(slots, self.documents.clone())
    }
}

/// How many bits of two streams match, up to `limit`.
#[inline(always)]
fn matching_bits(mut streams: [impl FnMut() -> Piece; 2], limit: usize) -> usize {
    let (mut pieces, mut matched) = ([Piece::default(); 2], 0);
    while matched < limit {
        for (piece, next_piece) in pieces.iter_mut().zip(&mut streams) {
            if piece.len == 0 {
                *piece = next_piece();
            }
        }
        let (len, equal) = (pieces[0].len.min(pieces[1].len), (pieces[0].word ^ pieces[1].word).trailing_zeros());
        if (equal as usize) < len {
            return limit.min(matched + equal as usize);
        }
        matched += len;
        pieces.iter_mut().for_each(|piece| piece.skip(len));
    }
    limit
}

impl CodedText {
    /// The common prefix of two suffixes, of which `known` symbols match, up to `most` symbols.
    fn compare(&self, [a, b]: [usize; 2], known: usize, most: usize) -> usize {
        let width = self.width;
        let limit = (most.min(self.documents.remaining(a)).min(self.documents.remaining(b)) - known) * width;
        let (a, b) = (a + known, b + known);
        let matched = match &self.symbols {
            Bits::Packed(bits) => matching_bits([bits.pieces(a, width), bits.pieces(b, width)], limit),
            Bits::Compressed(bits) => matching_bits([bits.pieces(a, width), bits.pieces(b, width)], limit),
        };
        known + matched / width
    }
}

impl Suffixes for CodedText {
    fn common_prefix(&self, positions: [usize; 2], known: usize) -> usize {
        self.compare(positions, known, usize::MAX)
    }

    fn within_window(&self, positions: [usize; 2]) -> Option<usize> {
        Some(self.compare(positions, 0, self.window_len())).filter(|&equal| equal < self.window_len())
    }

    fn window_len(&self) -> usize {
        WINDOW
    }

    #[inline]
    fn prefetch(&self, position: usize) {
        match &self.symbols {
            Bits::Packed(bits) => bits.prefetch(position.wrapping_mul(self.width)),
            Bits::Compressed(bits) => bits.prefetch(position),
        }
    }
}
