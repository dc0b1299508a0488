//! A sequence of codes in any of its forms: symbol by symbol in levels, with fewer levels for the frequent ones, or
//! run by run.

use super::dense::{Dense, DenseBuilder};
use super::extension::Extension;
use super::levels::{Digits, Levels, LevelsBuilder, MAX_LEN};
use super::run_length::RunLength;
use super::run_lines::RunLines;
use crate::profile::Layout;
use crate::storage::{Decode, Decoder, Encode, Encoder};
use crate::structures::bisect::partition_point;
use crate::system::cpu::dispatch;
use crate::{Error, Result, Space};
use std::ops::Range;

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
        RunLines::new(&runs, code_count).map_or(Self::Runs(runs), Self::RunLines)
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

    /// The first place of a run, if it is kept as runs.
    #[inline]
    pub fn place_of_run(&self, run: usize) -> Option<usize> {
        match self {
            Self::Runs(runs) => Some(runs.lf_of_run(run).1),
            Self::RunLines(runs) => Some(runs.lf_of_run(run).1),
            Self::Levels(_) | Self::Dense(_) => None,
        }
    }

    /// If it is one level of blocks, a function that decodes them in order, far faster than queries would. It writes
    /// the codes from a start on; both ends are multiples of 2,048, or the length.
    pub fn decoder(&self) -> Option<impl Fn(usize, &mut [u8]) + Sync> {
        let Self::Levels(levels) = self else { return None };
        let [Digits::Blocks(blocks)] = levels.digits() else { return None };
        Some(move |start, codes: &mut [u8]| blocks.decode(start, codes))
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
        if let Self::Levels(levels) = self
            && let [Digits::Blocks(blocks)] = levels.digits()
        {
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
            Self::RunLines(_) => 3,
        });
        match self {
            Self::Levels(levels) => levels.encode(out),
            Self::Runs(runs) => runs.encode(out),
            Self::Dense(dense) => dense.encode(out),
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
            _ => Err(Error::Corrupt("unknown form of a sequence")),
        }
    }
}

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one for a build")]
enum FormBuilder {
    Levels(LevelsBuilder),
    Dense(DenseBuilder),
}

/// Takes the codes of a [`CodeSequence`] in order.
#[derive(Debug)]
pub struct CodeSequenceBuilder {
    form: FormBuilder,
    layout: Layout,
    code_count: usize,
    runs: usize,
    last: Option<u32>,
}

impl CodeSequenceBuilder {
    /// For a sequence in which code `c` occurs `counts[c]` times.
    pub fn new(counts: &[usize], layout: Layout) -> Self {
        let dense = DenseBuilder::new(counts, layout).map(FormBuilder::Dense);
        let form = dense.unwrap_or_else(|| FormBuilder::Levels(LevelsBuilder::new(counts, layout)));
        Self { form, layout, code_count: counts.len(), runs: 0, last: None }
    }

    /// For a sequence like `sample`: the bytes that building it takes, those that it holds beside them for a while, and
    /// those of the result. If it ends as runs, those take up to two thirds of the first figure more.
    pub fn measure(sample: &[u32], code_count: usize, layout: Layout) -> [usize; 3] {
        LevelsBuilder::measure(sample, code_count, layout)
    }

    /// Appends codes.
    pub fn push(&mut self, codes: &[u32]) {
        let Some(&first) = codes.first() else { return };
        match &mut self.form {
            FormBuilder::Levels(levels) => levels.push(codes),
            FormBuilder::Dense(dense) => dense.push(codes),
        }
        self.runs += usize::from(self.last != Some(first)) + codes.windows(2).filter(|pair| pair[0] != pair[1]).count();
        self.last = codes.last().copied();
    }

    /// The bytes that it holds.
    pub fn held_bytes(&self) -> usize {
        match &self.form {
            FormBuilder::Levels(levels) => levels.held_bytes(),
            FormBuilder::Dense(dense) => dense.held_bytes(),
        }
    }

    /// The sequence. Blocks give way to runs if that saves a third, which pays for the runs' extra cache misses.
    pub fn finish(self) -> CodeSequence {
        let levels = match self.form {
            FormBuilder::Levels(levels) => CodeSequence::Levels(levels.finish()),
            FormBuilder::Dense(dense) => CodeSequence::Dense(dense.finish()),
        };
        let as_runs = RunLength::expected_bytes(levels.count(), self.code_count, self.runs);
        if self.layout == Layout::Wavelet || 3 * as_runs > 2 * Space::of(&levels).bytes() {
            return levels;
        }
        let mut next = 0;
        let runs = (0..self.runs).map(|_| {
            let (start, code) = (next, levels.lf(next).0);
            next = end_of_run(&levels, code, start);
            (code, start)
        });
        CodeSequence::from_runs(levels.count(), self.code_count, runs)
    }
}

/// Where the run of `code` that starts at `start` ends, in O(log length) queries.
fn end_of_run(levels: &CodeSequence, code: u32, start: usize) -> usize {
    let reaches =
        |last: usize| last < levels.count() && levels.backward_step(code, start..last + 1).len() > last - start;
    let mut len = 1;
    while reaches(start + 2 * len - 1) {
        len *= 2;
    }
    partition_point(start + len..start + 2 * len - 1, reaches)
}
