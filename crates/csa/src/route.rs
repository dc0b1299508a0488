//! The route that a build takes: through the runs of the BWT where the profile and the text allow, or through all rows.
//!
//! The choice depends on the options and on the number of runs alone. Whether the runs come from a parse or from a sort
//! is a matter of speed and memory, and changes no byte of the index.

use crate::fm::{BuildOptions, FmIndex, RunValues};
use crate::parse::{Parse, Parser, runs_of_parse};
use crate::resources::{Footprint, Survey};
use crate::rows::RowSource;
use crate::runs::{BwtRuns, runs_of_rows};
use crate::sort::{check_length, sort};
use crate::stream::{Gathered, PIECE_LEN};
use crate::{DocumentStream, Documents, MAX_POSITIONS, MemoryEstimate, SuffixArray, Text};
use wee_bits::{Error, Result, Space, Symbol};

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
        self.profile.choices().samples_runs && self.sample_levels == 1 && !self.needs_all_rows
    }

    /// The peak memory of indexing `text` by a sort.
    pub fn estimate<S: Symbol>(&self, text: &Text<'_, S>, parts: Parts<'_>) -> MemoryEstimate {
        let survey = Survey::new(text);
        survey.estimate(parts(&survey) + self.runs_footprint(&survey))
    }

    /// Bounds the memory of as many runs as could be taken.
    fn runs_footprint(&self, survey: &Survey) -> Footprint {
        if !self.takes_runs() || !survey.may_have_few_runs() {
            return Footprint::default();
        }
        let count = BwtRuns::max_count(survey.rows).min(survey.rows);
        Footprint::growing(BwtRuns::bytes(count))
            + Footprint::finishing(self.bytes_beside_runs(survey.rows, count, 2 * count))
    }

    /// From a text in memory.
    pub fn route_text<'a, S: Symbol>(&self, text: Text<'a, S>, parts: Parts<'_>) -> Result<Route<'a, S>> {
        if !self.takes_runs() {
            return self.sorted(text, parts, false);
        }
        let held = text.held_bytes();
        let by_parse = self.parse(&text, held).and_then(|parse| match parse {
            Some(mut parse) if is_worth_sorting(&parse, text.documents()) => {
                let runs = runs_of_parse(&mut parse, text.documents().for_index()?, &self.resources, held)?;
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
        match runs_of_parse(&mut parse, documents.clone(), &self.resources, held) {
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
        let rows = sort(&text, &self.resources, &|survey| parts(survey) + self.runs_footprint(survey))
            .or_else(|error| or_with_less_memory(error, plain))?;
        self.runs_if_few(text, rows)
    }

    fn runs_if_few<'a, S: Symbol>(&self, text: Text<'a, S>, mut rows: Box<dyn RowSource + 'a>) -> Result<Route<'a, S>> {
        let held = text.held_bytes();
        let Some(runs) = runs_of_rows(&text, &mut *rows, &self.resources, held)? else {
            return Ok(Route::Rows(text, rows));
        };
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
