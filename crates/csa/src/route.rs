//! The route that a build takes: through the runs of the BWT where the profile and the text allow, or through all rows.
//!
//! The choice depends on the options and on the number of runs alone. Whether the runs come from a parse or from a sort
//! is a matter of speed and memory, and changes no byte of the index. Only where the profile is left to the text, or
//! the runs are barely few enough, does the choice depend on a forecast of both sizes too, and on whether the runs fit in
//! memory.

use crate::fm::{BuildOptions, FmIndex, HeadSample, RunValues};
use crate::parse::{Parse, Parser, runs_of_parse};
use crate::resources::{Footprint, Survey, repeats_much};
use crate::rows::RowSource;
use crate::runs::{BwtRuns, count_if_few, runs_of_rows};
use crate::sort::{check_length, sort};
use crate::stream::{Gathered, PIECE_LEN};
use crate::{DocumentStream, Documents, MAX_POSITIONS, MemoryEstimate, SuffixArray, Text};
use wee_bits::{Error, Result, Space, Symbol};

/// The runs are chosen if their tree is foretold to take at most so many hundredths of the other, whose moves are faster.
const CHOSEN_PERCENT: usize = 90;

/// Bounds the memory of the parts that are built from all rows.
type Parts<'a> = &'a dyn Fn(&Survey) -> Footprint;

/// Where a route ends.
#[allow(clippy::large_enum_variant, reason = "there is one for each build")]
pub enum Route<'a, S> {
    /// The whole FM-index, and what an LCP array over it needs.
    Runs(FmIndex, RunValues),
    /// The text and its suffix array, for the caller to index.
    Rows(Text<'a, S>, Box<dyn RowSource + 'a>),
}

impl BuildOptions {
    fn takes_runs(&self) -> bool {
        (self.is_auto || self.profile.choices().samples_runs) && self.sample_levels == 1 && !self.needs_all_rows
    }

    fn insists_on_runs(&self, rows: usize, count: usize) -> bool {
        !self.is_auto && count <= BwtRuns::sure_count(rows)
    }

    /// Whether to index a text by its `count` runs, which are few, beside `held` bytes.
    fn chooses_runs(
        &self,
        heads: HeadSample,
        documents: &Documents,
        symbols: usize,
        count: usize,
        held: usize,
    ) -> bool {
        if self.insists_on_runs(documents.position_count(), count) {
            return true;
        }
        let (rows, sizes) = (documents.position_count(), heads.forecast(documents, symbols, count));
        // The Φ that the build sweeps with has up to an entry for each run.
        let bytes = BwtRuns::bytes(count) + self.bytes_beside_runs(rows, count, count + count.min(2 * sizes.entries));
        let is_smaller = 100 * sizes.by_runs <= CHOSEN_PERCENT * sizes.by_rows;
        // Where the runs take so little, the rows would not fit either.
        is_smaller && (self.resources.require(held + bytes).is_ok() || 2 * bytes < rows) || rows > MAX_POSITIONS
    }

    /// The runs of a parse, unless they are too many or are not chosen.
    fn chosen_runs<S: Symbol>(
        &self,
        parse: &mut Parse<S>,
        documents: Documents,
        held: usize,
    ) -> Result<Option<BwtRuns>> {
        Ok(runs_of_parse(parse, documents, &self.resources, held)?.filter(|runs| {
            let mut heads = HeadSample::new(runs.rows());
            runs.iter().for_each(|run| heads.add(run.first_position()));
            self.chooses_runs(heads, &runs.documents, runs.alphabet.symbols().len(), runs.count(), held)
        }))
    }

    /// The peak memory of indexing `text` by a sort.
    pub fn estimate<S: Symbol>(&self, text: &Text<'_, S>, parts: Parts<'_>) -> MemoryEstimate {
        let survey = Survey::new(text);
        // Runs that are only a choice give way where memory is short.
        survey.estimate(if self.is_auto { parts(&survey) } else { parts(&survey) + self.runs_footprint(&survey) })
    }

    /// Bounds the memory of as many runs as could be insisted on.
    fn runs_footprint(&self, survey: &Survey) -> Footprint {
        if !self.takes_runs() || !survey.may_have_few_runs() {
            return Footprint::default();
        }
        let count = BwtRuns::sure_count(survey.rows).min(survey.rows);
        Footprint::growing(BwtRuns::bytes(count))
            + Footprint::finishing(self.bytes_beside_runs(survey.rows, count, 2 * count))
    }

    /// From a text in memory.
    pub fn route_text<'a, S: Symbol>(&self, text: Text<'a, S>, parts: Parts<'_>) -> Result<Route<'a, S>> {
        if !self.takes_runs() {
            return self.sorted(text, parts, false);
        }
        if self.is_auto && !repeats_much(text.slots()) {
            return self.sorted(text, parts, true);
        }
        let held = text.held_bytes();
        let by_parse = self.parse(&text, held).and_then(|parse| match parse {
            Some(mut parse) if is_worth_sorting(&parse, text.documents()) => {
                let runs = self.chosen_runs(&mut parse, text.documents().for_index()?, held)?;
                drop(parse);
                runs.map(|runs| self.index_runs(runs, held)).transpose().map(Some)
            }
            _ => Ok(None),
        });
        match by_parse {
            Ok(Some(Some((index, values)))) => Ok(Route::Runs(index, values)),
            Ok(Some(None)) => self.sorted(text, parts, false),
            Ok(None) => self.sorted(text, parts, true),
            Err(error) => or_with_less_memory(error, || self.sorted(text, parts, true)),
        }
    }

    /// From documents that were parsed as they arrived.
    pub fn route_stream<S: Symbol>(&self, stream: DocumentStream<S>, parts: Parts<'_>) -> Result<Route<'static, S>> {
        let (mut parse, documents) = match stream.finish()? {
            Gathered::Parsed(parse, documents) => (parse, documents),
            Gathered::Plain(text) => return self.sorted(text, parts, self.takes_runs()),
        };
        self.check_for(documents.position_count())?;
        let held = Space::of(&documents).bytes();
        let by_sort = |parse: Parse<S>, tries_runs: bool| {
            let rows = documents.position_count();
            check_length(rows)?;
            self.resources.require(held + parse.bytes() + rows * size_of::<S>())?;
            let mut symbols = parse.expand(rows);
            drop(parse);
            symbols.pop();
            self.sorted(Text::from_slots(symbols, documents.clone()), parts, tries_runs)
        };
        if !self.takes_runs() || !is_worth_sorting(&parse, &documents) {
            return by_sort(parse, self.takes_runs());
        }
        match self.chosen_runs(&mut parse, documents.clone(), held) {
            Ok(Some(runs)) => {
                drop(parse);
                self.index_runs(runs, held).map(|(index, values)| Route::Runs(index, values))
            }
            Ok(None) => by_sort(parse, false),
            Err(error) => or_with_less_memory(error, || by_sort(parse, true)),
        }
    }

    /// From a suffix array that exists. The memory limit does not apply.
    pub fn route_array<'a, A: SuffixArray>(&self, array: &'a A) -> Result<Route<'a, A::Symbol>> {
        let (mut options, (text, rows)) = (self.clone(), array.unpack());
        options.resources.controls.memory_limit = None;
        if self.takes_runs() { options.runs_if_few(text, rows) } else { Ok(Route::Rows(text, rows)) }
    }

    /// The parse of `text`, unless it turns out wasteful.
    fn parse<S: Symbol>(&self, text: &Text<'_, S>, held: usize) -> Result<Option<Parse<S>>> {
        let (mut parser, documents, mut next_check) = (Parser::default(), text.documents(), 0);
        for document in 0..documents.count() {
            let positions = documents.range(document);
            for start in (positions.start..=positions.end).step_by(PIECE_LEN) {
                if start >= next_check {
                    self.resources.checkpoint("parsing", start, documents.position_count())?;
                    self.resources.require(held + parser.bytes())?;
                    next_check = start + PIECE_LEN;
                }
                parser.extend(&text.slots()[start..positions.end.min(start + PIECE_LEN)])?;
            }
            parser.end_document()?;
            if parser.is_wasteful(positions.end) {
                return Ok(None);
            }
        }
        Ok(Some(parser.finish()))
    }

    fn sorted<'a, S: Symbol>(&self, text: Text<'a, S>, parts: Parts<'_>, tries_runs: bool) -> Result<Route<'a, S>> {
        let plain = || sort(&text, &self.resources, parts);
        if !tries_runs {
            return plain().map(|rows| Route::Rows(text, rows));
        }
        // Most texts have far fewer runs than the bound allows for, so a lower limit is still worth a try.
        let with_runs = || sort(&text, &self.resources, &|survey| parts(survey) + self.runs_footprint(survey));
        let rows = if self.is_auto { plain() } else { with_runs().or_else(|error| or_with_less_memory(error, plain)) }?;
        self.runs_if_few(text, rows)
    }

    fn runs_if_few<'a, S: Symbol>(&self, text: Text<'a, S>, mut rows: Box<dyn RowSource + 'a>) -> Result<Route<'a, S>> {
        let (held, alphabet, mut heads) = (text.held_bytes(), text.count_symbols().0, HeadSample::new(rows.rows()));
        let counted = count_if_few(&text, &alphabet, &mut *rows, &self.resources, |head| heads.covers(head))?;
        let count = counted.map(|(count, sampled)| {
            sampled.into_iter().for_each(|head| heads.add(head));
            count
        });
        let Some(count) = count.filter(|&count| {
            let can_gather = self.resources.require(held + rows.held_bytes() + BwtRuns::bytes(count)).is_ok();
            (can_gather || self.insists_on_runs(rows.rows(), count))
                && self.chooses_runs(heads, text.documents(), alphabet.symbols().len(), count, held)
        }) else {
            return Ok(Route::Rows(text, rows));
        };
        let runs = runs_of_rows(&text, &alphabet, &mut *rows, count, &self.resources, held)?;
        drop((text, rows));
        self.index_runs(runs, held).map(|(index, values)| Route::Runs(index, values))
    }
}

/// A text that is too long to be sorted has no other route.
fn is_worth_sorting<S: Symbol>(parse: &Parse<S>, documents: &Documents) -> bool {
    documents.position_count() > MAX_POSITIONS || parse.is_worth_sorting(documents.position_count())
}

/// Takes the `other` way if `error` is for lack of memory. If that fails too, the error tells the lesser need.
fn or_with_less_memory<T>(error: Error, other: impl FnOnce() -> Result<T>) -> Result<T> {
    let Error::MemoryLimit { needed, .. } = error else { return Err(error) };
    other().map_err(|second| match second {
        Error::MemoryLimit { needed: more, .. } if more > needed => error,
        Error::TooLong { .. } => error,
        second => second,
    })
}
