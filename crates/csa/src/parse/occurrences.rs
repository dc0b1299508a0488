//! Where each phrase occurs, in the order of what follows it there.

use super::phrases::{END, Parse};
use crate::Resources;
use crate::rows::RowSource;
use std::ops::Range;
use wee_bits::internal::{PackedVec, bit_width};
use wee_bits::{Result, Symbol};

/// One item in this many has its position stored.
const POSITION_STEP: usize = 16;

/// An *occurrence* is an index into these tables, which go by phrase and then by rank.
pub struct Occurrences {
    /// The first occurrence of each phrase; then their number.
    starts: Vec<usize>,
    /// The row of the suffix of the items that follows the occurrence.
    ranks: PackedVec,
    /// The index of the occurrence among the items.
    indices: PackedVec,
    positions: Vec<usize>,
}

impl Occurrences {
    pub fn bytes<S>(parse: &Parse<S>) -> usize {
        let items = parse.items.len();
        items * bit_width(items) / 4 + size_of::<usize>() * (2 * parse.phrases.len() + items / POSITION_STEP)
    }

    /// `rows` are those of the suffixes of the items.
    pub fn new<S: Symbol>(parse: &Parse<S>, rows: &mut dyn RowSource, resources: &Resources) -> Result<Self> {
        let (mut starts, items) = (vec![0; parse.phrases.len() + 1], &parse.items);
        items.iter().filter(|&&item| item != END).for_each(|&item| starts[item as usize] += 1);
        (1..starts.len()).for_each(|phrase| starts[phrase] += starts[phrase - 1]);

        let table = || PackedVec::zeros(starts[parse.phrases.len()], items.len());
        let (mut ranks, mut indices, mut next, mut rank) = (table(), table(), starts.clone(), 0);
        let items_before = |_, piece: &[usize]| {
            Vec::from_iter(piece.iter().map(|&index| index.checked_sub(1).map_or(END, |index| items[index])))
        };
        rows.map_then_fold(resources, "listing phrases", items_before, |piece, items_before| {
            for (&index, item) in piece.iter().zip(items_before) {
                if item != END {
                    let occurrence = &mut next[item as usize - 1];
                    ranks.set(*occurrence, rank);
                    indices.set(*occurrence, index - 1);
                    *occurrence += 1;
                }
                rank += 1;
            }
        })?;

        let positions = (0..items.len()).step_by(POSITION_STEP).scan(0, |position, first| {
            let next = *position + advance_over(parse, first..items.len().min(first + POSITION_STEP));
            Some(std::mem::replace(position, next))
        });
        Ok(Self { starts, ranks, indices, positions: positions.collect() })
    }

    /// The occurrences of some phrases. Each phrase has at least one.
    #[inline]
    pub fn of(&self, phrases: Range<usize>) -> Range<usize> {
        self.starts[phrases.start]..self.starts[phrases.end]
    }

    #[inline]
    pub fn rank(&self, occurrence: usize) -> usize {
        self.ranks.get(occurrence)
    }

    #[inline]
    pub fn index(&self, occurrence: usize) -> usize {
        self.indices.get(occurrence)
    }

    /// Where the occurrence starts in the text.
    pub fn position<S: Symbol>(&self, parse: &Parse<S>, occurrence: usize) -> usize {
        let index = self.index(occurrence);
        self.positions[index / POSITION_STEP] + advance_over(parse, index - index % POSITION_STEP..index)
    }
}

fn advance_over<S: Symbol>(parse: &Parse<S>, indices: Range<usize>) -> usize {
    indices.filter_map(|index| parse.phrase_at(index)).map(|phrase| parse.advance(phrase)).sum()
}
