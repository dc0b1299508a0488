//! The values of consecutive rows, from the text and a table by position.
//!
//! Most values are small. So neighbours are first compared from their start, which reads each suffix once and in the
//! cache line of its BWT symbol. Only those that agree all the way cost further misses.

use crate::tables::{Bounds, Table};
use wee_bits::Symbol;
use wee_bits::internal::{dispatch, prefetch};
use wee_csa::Text;

/// How many rows ahead memory is prefetched.
const AHEAD: usize = 32;
/// The bytes of a suffix that the first comparison reads.
const HEAD: usize = 32;

/// The values of `positions`, given that of the row before, if there is one.
pub fn values<S: Symbol, T: Table>(
    text: &Text<'_, S>,
    table: &T,
    previous: Option<usize>,
    positions: &[usize],
) -> Vec<usize> {
    if T::IS_EXACT {
        return positions.iter().map(|&position| table.bounds(position).low).collect();
    }
    // Row 0 is a terminator, which shares nothing even with itself.
    let first = previous.unwrap_or(positions[0]);
    let (mut values, open) = dispatch(
        #[inline(always)]
        |_| compare_heads(text, first, positions),
    );
    let bounds_of = |(k, &row): (usize, &usize)| {
        if let Some(&later) = open.get(k + AHEAD) {
            table.prefetch(positions[later]);
        }
        let Bounds { low, high } = table.bounds(positions[row]);
        Bounds { low: low.max(values[row]), high }
    };
    let bounds = Vec::from_iter(open.iter().enumerate().map(bounds_of));
    let (slots, pair) = (text.slots(), |row| [if row == 0 { first } else { positions[row - 1] }, positions[row]]);
    for (k, (&row, &Bounds { low, high })) in open.iter().zip(&bounds).enumerate() {
        if let Some(later) = bounds.get(k + AHEAD).filter(|later| later.low < later.high) {
            for position in pair(open[k + AHEAD]) {
                prefetch(slots, position + later.low);
                prefetch(slots, position + later.low + HEAD / size_of::<S>());
            }
        }
        values[row] = if low < high { text.shared_by(pair(row), low) } else { low };
    }
    values
}

/// A lower bound on each value, and the rows for which that may not be exact.
#[inline(always)]
fn compare_heads<S: Symbol>(text: &Text<'_, S>, mut before: usize, positions: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let (bytes, width): (&[u8], _) = (bytemuck::cast_slice(text.slots()), size_of::<S>());
    let ones = u64::MAX / (u64::MAX >> (64 - 8 * width));
    // In a collection, a zero may be a terminator.
    let tops = if text.documents().count() > 1 { ones << (8 * width - 1) } else { 0 };
    let head = |position: usize| bytes[position * width..].first_chunk::<HEAD>().map(|head| head.as_chunks::<8>().0);
    let (mut values, mut open, mut count) = (vec![0; positions.len()], vec![0; positions.len()], 0);
    for (row, (&position, value)) in positions.iter().zip(&mut values).enumerate() {
        if let Some(later) = positions.get(row + AHEAD) {
            prefetch(bytes, (later * width).wrapping_sub(1));
            prefetch(bytes, later * width + HEAD - 1);
        }
        open[count] = row;
        if let (Some(a), Some(b)) = (head(before), head(position)) {
            // The first word that holds a stop, the stops in it, and its differences.
            let mut first = (HEAD / 8 - 1, 0, 0);
            for word in (0..HEAD / 8).rev() {
                let (a, b) = (u64::from_le_bytes(a[word]), u64::from_le_bytes(b[word]));
                let stops = (a ^ b) | (a.wrapping_sub(ones) & !a & tops);
                first = std::hint::select_unpredictable(stops != 0, (word, stops, a ^ b), first);
            }
            let (word, symbols) = (first.0, first.1.trailing_zeros() as usize / (8 * width));
            *value = word * 8 / width + symbols;
            count += usize::from(first.2 == 0 || first.2.trailing_zeros() as usize / (8 * width) > symbols);
        } else {
            count += 1;
        }
        before = position;
    }
    open.truncate(count);
    (values, open)
}
