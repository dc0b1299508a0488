//! The automata of a filter, for mismatches and for edits.

use super::filter::Filter;
use crate::Automaton;
use std::marker::PhantomData;

/// An automaton that counts errors.
pub trait Tolerant<'a>: Automaton<u32> {
    fn new(filter: Filter<'a>) -> Self;

    /// The symbols that it reads before any can be in error.
    fn exact_len(&self) -> usize;

    /// The state after `len` symbols without an error, up to [`exact_len`](Self::exact_len).
    fn after_exact(&self, len: usize) -> Self::State;

    /// Whether what was read has no error.
    fn is_exact(state: &Self::State) -> bool;

    /// The errors of what was read, if that is a match.
    fn distance(&self, state: &Self::State) -> Option<usize>;
}

pub struct Mismatches<'a> {
    filter: Filter<'a>,
    staircase: Vec<usize>,
    free_end: usize,
}

#[derive(Clone, Copy)]
pub struct Progress {
    read: usize,
    errors: usize,
}

impl Mismatches<'_> {
    #[inline(always)]
    fn may_err(&self, &Progress { read, errors }: &Progress) -> bool {
        self.staircase.get(errors).is_some_and(|&first| (first..self.free_end).contains(&read))
    }
}

impl Automaton<u32> for Mismatches<'_> {
    type State = Progress;

    fn start(&self) -> Progress {
        self.after_exact(0)
    }

    #[inline(always)]
    fn prepend(&self, state: &Progress, symbol: u32) -> Option<Progress> {
        let differs = !self.filter.matches(state.read, symbol);
        let next = Progress { read: state.read + 1, errors: state.errors + usize::from(differs) };
        (!differs | self.may_err(state)).then_some(next)
    }

    fn is_match(&self, state: &Progress) -> bool {
        state.read == self.filter.len
    }

    #[inline(always)]
    fn only_symbol(&self, state: &Progress) -> Option<u32> {
        if self.may_err(state) { None } else { self.filter.only_symbol(state.read) }
    }
}

impl<'a> Tolerant<'a> for Mismatches<'a> {
    fn new(filter: Filter<'a>) -> Self {
        Self { filter, staircase: filter.staircase(), free_end: filter.free_end() }
    }

    fn exact_len(&self) -> usize {
        self.staircase.first().copied().unwrap_or(self.filter.len)
    }

    fn after_exact(&self, read: usize) -> Progress {
        Progress { read, errors: 0 }
    }

    #[inline]
    fn is_exact(state: &Progress) -> bool {
        state.errors == 0
    }

    #[inline]
    fn distance(&self, state: &Progress) -> Option<usize> {
        self.is_match(state).then_some(state.errors)
    }
}

/// The Levenshtein automaton as rows of bits (Wu and Manber), cut to the band that K edits can reach.
///
/// Bit K + d of row e says that the string so far can be aligned with as many symbols of the pattern and d more, at
/// the cost of e edits. `Row` holds 2K + 1 bits, and there are more than K `ROWS`.
pub struct Edits<'a, Row, const ROWS: usize> {
    filter: Filter<'a>,
    staircase: Vec<usize>,
    free_end: usize,
    row: PhantomData<Row>,
}

#[derive(Clone, Copy)]
pub struct Band<Row, const ROWS: usize> {
    read: usize,
    /// Until this many symbols are read, no alignment may have another edit.
    exact_until: usize,
    rows: [Row; ROWS],
}

impl<Row: Bits, const ROWS: usize> Band<Row, ROWS> {
    #[inline(always)]
    fn open_bits(&self) -> u64 {
        self.rows.iter().fold(0, |open, &row| open | row.into())
    }
}

pub trait Bits: Copy + Default + Into<u64> + TryFrom<u64> {}

impl Bits for u16 {}
impl Bits for u64 {}

impl<Row: Bits, const ROWS: usize> Edits<'_, Row, ROWS> {
    /// The bits that stand for fewer than `count` symbols of the pattern, after `read` of the text.
    #[inline(always)]
    fn below(&self, count: usize, read: usize) -> u64 {
        (1 << (count + self.filter.errors).saturating_sub(read).min(63)) - 1
    }

    /// The band of `rows`, with what deleting symbols of the pattern leads to.
    #[inline(always)]
    fn band(&self, read: usize, mut rows: [Row; ROWS]) -> Band<Row, ROWS> {
        let (free, mut above, mut exact_until) = (self.below(self.free_end, read), rows[0].into(), usize::MAX);
        for (row, &first) in rows[1..].iter_mut().zip(&self.staircase) {
            if let Some(furthest) = above.checked_ilog2() {
                exact_until = exact_until.min((first + self.filter.errors).saturating_sub(furthest as usize));
            }
            above = (*row).into() | (above & free & !self.below(first, read)) << 1;
            *row = Row::try_from(above).unwrap_or_default();
        }
        Band { read, exact_until, rows }
    }
}

impl<Row: Bits, const ROWS: usize> Automaton<u32> for Edits<'_, Row, ROWS> {
    type State = Band<Row, ROWS>;

    fn start(&self) -> Self::State {
        self.after_exact(0)
    }

    #[inline(always)]
    fn prepend(&self, band: &Self::State, symbol: u32) -> Option<Self::State> {
        let (&Band { read, exact_until, rows }, mut open, mut equal) = (band, band.open_bits(), 0);
        while open != 0 {
            let bit = open.trailing_zeros() as usize;
            equal |= u64::from(self.filter.matches(read + bit - self.filter.errors, symbol)) << bit;
            open &= open - 1;
        }
        if read + 1 < exact_until {
            let rows = rows.map(|row| Row::try_from(row.into() & equal).unwrap_or_default());
            return (equal != 0).then_some(Band { read: read + 1, exact_until, rows });
        }
        let (free, mut alive) = (self.below(self.free_end, read), rows[0].into() & equal);
        // A stretch that ends in an insertion is never the closest from its start, unless its end is fixed.
        let first_gap = usize::from(!self.filter.pattern.ends_document());
        let gaps = self.below(self.free_end + 1, read) & !self.below(first_gap, read);
        let mut next = [Row::default(); ROWS];
        next[0] = Row::try_from(alive).unwrap_or_default();
        for ((next, pair), &first) in next[1..].iter_mut().zip(rows.windows(2)).zip(&self.staircase) {
            let erring = pair[0].into() & !self.below(first, read);
            let (matched, substituted, inserted) = (pair[1].into() & equal, erring & free, (erring & gaps) >> 1);
            *next = Row::try_from(matched | substituted | inserted).unwrap_or_default();
            alive |= (*next).into();
        }
        (alive != 0).then(|| self.band(read + 1, next))
    }

    fn is_match(&self, state: &Self::State) -> bool {
        self.distance(state).is_some()
    }

    #[inline(always)]
    fn only_symbol(&self, state: &Self::State) -> Option<u32> {
        let open = Some(state.open_bits()).filter(|open| state.read < state.exact_until && open.is_power_of_two())?;
        self.filter.only_symbol(state.read + open.ilog2() as usize - self.filter.errors)
    }
}

impl<'a, Row: Bits, const ROWS: usize> Tolerant<'a> for Edits<'a, Row, ROWS> {
    fn new(filter: Filter<'a>) -> Self {
        Self { filter, staircase: filter.staircase(), free_end: filter.free_end(), row: PhantomData }
    }

    #[inline(always)]
    fn exact_len(&self) -> usize {
        self.staircase.first().copied().unwrap_or(self.filter.len)
    }

    fn after_exact(&self, read: usize) -> Self::State {
        let mut rows = [Row::default(); ROWS];
        rows[0] = Row::try_from(1 << self.filter.errors).unwrap_or_default();
        self.band(read, rows)
    }

    #[inline]
    fn is_exact(state: &Self::State) -> bool {
        state.rows[0].into() != 0
    }

    #[inline]
    fn distance(&self, state: &Self::State) -> Option<usize> {
        let Filter { len, errors, .. } = self.filter;
        let bit = (len + errors).checked_sub(state.read).filter(|&bit| bit <= 2 * errors)?;
        state.rows.iter().position(|&row| row.into() >> bit & 1 == 1)
    }
}
