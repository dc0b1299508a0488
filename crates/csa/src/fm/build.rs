//! Builds an [`FmIndex`] from one pass over the rows.

use super::prefixes::Prefixes;
use super::samples::Samples;
use super::terminators::TerminatorsBuilder;
use super::text_samples::TextSamplesBuilder;
use super::{BuildOptions, FmIndex, TERMINATOR};
use crate::rows::read_bwt;
use crate::runs::count_runs;
use crate::tasks;
use crate::{Documents, Text};
use wee_bits::internal::{Alphabet, CodeSequenceBuilder};
use wee_bits::{Error, Result, Symbol};

/// Takes the rows of an [`FmIndex`] in order.
pub struct FmBuilder {
    documents: Documents,
    alphabet: Alphabet,
    bwt: CodeSequenceBuilder,
    terminators: TerminatorsBuilder,
    samples: TextSamplesBuilder,
    /// The runs are not known before the last row. With this many or fewer, these samples are taken instead.
    denser_samples: Option<(usize, TextSamplesBuilder)>,
    options: BuildOptions,
    runs: usize,
    last_code: u32,
}

impl BuildOptions {
    /// A builder for these options, and a function that any thread can call for the BWT codes of some rows.
    #[allow(clippy::type_complexity)]
    pub fn builder<'a, S: Symbol>(
        &self,
        text: &'a Text<'_, S>,
    ) -> Result<(FmBuilder, impl Fn(&[usize]) -> Vec<u32> + Sync + use<'a, S>)> {
        let documents = text.documents().for_index()?;
        let (count, rows) = (documents.count(), documents.position_count());
        self.check_for(rows)?;
        let (alphabet, mut counts) = text.count_symbols();
        if counts.len() >= u32::MAX as usize {
            return Err(Error::InvalidInput("a text has at most 2^32 - 2 distinct symbols".into()));
        }
        counts.insert(0, count);
        let samples_at = |rate| {
            TextSamplesBuilder::new(rows, rate, self.sample_levels, self.profile.choices().inverse_sample_factor)
        };
        let builder = FmBuilder {
            documents,
            alphabet: alphabet.clone(),
            bwt: CodeSequenceBuilder::new(&counts, self.profile.choices().layout),
            terminators: TerminatorsBuilder::new(count),
            samples: samples_at(self.rate()),
            denser_samples: self.denser_samples().map(|(mean_run, rate)| (rows / mean_run, samples_at(rate))),
            options: self.clone(),
            runs: 0,
            last_code: TERMINATOR,
        };
        let text: &'a Text<'a, S> = text;
        let bwt_of = move |positions: &[usize]| {
            let mut codes = vec![TERMINATOR; positions.len()];
            read_bwt(text, &alphabet, positions, &mut codes);
            codes
        };
        Ok((builder, bwt_of))
    }
}

impl FmBuilder {
    /// Appends rows.
    pub fn push(&mut self, positions: &[usize], bwt: &[u32]) {
        self.runs += count_runs(self.last_code, bwt);
        self.last_code = bwt.last().copied().unwrap_or(self.last_code);
        self.bwt.push(bwt);
        self.samples.push(positions);
        self.denser_samples.take_if(|(most_runs, _)| self.runs > *most_runs);
        self.denser_samples.iter_mut().for_each(|(_, samples)| samples.push(positions));
        if !bwt.contains(&TERMINATOR) {
            return;
        }
        for (&position, _) in positions.iter().zip(bwt).filter(|&(_, &code)| code == TERMINATOR) {
            self.terminators.push(&self.documents, position);
        }
    }

    /// The bytes that it holds.
    pub fn held_bytes(&self) -> usize {
        let denser_samples = self.denser_samples.as_ref().map_or(0, |(_, samples)| samples.held_bytes());
        self.bwt.held_bytes() + self.samples.held_bytes() + denser_samples
    }

    /// The index.
    pub fn finish(self) -> FmIndex {
        let samples = self.denser_samples.map_or(self.samples, |(_, samples)| samples);
        let (bwt, samples) = tasks::join(|| self.bwt.finish(), || samples.finish());
        let max_strings = self.options.max_tabled_strings(bwt.count(), bwt.is_two_bit());
        let min_len = self.options.profile.choices().min_tabled_len;
        FmIndex {
            prefixes: Prefixes::new(&bwt, self.alphabet.symbols().len() + 1, max_strings, min_len),
            documents: self.documents,
            alphabet: self.alphabet,
            bwt,
            terminators: self.terminators.finish(),
            samples: Samples::Text(samples),
            runs: Some(self.runs),
        }
    }
}
