//! Induces the order of all suffixes from that of the LMS suffixes, in place.
//!
//! The suffixes that start with one symbol fill a *bucket* of rows, the falling ones first. A pass up the rows appends
//! each falling suffix to its bucket when it meets the suffix after it, and a pass down does the same for the rising
//! ones. The time goes to reading the text at random, so all threads do that for a batch of rows, and one appends.

use super::bytes::{AHEAD, Bytes, TASK};
use crate::tasks;
use std::ops::Range;
use wee_bits::internal::prefetch;

/// A batch has this share of the rows, since threads wait for each other after it. That takes a bit a row.
const BATCHES: usize = 64;
const MIN_BATCH: usize = 32 * TASK;
/// Marks a suffix that follows a rising one or starts a document. With that, only one pass reads the text for it.
const FOR_PASS_DOWN: u32 = 1 << 31;

/// A suffix with its mark, and its first symbol.
type Found = (u32, u8);

impl Bytes<'_> {
    /// The symbol before `position`, unless a document starts there.
    #[inline(always)]
    fn before(self, position: usize) -> Option<u8> {
        let symbol = *self.slots.get(position.wrapping_sub(1))?;
        (symbol != 0 || self.documents.remaining(position - 1) > 0).then_some(symbol)
    }

    /// Lists the suffixes that `rows` induce, in the order of the rows, and returns their number.
    fn find<const DOWN: bool>(self, rows: &mut [u32], found: &mut [Found]) -> usize {
        let mut wanted = 0;
        for row in rows {
            found[wanted].0 = *row & !FOR_PASS_DOWN;
            wanted += usize::from((*row >= FOR_PASS_DOWN) == DOWN);
            if DOWN {
                *row &= !FOR_PASS_DOWN;
            }
        }
        let (found, mut count) = (&mut found[..wanted], 0);
        for k in 0..wanted {
            prefetch(self.slots, found.get(k + AHEAD).map_or(0, |later| (later.0 as usize).wrapping_sub(1)));
            let position = found[k].0;
            let Some(symbol) = self.before(position as usize) else { continue };
            let earlier = self.before(position as usize - 1);
            let is_marked = earlier.is_none_or(|earlier| if DOWN { earlier <= symbol } else { earlier < symbol });
            found[count] = ((position - 1) | (u32::from(is_marked) * FOR_PASS_DOWN), symbol);
            count += 1;
        }
        count
    }
}

struct Inducer<'a> {
    text: Bytes<'a>,
    rows: &'a mut [u32],
    /// Where the filled rows of each bucket end, in the direction of the pass.
    cursors: [usize; 256],
    found: Vec<Found>,
}

impl Inducer<'_> {
    /// Visits rows that are filled.
    fn visit<const DOWN: bool>(&mut self, mut range: Range<usize>) {
        while !range.is_empty() {
            let len = range.len().min(self.found.len());
            let start = if DOWN { range.end - len } else { range.start };
            range = if DOWN { range.start..start } else { start + len..range.end };
            let (text, rows, found) = (self.text, &mut self.rows[start..start + len], &mut self.found[..len]);
            if len <= TASK {
                let count = text.find::<DOWN>(rows, found);
                append::<DOWN>(&found[..count], &mut self.cursors, self.rows);
                continue;
            }
            let mut lists = tasks::map(rows.chunks_mut(TASK).zip(found.chunks_mut(TASK)), |(rows, found)| {
                let count = text.find::<DOWN>(rows, found);
                &found[..count]
            });
            if DOWN {
                lists.reverse();
            }
            lists.into_iter().for_each(|found| append::<DOWN>(found, &mut self.cursors, self.rows));
        }
    }

    /// Visits the bucket of `symbol` from `edge` to its cursor, which moves on meanwhile. Returns where that stops.
    fn drain<const DOWN: bool>(&mut self, symbol: usize, mut edge: usize) -> usize {
        while edge != self.cursors[symbol] {
            let cursor = self.cursors[symbol];
            self.visit::<DOWN>(if DOWN { cursor..edge } else { edge..cursor });
            edge = cursor;
        }
        edge
    }
}

fn append<const DOWN: bool>(found: &[Found], cursors: &mut [usize; 256], rows: &mut [u32]) {
    let place = |&(suffix, symbol): &Found| {
        let cursor = &mut cursors[usize::from(symbol)];
        let row = *cursor - usize::from(DOWN);
        *cursor = row + usize::from(!DOWN);
        rows[row] = suffix;
    };
    if DOWN { found.iter().rev().for_each(place) } else { found.iter().for_each(place) }
}

/// Fills `rows`, the first `lms_count` of which hold the LMS suffixes in order.
pub fn induce(text: Bytes<'_>, symbol_counts: &[usize; 256], lms_count: usize, rows: &mut [u32]) {
    let document_count = text.documents.count();
    let mut end = document_count;
    let ends = symbol_counts.map(|count| {
        end += count;
        end
    });
    let starts: [usize; 256] = std::array::from_fn(|symbol| ends[symbol] - symbol_counts[symbol]);

    // The LMS suffixes wait at the ends of their buckets, where no falling suffix goes.
    let (mut lms_starts, mut left) = (ends, lms_count);
    for symbol in (0..256).rev() {
        let smaller = rows[..left].partition_point(|&suffix| usize::from(text.slots[suffix as usize]) < symbol);
        lms_starts[symbol] -= left - smaller;
        rows.copy_within(smaller..left, lms_starts[symbol]);
        left = smaller;
    }
    (0..document_count).for_each(|document| rows[document] = text.documents.range(document).end as u32);

    let found = vec![(0, 0); (rows.len() / BATCHES).max(MIN_BATCH).min(rows.len())];
    let mut inducer = Inducer { text, rows, cursors: starts, found };
    inducer.visit::<false>(0..document_count);
    for symbol in 0..256 {
        inducer.drain::<false>(symbol, starts[symbol]);
        inducer.visit::<false>(lms_starts[symbol]..ends[symbol]);
    }
    inducer.cursors = ends;
    for symbol in (0..256).rev() {
        let falling_end = inducer.drain::<true>(symbol, ends[symbol]);
        inducer.visit::<true>(starts[symbol]..falling_end);
    }
}
