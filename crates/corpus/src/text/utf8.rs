//! Character boundaries in bytes that are mostly UTF-8.

use std::ops::Range;
use wee_cst::Symbol;

/// The most bytes that a character has beside any one of them.
pub(crate) const REACH: usize = 3;

/// The character that a cut before `at` would split, or else the empty range at `at`. Tokens and bytes that are not
/// UTF-8 can be cut anywhere.
pub(crate) fn character_around<S: Symbol>(symbols: &[S], at: usize) -> Range<usize> {
    let bytes: &[u8] = if size_of::<S>() == 1 { bytemuck::cast_slice(symbols) } else { return at..at };
    let starting_at = |start: usize| {
        let chunk = bytes[start..bytes.len().min(start + REACH + 1)].utf8_chunks().next()?;
        Some(start..start + chunk.valid().chars().next()?.len_utf8())
    };
    (at.saturating_sub(REACH)..at).filter_map(starting_at).find(|character| character.end > at).unwrap_or(at..at)
}
