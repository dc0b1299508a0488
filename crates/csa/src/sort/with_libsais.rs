//! Sorting in memory with libsais.
//!
//! Of most texts of bytes, libsais sorts only the shorter string that [`parallel`] makes, as it would in its own
//! recursion. Otherwise it sorts everything, on one thread.
//!
//! For that, one document of `u8` or `u16` symbols is taken as it is. Any other text is copied as the narrowest codes
//! that leave zero free for the terminators, which libsais sorts by document.

use super::in_memory::{Sorted, array_bytes, ranks};
use super::{pages, parallel};
use crate::Text;
use crate::resources::Survey;
use crate::tasks;
use bytemuck::{cast_slice, cast_slice_mut};
use libsais::{LibsaisError, SuffixArrayConstruction as Sais};
use wee_bits::internal::Alphabet;
use wee_bits::{Error, Result, Symbol};

/// While under a third of the suffixes are valleys, libsais finds room for its buckets in the suffix array.
const ROOMY_VALLEY_SHARE: f64 = 0.325;

/// A shorter text is sorted too soon for more threads to help.
const MIN_PARALLEL_ROWS: usize = 1 << 17;

/// The bytes of a code in a copy for an alphabet of `symbols`, if one or two do.
fn narrow_width(symbols: usize) -> Option<usize> {
    [1, 2].into_iter().find(|width| symbols + 2 <= 1 << (8 * width))
}

/// The peak memory of a sort, beside the text.
pub fn peak_bytes(survey: &Survey) -> usize {
    let (array, symbols) = (array_bytes(survey.rows), survey.counts.len());
    let is_plain = survey.documents == 1 && survey.symbol_bytes <= 2;
    let width = if is_plain { Some(survey.symbol_bytes) } else { narrow_width(symbols) };
    let copy = if is_plain { 0 } else { width.map_or(array, |width| width * survey.rows) };
    let buckets = width.map_or(symbols + survey.documents, |width| 8 << (8 * width));
    let valley_share = survey.valley_share + survey.documents as f64 / survey.rows as f64;
    let later_buckets = if valley_share < ROOMY_VALLEY_SHARE { 0.0 } else { valley_share.min(0.5) * array as f64 };
    let lms_suffixes = if survey.symbol_bytes == 1 && survey.rows >= MIN_PARALLEL_ROWS {
        parallel::extra_bytes(survey.rows)
    } else {
        0
    };
    array + copy.max(lms_suffixes) + buckets * (array / survey.rows) + later_buckets as usize
}

/// The text with each symbol as its code plus one, and each terminator as zero.
///
/// libsais takes no empty document. So the terminator of one becomes a code above all others, whose suffixes sort last
/// and change the order of no others; and those at the end are left out.
fn narrow_copy<S: Symbol, N: Symbol>(text: &Text<'_, S>, alphabet: &Alphabet) -> Result<Vec<N>> {
    let mut copy = pages::with_capacity(text.documents().position_count())?;
    let (filler, mut len) = (N::truncate(alphabet.symbols().len() as u32 + 1), 0);
    for symbols in (0..text.documents().count()).map(|document| text.document(document)) {
        copy.extend(
            symbols.iter().map(|&symbol| N::truncate(alphabet.index_of(symbol.into()).map_or(0, |code| code + 1))),
        );
        if symbols.is_empty() {
            copy.push(filler);
        } else {
            copy.push(N::default());
            len = copy.len();
        }
    }
    copy.truncate(len);
    Ok(copy)
}

fn failure(error: LibsaisError) -> Error {
    match error {
        LibsaisError::OutOfMemory => pages::out_of_memory(),
        other => panic!("libsais failed on valid arguments: {other:?}"),
    }
}

/// Defines a sort into one width of positions.
macro_rules! sort_into {
    ($name:ident, $signed:ty, $unsigned:ty) => {
        fn $name<S: Symbol>(text: &Text<'_, S>, mut positions: Vec<$unsigned>) -> Result<Vec<$unsigned>> {
            let documents = text.documents();
            let rows: &mut [$signed] = cast_slice_mut(&mut positions);
            macro_rules! run {
                ($sais:expr, $rows:expr) => {
                    drop($sais.in_borrowed_buffer($rows).single_threaded().run().map_err(failure)?)
                };
            }
            macro_rules! run_on_copy {
                ($code:ty, $alphabet:expr) => {{
                    let copy: Vec<$code> = narrow_copy(text, $alphabet)?;
                    let sais = Sais::for_text(&copy).in_borrowed_buffer(&mut rows[..copy.len()]);
                    sais.single_threaded().generalized_suffix_array().run().map_err(failure)?;
                    pages::release(copy);
                    let zeros =
                        (0..documents.count()).filter(|&document| !documents.range(document).is_empty()).count();
                    if zeros < documents.count() {
                        rows.copy_within(zeros..zeros + documents.symbol_count(), documents.count());
                    }
                }};
            }
            match size_of::<S>() {
                _ if documents.symbol_count() == 0 => (),
                1 if documents.count() == 1 => run!(Sais::for_text(cast_slice::<S, u8>(text.slots())), &mut rows[1..]),
                2 if documents.count() == 1 => run!(Sais::for_text(cast_slice::<S, u16>(text.slots())), &mut rows[1..]),
                _ => {
                    let alphabet = text.count_symbols().0;
                    match narrow_width(alphabet.symbols().len()) {
                        Some(1) => run_on_copy!(u8, &alphabet),
                        Some(_) => run_on_copy!(u16, &alphabet),
                        None => {
                            let mut copy: Vec<$signed> = pages::with_capacity(rows.len())?;
                            ranks(text, &alphabet).for_each(|rank| copy.push(rank as $signed));
                            run!(Sais::for_text_mut(&mut copy), rows)
                        }
                    }
                }
            }
            (0..documents.count())
                .for_each(|document| positions[document] = documents.range(document).end as $unsigned);
            Ok(positions)
        }
    };
}

sort_into!(sort_narrow, i32, u32);
sort_into!(sort_wide, i64, u64);

fn sort_names(names: &mut [u32], room: &mut [u32]) -> Result<()> {
    let sais =
        Sais::for_text_mut(cast_slice_mut::<u32, i32>(names)).in_borrowed_buffer(cast_slice_mut::<u32, i32>(room));
    sais.single_threaded().run().map(drop).map_err(failure)
}

pub fn sort<S: Symbol>(text: &Text<'_, S>) -> Result<Sorted> {
    let rows = text.documents().position_count();
    if array_bytes(rows) > 4 * rows {
        return sort_wide(text, pages::filled(rows)?).map(Sorted::Wide);
    }
    let mut positions = pages::filled(rows)?;
    if size_of::<S>() == 1 && rows >= MIN_PARALLEL_ROWS {
        let bytes = parallel::Bytes { slots: cast_slice(text.slots()), documents: text.documents() };
        if tasks::in_pool(|| parallel::sort(bytes, &mut positions, sort_names))? {
            return Ok(Sorted::Narrow(positions));
        }
    }
    sort_narrow(text, positions).map(Sorted::Narrow)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Collection;

    #[test]
    fn a_lack_of_memory_is_called_that() {
        for error in [failure(LibsaisError::OutOfMemory), pages::filled::<u32>(1 << 60).unwrap_err()] {
            assert!(matches!(error, Error::Io(error) if error.kind() == std::io::ErrorKind::OutOfMemory));
        }
    }

    #[test]
    fn both_widths_of_positions_agree() {
        let many = Vec::from_iter((0..70_000u32).map(|k| k * 7919 % 69_997));
        for symbols in [&many[..9], &many[..300], &many] {
            let text = Text::from(Collection::from_iter([&[], symbols, &[], &symbols[3..], &[]].map(|it| ("", it))));
            let rows = text.documents().position_count();
            let narrow = sort_narrow(&text, vec![0; rows]).unwrap();
            crate::sort::verify(&text, |row| narrow[row] as usize).unwrap();
            assert!(narrow.into_iter().map(u64::from).eq(sort_wide(&text, vec![0; rows]).unwrap()));
        }
    }
}
