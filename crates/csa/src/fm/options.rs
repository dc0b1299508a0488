//! The options of a build, and the memory that they lead to.

use super::prefixes::MAX_STRINGS;
use super::text_samples::MAX_RATE;
use crate::Resources;
use crate::resources::{Footprint, Survey};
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

    /// As in the profile's choices, unless the user has chosen the samples.
    pub(super) fn denser_samples(&self) -> Option<(usize, usize)> {
        self.profile.choices().denser_samples.filter(|_| self.sample_rate.is_none() && self.sample_levels == 1)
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
        let options = self.check().map_or(Self { profile: self.profile, ..Self::default() }, |()| self.clone());
        let terminators = 2 * Footprint::packed(survey.documents, survey.documents);
        let prefixes =
            Footprint::packed(3 * options.max_tabled_strings(survey.rows, true).min(MAX_STRINGS), survey.rows);
        Footprint::scattered(terminators)
            + Footprint::finishing(prefixes)
            + options.bwt_footprint(survey)
            + options.samples_footprint(survey.rows, options.rate())
            + options
                .denser_samples()
                .map_or(Footprint::default(), |(_, rate)| options.samples_footprint(survey.rows, rate))
    }

    /// Encodes the survey's sample of the BWT, and scales that up.
    fn bwt_footprint(&self, survey: &Survey) -> Footprint {
        let sample = &survey.sampled_bwt;
        let [bytes, beside] =
            CodeSequenceBuilder::measure(sample, survey.counts.len() + 1, self.profile.choices().layout);
        let later_digits = bit_width(survey.counts.len()).div_ceil(8).saturating_sub(1);
        let scale = |bytes: usize| (SAMPLE_MARGIN * bytes as f64 * survey.rows as f64 / sample.len() as f64) as usize;
        let as_runs = if survey.may_have_few_runs() { scale(bytes) * 2 / 3 } else { 0 };
        Footprint::scattered(later_digits * survey.rows)
            + Footprint::growing(scale(bytes))
            + match self.profile.choices().layout {
                Layout::Blocks(_) | Layout::BlocksOrLines(_) => {
                    Footprint::working(scale(beside)) + Footprint::finishing(as_runs)
                }
                Layout::Wavelet => Footprint::finishing(scale(beside)),
            }
    }

    fn samples_footprint(&self, rows: usize, rate: usize) -> Footprint {
        let has_levels = self.sample_levels > 1;
        let stride = if has_levels { self.stride() } else { rate };
        let (marks, inverse_rate) =
            (rows / stride, if has_levels { rate } else { rate * self.profile.choices().inverse_sample_factor });
        let numbers = Footprint::packed(marks, marks);
        let marked_rows = Footprint::bytes(marks, 12.5) + rows / 120;
        // A level takes the inverse of its numbers, its jumps and the next level's numbers, which halve at least.
        let levels = if has_levels { 3 * numbers + marked_rows } else { 0 };
        Footprint::scattered(Footprint::packed(rows / inverse_rate, rows))
            + Footprint::growing(numbers + marked_rows + levels)
    }
}
