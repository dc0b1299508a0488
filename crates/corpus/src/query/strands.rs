//! The two strands of DNA and RNA.

use super::patterns::shown;
use super::wire::Wire;
use crate::index::Index;
use std::fmt;
use wee_cst::Symbol;
use wee_input::{Error, ErrorKind, Result};

/// Each IUPAC code for nucleotides, and below it the code of the bases that pair with it.
const CODES: &[u8] = b"ACGTURYKMBVDHSWN";
const PARTNERS: &[u8] = b"TGCAAYRMKVBHDSWN";
/// A third of a protein, or of prose, is letters that are no such code. A text is refused if one in this many is.
const PROTEIN_SHARE: usize = 8;

/// The strand that an occurrence lies on. It is displayed as in BED.
///
/// ```
/// assert_eq!(wee_corpus::Strand::Reverse.to_string(), "-");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The text has the query as it is written: `+`.
    Forward,
    /// The text has the query's reverse complement: `-`.
    Reverse,
}

impl Strand {
    /// `+` or `-`. O(1).
    pub fn as_str(self) -> &'static str {
        if self == Self::Forward { "+" } else { "-" }
    }
}

impl Wire for Strand {
    fn write(&self, out: &mut Vec<usize>) {
        out.push(*self as usize);
    }

    fn read(input: &mut std::slice::Iter<'_, usize>) -> Option<Self> {
        [Self::Forward, Self::Reverse].get(usize::read(input)?).copied()
    }
}

impl fmt::Display for Strand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// The strands that a query is looked for on. [`Search`](crate::Search) has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Strands {
    /// The text as it was indexed.
    #[default]
    Forward,
    /// Its reverse complement too; an index of proteins, prose or tokens refuses that. A query that is its own reverse complement occurs on both, and so counts twice.
    /// `A` pairs with `U` in an index that has `U` and no `T`. Case is kept, and what is no IUPAC code pairs with itself.
    Both,
}

/// Whether `byte` is an IUPAC code for nucleotides, in either case.
pub(crate) fn is_nucleotide(byte: u8) -> bool {
    // Every base of every pattern comes here, and a search of the list is slow.
    const LETTERS: u128 = {
        let (mut letters, mut k) = (0, 0);
        while k < CODES.len() {
            (letters, k) = (letters | 1 << CODES[k], k + 1);
        }
        letters
    };
    byte.is_ascii() && LETTERS >> byte.to_ascii_uppercase() & 1 == 1
}

/// The code that pairs with `byte` where `A` pairs with `T`. Case is kept, and what is no code pairs with itself.
pub(crate) fn partner_in_dna(byte: u8) -> u8 {
    let place = CODES.iter().position(|&code| code == byte.to_ascii_uppercase());
    place.map_or(byte, |place| PARTNERS[place] | byte & 0x20)
}

/// The partner of each byte.
pub struct Complement {
    partners: [u8; 256],
    /// False only for a byte that the text is known to lack.
    is_in_text: [bool; 256],
}

impl Complement {
    /// The partner of a byte.
    pub fn of<S: Symbol>(&self, mut symbol: S) -> S {
        bytemuck::bytes_of_mut(&mut symbol).iter_mut().for_each(|byte| *byte = self.partners[usize::from(*byte)]);
        symbol
    }

    pub fn reverse<S: Symbol>(&self, symbols: &[S]) -> Vec<S> {
        symbols.iter().rev().map(|&symbol| self.of(symbol)).collect()
    }

    /// Refuses a pattern with letters that have no partner: the index then holds proteins or prose.
    pub fn reverse_pattern<S: Symbol>(&self, pattern: &[S]) -> Result<Vec<S>> {
        let bytes: &[u8] = bytemuck::cast_slice(pattern);
        let Some(&letter) = bytes.iter().find(|&&byte| byte.is_ascii_alphabetic() && !is_nucleotide(byte)) else {
            return Ok(self.reverse(pattern));
        };
        let letter = char::from(letter);
        Err(Error::invalid(format_args!("{} has no other strand: {letter} is not a nucleotide", shown(bytes))))
    }

    /// Strings of which one is in the text wherever its reverse complement has `literal`. Both `T` and `U` can pair
    /// with `A`, so each takes only as much of it as keeps them few.
    pub fn preimages(&self, literal: &[u8]) -> Vec<Vec<u8>> {
        const MOST: usize = 16;
        let mut strings = vec![Vec::new()];
        for &partner in literal {
            if strings.len() > MOST {
                break;
            }
            let bytes = (0..=u8::MAX).filter(|&byte| self.of(byte) == partner && self.is_in_text[usize::from(byte)]);
            strings = bytes.flat_map(|byte| strings.iter().map(move |rest| [&[byte], &rest[..]].concat())).collect();
        }
        strings
    }
}

impl<S: Symbol> Index<S> {
    /// How to get the other strand, if `strands` has one.
    pub(crate) fn complement(&self, strands: Strands) -> Result<Option<Complement>> {
        if strands == Strands::Forward {
            return Ok(None);
        }
        if size_of::<S>() > 1 {
            return Err(Error::new(ErrorKind::InvalidOptions, "the index holds tokens")
                .remedy("<both_strands=true> is for nucleotides"));
        }
        let in_proteins = b"EFILPQefilpq".iter().filter(|&&letter| self.has_any(&[letter]));
        let count: usize = in_proteins.map(|&letter| self.count(&[S::truncate(letter.into())])).sum();
        if PROTEIN_SHARE * count > self.symbol_count() {
            let cause =
                "the index does not hold nucleotides: many of its letters are E, F, I, L, P or Q, as in proteins";
            return Err(Error::options(cause).remedy("<both_strands=true> would invent hits there"));
        }
        let mut partners = std::array::from_fn(|byte| byte as u8);
        let (has_t, has_u) = (self.has_any(b"Tt"), self.has_any(b"Uu"));
        for (&code, &partner) in CODES.iter().zip(PARTNERS) {
            let partner = match code {
                b'A' if has_u && !has_t => b'U',
                // Where the index spells this base with the other letter, it matches on neither strand, not on one.
                b'T' if has_u && !has_t => code,
                b'U' if has_t && !has_u => code,
                _ => partner,
            };
            partners[usize::from(code)] = partner;
            partners[usize::from(code.to_ascii_lowercase())] = partner.to_ascii_lowercase();
        }
        let mut is_in_text = [true; 256];
        for (letters, has) in [(b"Tt", has_t), (b"Uu", has_u)] {
            letters.iter().for_each(|&letter| is_in_text[usize::from(letter)] = has);
        }
        Ok(Some(Complement { partners, is_in_text }))
    }

    /// Whether one of `bytes` is a symbol of the text. Never for tokens.
    pub(super) fn has_any(&self, bytes: &[u8]) -> bool {
        let mut indexes = self.shards().iter().map(|shard| shard.tree().suffix_array().index());
        size_of::<S>() == 1 && indexes.any(|index| bytes.iter().any(|&byte| index.code(byte.into()).is_some()))
    }
}
