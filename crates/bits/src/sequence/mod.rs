//! Sequences of symbols with access, rank and select.
//!
//! Everything here is phrased through one permutation: where an element goes when the sequence is sorted stably.
//! That is rank plus a constant, its inverse is select, and on a BWT the two are LF and Ψ.

mod block;
mod blocks;
mod codes;
mod directory;
mod lines;
mod wavelet;

pub use codes::{Codes, CodesBuilder, Coding};

use crate::alphabet::Alphabet;
use crate::cpu::dispatch;
use crate::error::{check_index, check_range};
use crate::{Profile, Symbol, storable, stored_fields, stored_variants};
use lines::{Lines, LinesBuilder, QUAD_DIGITS, Quads, Ranker};
use std::marker::PhantomData;

/// The greatest length of a sequence, and so of a text with its terminators.
pub const MAX_LEN: usize = 1 << 36;
/// The symbols that are encoded at a time.
const CHUNK: usize = 1 << 14;

/// A sequence of symbols with access, rank and select.
///
/// | [`Profile`] | Form | Bits a symbol, for up to 256 distinct ones |
/// |---|---|---|
/// | `Small` | a code of its own for each block of 2048 symbols | the blocks' entropy, plus up to about 1 |
/// | `Balanced` | the same with blocks of 1024, so a query reads half as much | a little more |
/// | `Fast` | a Huffman-shaped 8-ary wavelet tree, one cache line a level | 4.2 for each level of a symbol; 2.4 to 3 if seven stretches of 224 in eight hold only the four commonest |
///
/// A query takes one step for each byte of log σ, where σ counts the distinct symbols, and O(log σ) to look up a
/// symbol of a sparse alphabet. A step costs one or two cache misses; in `Fast`, the rank of a rare symbol among
/// four common ones adds a binary search. It holds up to 2^36 symbols.
///
/// ```
/// let sequence = wee_bits::Sequence::new(b"abracadabra");
/// assert_eq!(sequence.get(4), b'c');
/// assert_eq!(sequence.rank(b'a', 6), 3);
/// assert_eq!((sequence.select(b'b', 1), sequence.select(b'z', 0)), (Some(8), None));
/// ```
#[derive(Clone, Debug)]
pub struct Sequence<S = u8> {
    alphabet: Alphabet,
    /// Where each code starts once sorted, and the length.
    starts: crate::PackedInts,
    codes: Form,
    symbol: PhantomData<S>,
}

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a box would cost a query a load")]
enum Form {
    Any(Codes),
    Quads(Quads),
}

stored_variants!(Form { 0 => Any, 1 => Quads });

stored_fields!(Sequence<S: Symbol> { alphabet, starts, codes, symbol });
storable!(Sequence<S>);

impl<S: Symbol> Sequence<S> {
    /// Encodes `symbols` in the default profile. O(n) time; O(σ) space beside the result, 2 bits a symbol more in
    /// `Fast`, and n bytes more for each byte of code after the first.
    ///
    /// # Panics
    /// If there are more than 2^36 symbols.
    pub fn new(symbols: &[S]) -> Self {
        Self::with_profile(symbols, Profile::default())
    }

    /// As [`new`](Self::new), in the given profile.
    ///
    /// # Panics
    /// If there are more than 2^36 symbols.
    pub fn with_profile(symbols: &[S], profile: Profile) -> Self {
        let (alphabet, counts) = Alphabet::count(std::iter::once(symbols));
        let codes = if profile == Profile::Fast && counts.len() <= QUAD_DIGITS {
            assert!(symbols.len() <= MAX_LEN, "a sequence holds up to 2^36 symbols");
            let mut lines = LinesBuilder::new(symbols.len());
            for (start, chunk) in (0..).step_by(CHUNK).zip(symbols.chunks(CHUNK)) {
                let digit_of = |&symbol: &S| alphabet.code(symbol.into()).unwrap_or(0) as u8;
                lines.write(start, &Vec::from_iter(chunk.iter().map(digit_of)));
            }
            Form::Quads(lines.into_quads())
        } else {
            let mut codes = CodesBuilder::new(&counts, profile.into());
            for chunk in symbols.chunks(CHUNK) {
                codes.push(&Vec::from_iter(chunk.iter().filter_map(|&symbol| alphabet.code(symbol.into()))));
            }
            Form::Any(codes.finish())
        };
        let starts = crate::PackedInts::new(&codes::starts_of(&counts));
        Self { alphabet, starts, codes, symbol: PhantomData }
    }

    /// The number of symbols. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        match &self.codes {
            Form::Any(codes) => codes.count(),
            Form::Quads(quads) => quads.len,
        }
    }

    /// Whether there are none. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The symbol at `position`. One query.
    ///
    /// # Panics
    /// If `position >= len()`.
    #[inline]
    pub fn get(&self, position: usize) -> S {
        check_index(position, self.len());
        let code = match &self.codes {
            Form::Any(codes) => codes.sort(position).0 as usize,
            Form::Quads(quads) => quads.ranker().get(position),
        };
        S::truncate(self.alphabet.symbols()[code])
    }

    /// How often `symbol` occurs before `position`. One query.
    ///
    /// # Panics
    /// If `position > len()`.
    #[inline]
    pub fn rank(&self, symbol: S, position: usize) -> usize {
        check_range(&(0..position), self.len());
        let Some(code) = self.alphabet.code(symbol.into()) else { return 0 };
        match &self.codes {
            Form::Any(codes) => codes.rank(code, position) - self.starts.get(code as usize),
            Form::Quads(quads) => quads.plain_rank(code as usize, position),
        }
    }

    /// The position of the occurrence of `symbol` that has `rank` others before it. One query, after a search in
    /// tables that is short unless the symbol is rare, and O(log n) at worst.
    pub fn select(&self, symbol: S, rank: usize) -> Option<usize> {
        let code = self.alphabet.code(symbol.into())? as usize;
        let start = self.starts.get(code);
        (rank < self.starts.get(code + 1) - start).then(|| match &self.codes {
            Form::Any(codes) => codes.unsort(start + rank).1,
            Form::Quads(quads) => dispatch(
                #[inline(always)]
                move |cpu| {
                    quads.prefetch_select(code, rank);
                    quads.select(cpu, code, rank)
                },
            ),
        })
    }
}
