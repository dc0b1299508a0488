//! Runs of mostly four codes, as in the BWT of many similar genomes, in [lines](super::run_line) with their counters.
//!
//! A rank reads two small tables and one line, where [`RunLength`] searches three structures in turn. The rare codes
//! are counted together in the lines, and told apart by a `RunLength` of just their own runs.

use super::extension::Extension;
use super::lf_tables::RunTable;
use super::run_length::RunLength;
use super::run_line::{self, Line, RARE, RUNS, WORDS};
use super::starts::starts_of;
use crate::storage::{Buffer, Decoder, Encode, Encoder, Unsaved};
use crate::structures::bisect::last_passing;
use crate::structures::bit_writer::bit_width;
use crate::system::cpu::{BOUNDS, Cpu, dispatch, prefetch};
use crate::{Result, stored};
use std::ops::Range;

/// The starts of lines that are compared at once.
const WINDOW: usize = 8;
/// How many queries ahead a batch loads the lines. It loads their starts twice as far ahead.
const AHEAD: usize = 8;
/// The start of a line lies in the low bits of its word.
const START_BITS: usize = 40;
const MAX_CODES: usize = 256;
/// The most runs in a hundred that may be rare. A step with a rare code takes longer than it would without the lines,
/// and at this share the two forms are about alike in speed and in size.
const MAX_RARE_PERCENT: usize = 45;

/// Its methods are those of [`RunLength`].
#[derive(Clone, Debug)]
pub struct RunLines {
    len: usize,
    run_count: usize,
    lines: Buffer<u16>,
    wide_bounds: Buffer<u64>,
    /// The first position of each line; then a window of padding. The bits above it number the long lines, from one.
    starts: Buffer<u64>,
    /// A hint is given for every 2^this-th position or rank.
    hint_bits: usize,
    /// The line of such a position.
    position_hints: Buffer<u32>,
    /// For each class, the line of its occurrence of such a rank.
    rank_hints: Vec<Buffer<u32>>,
    /// The code of each common class.
    common_codes: Buffer<u32>,
    classes: Buffer<u8>,
    /// The first place of each code; then the length.
    code_starts: Buffer<u64>,
    /// By code: what takes a rank in its class, or for a rare one a place among the rare, to a place among all.
    offsets: Buffer<u64>,
    rare: RunLength,
    /// Zeros, and then the high bytes of each long line. They are saved after the rest, and are empty if no line is long.
    highs: Buffer<u8>,
    pub table: Unsaved<RunTable>,
}

stored!(RunLines {
    len, run_count, lines, wide_bounds, starts, hint_bits, position_hints, rank_hints, common_codes, classes, code_starts,
    offsets, rare, table; highs
} if |runs| {
    runs.len <= RunLength::MAX_LEN && runs.run_count <= runs.len && runs.hint_bits < 64 && runs.rank_hints.len() == RARE + 1
        && runs.lines.len() == runs.run_count.div_ceil(RUNS) * WORDS
});

/// Compiles a query for the best instruction set.
macro_rules! vectorised {
    (|$cpu:ident| $query:expr) => {
        dispatch(
            #[inline(always)]
            move |$cpu| $query,
        )
    };
}

impl RunLines {
    /// The codes that would be common in `runs`, if those suit lines. All codes are below `code_count`.
    pub fn common_codes(runs: &RunLength, code_count: usize) -> Option<Vec<u32>> {
        let line_count = runs.run_count().div_ceil(RUNS);
        if code_count > MAX_CODES || runs.count() >> START_BITS != 0 || !(1..u32::MAX as usize).contains(&line_count) {
            return None;
        }
        let run_counts = Vec::from_iter((0..code_count as u32).map(|code| runs.runs_of(code)));
        let mut codes = Vec::from_iter(0..code_count as u32);
        codes.sort_by_key(|&code| usize::MAX - run_counts[code as usize]);
        let rare: usize = codes.drain(RARE.min(code_count)..).map(|code| run_counts[code as usize]).sum();
        (100 * rare <= MAX_RARE_PERCENT * runs.run_count()).then_some(codes)
    }

    /// The same sequence as `runs`, given its [`common_codes`](Self::common_codes).
    pub fn new(runs: &RunLength, code_count: usize, common_codes: Vec<u32>) -> Self {
        let (len, run_count, line_count) = (runs.count(), runs.run_count(), runs.run_count().div_ceil(RUNS));
        let counts = Vec::from_iter((0..code_count as u32).map(|code| runs.backward_step(code, 0..len).len()));
        let mut classes = vec![RARE as u8; code_count];
        common_codes.iter().zip(0..).for_each(|(&code, class)| classes[code as usize] = class);

        let hint_bits = bit_width(len / line_count);
        let (mut lines, mut wide_bounds) = (Vec::with_capacity(line_count * WORDS + WORDS), Vec::new());
        let (mut starts, mut position_hints, mut rank_hints) = (Vec::new(), Vec::new(), vec![Vec::new(); RARE + 1]);
        let (mut totals, mut rare_runs, mut rest) = ([0; RARE + 1], Vec::new(), runs.iter());
        let mut highs = vec![[0; BOUNDS]];
        for number in 0..line_count as u32 {
            let [a, b, c, d, _] = totals;
            let start = totals.iter().sum::<usize>();
            let own = Vec::from_iter(rest.by_ref().take(RUNS).map(|(code, len)| {
                let class = usize::from(classes[code as usize]);
                // Most rare runs are of N, and join into one.
                if class == RARE && rare_runs.last().is_none_or(|&(last, _)| last != code) {
                    rare_runs.push((code, totals[RARE]));
                }
                totals[class] += len;
                (class, len)
            }));
            let may_be_long = highs.len() >> (64 - START_BITS) == 0;
            let long = run_line::encode(&own, [a, b, c, d], may_be_long, &mut lines, &mut wide_bounds);
            starts.push((start | long.map_or(0, |_| highs.len()) << START_BITS) as u64);
            highs.extend(long);
            position_hints.resize(totals.iter().sum::<usize>().div_ceil(1 << hint_bits), number);
            rank_hints
                .iter_mut()
                .zip(totals)
                .for_each(|(hints, total)| hints.resize(total.div_ceil(1 << hint_bits), number));
        }
        starts.extend([u64::MAX; WINDOW]);
        rank_hints.iter_mut().chain([&mut position_hints]).for_each(|hints| hints.extend([line_count as u32 - 1; 2]));

        let code_starts = starts_of(&counts);
        let mut rare_before = 0;
        let offsets = (0..code_count).map(|code| {
            let is_rare = usize::from(usize::from(classes[code]) == RARE);
            let offset = code_starts[code] - is_rare * rare_before;
            rare_before += is_rare * counts[code];
            offset as u64
        });
        Self {
            len,
            run_count,
            lines: lines.into(),
            wide_bounds: wide_bounds.into(),
            starts: starts.into(),
            hint_bits,
            position_hints: position_hints.into(),
            rank_hints: rank_hints.into_iter().map(Buffer::from).collect(),
            common_codes: common_codes.into(),
            offsets: offsets.collect(),
            classes: classes.into(),
            code_starts: code_starts.iter().map(|&start| start as u64).collect(),
            rare: RunLength::new(totals[RARE], code_count, rare_runs.into_iter()),
            table: Unsaved(None),
            highs: if highs.len() > 1 { highs.into_flattened().into() } else { Buffer::default() },
        }
    }

    pub fn has_long_lines(&self) -> bool {
        !self.highs.is_empty()
    }

    pub fn encode_with_long_lines<'a>(&'a self, out: &mut Encoder<'a>) {
        out.require_version(3);
        self.encode(out);
        out.part("highs", &self.highs);
    }

    pub fn decode_with_long_lines(input: &mut Decoder<'_>) -> Result<Self> {
        let rest = input.part()?;
        Ok(Self { highs: input.part()?, ..rest })
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.len
    }

    pub fn run_count(&self) -> usize {
        self.run_count
    }

    #[inline(always)]
    fn line(&self, number: usize) -> Line<'_> {
        let words = &self.lines.as_chunks().0[number];
        let (start, long) =
            (self.starts[number] as usize % (1 << START_BITS), self.starts[number] as usize >> START_BITS);
        let highs = self.highs.as_chunks().0.get(long).unwrap_or(&[0; BOUNDS]);
        Line { words, highs, wide_bounds: &self.wide_bounds, start }
    }

    /// The number of the line that holds `position`, or of the last one for the length.
    #[inline(always)]
    fn line_at(&self, position: usize) -> usize {
        let hint = position >> self.hint_bits;
        let (first, is_passed) =
            (self.position_hints[hint] as usize, |start: u64| start % (1 << START_BITS) <= position as u64);
        let passed = self.starts[first + 1..][..WINDOW].iter().filter(|&&start| is_passed(start)).count();
        if passed < WINDOW {
            return first + passed;
        }
        last_passing(first + WINDOW, self.position_hints[hint + 1] as usize, |line| is_passed(self.starts[line]))
    }

    #[inline(always)]
    fn prefetch_line(&self, number: usize) {
        prefetch(&self.lines, number * WORDS);
        prefetch(&self.lines, number * WORDS + WORDS / 2);
        let first_high = BOUNDS * (self.starts[number] >> START_BITS) as usize;
        prefetch(&self.highs, first_high);
        prefetch(&self.highs, first_high + RUNS);
    }

    /// Runs `query` on each item, with the numbers of the lines of its `positions`. Those are found and loaded ahead.
    #[inline(always)]
    fn pipelined<T, const N: usize>(
        &self,
        items: &mut [T],
        positions: impl Fn(&T) -> [usize; N],
        mut query: impl FnMut(usize, &mut T, [usize; N]),
    ) {
        let mut numbers = [[0; N]; AHEAD];
        for k in 0..items.len() + 2 * AHEAD {
            for position in items.get(k).map_or([0; N], &positions) {
                let first = self.position_hints[position >> self.hint_bits] as usize;
                prefetch(&self.starts, first);
                prefetch(&self.starts, first + WINDOW);
            }
            if let Some(item) = items.get_mut(k.wrapping_sub(2 * AHEAD)) {
                query(k - 2 * AHEAD, item, numbers[k % AHEAD]);
                // The next step of a search or a walk starts there.
                positions(item).into_iter().for_each(|it| prefetch(&self.position_hints, it >> self.hint_bits));
            }
            if let Some(item) = items.get(k.wrapping_sub(AHEAD)) {
                // The two ends of a range mostly share a line.
                let (mut line, mut covered) = (0, 0..0);
                for (number, position) in numbers[k % AHEAD].iter_mut().zip(positions(item)) {
                    if !covered.contains(&position) {
                        line = self.line_at(position);
                        covered = position..self.starts[line + 1] as usize % (1 << START_BITS);
                        self.prefetch_line(line);
                    }
                    *number = line;
                }
            }
        }
    }

    #[inline(always)]
    fn rank_in(&self, cpu: Cpu, line: Line<'_>, code: u32, position: usize) -> usize {
        let class = usize::from(self.classes[code as usize]);
        let rank = line.rank(cpu, class, position - line.start);
        self.offsets[code as usize] as usize + if class < RARE { rank } else { self.rare.rank(code, rank) }
    }

    #[inline(always)]
    fn lf_in(&self, cpu: Cpu, line: Line<'_>, slot: usize, offset: usize) -> (u32, usize) {
        let class = line.class(slot);
        let rank = line.rank(cpu, class, offset);
        let (code, rank) = if class < RARE { (self.common_codes[class], rank) } else { self.rare.lf(rank) };
        (code, self.offsets[code as usize] as usize + rank)
    }

    #[inline(always)]
    fn lf_at(&self, cpu: Cpu, number: usize, position: usize) -> (u32, usize) {
        let line = self.line(number);
        self.lf_in(cpu, line, line.slot_at(cpu, position - line.start), position - line.start)
    }

    pub fn run_at(&self, position: usize) -> (usize, Range<usize>) {
        vectorised!(|cpu| {
            let number = self.line_at(position);
            let line = self.line(number);
            let slot = line.slot_at(cpu, position - line.start);
            let Range { start, end } = line.offsets(slot);
            (number * RUNS + slot, line.start + start..line.start + end)
        })
    }

    pub fn run_start(&self, run: usize) -> usize {
        let line = self.line(run / RUNS);
        line.start + line.offsets(run % RUNS).start
    }

    pub fn lf_of_run(&self, run: usize) -> (u32, usize) {
        let (line, slot) = (self.line(run / RUNS), run % RUNS);
        vectorised!(|cpu| self.lf_in(cpu, line, slot, line.offsets(slot).start))
    }

    pub fn lf(&self, position: usize) -> (u32, usize) {
        vectorised!(|cpu| self.lf_at(cpu, self.line_at(position), position))
    }

    pub fn rank(&self, code: u32, position: usize) -> usize {
        vectorised!(|cpu| self.rank_in(cpu, self.line(self.line_at(position)), code, position))
    }

    pub fn backward_step(&self, code: u32, Range { start, end }: Range<usize>) -> Range<usize> {
        vectorised!(|cpu| {
            let (first, last) = (self.line(self.line_at(start)), self.line(self.line_at(end)));
            self.rank_in(cpu, first, code, start)..self.rank_in(cpu, last, code, end)
        })
    }

    pub fn backward_step_many(&self, codes: &[u32], ranges: &mut [Range<usize>]) {
        vectorised!(|cpu| self.pipelined(
            ranges,
            |range| [range.start, range.end],
            #[inline(always)]
            |k, range, [first, last]| {
                let (line, class) = (self.line(first), usize::from(self.classes[codes[k] as usize]));
                if first == last && class < RARE {
                    let offset = self.offsets[codes[k] as usize] as usize;
                    let [start, end] = line.ranks(cpu, class, [range.start - line.start, range.end - line.start]);
                    *range = offset + start..offset + end;
                } else {
                    let start = self.rank_in(cpu, line, codes[k], range.start);
                    *range = start..self.rank_in(cpu, self.line(last), codes[k], range.end);
                }
            },
        ));
    }

    pub fn extensions(&self, ranges: &[Range<usize>], found: &mut Vec<Extension>) {
        let (mut rare_queries, mut rare_ranges) = (Vec::new(), Vec::new());
        let (queries, rare, common) = (&mut rare_queries, &mut rare_ranges, &mut *found);
        vectorised!(|cpu| for (query, range) in (0..).zip(ranges) {
            let (first, last) = (self.line(self.line_at(range.start)), self.line(self.line_at(range.end)));
            // What no common class has is rare.
            let mut rest = range.clone();
            for (class, &code) in self.common_codes.iter().enumerate().take(RARE) {
                let (start, end) =
                    (first.rank(cpu, class, range.start - first.start), last.rank(cpu, class, range.end - last.start));
                if start < end {
                    let offset = self.offsets[code as usize] as usize;
                    common.push(Extension::new(query, code, offset + start..offset + end));
                }
                rest = rest.start - start..rest.end - end;
            }
            if !rest.is_empty() {
                queries.push(query);
                rare.push(rest);
            }
        });
        let first_rare = found.len();
        self.rare.extensions(&rare_ranges, found);
        for rare in &mut found[first_rare..] {
            let offset = self.offsets[rare.code as usize] as usize;
            *rare =
                Extension::new(rare_queries[rare.query as usize], rare.code, offset + rare.start..offset + rare.end);
        }
    }

    pub fn lf_many(&self, positions: &mut [usize], codes: &mut [u32]) {
        if let Some(table) = &self.table.0 {
            return table.lf_many(positions, codes);
        }
        vectorised!(|cpu| self.pipelined(
            positions,
            |&position| [position],
            #[inline(always)]
            |k, position, [number]| (codes[k], *position) = self.lf_at(cpu, number, *position),
        ));
    }

    #[inline]
    pub fn code_at(&self, place: usize) -> u32 {
        self.code_starts[1..].partition_point(|&start| start <= place as u64) as u32
    }

    /// [`psi`](Self::psi) for a place of `code`, and a number of places from it on that go to consecutive positions.
    #[inline]
    fn psi_of(&self, code: u32, place: usize) -> (usize, usize) {
        let (class, rank) = (usize::from(self.classes[code as usize]), place - self.offsets[code as usize] as usize);
        let rank = if class < RARE { rank } else { self.rare.psi(rank).1 };
        let hints = &self.rank_hints[class][rank >> self.hint_bits..][..2];
        let is_passed = |number| self.line(number).count_before(class) <= rank;
        let line = self.line(last_passing(hints[0] as usize, hints[1] as usize, is_passed));
        let (offset, left) = line.select(class, rank);
        (line.start + offset, left)
    }

    pub fn psi(&self, place: usize) -> (u32, usize) {
        let code = self.code_at(place);
        (code, self.psi_of(code, place).0)
    }

    pub fn psi_many(&self, places: &mut [usize], codes: &mut [u32]) {
        places.iter_mut().zip(codes).for_each(|(place, code)| (*code, *place) = self.psi(*place));
    }

    pub fn psi_pairs(&self, pairs: &mut [[usize; 2]], differ: &mut [bool]) {
        for (pair, differs) in pairs.iter_mut().zip(differ).filter(|(_, differs)| !**differs) {
            let code = self.code_at(pair[0]);
            *differs = pair[1] as u64 >= self.code_starts[code as usize + 1];
            if !*differs {
                self.psi_rising(code, pair);
            }
        }
    }

    #[inline]
    pub fn psi_rising(&self, code: u32, places: &mut [usize]) {
        // The places of the last run that was met, from one on, and the position of that one.
        let (mut known, mut start) = (0..0, 0);
        for place in places {
            if !known.contains(place) {
                let left;
                (start, left) = self.psi_of(code, *place);
                known = *place..*place + left;
            }
            *place = start + (*place - known.start);
        }
    }
}
