//! Builds an [`FmIndex`] from one pass over the rows, or from two where memory is short.

use super::prefixes::Prefixes;
use super::samples::Samples;
use super::terminators::TerminatorsBuilder;
use super::text_samples::TextSamplesBuilder;
use super::{BuildOptions, FmIndex, TERMINATOR};
use crate::rows::{RowSource, read_bwt};
use crate::runs::count_runs;
use crate::tasks;
use crate::{Documents, Resources, Text};
use wee_bits::internal::{Alphabet, CodeSequence, CodeSequenceBuilder};
use wee_bits::{Error, Result, Space, Symbol};

#[allow(clippy::large_enum_variant, reason = "there is one for each build")]
enum Bwt {
    Growing(CodeSequenceBuilder),
    /// With its bytes.
    Whole(CodeSequence, usize),
}

impl Bwt {
    fn finish(self) -> CodeSequence {
        match self {
            Self::Growing(builder) => builder.finish(),
            Self::Whole(bwt, _) => bwt,
        }
    }
}

/// Takes the rows of an [`FmIndex`] in order.
pub struct FmBuilder {
    documents: Documents,
    alphabet: Alphabet,
    bwt: Bwt,
    terminators: TerminatorsBuilder,
    /// The runs are not known before the last row, so there are samples at each rate that may still be taken, with the
    /// most runs for that.
    samples: Vec<(TextSamplesBuilder, usize)>,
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
        let builder = FmBuilder {
            documents,
            alphabet: alphabet.clone(),
            bwt: Bwt::Growing(CodeSequenceBuilder::new(&counts, self.profile.choices().layout)),
            terminators: TerminatorsBuilder::new(count),
            samples: self.rates(rows).map(|(rate, most_runs)| (self.samples_at(rows, rate), most_runs)).collect(),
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

    fn samples_at(&self, rows: usize, rate: usize) -> TextSamplesBuilder {
        TextSamplesBuilder::new(rows, rate, self.sample_levels, self.profile.choices().inverse_sample_factor)
    }
}

impl FmBuilder {
    /// Appends rows, unless the BWT is whole already.
    pub fn push(&mut self, positions: &[usize], bwt: &[u32]) {
        let Bwt::Growing(builder) = &mut self.bwt else { return };
        self.runs += count_runs(self.last_code, bwt);
        self.last_code = bwt.last().copied().unwrap_or(self.last_code);
        builder.push(bwt);
        self.samples.retain(|&(_, most_runs)| self.runs <= most_runs);
        self.samples.iter_mut().for_each(|(samples, _)| samples.push(positions));
        if !bwt.contains(&TERMINATOR) {
            return;
        }
        for (&position, _) in positions.iter().zip(bwt).filter(|&(_, &code)| code == TERMINATOR) {
            self.terminators.push(&self.documents, position);
        }
    }

    /// Appends all rows. Where the source [takes turns](RowSource::takes_turns), this finishes the BWT, and leaves the
    /// samples to [`take_samples`](Self::take_samples).
    pub fn with_all_rows<S: Symbol>(
        mut self,
        text: &Text<'_, S>,
        source: &mut dyn RowSource,
        bwt_of: &(dyn Fn(&[usize]) -> Vec<u32> + Sync),
    ) -> Result<Self> {
        let (resources, takes_turns) = (self.options.resources.clone(), source.takes_turns());
        self.samples.retain(|_| !takes_turns);
        self.push_all(source, bwt_of, &|bytes| resources.watch(text, bytes), &resources)?;
        if takes_turns {
            let bwt = self.bwt.finish();
            let bytes = Space::of(&bwt).bytes();
            self.bwt = Bwt::Whole(bwt, bytes);
        }
        Ok(self)
    }

    fn push_all(
        &mut self,
        source: &mut dyn RowSource,
        bwt_of: &(dyn Fn(&[usize]) -> Vec<u32> + Sync),
        watch: &dyn Fn(usize) -> Result<()>,
        resources: &Resources,
    ) -> Result<()> {
        source.map_then_fold_into(
            resources,
            if source.takes_turns() { "coding the BWT" } else { "indexing" },
            self,
            |_, positions| bwt_of(positions),
            |builder, pieces| pieces.iter().for_each(|(positions, bwt)| builder.push(positions, bwt)),
            |builder, source_bytes| watch(source_bytes + builder.held_bytes()),
        )
    }

    /// Takes the samples in a pass of their own, if they were left out. The build holds `held` bytes beside this.
    pub fn take_samples<S: Symbol>(
        &mut self,
        text: &Text<'_, S>,
        source: &mut dyn RowSource,
        held: usize,
    ) -> Result<()> {
        if !self.samples.is_empty() {
            return Ok(());
        }
        let (options, rows) = (&self.options, source.rows());
        let rates = options.rates(rows).filter(|&(_, most_runs)| self.runs <= most_runs);
        let (rate, most_runs) = rates.last().expect("the first rate suits any text");
        options.resources.watch(text, held + self.held_bytes() + options.samples_footprint(rows, rate).kept)?;
        let mut samples = options.samples_at(rows, rate);
        source.for_each_block(&options.resources, "sampling positions", |positions| samples.push(positions))?;
        self.samples.push((samples, most_runs));
        Ok(())
    }

    /// The bytes that it holds.
    pub fn held_bytes(&self) -> usize {
        let bwt = match &self.bwt {
            Bwt::Growing(builder) => builder.held_bytes(),
            Bwt::Whole(_, bytes) => *bytes,
        };
        bwt + self.samples.iter().map(|(samples, _)| samples.held_bytes()).sum::<usize>()
    }

    /// The index.
    pub fn finish(self) -> FmIndex {
        let (samples, _) = self.samples.into_iter().next_back().expect("the samples were taken");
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
