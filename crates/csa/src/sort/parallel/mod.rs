//! Sorts a text of bytes in memory on all threads, by the outermost level of SA-IS (Nong, Zhang and Chan).
//!
//! A suffix *rises* if it is smaller than the one after it, and otherwise *falls*. An *LMS suffix* rises and follows
//! one that falls. A *piece* (an LMS substring) runs from an LMS suffix to the next one, or to the end of its document.
//!
//! 1. `lms` finds the LMS suffixes. They are about three in ten suffixes.
//! 2. `names` replaces each piece by its rank among the distinct ones. Those are few, so a hash table finds them.
//! 3. The caller's sorter sorts the suffixes of that shorter string, which gives the order of the LMS suffixes.
//! 4. `induce` places all other suffixes from them.
//!
//! Beside a bit for each position, all of it happens inside the array that ends up holding the result.

mod bytes;
mod induce;
mod lms;
mod names;

pub use bytes::Bytes;

use crate::tasks;
use bytes::{AHEAD, TASK};
use lms::LmsSuffixes;
use wee_bits::Result;
use wee_bits::internal::prefetch;

/// Sorts the suffixes of a string of names into the start of its second argument, and may use the rest of that.
pub type NameSorter = fn(&mut [u32], &mut [u32]) -> Result<()>;

/// The memory that a sort takes beside its array and its sorter of names.
pub fn extra_bytes(rows: usize) -> usize {
    rows / 8
}

/// Writes the positions of all rows to the start of `array`, which is all zeros. Returns false, and leaves it in any
/// state, if the text has too many distinct pieces: over about a tenth of the array's length.
pub fn sort(text: Bytes<'_>, array: &mut [u32], sort_names: NameSorter) -> Result<bool> {
    let lms_suffixes = LmsSuffixes::new(text)?;
    let (room, by_lms) = array.split_at_mut(array.len() - lms_suffixes.count());
    if !names::write(text, &lms_suffixes, by_lms, room) {
        return Ok(false);
    }
    if !by_lms.is_empty() {
        sort_names(by_lms, room)?;
    }
    lms_suffixes.write_positions(by_lms);
    tasks::for_each(room[..by_lms.len()].chunks_mut(TASK), |sorted| {
        for k in 0..sorted.len() {
            prefetch(by_lms, sorted.get(k + AHEAD).map_or(0, |&later| later as usize));
            sorted[k] = by_lms[sorted[k] as usize];
        }
    });
    let (lms_count, symbol_counts) = (lms_suffixes.count(), lms_suffixes.into_symbol_counts());
    induce::induce(text, &symbol_counts, lms_count, &mut array[..text.documents.position_count()]);
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sort::verify;
    use crate::{Collection, Text};
    use quickcheck::{Arbitrary, Gen};

    fn sort_naively(names: &mut [u32], room: &mut [u32]) -> Result<()> {
        let sorted = &mut room[..names.len()];
        sorted.iter_mut().zip(0..).for_each(|(start, number)| *start = number);
        sorted.sort_by_key(|&start| &names[start as usize..]);
        Ok(())
    }

    /// Whether the documents can be sorted with `spare` rows for each position. If so, the order must be right.
    fn sorts(documents: &[Vec<u8>], spare: usize) -> bool {
        let text = Text::from(Collection::from_iter(documents.iter().map(|document| ("", document))));
        let mut array = vec![0; (1 + spare) * text.documents().position_count() + 64];
        let is_sorted = sort(Bytes { slots: text.slots(), documents: text.documents() }, &mut array, sort_naively);
        is_sorted.unwrap() && verify(&text, |row| array[row] as usize).map(|()| true).unwrap()
    }

    /// Runs of the given symbols, up to a length that makes some pieces long.
    fn runs(g: &mut Gen, symbols: &[u8], count: usize) -> Vec<u8> {
        let mut run = || vec![*g.choose(symbols).unwrap(); *g.choose(&[1, 1, 1, 1, 2, 3, 6]).unwrap()];
        (0..count).flat_map(|_| run()).collect()
    }

    #[test]
    fn small_collections_are_sorted() {
        let g = &mut Gen::from_size_and_seed(1, 0);
        for case in 0..3000 {
            let symbols = &[0, 255, 1, 254][..1 + case % 4];
            let mut document = |_| {
                let count = *g.choose(&[0, 1, 2, 5, 12, 80]).unwrap();
                runs(g, symbols, count)
            };
            let mut documents = Vec::from_iter((0..1 + case / 4 % 4).map(&mut document));
            documents.extend_from_within(..case % 3 % (documents.len() + 1));
            assert!(sorts(&documents, 8), "{documents:?}");
        }
    }

    #[test]
    fn long_texts_are_sorted_in_their_own_room() {
        let g = &mut Gen::from_size_and_seed(1, 0);
        let bases = runs(g, b"\0AC", 400_000);
        let gapped = [&bases[..30_000], &[b'B'; 200_000], b"C", &[b'B'; 100_000], &bases[..500]].concat();
        let reads = Vec::from_iter(bases[..100_000].chunks(100).map(<[u8]>::to_vec));
        for documents in [vec![bases], vec![gapped], reads, vec![vec![7; 100_000]], vec![b"ba".repeat(1000)]] {
            assert!(sorts(&documents, 0));
        }
    }

    #[test]
    fn too_many_distinct_pieces_are_refused() {
        let g = &mut Gen::from_size_and_seed(1, 0);
        assert!(!sorts(&[(0..20_000).map(|_| u8::arbitrary(g)).collect()], 0));
    }
}
