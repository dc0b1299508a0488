//! The FM-index without a symbol type, so that its queries are compiled once.
//!
//! It works on *codes*: zero for every terminator, and one more than its index in the alphabet for a symbol.
//! The text is a cycle: LF and Ψ pass through terminators, and from the last position to the first.

mod ascent;
mod build;
mod continuations;
mod extract;
mod forecast;
mod lookup;
mod options;
mod phi;
mod phi_table;
mod pieces;
mod prefixes;
mod run_build;
mod run_lookup;
mod run_samples;
mod samples;
mod search;
mod smem;
mod sparse_set;
mod start;
mod steps;
mod stretches;
mod sweep;
mod terminators;
mod text_samples;

pub use forecast::HeadSample;
pub use options::BuildOptions;
pub use run_build::RunValues;

use crate::Documents;
use crate::rows::TERMINATOR;
use prefixes::Prefixes;
use samples::Samples;
use terminators::Terminators;
use wee_bits::internal::{Alphabet, CodeSequence};
use wee_bits::{Symbol, stored};

/// The walks of a batch that advance together: enough to overlap misses, few enough to stay in cache.
const WALKS: usize = 512;

/// A compressed suffix array. Arguments out of bounds give a panic or a meaningless answer.
#[derive(Clone, Debug)]
pub struct FmIndex {
    documents: Documents,
    alphabet: Alphabet,
    bwt: CodeSequence,
    terminators: Terminators,
    samples: Samples,
    prefixes: Option<Prefixes>,
    /// The runs of the BWT, with each terminator as one. A file of format 1 does not say.
    runs: Option<usize>,
}

stored!(FmIndex { documents, alphabet, bwt, terminators, samples, prefixes, runs since 2 } if |index| {
    index.rows() > 0
        && index.rows() == index.documents.position_count()
        && index.documents.count() <= index.rows()
        && index.terminators.count() == index.documents.count()
        && match &index.samples {
            Samples::Text(samples) => samples.covers(index.rows()),
            Samples::Runs(samples) => index.bwt.run_count().is_some_and(|runs| samples.covers(index.rows(), runs)),
        }
});

impl FmIndex {
    /// The code of every terminator.
    pub const TERMINATOR: u32 = TERMINATOR;

    /// The steps of LF, Ψ and backward search, and the jumps between samples, that this thread has taken in any index.
    /// Only a debug build counts them.
    pub fn steps_taken() -> usize {
        steps::taken()
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.bwt.count()
    }

    /// The text's documents.
    #[inline]
    pub fn documents(&self) -> &Documents {
        &self.documents
    }

    /// The distinct symbols, in order. The code of each is its index plus one.
    pub fn symbols(&self) -> &[u32] {
        self.alphabet.symbols()
    }

    /// The distance between sampled positions.
    pub fn sample_rate(&self) -> usize {
        self.samples.rate()
    }

    /// The number of runs in the BWT, if it is known.
    pub fn bwt_runs(&self) -> Option<usize> {
        self.runs
    }

    /// The forms that its build picked for the BWT and for the samples, for people.
    pub fn forms(&self) -> [String; 2] {
        let samples = match &self.samples {
            Samples::Text(samples) => format!("one position in {}", samples.rate),
            Samples::Runs(samples) => format!("at the runs, and one row in {}", 1 << samples.block_bits),
        };
        [self.bwt.form(), samples]
    }

    /// The code of `symbol`, if it occurs.
    #[inline]
    pub fn code(&self, symbol: u32) -> Option<u32> {
        self.alphabet.index_of(symbol).map(|code| code + 1)
    }

    /// The symbol of `code`, unless it is the terminators'.
    #[inline]
    pub fn symbol<S: Symbol>(&self, code: u32) -> Option<S> {
        code.checked_sub(1).map(|code| S::truncate(self.alphabet.symbols()[code as usize]))
    }

    /// The code before the suffix of `row`, and the row of the suffix that starts with it.
    #[inline]
    pub fn lf(&self, row: usize) -> (u32, usize) {
        steps::count(1);
        let (code, place) = self.bwt.lf(row);
        (code, self.terminators.row(place))
    }

    /// The first code of the suffix of `row`, and the row of the rest.
    #[inline]
    pub fn psi(&self, row: usize) -> (u32, usize) {
        steps::count(1);
        self.bwt.psi(self.terminators.place(row))
    }

    /// [`lf`](Self::lf) in place, with the misses overlapped. `codes` is as long as `rows`.
    pub fn lf_many(&self, rows: &mut [usize], codes: &mut [u32]) {
        steps::count(rows.len());
        self.bwt.lf_many(rows, codes);
        rows.iter_mut().for_each(|row| *row = self.terminators.row(*row));
    }

    /// [`psi`](Self::psi) for both rows of each pair, the lower first, if they start with the same symbol. Otherwise
    /// it sets the pair's flag in `differ`, and its rows mean nothing.
    #[inline]
    pub fn psi_pairs(&self, pairs: &mut [[usize; 2]], differ: &mut [bool]) {
        pairs.iter().zip(&mut *differ).for_each(|(rows, differs)| *differs = rows[0] < self.documents.count());
        steps::count(2 * pairs.len());
        self.bwt.psi_pairs(pairs, differ);
    }

    /// [`psi`](Self::psi) in place, with the misses overlapped. `codes` is as long as `rows`.
    pub fn psi_many(&self, rows: &mut [usize], codes: &mut [u32]) {
        rows.iter_mut().for_each(|row| *row = self.terminators.place(*row));
        steps::count(rows.len());
        self.bwt.psi_many(rows, codes);
    }
}
