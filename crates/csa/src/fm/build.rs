//! Builds an [`FmIndex`] from one pass over the rows.

use super::prefixes::{MAX_STRINGS, Prefixes};
use super::samples::{MAX_RATE, SamplesBuilder};
use super::{FmIndex, TERMINATOR};
use crate::resources::{Footprint, Survey};
use crate::rows::read_bwt;
use crate::{Documents, Text};
use wee_bits::internal::{Alphabet, CodesBuilder, Coding, PackedVec, bit_width, detached};
use wee_bits::{Error, Profile, Result, Space, Symbol};

/// With several levels, a level's sorted jumps reach the square of its number of marks, which must fit a word.
const MAX_MARKS: usize = 1 << 32;
/// How much larger than its sample suggests a BWT may be.
const SAMPLE_MARGIN: f64 = 1.03;

/// What the builders of the suffix array and of the tree let a user choose.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct FmOptions {
    pub profile: Profile,
    pub sample_rate: Option<usize>,
    pub sample_levels: usize,
}

impl Default for FmOptions {
    fn default() -> Self {
        Self { profile: Profile::default(), sample_rate: None, sample_levels: 1 }
    }
}

impl FmOptions {
    /// The profile's sample rate, and how many times sparser its inverse samples are.
    fn defaults(&self) -> (usize, usize) {
        match self.profile {
            Profile::Small => (128, 4),
            Profile::Fast => (12, 2),
            _ => (48, 3),
        }
    }

    /// The most strings in the table of prefixes, and the shortest that are worth it. An entry takes 2 log n bits.
    /// The table gets up to about half of what a narrow BWT saves.
    fn prefix_limits(&self, rows: usize, is_narrow: bool) -> (usize, usize) {
        match self.profile {
            Profile::Fast if is_narrow => (rows / 44, 2),
            Profile::Fast => (rows / 128, 2),
            _ => (rows / 400, 5),
        }
    }

    fn rate(&self) -> usize {
        let default = self.defaults().0;
        let for_levels = || default.next_power_of_two().max(1 << self.sample_levels);
        self.sample_rate.unwrap_or_else(|| if self.sample_levels > 1 { for_levels() } else { default })
    }

    /// Fails on options that no text can be built with.
    pub fn check(&self) -> Result<()> {
        let levels = self.sample_levels;
        if !(1..=16).contains(&levels) {
            return Err(Error::parameter("sample_levels", format!("{levels} is not from 1 to 16")));
        }
        let rate = self.rate();
        if !(1..=MAX_RATE).contains(&rate) {
            return Err(Error::parameter("sample_rate", format!("{rate} is not from 1 to {MAX_RATE}")));
        }
        if levels > 1 && (!rate.is_power_of_two() || rate < 1 << levels) {
            let reason = format!("{levels} levels need a power of two from {} on, not {rate}", 1 << levels);
            return Err(Error::parameter("sample_rate", reason));
        }
        Ok(())
    }

    /// The distance between the marked positions of the first level.
    fn stride(&self) -> usize {
        let (rate, levels) = (self.rate(), self.sample_levels);
        if levels > 1 { 1 << (rate.ilog2() as usize).div_ceil(levels) } else { rate }
    }

    /// Fails on options that a text of `rows` positions cannot be built with.
    pub fn check_for(&self, rows: usize) -> Result<()> {
        self.check()?;
        if self.sample_levels > 1 && rows / self.stride() >= MAX_MARKS - 1 {
            return Err(Error::parameter("sample_levels", "too many for this rate on a text this long"));
        }
        Ok(())
    }

    /// Bounds the memory of an [`FmBuilder`]. Options that it would refuse count as the profile's own.
    pub fn footprint(&self, survey: &Survey) -> Footprint {
        let options = self.check().map_or(Self { profile: self.profile, ..Self::default() }, |()| *self);
        let terminators = 2 * Footprint::packed(survey.documents, survey.documents);
        let prefixes = Footprint::packed(3 * options.prefix_limits(survey.rows, true).0.min(MAX_STRINGS), survey.rows);
        Footprint::scattered(terminators)
            + Footprint::finishing(prefixes)
            + options.bwt_footprint(survey)
            + options.samples_footprint(survey.rows)
    }

    /// Encodes the survey's sample of the BWT, and scales that up.
    fn bwt_footprint(&self, survey: &Survey) -> Footprint {
        let is_tree = Coding::from(self.profile) == Coding::Wavelet;
        let (sample, coding) = (&survey.sampled_bwt, if is_tree { Coding::WideWavelet } else { self.profile.into() });
        let mut counts = vec![0; survey.counts.len() + 1];
        sample.iter().for_each(|&code| counts[code as usize] += 1);
        let mut builder = CodesBuilder::new(&counts, coding);
        builder.push(sample);
        // Blocks keep a 16-bit count for each of their symbols until the end.
        let block_counts = match coding {
            Coding::Blocks(block_bits) => 2 * sample.chunks(1 << block_bits).map(distinct_digits).sum::<usize>(),
            _ => 0,
        };
        let later_digits = bit_width(survey.counts.len()).div_ceil(8).saturating_sub(1);
        let scale = |bytes: usize| (SAMPLE_MARGIN * bytes as f64 * survey.rows as f64 / sample.len() as f64) as usize;
        let bytes = scale(Space::of(&builder.finish()).bytes());
        // While a tree becomes narrow, it holds up to a seventh of its digits twice.
        Footprint::scattered(later_digits * survey.rows)
            + Footprint::growing(bytes)
            + Footprint::finishing(if is_tree { bytes / 7 } else { 0 })
            + Footprint::working(scale(block_counts))
    }

    fn samples_footprint(&self, rows: usize) -> Footprint {
        let (rate, has_levels) = (self.rate(), self.sample_levels > 1);
        let (marks, inverse_rate) = (rows / self.stride(), if has_levels { rate } else { rate * self.defaults().1 });
        let numbers = Footprint::packed(marks, marks);
        let marked_rows = Footprint::bytes(marks, 12.5) + rows / 120;
        // A level takes the inverse of its numbers, its jumps and the next level's numbers, which halve at least.
        let levels = if has_levels { 3 * numbers + marked_rows } else { 0 };
        Footprint::scattered(Footprint::packed(rows / inverse_rate, rows))
            + Footprint::growing(numbers + marked_rows + levels)
    }
}

/// The distinct lowest bytes of `codes`.
fn distinct_digits(codes: &[u32]) -> usize {
    let mut seen = [false; 256];
    codes.iter().filter(|&&code| !std::mem::replace(&mut seen[code as usize % 256], true)).count()
}

/// Takes the rows of an [`FmIndex`] in order.
pub struct FmBuilder {
    documents: Documents,
    alphabet: Alphabet,
    bwt: CodesBuilder,
    terminator_rows: PackedVec,
    terminator_places: PackedVec,
    terminators_seen: usize,
    samples: SamplesBuilder,
    options: FmOptions,
}

impl FmBuilder {
    /// A builder for checked options, and a function that any thread can call for the BWT codes of some rows.
    #[allow(clippy::type_complexity)]
    pub fn new<'a, S: Symbol>(
        text: &'a Text<'_, S>,
        options: &FmOptions,
    ) -> Result<(Self, impl Fn(&[usize]) -> Vec<u32> + Sync + use<'a, S>)> {
        let documents = detached(text.documents())?;
        let (count, rows) = (documents.count(), documents.position_count());
        options.check_for(rows)?;
        let (alphabet, mut counts) = text.count_symbols();
        if counts.len() >= u32::MAX as usize {
            return Err(Error::InvalidInput("a text has at most 2^32 - 2 distinct symbols".into()));
        }
        counts.insert(0, count);
        let builder = Self {
            documents,
            alphabet: alphabet.clone(),
            bwt: CodesBuilder::new(&counts, options.profile.into()),
            terminator_rows: PackedVec::zeros(count, count - 1),
            terminator_places: PackedVec::zeros(count, count - 1),
            terminators_seen: 0,
            samples: SamplesBuilder::new(rows, options.rate(), options.sample_levels, options.defaults().1),
            options: *options,
        };
        let text: &'a Text<'a, S> = text;
        let bwt_of = move |positions: &[usize]| {
            let mut codes = vec![TERMINATOR; positions.len()];
            read_bwt(text, &alphabet, positions, &mut codes);
            codes
        };
        Ok((builder, bwt_of))
    }

    /// Appends rows.
    pub fn push(&mut self, positions: &[usize], bwt: &[u32]) {
        self.bwt.push(bwt);
        self.samples.push(positions);
        if !bwt.contains(&TERMINATOR) {
            return;
        }
        for (&position, _) in positions.iter().zip(bwt).filter(|&(_, &code)| code == TERMINATOR) {
            let starting = self.documents.location(position).document;
            let row = starting.checked_sub(1).unwrap_or(self.documents.count() - 1);
            self.terminator_rows.set(self.terminators_seen, row);
            self.terminator_places.set(row, self.terminators_seen);
            self.terminators_seen += 1;
        }
    }

    /// The index.
    pub fn finish(self) -> FmIndex {
        let (bwt, samples) = rayon::join(|| self.bwt.finish(), || self.samples.finish());
        let (max_strings, min_len) = self.options.prefix_limits(bwt.count(), bwt.is_narrow());
        FmIndex {
            prefixes: Prefixes::new(&bwt, self.alphabet.symbols().len() + 1, max_strings, min_len),
            documents: self.documents,
            alphabet: self.alphabet,
            bwt,
            terminator_rows: self.terminator_rows.into(),
            terminator_places: self.terminator_places.into(),
            samples,
        }
    }
}
