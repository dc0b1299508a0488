//! Builds any representation in two passes over the rows, with no array of n words.
//!
//! The first pass samples Φ, which gives a sparse table. With that, the second streams out the values in row order.

use crate::LcpCoding;
use crate::at_heads::AtHeads;
use crate::block_minima::{BlockMinima, BlockMinimaBuilder};
use crate::over_csa::best_probe;
use crate::store::{Form, LcpStore, MAX_PROBE};
use crate::tables::{SadakaneBuilder, Sparse, WeeBuilder};
use wee_bits::internal::{MinTreeBuilder, PackedVec, bit_width};
use wee_bits::{PackedInts, Result, Space, Symbol};
use wee_csa::internal::{FmIndex, Footprint, RowSource, Suffixes, Survey};
use wee_csa::{Resources, SuffixArray, Text};

/// The step of the table that the values stream from: half a bit a symbol, and O(64 n) symbols compared at worst.
const STREAM_STEP: usize = 64;

#[allow(clippy::large_enum_variant, reason = "there is one for each build")]
enum Sink {
    Wee(WeeBuilder),
    Sparse(Sparse),
    RunLength(SadakaneBuilder),
    Sadakane(SadakaneBuilder),
    Direct(MinTreeBuilder),
    Plain { values: PackedVec, next_row: usize },
    Closed(Form),
}

impl Sink {
    fn finish(self) -> Form {
        match self {
            Self::Wee(builder) => Form::Wee(builder.finish()),
            Self::Sparse(table) => Form::Sparse(table),
            Self::RunLength(builder) => Form::RunLength(builder.finish_as_runs()),
            Self::Sadakane(builder) => Form::Sadakane(builder.finish()),
            Self::Direct(builder) => Form::Direct(builder.finish()),
            Self::Plain { values, .. } => Form::Plain(values.into()),
            Self::Closed(form) => form,
        }
    }
}

/// Takes the rows of an [`LcpStore`] in order.
pub struct LcpBuilder {
    sink: Sink,
    /// Of the sampled values.
    histogram: Vec<usize>,
    minima: Option<BlockMinimaBuilder>,
    has_few_runs: bool,
}

impl LcpBuilder {
    /// An upper bound on the bits that a value takes in direct codes, for values that do not exceed the LCP values of
    /// their rows.
    pub fn direct_code_bits(survey: &Survey) -> f64 {
        let low_bits = Survey::REPEAT_LEN.ilog2() as usize;
        (low_bits + 3) as f64 + survey.repeated_share * bit_width(survey.rows).saturating_sub(low_bits) as f64
    }

    /// Bounds the memory of a builder, for a checked `coding`.
    pub fn footprint(survey: &Survey, coding: LcpCoding) -> Footprint {
        let rows = survey.rows;
        let table = |step: usize| Footprint::packed(rows / step, rows);
        let scattered = Footprint::scattered;
        let sink = match coding {
            LcpCoding::Wee(params) => {
                let (miniblock_len, max_compared) = (params.miniblock_len(rows), params.max_compared(rows, |_| 0));
                // The reach rises by n in all, and a rise passes the ends of that many repeats, less a few.
                let repeats_each = max_compared.saturating_sub(miniblock_len + Survey::REPEAT_LEN).max(1);
                let by_repeats = (survey.repeated_share * rows as f64) as usize / repeats_each;
                let long = (rows / max_compared.max(1)).min(if repeats_each > 1 { by_repeats } else { rows });
                let (miniblocks, exact) = (rows / miniblock_len, rows.min(long * miniblock_len));
                let own_table = if miniblock_len % STREAM_STEP == 0 { 0 } else { table(miniblock_len) };
                let samples = Footprint::sorted(miniblocks, rows) + Footprint::bytes(miniblocks, 1.1);
                scattered(samples + own_table + Footprint::packed(exact, rows)).keeping(samples)
                    + Footprint::finishing(2 * Footprint::sorted(exact, rows))
            }
            LcpCoding::Sparse(step) => scattered(table(step)),
            LcpCoding::RunLength => {
                scattered(rows / 4).keeping(0) + Footprint::finishing(2 * Footprint::sorted(rows, rows))
            }
            LcpCoding::Sadakane => scattered(Footprint::bytes(rows, 2.2)),
            LcpCoding::Direct => Footprint::growing(Footprint::bytes(rows, Self::direct_code_bits(survey))),
            LcpCoding::Plain => Footprint::growing(Footprint::packed(rows, rows + STREAM_STEP)),
        };
        sink + Footprint::working(table(STREAM_STEP))
    }

    /// Makes the first pass, for a checked `coding`. Returns a builder, and a function that any thread can call for
    /// the values of consecutive rows, given the position of the row before them and theirs.
    #[allow(clippy::type_complexity)]
    pub fn new<'a, S: Symbol>(
        text: &'a Text<'_, S>,
        source: &mut dyn RowSource,
        coding: LcpCoding,
        resources: &Resources,
    ) -> Result<(Self, impl Fn(Option<usize>, &[usize]) -> Vec<usize> + Sync + use<'a, S>)> {
        let (builder, stream) = Self::after_first_pass(text, source, coding, resources)?;
        let text: &'a Text<'a, S> = text;
        Ok((builder, move |previous, positions: &[usize]| {
            crate::consecutive::values(text, &stream, previous, positions)
        }))
    }

    /// Makes the first pass. Returns a builder, and the sparse table that bounds the values of the second pass.
    pub(crate) fn after_first_pass(
        text: &impl Suffixes,
        source: &mut dyn RowSource,
        coding: LcpCoding,
        resources: &Resources,
    ) -> Result<(Self, Sparse)> {
        let rows = source.rows();
        let stream = Sparse::new(text, source, STREAM_STEP, resources)?;
        let mut with_step =
            |step| if step == STREAM_STEP { Ok(stream.clone()) } else { Sparse::new(text, source, step, resources) };
        let sink = match coding {
            LcpCoding::Wee(params) => {
                let step = Some(params.miniblock_len(rows)).filter(|len| len % STREAM_STEP != 0).unwrap_or(STREAM_STEP);
                Sink::Wee(WeeBuilder::new(rows, params, &with_step(step)?))
            }
            LcpCoding::Sparse(step) => Sink::Sparse(with_step(step)?),
            LcpCoding::RunLength => Sink::RunLength(SadakaneBuilder::new(rows)),
            LcpCoding::Sadakane => Sink::Sadakane(SadakaneBuilder::new(rows)),
            LcpCoding::Direct => Sink::Direct(MinTreeBuilder::new(rows)),
            LcpCoding::Plain => {
                // No value exceeds that of the next sample by more than the step.
                let max = stream.values().max().unwrap_or(0) + STREAM_STEP;
                Sink::Plain { values: PackedVec::zeros(rows, max), next_row: 0 }
            }
        };
        let mut histogram = vec![0; 4 * MAX_PROBE];
        stream.values().for_each(|value| histogram[value.min(4 * MAX_PROBE - 1)] += 1);
        Ok((Self { sink, histogram, minima: None, has_few_runs: stream.has_few_runs() }, stream))
    }

    /// The array and its minima of blocks of 2^`block_bits` rows, from the values that a build from runs came by.
    pub fn from_runs(
        block_bits: usize,
        [heads, block_minima]: [&PackedInts; 2],
        pieces: PackedInts,
    ) -> (LcpStore, BlockMinima) {
        let [heads, minima] = [heads, block_minima].map(|values| {
            let mut tree = MinTreeBuilder::new(values.len());
            values.iter().for_each(|value| tree.push(value));
            tree.finish()
        });
        (LcpStore { probe: 0, form: Form::AtHeads(AtHeads { heads, pieces }) }, BlockMinima { block_bits, minima })
    }

    /// Takes exact values by runs in place of its coding, if they need under a bit a symbol. Such a text has long
    /// values, which a comparison would take many steps to find.
    pub fn take_runs_if_few(&mut self, rows: usize) {
        if self.has_few_runs {
            self.sink = Sink::RunLength(SadakaneBuilder::new(rows));
        }
    }

    /// Bounds what [`take_runs_if_few`](Self::take_runs_if_few) adds. If a text with few long repeats has few runs all
    /// the same, its BWT takes that much less than the survey says.
    pub fn footprint_of_few_runs(survey: &Survey) -> Footprint {
        let rows = if survey.repeated_share > 0.3 { survey.rows } else { 0 };
        Footprint::scattered(rows / 4).keeping(0) + Footprint::finishing(rows / 8)
    }

    /// Also keeps the least value of each block of 2^`block_bits` of the `rows`.
    pub fn keep_minima(&mut self, rows: usize, block_bits: usize) {
        self.minima = Some(BlockMinimaBuilder::new(rows, block_bits));
    }

    /// Tells whether the table needs the value of a position. For the others, any value may be pushed.
    pub(crate) fn wanted(&self) -> Box<dyn Fn(usize) -> bool + Sync> {
        match &self.sink {
            Sink::Wee(builder) => Box::new(builder.wanted()),
            Sink::Sparse(_) => Box::new(|_| false),
            _ => Box::new(|_| true),
        }
    }

    /// Appends rows.
    pub fn push(&mut self, positions: &[usize], values: &[usize]) {
        if let Some(minima) = &mut self.minima {
            minima.push(values);
        }
        match &mut self.sink {
            Sink::Wee(builder) => builder.push(positions, values),
            Sink::Sparse(_) => (),
            Sink::RunLength(builder) | Sink::Sadakane(builder) => builder.push(positions, values),
            Sink::Direct(builder) => values.iter().for_each(|&value| builder.push(value)),
            Sink::Plain { values: packed, next_row } => {
                values.iter().zip(*next_row..).for_each(|(&value, row)| packed.set(row, value));
                *next_row += values.len();
            }
            Sink::Closed(_) => unreachable!("no row comes after the last"),
        }
    }

    /// The bytes that it holds while `rows` are pushed, with the table that their values come from.
    pub fn held_bytes(&self, rows: usize) -> usize {
        let minima = self.minima.as_ref().map_or(0, BlockMinimaBuilder::held_bytes);
        let sink = match &self.sink {
            Sink::Wee(builder) => builder.held_bytes(),
            Sink::Sparse(table) => Space::of(table).bytes(),
            Sink::RunLength(_) | Sink::Sadakane(_) => rows / 4,
            Sink::Direct(builder) => builder.held_bytes(),
            Sink::Plain { values, next_row } => (values.held_bytes() as f64 * *next_row as f64 / rows as f64) as usize,
            Sink::Closed(form) => return Space::of(form).bytes() + minima,
        };
        sink + minima + Footprint::packed(rows / STREAM_STEP, rows)
    }

    /// Gives back its working memory after the last row, before there is an index to [`finish`](Self::finish) with.
    pub fn close(self) -> Self {
        Self { sink: Sink::Closed(self.sink.finish()), ..self }
    }

    /// The array, tuned to the compressed suffix array that it will be used with, if any; and the minima, if kept.
    pub fn finish(self, index: Option<&FmIndex>) -> (LcpStore, Option<BlockMinima>) {
        let has_minima = self.minima.is_some();
        let form = self.sink.finish();
        let probe = match (&form, index) {
            (Form::Wee(_) | Form::Sparse(_), Some(index)) => best_probe(index, &self.histogram, false, has_minima),
            (Form::RunLength(_) | Form::Sadakane(_), Some(index)) => {
                best_probe(index, &self.histogram, true, has_minima)
            }
            _ => 0,
        };
        (LcpStore { probe, form }, self.minima.map(BlockMinimaBuilder::finish))
    }
}

/// Builds the LCP array of a suffix array that exists.
pub fn build<A: SuffixArray>(array: &A, coding: LcpCoding) -> Result<LcpStore> {
    coding.check()?;
    let ((text, mut rows), resources) = (array.unpack(), Resources::new());
    let (mut builder, values_of) = LcpBuilder::new(&text, &mut *rows, coding, &resources)?;
    rows.map_then_fold(&resources, "indexing", values_of, |positions, values| builder.push(positions, &values))?;
    Ok(builder.finish(array.kept_text().err()).0)
}
