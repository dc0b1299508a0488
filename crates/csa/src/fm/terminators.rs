//! The order of the terminators. They share one code in the BWT, but sort by document.
//!
//! So a step of LF over a terminator gives its *place*, the number of terminators before it in the BWT. This table
//! turns that into its row, which is the number of the document that it ends.

use crate::Documents;
use wee_bits::internal::{Decode, Decoder, Encode, Encoder, PackedVec};
use wee_bits::{PackedInts, RankSelect, Result, stored};

/// The inverse is stored whole for up to this many terminators, where it takes about a kilobyte.
const MAX_WHOLE: usize = 1024;
/// The distance between shortcuts along a cycle. They take 1 + log(documents) / 16 bits a document, and a step of Ψ
/// over a terminator takes up to 17 steps through the table. Files rely on that bound.
const SHORTCUT_SPACING: usize = 16;

#[derive(Clone, Debug)]
pub struct Terminators {
    /// By place.
    rows: PackedInts,
    places: Inverse,
}

#[derive(Clone, Debug)]
enum Inverse {
    /// By row.
    Whole(PackedInts),
    Shortcuts(Shortcuts),
}

stored!(enum Inverse { 0 => Whole, 1 => Shortcuts });

/// Inverts a permutation by following it round its cycle, to the number that leads back to the start. A long cycle
/// has marks, and from each a shortcut leads back to the mark before (Munro, Raman, Raman and Rao).
#[derive(Clone, Debug)]
struct Shortcuts {
    marks: RankSelect,
    /// For each mark, the mark before it in its cycle.
    earlier_marks: PackedInts,
}

stored!(Shortcuts { marks, earlier_marks } if |table| table.marks.count_ones() == table.earlier_marks.len());

impl Shortcuts {
    fn new(permutation: &PackedInts) -> Self {
        let count = permutation.len();
        let (mut visited, mut links) = (PackedVec::zeros(count, 1), Vec::new());
        for first in 0..count {
            let (mut at, mut steps, mut last_mark) = (first, 0usize, first);
            while visited.get(at) == 0 {
                visited.set(at, 1);
                if steps > 0 && steps.is_multiple_of(SHORTCUT_SPACING) {
                    links.push((at, last_mark));
                    last_mark = at;
                }
                (at, steps) = (permutation.get(at), steps + 1);
            }
            if last_mark != first {
                links.push((first, last_mark));
            }
        }
        links.sort_unstable();
        let mut earlier_marks = PackedVec::zeros(links.len(), count - 1);
        links.iter().enumerate().for_each(|(index, &(_, earlier))| earlier_marks.set(index, earlier));
        let mut marked = links.iter().map(|&(mark, _)| mark).peekable();
        let marks = (0..count).map(|number| marked.next_if_eq(&number).is_some()).collect();
        Self { marks, earlier_marks: earlier_marks.into() }
    }

    #[cold]
    fn invert(&self, permutation: &PackedInts, target: usize) -> usize {
        let (mut at, mut has_jumped) = (target, false);
        for _ in 0..=SHORTCUT_SPACING {
            let next = permutation.get(at);
            if next == target {
                return at;
            }
            if !has_jumped && self.marks.get(at) {
                (at, has_jumped) = (self.earlier_marks.get(self.marks.rank1(at)), true);
            } else {
                at = next;
            }
        }
        panic!("corrupt index: a cycle of terminators has no shortcut")
    }
}

impl Encode for Terminators {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.part("rows", &self.rows);
        out.part("places", &self.places);
    }
}

impl Decode for Terminators {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        let rows: PackedInts = input.part()?;
        let places = if input.version() == 1 { Inverse::Whole(input.part()?) } else { input.part()? };
        let count = match &places {
            Inverse::Whole(places) => places.len(),
            Inverse::Shortcuts(shortcuts) => shortcuts.marks.len(),
        };
        input.require(rows.len() == count, "the parts of a Terminators disagree")?;
        Ok(Self { rows, places })
    }
}

impl Terminators {
    fn new(rows: PackedInts) -> Self {
        let count = rows.len();
        if count > MAX_WHOLE {
            return Self { places: Inverse::Shortcuts(Shortcuts::new(&rows)), rows };
        }
        let mut places = PackedVec::zeros(count, count - 1);
        rows.iter().enumerate().for_each(|(place, row)| places.set(row, place));
        Self { rows, places: Inverse::Whole(places.into()) }
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// The row of a place. Past the terminators, the two are equal.
    #[inline]
    pub fn row(&self, place: usize) -> usize {
        if place < self.count() { self.rows.get(place) } else { place }
    }

    /// The inverse of [`row`](Self::row).
    #[inline]
    pub fn place(&self, row: usize) -> usize {
        match &self.places {
            _ if row >= self.count() => row,
            Inverse::Whole(places) => places.get(row),
            Inverse::Shortcuts(shortcuts) => shortcuts.invert(&self.rows, row),
        }
    }
}

/// Takes the terminators in the order of the BWT.
pub struct TerminatorsBuilder {
    rows: PackedVec,
    seen: usize,
}

impl TerminatorsBuilder {
    pub fn new(count: usize) -> Self {
        Self { rows: PackedVec::zeros(count, count - 1), seen: 0 }
    }

    /// Adds the terminator before `position`, where a document starts. The last one comes before the first document.
    pub fn push(&mut self, documents: &Documents, position: usize) {
        let row = documents.location(position).document.checked_sub(1).unwrap_or(documents.count() - 1);
        self.rows.set(self.seen, row);
        self.seen += 1;
    }

    pub fn finish(self) -> Terminators {
        Terminators::new(self.rows.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Arbitrary, Gen};

    #[test]
    fn place_inverts_row_on_cycles_of_every_length() {
        let g = &mut Gen::from_size_and_seed(1, 0);
        for count in [1, 2, MAX_WHOLE, MAX_WHOLE + 1, 3 * MAX_WHOLE] {
            let mut shuffled = Vec::from_iter(0..count);
            shuffled.sort_by_cached_key(|_| u32::arbitrary(g));
            for cycle_len in (1..=3 * SHORTCUT_SPACING + 1).chain([count]) {
                let mut rows = vec![0; count];
                for cycle in shuffled.chunks(cycle_len) {
                    cycle.iter().zip(cycle.iter().cycle().skip(1)).for_each(|(&place, &row)| rows[place] = row);
                }
                let table = Terminators::new(PackedInts::new(&rows));
                for (place, row) in rows.into_iter().chain([count]).enumerate() {
                    assert_eq!((table.row(place), table.place(row)), (row, place));
                }
            }
        }
    }
}
