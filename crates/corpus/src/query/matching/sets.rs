//! Patterns as a set of bytes for each position: IUPAC codes, and the cases of letters.

use super::shown;
use crate::query::search::Search;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use wee_cst::InexactPattern;
use wee_input::{Error, Result};

/// The bases of each ambiguity code. An index has `T` or `U`, so both stand wherever one does.
const CODES: [(u8, &[u8]); 11] = [
    (b'R', b"AG"),
    (b'Y', b"CTU"),
    (b'K', b"GTU"),
    (b'M', b"AC"),
    (b'S', b"CG"),
    (b'W', b"ATU"),
    (b'B', b"CGTU"),
    (b'D', b"AGTU"),
    (b'H', b"ACTU"),
    (b'V', b"ACG"),
    (b'N', b"ACGTU"),
];

/// The strings that one letter of a pattern matches.
pub type Letter = Vec<Vec<u8>>;

pub fn with_errors(pattern: InexactPattern, search: Search) -> InexactPattern {
    let pattern = if search.allows_edits { pattern.edits(search.errors) } else { pattern.mismatches(search.errors) };
    pattern.exact_start(search.exact_start).exact_end(search.exact_end).anchor(search.anchor)
}

/// Refuses a pattern of `len` symbols that may lose all of the `selective` ones, which are those that can differ.
pub fn check_selective(pattern: &[u8], len: usize, selective: usize, search: Search) -> Result<()> {
    let has_exact_part = selective > 0 && (search.exact_start > 0 || search.exact_end > 0);
    if search.errors < selective || has_exact_part {
        return Ok(());
    }
    let error = |reason| Error::invalid(format_args!("{} would match everywhere, since {reason}", shown(pattern)));
    Err(match selective {
        0 if len == 0 => error("it is empty".to_owned()),
        0 => error("N stands for any base".to_owned()),
        _ => error(format!("all {selective} of its symbols that can differ may be in error"))
            .remedy(if search.allows_edits { "allow fewer <edits>" } else { "allow fewer <mismatches>" }),
    })
}

/// The letters of `pattern`: its characters, and its bytes that are not UTF-8.
pub fn letters(pattern: &[u8], search: Search) -> Result<Vec<Letter>> {
    let selective = pattern.iter().filter(|byte| !(search.iupac && byte.eq_ignore_ascii_case(&b'N'))).count();
    check_selective(pattern, pattern.len(), selective, search)?;
    let mut letters = Vec::new();
    for chunk in pattern.utf8_chunks() {
        letters.extend(chunk.valid().chars().map(|written| spellings(written, search)));
        letters.extend(chunk.invalid().iter().map(|&byte| vec![vec![byte]]));
    }
    Ok(letters)
}

fn spellings(written: char, search: Search) -> Letter {
    let code = CODES.iter().find(|(code, _)| search.iupac && written.eq_ignore_ascii_case(&char::from(*code)));
    let in_its_case = |&base: &u8| char::from(if written.is_lowercase() { base.to_ascii_lowercase() } else { base });
    let characters = match code {
        _ if search.masks_n && written.eq_ignore_ascii_case(&'N') => Vec::new(),
        Some((_, bases)) => bases.iter().map(in_its_case).collect(),
        None => vec![written],
    };
    let mut class = ClassUnicode::new(characters.into_iter().map(|it| ClassUnicodeRange::new(it, it)));
    if search.ignores_case {
        class.case_fold_simple();
    }
    let all = class.iter().flat_map(|range| range.start()..=range.end());
    all.filter(|it| search.errors == 0 || it.len_utf8() == written.len_utf8()).map(|it| it.to_string().into()).collect()
}

/// A set for each byte, unless the spellings of some letter differ in their length or in more than one byte.
pub fn as_sets(letters: &[Letter]) -> Option<Vec<Vec<u8>>> {
    let mut sets = Vec::new();
    for letter in letters {
        let (len, first_new) = (letter.first().map_or(1, Vec::len), sets.len());
        if letter.iter().any(|spelling| spelling.len() != len) {
            return None;
        }
        for offset in 0..len {
            let mut set = Vec::from_iter(letter.iter().map(|spelling| spelling[offset]));
            set.dedup();
            sets.push(set);
        }
        if sets[first_new..].iter().filter(|set| set.len() > 1).count() > 1 {
            return None;
        }
    }
    Some(sets)
}

pub fn of_bytes(pattern: &[u8], search: Search) -> Result<InexactPattern> {
    let sets = as_sets(&letters(pattern, search)?).ok_or_else(|| {
        let cause =
            format_args!("{} has a letter whose cases differ in several bytes, and errors count bytes", shown(pattern));
        Error::invalid(cause).remedy("leave out <ignore_case=true>, and give each spelling as a pattern")
    })?;
    Ok(with_errors(InexactPattern::from_sets(sets), search))
}
