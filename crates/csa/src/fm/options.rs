//! The options of a build, and the memory that they lead to.

use super::prefixes::MAX_STRINGS;
use super::sparse_set::SparseSetBuilder;
use super::text_samples::MAX_RATE;
use crate::Resources;
use crate::resources::{Footprint, Survey};
use std::ops::Add;
use wee_bits::internal::{CodeSequenceBuilder, Layout, bit_width};
use wee_bits::{Error, Profile, Result};

/// With several levels, a level's sorted jumps reach the square of its number of marks, which must fit a word.
const MAX_MARKS: usize = 1 << 32;
/// How much larger than its sample suggests a BWT may be.
const SAMPLE_MARGIN: f64 = 1.03;

/// What a user chooses for the build of an FM-index, whether it stands alone or is part of something larger.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct BuildOptions {
    pub profile: Profile,
    /// Whether `Balanced` gives way to `Repetitive` where the tree would be smaller in that.
    pub is_auto: bool,
    pub sample_rate: Option<usize>,
    pub sample_levels: usize,
    pub resources: Resources,
    /// Whether something else is built in the same pass, which then has to visit every row.
    pub needs_all_rows: bool,
}

impl Default for BuildOptions {
    fn default() -> Self {
        Self {
            profile: Profile::default(),
            is_auto: false,
            sample_rate: None,
            sample_levels: 1,
            resources: Resources::new(),
            needs_all_rows: false,
        }
    }
}

impl BuildOptions {
    /// The most strings in the table of prefixes. An entry takes 2 log n bits.
    pub(super) fn max_tabled_strings(&self, rows: usize, is_two_bit: bool) -> usize {
        rows / self.profile.choices().rows_per_tabled_string[usize::from(!is_two_bit)]
    }

    pub(super) fn rate(&self) -> usize {
        let default = self.profile.choices().sample_rate;
        let for_levels = || default.next_power_of_two().max(1 << self.sample_levels);
        self.sample_rate.unwrap_or_else(|| if self.sample_levels > 1 { for_levels() } else { default })
    }

    /// The sample rates that a text of `rows` may get, each with the most runs that its BWT has then. The last that
    /// applies is taken. The denser ones are the profile's, unless the user has chosen the samples.
    pub(super) fn rates(&self, rows: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let is_default = self.sample_rate.is_none() && self.sample_levels == 1;
        let denser = self.profile.choices().denser_samples.iter().filter(move |_| is_default);
        [(self.rate(), usize::MAX)].into_iter().chain(denser.map(move |&(tenths, rate)| (rate, 10 * rows / tenths)))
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

    /// Bounds the memory of building the index. Options that it would refuse count as the profile's own.
    pub fn footprint(&self, survey: &Survey) -> Footprint {
        self.footprint_beside(survey, Footprint::default(), Footprint::default())
    }

    /// The same with other parts. They take `together` in one pass with the index, and `in_turn` in a pass of their own.
    pub fn footprint_beside(&self, survey: &Survey, together: Footprint, in_turn: Footprint) -> Footprint {
        let options = self.check().map_or(Self { profile: self.profile, ..Self::default() }, |()| self.clone());
        let rows = survey.rows;
        let bwt = options.bwt_footprint(survey)
            + Footprint::scattered(2 * Footprint::packed(survey.documents, survey.documents));
        // Two bounds for each string, and those of the shorter strings for a while.
        let bounds = Footprint::packed(options.max_tabled_strings(rows, true).min(MAX_STRINGS), rows);
        let prefixes = Footprint::finishing(3 * bounds).keeping(2 * bounds);
        let samples = Vec::from_iter(options.rates(rows).map(|(rate, _)| options.samples_footprint(rows, rate)));
        let taken_samples = samples[if survey.may_have_few_runs() { samples.len() - 1 } else { 0 }];
        let in_turns = bwt.peak().max(bwt.kept + in_turn.peak().max(in_turn.kept + taken_samples.kept + prefixes.kept));
        let in_one_pass = samples.into_iter().fold(bwt + prefixes + together, Add::add);
        Footprint { in_turns: Some(in_turns), ..in_one_pass }
    }

    /// Encodes the survey's sample of the BWT, and scales that up.
    fn bwt_footprint(&self, survey: &Survey) -> Footprint {
        let sample = &survey.sampled_bwt;
        let [bytes, beside, kept] =
            CodeSequenceBuilder::measure(sample, survey.counts.len() + 1, self.profile.choices().layout);
        let later_digits = bit_width(survey.counts.len()).div_ceil(8).saturating_sub(1);
        // A tree of two bits a digit takes as much in any order of its symbols, so it needs no margin.
        let margin = if kept < bytes { 1.0 } else { SAMPLE_MARGIN };
        let scale = |bytes: usize| (margin * bytes as f64 * survey.rows as f64 / sample.len() as f64) as usize;
        let [bytes, beside, kept] = [bytes, beside, kept].map(scale);
        let later_bytes = later_digits * survey.rows;
        let building = Footprint::scattered(later_bytes) + Footprint::growing(bytes);
        let building = match self.profile.choices().layout {
            Layout::Blocks(_) | Layout::BlocksOrLines(_) => {
                // Blocks code runs too, so only short codes of runs save a third. They are made once the rest is freed.
                let as_runs =
                    if survey.may_have_few_runs() { (kept * 2 / 3).min(later_bytes + survey.rows / 4) } else { 0 };
                building
                    + Footprint::working(beside)
                    + Footprint::finishing((kept + as_runs).saturating_sub(bytes + later_bytes))
            }
            Layout::Wavelet => building + Footprint::finishing(beside),
        };
        building.keeping(kept)
    }

    pub(super) fn samples_footprint(&self, rows: usize, rate: usize) -> Footprint {
        let has_levels = self.sample_levels > 1;
        let stride = if has_levels { self.stride() } else { rate };
        let (marks, inverse_rate) =
            (rows / stride, if has_levels { rate } else { rate * self.profile.choices().inverse_sample_factor });
        let numbers = Footprint::packed(marks, marks);
        let marked_rows = SparseSetBuilder::bytes(rows, marks);
        // A level takes the inverse of its numbers, its jumps and the next level's numbers, which halve at least.
        let levels = if has_levels { 3 * numbers + marked_rows } else { 0 };
        Footprint::scattered(Footprint::packed(rows / inverse_rate, rows))
            + Footprint::growing(numbers + marked_rows + levels)
    }
}
