//! Why a pattern that finds nothing may not mean what its writer thinks.

use super::patterns::shown;
use super::search::Search;
use super::strands::is_nucleotide;
use crate::index::Index;
use std::sync::atomic::{AtomicU8, Ordering};
use wee_cst::Symbol;
use wee_input::{Warning, WarningKind};

/// What has a meaning in regular expressions and shell patterns. A dot or a parenthesis is too common in text to count.
pub(super) const OPERATORS: &[u8] = b"[]{}*+?|^$\\";
/// The start of a query is enough to tell how it is spelled.
const SPELLED: usize = 40;

/// Explains patterns that do not occur for a reason that people overlook. It gives each reason once.
///
/// ```
/// use wee_corpus::{Index, PatternWarnings};
///
/// let index = Index::new(wee_cst::SuffixTree::new("UGAGGUAG")?)?;
/// let mut warnings = PatternWarnings::new(&index);
/// assert!(warnings.check_pattern(b"TGAGGTAG").unwrap().reason().contains("the index has U and no T"));
/// assert!(warnings.check_pattern(b"TGAG").is_none());
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Debug)]
pub struct PatternWarnings<'a, S> {
    index: &'a Index<S>,
    /// Whether the index has each byte, once that has been asked.
    has: [Option<bool>; 256],
    search: Search,
    /// A bit for each reason.
    given: AtomicU8,
    shared: Option<&'a AtomicU8>,
}

#[derive(Clone, Copy, Debug)]
enum Reason {
    Operator,
    Uracil,
    Case,
    Ambiguity,
    Foreign,
    Normalized,
}

impl<'a, S: Symbol> PatternWarnings<'a, S> {
    /// O(1).
    pub fn new(index: &'a Index<S>) -> Self {
        Self { index, has: [None; 256], search: Search::new(), given: AtomicU8::new(0), shared: None }
    }

    /// Sets how the patterns were searched for. O(1).
    #[must_use]
    pub fn search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// Lets it share with others which reasons have been given.
    #[doc(hidden)]
    #[must_use]
    pub fn sharing(self, given: &'a AtomicU8) -> Self {
        Self { shared: Some(given), ..self }
    }

    /// A warning about a pattern that was not found, if there is a new one. Time linear in its length, for each shard.
    pub fn check_pattern(&mut self, pattern: &[S]) -> Option<Warning> {
        let bytes = as_bytes(pattern);
        if self.search.is_regex {
            let cause = "an expression meets the normalized text, which has no ASCII punctuation and no line breaks";
            let is_normalized = self.index.preparation().is_normalized();
            return is_normalized
                .then(|| self.give(Reason::Normalized, || format!("{} does not occur: {cause}", shown(bytes))))?;
        }
        let (reason, cause) = self.operator(bytes).or_else(|| self.letters(bytes)).or_else(|| self.symbols(bytes))?;
        // One that only the anchor rules out is written as it should be.
        if self.search.anchor.is_some() && self.index.count(pattern) > 0 {
            return None;
        }
        let warning = self.give(reason, || format!("{} does not occur: {cause}", shown(bytes)))?;
        Some(match reason {
            Reason::Operator if bytes.starts_with(b"^") || bytes.ends_with(b"$") => {
                warning.remedy("<anchor> finds matches at the ends of documents, and <regex=true> reads an expression")
            }
            Reason::Operator => warning.remedy("<regex=true> reads an expression"),
            Reason::Case => warning.remedy("<ignore_case=true> finds either"),
            Reason::Ambiguity => warning.remedy("<iupac=true> lets IUPAC codes stand for their bases"),
            _ => warning,
        })
    }

    /// A warning about a query of which only parts need occur, if it is spelled in other letters than the index. The
    /// cost is that of [`check_pattern`](Self::check_pattern).
    pub fn check_query(&mut self, name: &str, query: &[S]) -> Option<Warning> {
        let (reason, cause) = self.letters(as_bytes(&query[..query.len().min(SPELLED)]))?;
        self.give(reason, || format!("query {name:?} will hardly match: {cause}"))
    }

    /// The message of [`check_pattern`](Self::check_pattern), at the same cost.
    pub fn for_pattern(&mut self, pattern: &[S]) -> Option<String> {
        self.check_pattern(pattern).map(|warning| warning.to_string())
    }

    /// The message of [`check_query`](Self::check_query), at the same cost.
    pub fn for_query(&mut self, name: &str, query: &[S]) -> Option<String> {
        self.check_query(name, query).map(|warning| warning.to_string())
    }

    fn give(&mut self, reason: Reason, message: impl FnOnce() -> String) -> Option<Warning> {
        let before = self.shared.unwrap_or(&self.given).fetch_or(1 << reason as u8, Ordering::Relaxed);
        (before >> reason as u8 & 1 == 0).then(|| Warning::new(WarningKind::SuspectPattern, 1, message()))
    }

    fn has(&mut self, byte: u8) -> bool {
        *self.has[usize::from(byte)].get_or_insert_with(|| self.index.has_any(&[byte]))
    }

    fn operator(&mut self, bytes: &[u8]) -> Option<(Reason, String)> {
        let is_sequence = self.index.preparation().format.is_sequence();
        let &byte = bytes.iter().find(|&&byte| match byte {
            // A stop and a gap are letters of some sequences.
            b'*' | b'.' if is_sequence => !self.has(byte),
            b'(' | b')' => is_sequence,
            _ => !byte.is_ascii_alphabetic() && OPERATORS.contains(&byte),
        })?;
        let cause =
            format!("patterns are literal, not regular expressions, so '{}' stands for itself", char::from(byte));
        Some((Reason::Operator, cause))
    }

    /// The pattern has letters that the index writes in another way.
    fn letters(&mut self, bytes: &[u8]) -> Option<(Reason, String)> {
        let lacking =
            Vec::from_iter(bytes.iter().copied().filter(|&byte| byte.is_ascii_alphabetic() && !self.has(byte)));
        for byte in lacking {
            let is_lower = byte.is_ascii_lowercase();
            let in_its_case = |letter: u8| if is_lower { letter.to_ascii_lowercase() } else { letter };
            if !self.search.ignores_case
                && !(b'A'..=b'Z').any(|letter| self.has(in_its_case(letter)))
                && self.has(byte ^ b'a' ^ b'A')
            {
                let case = if is_lower { "upper" } else { "lower" };
                return Some((Reason::Case, format!("case counts in this index, and all its letters are {case} case")));
            }
            let (written, indexed) = match byte.to_ascii_uppercase() {
                b'T' => ('T', 'U'),
                b'U' => ('U', 'T'),
                _ => continue,
            };
            if self.has(in_its_case(indexed as u8)) && bytes.iter().all(|&byte| is_nucleotide(byte)) {
                return Some((
                    Reason::Uracil,
                    format!("the index has {indexed} and no {written}, and they do not match each other"),
                ));
            }
        }
        None
    }

    /// The pattern has what no sequence of the index has.
    fn symbols(&mut self, bytes: &[u8]) -> Option<(Reason, String)> {
        if !self.index.preparation().format.is_sequence() {
            return None;
        }
        if let Some(byte) = bytes.iter().find(|&&byte| !byte.is_ascii_alphabetic() && !self.has(byte)) {
            return Some((Reason::Foreign, format!("no sequence of the index holds '{}'", byte.escape_ascii())));
        }
        let code = bytes.iter().find(|&&byte| !(b"ACGTU".contains(&byte) || self.search.masks_n && byte == b'N'))?;
        let is_protein = b"EFILPQ".iter().any(|&residue| self.has(residue));
        (!is_protein && !self.search.iupac && bytes.iter().all(|&byte| is_nucleotide(byte))).then(|| {
            (
                Reason::Ambiguity,
                format!("patterns are literal, so the ambiguity code {} matches only itself", char::from(*code)),
            )
        })
    }
}

/// Nothing for tokens, which are numbers and mean what they say.
fn as_bytes<S: Symbol>(symbols: &[S]) -> &[u8] {
    if size_of::<S>() == 1 { bytemuck::cast_slice(symbols) } else { &[] }
}
