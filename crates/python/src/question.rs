//! A query without its patterns, from the package's arguments; and its answers as the rows of a table.

use crate::arguments::{self, Natural, at_most};
use crate::engine::Role;
use crate::errors::{Result, value_error};
use crate::jobs::{Job, LOOKUP_STEPS, UNKNOWN_STEPS};
use crate::symbols::{Numbers, Symbol};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use wee_corpus::wanted::{self, Wanted};
use wee_corpus::{Hit, Index, PatternWarnings, Query, Search};

#[derive(Clone, Copy)]
enum Kind {
    Count,
    Hits { limit: usize, is_numbered: bool },
    Strings,
    CountsByDocument,
    Documents(wanted::Documents),
    DocumentCount(wanted::DocumentCount),
    NextSymbols(wanted::NextSymbols),
    LongestOccurringSuffix,
    Scores,
    MatchingStatistics,
    SuperMaximalMatches { min_len: usize, positions: usize, is_numbered: bool },
    Overlaps(usize),
    SharingDocuments(usize),
}

#[derive(Clone, Copy)]
pub struct Question {
    kind: Kind,
    pub search: Search,
    pub is_regex: bool,
    both_strands: bool,
    has_distances: bool,
    /// Whether each document of the answer holds every pattern.
    needs_all: bool,
}

/// Where the answers come from.
#[derive(Clone, Copy)]
pub enum Source<'a, S> {
    Index(&'a Index<S>, &'a [&'a [S]], &'a Job),
    /// Some shards of an index, which give a part.
    Shards(&'a Index<S>, &'a [&'a [S]], &'a Job),
    Parts(&'a [&'a [u8]]),
}

pub struct Reply {
    pub table: Numbers,
    pub part: Vec<u8>,
    /// The patterns that were not found.
    pub absent: Vec<usize>,
}

impl Question {
    /// `kind` is the name of a kind of answer and its arguments. `options` are the keywords of `SearchOptions`.
    pub fn new(kind: &Bound<'_, PyTuple>, options: &Bound<'_, PyDict>) -> Result<Self> {
        let mut question = Self {
            kind: Kind::Count,
            search: Search::new(),
            is_regex: false,
            both_strands: false,
            has_distances: false,
            needs_all: false,
        };
        for (name, value) in options.iter() {
            question.set(name.cast::<PyString>().map_err(PyErr::from)?.to_str()?, &value)?;
        }
        let flag = |index: usize| kind.get_item(index)?.is_truthy();
        let number = |index: usize| kind.get_item(index)?.extract::<Natural>().map(|it| it.0);
        let optional = |index: usize| kind.get_item(index)?.extract::<Option<Natural>>();
        let documents = || -> PyResult<_> {
            let documents = if flag(1)? { wanted::Documents::any() } else { wanted::Documents::all() };
            Ok(documents.without_last(number(2)?).invert(flag(3)?))
        };
        question.kind = match kind.get_item(0)?.cast::<PyString>().map_err(PyErr::from)?.to_str()? {
            "count" => Kind::Count,
            "hits" => {
                let (limit, sample, search) = (optional(2)?, optional(3)?, question.search);
                question.search = match sample {
                    Some(_) if limit.is_some() => return value_error("give limit or sample, not both"),
                    Some(Natural(len)) => search.sample(len, number(4)? as u64),
                    None => search.limit(limit.map(|it| it.0)),
                };
                Kind::Hits { limit: at_most(limit.or(sample)), is_numbered: flag(1)? }
            }
            "strings" => Kind::Strings,
            "counts_by_document" => Kind::CountsByDocument,
            "documents" => {
                question.search = question.search.limit(at_most(optional(4)?));
                Kind::Documents(documents()?)
            }
            "document_count" => Kind::DocumentCount(documents()?.count()),
            "next_symbols" => Kind::NextSymbols(
                optional(1)?.map_or(wanted::NextSymbols::all(), |top| wanted::NextSymbols::top(top.0)),
            ),
            "longest_occurring_suffix" => Kind::LongestOccurringSuffix,
            "scores" => Kind::Scores,
            "matching_statistics" => Kind::MatchingStatistics,
            "super_maximal_matches" => Kind::SuperMaximalMatches {
                is_numbered: flag(1)?,
                min_len: number(2)?,
                positions: at_most(optional(3)?),
            },
            "overlaps" => Kind::Overlaps(number(1)?),
            "sharing_documents" => Kind::SharingDocuments(number(1)?),
            other => return value_error(format!("{other:?} is no kind of answer")),
        };
        question.needs_all = question.has_one_answer() && !flag(1)? && number(2)? == 0 && !flag(3)?;
        Ok(question)
    }

    fn set(&mut self, name: &str, value: &Bound<'_, PyAny>) -> Result<()> {
        let (search, number) = (self.search, || value.extract::<Natural>().map(|it| it.0));
        if matches!(name, "mismatches" | "edits")
            && !value.is_none()
            && std::mem::replace(&mut self.has_distances, true)
        {
            return value_error("give mismatches or edits, not both");
        }
        self.search = match name {
            "mismatches" | "edits" | "anchor" if value.is_none() => search,
            "mismatches" => search.mismatches(number()?),
            "edits" => search.edits(number()?),
            "exact_start" => search.exact_start(number()?),
            "exact_end" => search.exact_end(number()?),
            "anchor" => search.anchor(arguments::anchor(Some(&value.extract::<String>()?))?),
            "iupac" => search.iupac(value.extract()?),
            "ignore_case" => search.ignore_case(value.extract()?),
            "mask_n" => search.mask_n(value.extract()?),
            "both_strands" => {
                self.both_strands = value.extract()?;
                search.strands(arguments::strands(self.both_strands))
            }
            "regex" => {
                self.is_regex = value.extract()?;
                search.regex(self.is_regex)
            }
            _ => return Err(PyTypeError::new_err(format!("got an unexpected keyword argument '{name}'")).into()),
        };
        Ok(())
    }

    pub fn role(&self) -> Role {
        let finds_patterns =
            matches!(self.kind, Kind::Count | Kind::Hits { .. } | Kind::Strings | Kind::CountsByDocument);
        if finds_patterns || self.has_one_answer() { Role::Pattern } else { Role::Query }
    }

    /// Whether it seeks the stretches that queries share with the text.
    pub fn is_matching(&self) -> bool {
        use Kind::{MatchingStatistics, Overlaps, SharingDocuments, SuperMaximalMatches};
        matches!(self.kind, MatchingStatistics | SuperMaximalMatches { .. } | Overlaps(_) | SharingDocuments(_))
    }

    /// Whether all patterns together get one answer.
    pub fn has_one_answer(&self) -> bool {
        matches!(self.kind, Kind::Documents(_) | Kind::DocumentCount(_))
    }

    /// About the steps that it takes in a shard. `count` gives that of the only pattern, if there is just one.
    pub fn steps(
        &self,
        patterns: usize,
        symbols: usize,
        has_document_index: bool,
        count: &dyn Fn() -> Result<Option<usize>>,
    ) -> Result<usize> {
        let on_one_strand = self.search.strands(arguments::strands(false));
        let is_literal = on_one_strand.anchor(None).limit(None) == Search::new();
        let (for_symbol, for_pattern) = match self.kind {
            _ if !is_literal => return Ok(usize::MAX),
            Kind::Count | Kind::LongestOccurringSuffix => (1, 1),
            Kind::DocumentCount(_)
                if has_document_index && patterns == 1 && self.needs_all && self.search == Search::new() =>
            {
                (1, UNKNOWN_STEPS)
            }
            Kind::Hits { limit: limit @ 0..=64, .. } => (1, limit * LOOKUP_STEPS),
            Kind::Hits { .. } | Kind::CountsByDocument | Kind::Documents(_) | Kind::DocumentCount(_)
                if !self.both_strands =>
            {
                (1, count()?.map_or(usize::MAX, |count| count * LOOKUP_STEPS))
            }
            Kind::NextSymbols(_) => (1, 4 * UNKNOWN_STEPS),
            Kind::Scores | Kind::MatchingStatistics => (4, 1),
            Kind::Overlaps(_) => (4, 4 * LOOKUP_STEPS),
            Kind::SuperMaximalMatches { positions, .. } => (4, 4 * positions.min(1 << 10) * LOOKUP_STEPS),
            _ => return Ok(usize::MAX),
        };
        Ok((for_symbol * symbols).saturating_add(patterns.saturating_mul(for_pattern.max(1))))
    }

    pub fn reply<S: Symbol>(&self, source: Source<'_, S>) -> Result<Reply> {
        let (mut table, mut absent, mut may_be_absent) = (Numbers::default(), Vec::new(), false);
        let (both_strands, has_distances) = (self.both_strands, self.has_distances);
        let add_source = |table: &mut Numbers, hit: &Hit| {
            table.extend([hit.span.document, hit.span.start]);
            table.strand(*hit, both_strands);
        };
        let part = match self.kind {
            Kind::Count => self.ask(source, wanted::Count, &mut |pattern, count| {
                table.extend([count]);
                absent.extend((count == 0).then_some(pattern));
            }),
            Kind::Hits { limit, is_numbered } => self.ask(source, wanted::Hits, &mut |pattern, hits| {
                absent.extend((hits.is_empty() && limit > 0).then_some(pattern));
                for hit in hits {
                    table.extend(is_numbered.then_some(pattern));
                    table.extend([hit.span.document, hit.span.start, hit.span.end]);
                    table.extend(has_distances.then_some(hit.distance));
                    table.strand(hit, both_strands);
                }
            }),
            Kind::Strings => self.ask(source, wanted::Strings, &mut |pattern, strings| {
                absent.extend(strings.is_empty().then_some(pattern));
                for it in strings {
                    table.extend([it.distance, it.count, it.symbols.len()]);
                    table.extend(it.symbols.into_iter().map(|symbol| symbol.widened() as usize));
                }
            }),
            Kind::CountsByDocument => self.ask(source, wanted::CountsByDocument, &mut |pattern, counts| {
                absent.extend(counts.is_empty().then_some(pattern));
                table.extend(counts.into_iter().flat_map(<[usize; 2]>::from));
            }),
            Kind::Documents(wanted) => self.ask(source, wanted, &mut |_, documents| {
                may_be_absent = !self.needs_all || documents.is_empty();
                table.extend(documents);
            }),
            Kind::DocumentCount(wanted) => self.ask(source, wanted, &mut |_, count| {
                may_be_absent = !self.needs_all || count == 0;
                table.extend([count]);
            }),
            Kind::NextSymbols(wanted) => self.ask(source, wanted, &mut |context, counts| {
                table
                    .extend(counts.into_iter().flat_map(|(symbol, count)| [context, symbol.widened() as usize, count]));
            }),
            Kind::LongestOccurringSuffix => {
                self.ask(source, wanted::LongestOccurringSuffix, &mut |_, len| table.extend([len]))
            }
            Kind::Scores => self.ask(source, wanted::Scores, &mut |_, scores| {
                table.extend(scores.iter().flat_map(|it| [it.context_len, it.context_count, it.next_count]));
            }),
            Kind::MatchingStatistics => self.ask(source, wanted::MatchingStatistics, &mut |_, all| table.extend(all)),
            Kind::SuperMaximalMatches { min_len, positions, is_numbered } => {
                self.ask(source, wanted::SuperMaximalMatches::new(min_len).hits(positions), &mut |query, matches| {
                    for it in matches {
                        let columns = &[query, it.start(), it.end(), it.count()][usize::from(!is_numbered)..];
                        if positions == 0 {
                            table.extend(columns.iter().copied());
                        }
                        for hit in it.hits() {
                            table.extend(columns.iter().copied());
                            add_source(&mut table, hit);
                        }
                    }
                })
            }
            Kind::Overlaps(min_len) => self.ask(source, wanted::Overlaps::new(min_len), &mut |_, overlap| {
                table.extend([overlap.query_len, overlap.covered]);
                if let Some((longest, hit)) = overlap.longest.as_ref().and_then(|it| Some((it, it.hits().first()?))) {
                    table.extend([longest.start(), longest.end()]);
                    add_source(&mut table, hit);
                } else {
                    table.extend([0, 0]);
                    table.skip(2);
                    table.extend(both_strands.then_some(0));
                }
            }),
            Kind::SharingDocuments(min_len) => {
                self.ask(source, wanted::SharingDocuments::new(min_len), &mut |query, documents| {
                    table.extend(documents.into_iter().flat_map(|document| [query, document]));
                })
            }
        }?;
        if let (true, Source::Index(index, patterns, job)) = (may_be_absent, source) {
            // The answer does not tell which patterns occur. Few look mistaken, so only those are counted.
            for (number, pattern) in patterns.iter().enumerate() {
                if PatternWarnings::new(index).search(self.search).check_pattern(pattern).is_some() {
                    let alone = Source::Index(index, &patterns[number..=number], job);
                    self.ask(alone, wanted::Count, &mut |_, count| absent.extend((count == 0).then_some(number)))?;
                }
            }
        }
        Ok(Reply { table, part, absent })
    }

    /// Hands `add` each answer with the number of its pattern, or else returns a part.
    fn ask<S: Symbol, W: Wanted<S> + Copy>(
        &self,
        source: Source<'_, S>,
        wanted: W,
        add: &mut dyn FnMut(usize, W::Answer),
    ) -> Result<Vec<u8>> {
        let mut add_all = |first: usize, answers: Vec<W::Answer>| (first..).zip(answers).for_each(|(k, it)| add(k, it));
        match source {
            Source::Index(index, patterns, job) => {
                let mut answer = |first: usize, patterns: &[&[S]]| {
                    let query = Query::new(patterns, wanted).search(self.search).cancel_flag(job.cancel_flag());
                    add_all(first, index.answer(&query)?);
                    Ok(())
                };
                if self.has_one_answer() { answer(0, patterns) } else { job.in_chunks(patterns, &mut answer) }?;
            }
            Source::Shards(index, patterns, job) => {
                let query = Query::new(patterns, wanted).search(self.search).cancel_flag(job.cancel_flag());
                return Ok(index.answer_in_part(&query)?);
            }
            Source::Parts(parts) => add_all(0, Query::new(&[] as &[&[S]], wanted).search(self.search).merge(parts)?),
        }
        Ok(Vec::new())
    }
}
