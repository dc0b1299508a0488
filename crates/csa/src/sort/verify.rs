//! Checks a suffix array that the user supplies.

use crate::Text;
use wee_bits::internal::Alphabet;
use wee_bits::{Error, Result, Symbol};

/// Checks in O(n) time and O(σ) space that `position_of` lists the sorted suffixes of `text`.
///
/// The terminators' rows must be right, and the suffixes that start with one symbol must come in the order of what
/// follows it. By induction from the terminators, every position then occurs, and in its place.
pub fn verify<S: Symbol>(text: &Text<'_, S>, position_of: impl Fn(usize) -> usize) -> Result<()> {
    let (documents, rows) = (text.documents().count(), text.documents().position_count());
    let expect = |row: usize, position: usize| {
        if row < rows && position_of(row) == position {
            return Ok(());
        }
        Err(Error::InvalidSuffixArray(format!("the rows before it imply that row {row} holds position {position}")))
    };
    (0..documents).try_for_each(|document| expect(document, text.documents().range(document).end))?;

    let (alphabet, mut cursors) = Alphabet::count((0..documents).map(|document| text.document(document)));
    cursors.iter_mut().fold(documents, |start, cursor| start + std::mem::replace(cursor, start));
    for row in 0..rows {
        let position = position_of(row);
        if position >= rows {
            return Err(Error::InvalidSuffixArray(format!("row {row} holds a position outside the text")));
        }
        if let Some(code) = text.before(position).and_then(|symbol| alphabet.index_of(symbol.into())) {
            expect(cursors[code as usize], position - 1)?;
            cursors[code as usize] += 1;
        }
    }
    Ok(())
}
