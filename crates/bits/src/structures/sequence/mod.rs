//! Sequences of symbols with access, rank and select.
//!
//! The layers below work on *codes*, the small integers that stand for symbols, and use the terms of an FM-index.
//! Sort the sequence stably, and call an index into the result a *place*:
//!
//! - `lf` takes a position to its place. That is the rank of its code there, plus the number of smaller codes.
//! - `psi` (Ψ) is the inverse, and so a select.
//! - `backward_step` takes a code and a range of positions to the places of that code's occurrences in the range.
//! - `extensions` takes that step for every code in a range.

mod block;
mod blocks;
mod blocks_builder;
mod codes;
mod codes_builder;
mod dense;
mod directory;
mod extension;
mod levels;
mod lf_tables;
mod lines;
mod run_block;
mod run_length;
mod run_line;
mod run_lines;
mod starts;
mod wavelet;

pub use codes::CodeSequence;
pub use codes_builder::CodeSequenceBuilder;
pub use extension::Extension;

use crate::error::{check_index, check_range};
use crate::profile::Layout;
use crate::structures::alphabet::Alphabet;
use crate::system::cpu::dispatch;
use crate::{Profile, Symbol, storable, stored};
use levels::MAX_LEN;
use lines::{Lines, LinesBuilder, Ranker, TWO_BIT_DIGITS, TwoBitLines};
use std::marker::PhantomData;

/// The symbols that are encoded at a time.
const CHUNK: usize = 1 << 14;
/// The symbols that an iterator decodes at a time.
const BATCH: usize = 256;

/// A sequence of symbols with access, rank and select.
///
/// | [`Profile`] | Form | Bits a symbol, for up to 256 distinct ones |
/// |---|---|---|
/// | `Small` | a code of its own for each block of 2048 symbols | the blocks' entropy, plus up to about 1 |
/// | `Balanced` | the same with blocks of 1024, so a query reads half as much | a little more |
/// | `Fast` | a Huffman-shaped 8-ary wavelet tree, one cache line a level | 4.2 for each level of a symbol; 2.4 to 3 if seven stretches of 224 in eight hold only the four commonest |
/// | `Repetitive` | as `Balanced` | the same |
///
/// In all profiles but `Fast`, a sequence of few runs of equal symbols keeps only those runs, if that saves a third.
/// With r runs it then takes about r (2 log(n / r) + 4.4) bits, and what `Fast` takes for r symbols; and a query costs
/// two selects more than in `Fast`. Runs of mostly four symbols take 25 to 35 bits each instead, and a query reads two
/// cache lines; `Balanced` takes that form once the runs are 11 long on average.
///
/// A query takes one step for each byte of log σ, where σ counts the distinct symbols, and O(log σ) to look up a
/// symbol of a sparse alphabet. A step costs one or two cache misses; in `Fast`, the rank of a rare symbol among
/// four common ones adds a binary search. It holds up to 2^36 symbols.
///
/// ```
/// let sequence = wee_bits::Sequence::new(b"abracadabra");
/// assert_eq!(sequence.get(4), b'c');
/// assert_eq!(sequence.rank(b'a', 6), 3);
/// assert!(sequence.iter().eq(*b"abracadabra"));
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
    Any(CodeSequence),
    TwoBitLines(TwoBitLines),
}

stored!(enum Form { 0 => Any, 1 => TwoBitLines });

stored!(Sequence<S: Symbol> { alphabet, starts, codes, symbol });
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
        let codes = if profile.choices().layout == Layout::Wavelet && counts.len() <= TWO_BIT_DIGITS {
            assert!(symbols.len() <= MAX_LEN, "a sequence holds up to 2^36 symbols");
            let mut lines = LinesBuilder::new(symbols.len());
            for (start, chunk) in (0..).step_by(CHUNK).zip(symbols.chunks(CHUNK)) {
                let digit_of = |&symbol: &S| alphabet.index_of(symbol.into()).unwrap_or(0) as u8;
                lines.write(start, &Vec::from_iter(chunk.iter().map(digit_of)));
            }
            Form::TwoBitLines(lines.into_two_bit())
        } else {
            let mut codes = CodeSequenceBuilder::new(&counts, profile.choices().layout);
            for chunk in symbols.chunks(CHUNK) {
                codes.push(&Vec::from_iter(chunk.iter().filter_map(|&symbol| alphabet.index_of(symbol.into()))));
            }
            Form::Any(codes.finish())
        };
        let starts = crate::PackedInts::new(&starts::starts_of(&counts));
        Self { alphabet, starts, codes, symbol: PhantomData }
    }

    /// The number of symbols. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        match &self.codes {
            Form::Any(codes) => codes.count(),
            Form::TwoBitLines(sequence) => sequence.len,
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
            Form::Any(codes) => codes.lf(position).0 as usize,
            Form::TwoBitLines(sequence) => sequence.ranker().get(position),
        };
        S::truncate(self.alphabet.symbols()[code])
    }

    /// All symbols, in order. One query each, in batches whose cache misses overlap; O(1) space.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = S> {
        let (mut positions, mut batch) = (Vec::new(), Vec::new());
        (0..self.len()).map(move |position| {
            let Form::Any(codes) = &self.codes else { return self.get(position) };
            if position % BATCH == 0 {
                positions.clear();
                positions.extend(position..self.len().min(position + BATCH));
                batch.resize(positions.len(), 0);
                codes.lf_many(&mut positions, &mut batch);
            }
            S::truncate(self.alphabet.symbols()[batch[position % BATCH] as usize])
        })
    }

    /// How often `symbol` occurs before `position`. One query.
    ///
    /// # Panics
    /// If `position > len()`.
    #[inline]
    pub fn rank(&self, symbol: S, position: usize) -> usize {
        check_range(&(0..position), self.len());
        let Some(code) = self.alphabet.index_of(symbol.into()) else { return 0 };
        match &self.codes {
            Form::Any(codes) => codes.rank(code, position) - self.starts.get(code as usize),
            Form::TwoBitLines(sequence) => sequence.plain_rank(code as usize, position),
        }
    }

    /// The position of the occurrence of `symbol` that has `rank` others before it. One query, after a search in
    /// tables that is short unless the symbol is rare, and O(log n) at worst.
    pub fn select(&self, symbol: S, rank: usize) -> Option<usize> {
        let code = self.alphabet.index_of(symbol.into())? as usize;
        let start = self.starts.get(code);
        (rank < self.starts.get(code + 1) - start).then(|| match &self.codes {
            Form::Any(codes) => codes.psi(start + rank).1,
            Form::TwoBitLines(sequence) => dispatch(
                #[inline(always)]
                move |cpu| {
                    sequence.prefetch_select(code, rank);
                    sequence.select(cpu, code, rank)
                },
            ),
        })
    }
}
