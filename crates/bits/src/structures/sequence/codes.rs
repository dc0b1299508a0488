//! A sequence of codes in any of its forms: symbol by symbol in levels, with fewer levels for the frequent ones, or
//! run by run.

use super::blocks::Blocks;
use super::dense::Dense;
use super::extension::Extension;
use super::levels::{Digits, Levels, MAX_LEN};
use super::lf_tables::{ForEach, RunTable};
use super::run_length::RunLength;
use super::run_lines::RunLines;
use crate::storage::{Decode, Decoder, Encode, Encoder};
use crate::system::cpu::dispatch;
use crate::{Error, Result};
use std::ops::Range;
use std::sync::Arc;

/// A sequence of codes. Arguments out of bounds give a panic or a meaningless answer.
#[derive(Clone, Debug)]
#[allow(missing_docs, clippy::large_enum_variant, reason = "a box would cost a query a load")]
pub enum CodeSequence {
    Levels(Levels),
    Runs(RunLength),
    Dense(Dense),
    RunLines(RunLines),
}

/// Defines the methods that all forms have.
macro_rules! in_any_form {
    ($($(#[$doc:meta])* fn $method:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $method(&self, $($argument: $type),*) $(-> $result)? {
            match self {
                Self::Levels(levels) => levels.$method($($argument),*),
                Self::Runs(runs) => runs.$method($($argument),*),
                Self::Dense(dense) => dense.$method($($argument),*),
                Self::RunLines(runs) => runs.$method($($argument),*),
            }
        }
    )*};
}

/// Returns the result of a wavelet tree's method, if one tree holds whole codes.
macro_rules! return_from_lone_tree {
    ($codes:expr, $method:ident($($argument:expr),*)) => {
        if let Self::Levels(levels) = $codes {
            match levels.digits() {
                [Digits::Wavelet(tree)] => return dispatch(#[inline(always)] |cpu| tree.$method(cpu, $($argument),*)),
                [Digits::TwoBitWavelet(tree)] => return dispatch(#[inline(always)] |cpu| tree.$method(cpu, $($argument),*)),
                _ => (),
            }
        }
    };
}

impl CodeSequence {
    /// The greatest length.
    pub const MAX_LEN: usize = MAX_LEN;
    /// The greatest length of one that is made [`from_runs`](Self::from_runs).
    pub const MAX_LEN_OF_RUNS: usize = RunLength::MAX_LEN;

    /// A sequence of `len` codes below `code_count`, given the code and the first position of each run.
    pub fn from_runs(len: usize, code_count: usize, runs: impl ExactSizeIterator<Item = (u32, usize)>) -> Self {
        let runs = RunLength::new(len, code_count, runs);
        match RunLines::common_codes(&runs, code_count) {
            Some(common) => Self::RunLines(RunLines::new(&runs, code_count, common)),
            None => Self::Runs(runs),
        }
    }

    /// Its form, for people.
    pub fn form(&self) -> String {
        match self {
            Self::Levels(levels) if levels.digits().len() == 1 => levels.form().into(),
            Self::Levels(levels) => format!("{} bytes a symbol, as {}", levels.digits().len(), levels.form()),
            Self::Dense(dense) => {
                format!("1 to {} bytes a symbol, as {}", dense.levels().len(), dense.levels()[0].form())
            }
            Self::Runs(_) => "runs".into(),
            Self::RunLines(_) => "runs in cache lines".into(),
        }
    }

    /// A copy whose [`lf_many`](Self::lf_many) reads plain tables, if those are faster and take at most `most_bytes`.
    pub fn with_lf_tables(&self, most_bytes: usize, for_each: ForEach<'_>) -> Self {
        let mut copy = self.clone();
        let blocks: Vec<&mut Blocks> = match &mut copy {
            Self::Levels(levels) => levels.blocks_mut().collect(),
            Self::Dense(dense) => dense.levels_mut().iter_mut().flat_map(Levels::blocks_mut).collect(),
            Self::Runs(RunLength { table, .. }) | Self::RunLines(RunLines { table, .. }) => {
                table.0 = table.0.take().or_else(|| self.run_table(most_bytes));
                return copy;
            }
        };
        if blocks.iter().map(|level| level.table_bytes()).sum::<usize>() <= most_bytes {
            blocks.into_iter().for_each(|level| level.add_table(for_each));
        }
        copy
    }

    fn run_table(&self, most_bytes: usize) -> Option<Arc<RunTable>> {
        let count = self.run_count().filter(|&count| (1..=most_bytes).contains(&RunTable::bytes(count)))?;
        let runs = (0..count).filter_map(|run| {
            let (code, place) = self.lf_of_run(run)?;
            Some((self.run_start(run)?, code, place))
        });
        Some(Arc::new(RunTable::new(self.count(), runs)))
    }

    in_any_form! {
        /// The number of codes.
        fn count() -> usize;
        /// The code at `position`, and its place in the sorted sequence.
        fn lf(position: usize) -> (u32, usize);
        /// The inverse of [`lf`](Self::lf): the code at a place, and the position that it came from.
        fn psi(place: usize) -> (u32, usize);
        /// The code at a place, for less than [`psi`](Self::psi) costs.
        fn code_at(place: usize) -> u32;
        /// The number of smaller codes, plus the occurrences of `code` before `position`.
        fn rank(code: u32, position: usize) -> usize;
        /// [`rank`](Self::rank) at both ends of `range`.
        fn backward_step(code: u32, range: Range<usize>) -> Range<usize>;
        /// [`lf`](Self::lf) in place, with the misses overlapped.
        fn lf_many(positions: &mut [usize], codes: &mut [u32]);
        /// [`psi`](Self::psi) in place, with the misses overlapped.
        fn psi_many(places: &mut [usize], codes: &mut [u32]);
        /// [`psi`](Self::psi) for both places of each pair, the lower first. A pair whose codes differ gets its flag
        /// in `differ` set, and one whose flag is set is skipped.
        fn psi_pairs(pairs: &mut [[usize; 2]], differ: &mut [bool]);
        /// [`psi`](Self::psi) in place, for rising places of `code`.
        fn psi_rising(code: u32, places: &mut [usize]);
        /// [`backward_step`](Self::backward_step) in place, with the misses overlapped.
        fn backward_step_many(codes: &[u32], ranges: &mut [Range<usize>]);
        /// Appends [`backward_step`](Self::backward_step) for every code in each of `ranges`, none of which is empty,
        /// in any order.
        fn extensions(ranges: &[Range<usize>], found: &mut Vec<Extension>);
    }

    /// The number of runs, if it is kept as runs.
    #[inline]
    pub fn run_count(&self) -> Option<usize> {
        match self {
            Self::Runs(runs) => Some(runs.run_count()),
            Self::RunLines(runs) => Some(runs.run_count()),
            Self::Levels(_) | Self::Dense(_) => None,
        }
    }

    /// The number of the run that holds `position`, and its positions, if it is kept as runs.
    #[inline]
    pub fn run_at(&self, position: usize) -> Option<(usize, Range<usize>)> {
        match self {
            Self::Runs(runs) => Some(runs.run_at(position)),
            Self::RunLines(runs) => Some(runs.run_at(position)),
            Self::Levels(_) | Self::Dense(_) => None,
        }
    }

    /// The code and the first place of a run, if it is kept as runs.
    #[inline]
    pub fn lf_of_run(&self, run: usize) -> Option<(u32, usize)> {
        match self {
            Self::Runs(runs) => Some(runs.lf_of_run(run)),
            Self::RunLines(runs) => Some(runs.lf_of_run(run)),
            Self::Levels(_) | Self::Dense(_) => None,
        }
    }

    /// The first position of a run, if it is kept as runs.
    #[inline]
    pub fn run_start(&self, run: usize) -> Option<usize> {
        match self {
            Self::Runs(runs) => Some(runs.run_start(run)),
            Self::RunLines(runs) => Some(runs.run_start(run)),
            Self::Levels(_) | Self::Dense(_) => None,
        }
    }

    /// Its only level, if that is coded blocks.
    pub(super) fn lone_blocks(&self) -> Option<&Blocks> {
        let Self::Levels(levels) = self else { return None };
        if let [Digits::Blocks(blocks)] = levels.digits() { Some(blocks) } else { None }
    }

    /// Whether it is one tree of two bits a digit.
    pub fn is_two_bit(&self) -> bool {
        matches!(self, Self::Levels(levels) if levels.is_two_bit())
    }

    /// Whether a step spends its time waiting for memory, as in a tree, and not decoding.
    #[inline]
    pub fn waits_for_memory(&self) -> bool {
        match self {
            Self::Levels(levels) => levels.is_trees(),
            Self::Dense(dense) => dense.is_trees(),
            Self::Runs(_) | Self::RunLines(_) => false,
        }
    }

    /// Starts loading what [`lf`](Self::lf) reads first, where that is one place.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        match self {
            Self::Levels(levels) => levels.prefetch(position),
            Self::Runs(_) | Self::RunLines(_) => (),
            Self::Dense(dense) => dense.prefetch(position),
        }
    }

    /// Takes a backward step from `range` with each of `codes`, all of which occur, or until it is empty.
    pub fn backward_search(&self, codes: &[u32], range: Range<usize>) -> Range<usize> {
        return_from_lone_tree!(self, backward_search(codes, range));
        if let Some(blocks) = self.lone_blocks() {
            return dispatch(
                #[inline(always)]
                |cpu| blocks.backward_search(cpu, codes, range),
            );
        }
        codes.iter().fold(range, |range, &code| if range.is_empty() { range } else { self.backward_step(code, range) })
    }

    /// Takes a backward step from range `k` with each code from `ends[k - 1]` to `ends[k]`, all of which occur, or until it is empty.
    pub fn backward_search_many(&self, codes: &[u32], ends: &[usize], ranges: &mut [Range<usize>]) {
        return_from_lone_tree!(self, backward_search_many(codes, ends, ranges));
        let starts = std::iter::once(0).chain(ends.iter().copied());
        let mut open: Vec<(usize, usize)> = starts.enumerate().take(ends.len()).collect();
        let (mut step_codes, mut step_ranges) = (Vec::new(), Vec::new());
        while !open.is_empty() {
            open.retain(|&(k, next)| next < ends[k] && !ranges[k].is_empty());
            step_codes.extend(open.iter().map(|&(_, next)| codes[next]));
            step_ranges.extend(open.iter().map(|&(k, _)| ranges[k].clone()));
            self.backward_step_many(&step_codes, &mut step_ranges);
            step_codes.clear();
            for ((k, next), range) in open.iter_mut().zip(step_ranges.drain(..)) {
                (ranges[*k], *next) = (range, *next + 1);
            }
        }
    }
}

impl Encode for CodeSequence {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(match self {
            Self::Levels(_) => 0,
            Self::Runs(_) => 1,
            Self::Dense(_) => 2,
            Self::RunLines(runs) => 3 + usize::from(runs.has_long_lines()),
        });
        match self {
            Self::Levels(levels) => levels.encode(out),
            Self::Runs(runs) => runs.encode(out),
            Self::Dense(dense) => dense.encode(out),
            Self::RunLines(runs) if runs.has_long_lines() => runs.encode_with_long_lines(out),
            Self::RunLines(runs) => runs.encode(out),
        }
    }
}

impl Decode for CodeSequence {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        match input.part_since(2)? {
            0usize => input.part().map(Self::Levels),
            1 => input.part().map(Self::Runs),
            2 => input.part().map(Self::Dense),
            3 => input.part().map(Self::RunLines),
            4 => RunLines::decode_with_long_lines(input).map(Self::RunLines),
            _ => Err(Error::Corrupt("unknown form of a sequence")),
        }
    }
}
