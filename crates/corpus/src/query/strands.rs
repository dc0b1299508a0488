//! The two strands of DNA and RNA.

use crate::index::Index;
use std::fmt;
use wee_cst::Symbol;
use wee_input::{Error, ErrorKind, Result};

/// Each IUPAC code for nucleotides, and below it the code of the bases that pair with it.
const CODES: &[u8] = b"ACGTURYKMBVDHSWN";
const PARTNERS: &[u8] = b"TGCAAYRMKVBHDSWN";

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
    /// Its reverse complement too. A query that is its own reverse complement occurs on both, and so counts twice.
    /// `A` pairs with `U` in an index that has `U` and no `T`. Case is kept, and what is no IUPAC code pairs with itself.
    Both,
}

/// Whether `byte` is an IUPAC code for nucleotides, in either case.
pub(crate) fn is_nucleotide(byte: u8) -> bool {
    CODES.contains(&byte.to_ascii_uppercase())
}

/// The code that pairs with `byte` where `A` pairs with `T`. Case is kept, and what is no code pairs with itself.
pub(crate) fn partner_in_dna(byte: u8) -> u8 {
    let place = CODES.iter().position(|&code| code == byte.to_ascii_uppercase());
    place.map_or(byte, |place| PARTNERS[place] | byte & 0x20)
}

/// The partner of each byte.
pub(crate) struct Complement([u8; 256]);

impl Complement {
    /// The partner of a byte.
    pub fn of<S: Symbol>(&self, mut symbol: S) -> S {
        bytemuck::bytes_of_mut(&mut symbol).iter_mut().for_each(|byte| *byte = self.0[usize::from(*byte)]);
        symbol
    }

    pub fn reverse<S: Symbol>(&self, symbols: &[S]) -> Vec<S> {
        symbols.iter().rev().map(|&symbol| self.of(symbol)).collect()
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
        Ok(Some(Complement(partners)))
    }

    /// Whether one of `bytes` is a symbol of the text. Never for tokens.
    pub(super) fn has_any(&self, bytes: &[u8]) -> bool {
        let symbols: &[S] = if size_of::<S>() == 1 { bytemuck::cast_slice(bytes) } else { &[] };
        self.shards().iter().any(|shard| symbols.iter().any(|&symbol| shard.tree().count(&[symbol]) > 0))
    }
}
