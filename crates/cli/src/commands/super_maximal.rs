//! `wee match --super-maximal`.

use crate::output::Field::{Number, Text};
use crate::output::{Style, escaped};
use crate::pipeline::Pipeline;
use crate::queries::{self, LONG_QUERY, Query};
use anyhow::Result;
use std::io::{self, Write};
use wee_corpus::wanted::SuperMaximalMatches;
use wee_corpus::{Hit, Index, Input, Match, Reader, Search, Strands};
use wee_cst::Symbol;

/// The queries of a job: enough that its last and slowest ones, which have no others to overlap with, cost little.
const JOB_QUERIES: usize = 2048;
/// The most rows that a job writes into memory. With more, it leaves them to be streamed.
const JOB_ROWS: usize = 1 << 19;
/// The occurrences that are looked up together.
const BATCH_ROWS: usize = 1 << 13;

/// What to search for, and how to print it.
pub struct Report<'a, S> {
    pub index: &'a Index<S>,
    pub min_len: usize,
    pub strands: Strands,
    pub mask_n: bool,
    /// The most occurrences of a match to print.
    pub positions: usize,
    pub style: Style,
}

/// What a job leaves for the thread that prints.
enum Answer<S> {
    Rows(Vec<u8>),
    Matches(Vec<Query<S>>, Vec<Vec<Match>>),
    Queries(Vec<Query<S>>),
}

impl<S: Symbol> Report<'_, S> {
    /// Answers each document of `inputs`, in order.
    pub fn write_all(&self, out: &mut dyn Write, reader: &Reader, inputs: &[Input]) -> Result<()> {
        rayon::in_place_scope(|scope| {
            let mut jobs = Pipeline::new(scope);
            queries::in_batches(reader, inputs, self.index, JOB_QUERIES, &mut |queries| {
                if queries.iter().all(|query| query.symbols.len() < LONG_QUERY) {
                    return jobs.push(|| self.answer(queries)).map_or(Ok(()), |answer| self.write(out, answer?));
                }
                // Long queries are not read ahead, since each may be a chromosome.
                std::iter::from_fn(|| jobs.pop()).try_for_each(|answer| self.write(out, answer?))?;
                self.write(out, Answer::Queries(queries))
            })?;
            std::iter::from_fn(|| jobs.pop()).try_for_each(|answer| self.write(out, answer?))
        })
    }

    /// Answers one query, on all threads if it is long.
    pub fn write_one(&self, out: &mut dyn Write, query: &Query<S>) -> Result<()> {
        if self.mask_n {
            let queries = std::slice::from_ref(query);
            return Ok(self.write_matches(out, with_names(queries, self.matches(queries)?))?);
        }
        let matches = self.index.super_maximal_matches(&query.symbols, self.min_len, self.strands)?;
        Ok(self.write_matches(out, matches.map(|found| (&query.name[..], found)))?)
    }

    /// The matches have no hits yet, since those of a pangenome may be too many to hold.
    fn matches(&self, queries: &[Query<S>]) -> wee_corpus::Result<Vec<Vec<Match>>> {
        let search = Search::new().strands(self.strands).mask_n(self.mask_n);
        self.index.answer(&wee_corpus::Query::new(queries, SuperMaximalMatches::new(self.min_len)).search(search))
    }

    fn row_count(&self, found: &Match) -> usize {
        found.count().min(self.positions).max(1)
    }

    fn answer(&self, queries: Vec<Query<S>>) -> Result<Answer<S>> {
        let matches = self.matches(&queries)?;
        if matches.iter().flatten().map(|found| self.row_count(found)).sum::<usize>() > JOB_ROWS {
            return Ok(Answer::Matches(queries, matches));
        }
        let mut rows = Vec::new();
        self.write_matches(&mut rows, with_names(&queries, matches))?;
        Ok(Answer::Rows(rows))
    }

    fn write(&self, out: &mut dyn Write, answer: Answer<S>) -> Result<()> {
        match answer {
            Answer::Rows(rows) => out.write_all(&rows)?,
            Answer::Matches(queries, matches) => self.write_matches(out, with_names(&queries, matches))?,
            Answer::Queries(queries) => {
                for group in queries.chunk_by(|a, b| a.symbols.len().max(b.symbols.len()) < LONG_QUERY) {
                    if let [query] = group {
                        self.write_one(out, query)?;
                    } else {
                        self.write_matches(out, with_names(group, self.matches(group)?))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn write_matches<'a>(
        &self,
        out: &mut (impl Write + ?Sized),
        matches: impl Iterator<Item = (&'a str, Match)>,
    ) -> io::Result<()> {
        let (mut matches, mut batch, mut row) = (matches.peekable(), Vec::new(), Vec::new());
        while let Some((name, found)) = matches.next() {
            let mut rows = self.row_count(&found);
            if self.positions == 0 || rows > BATCH_ROWS {
                let hits = (self.positions > 0).then(|| self.index.occurrences(&found, self.positions));
                self.write_match(out, &mut row, name, &found, hits)?;
                continue;
            }
            batch.push((name, found));
            batch.extend(std::iter::from_fn(|| {
                matches.next_if(|(_, next)| {
                    rows += self.row_count(next);
                    rows <= BATCH_ROWS
                })
            }));
            let located = self.index.occurrences_batch(batch.iter().map(|(_, found)| found), self.positions);
            for ((name, found), hits) in batch.drain(..).zip(located) {
                self.write_match(out, &mut row, name, &found, Some(hits.into_iter()))?;
            }
        }
        Ok(())
    }

    /// Writes a row for each of `hits`, or one without their columns. `row` is scratch space.
    fn write_match(
        &self,
        out: &mut (impl Write + ?Sized),
        row: &mut Vec<u8>,
        name: &str,
        found: &Match,
        hits: Option<impl Iterator<Item = Hit>>,
    ) -> io::Result<()> {
        let fields = [
            ("query", Text(name.as_bytes())),
            ("start", Number(found.start())),
            ("end", Number(found.end())),
            ("count", Number(found.count())),
        ];
        row.clear();
        self.style.write_row(row, &fields)?;
        let Some(mut hits) = hits else { return out.write_all(row) };
        let shared = row.len() - 1;
        hits.try_for_each(|hit| {
            let document = self.index.document_name(hit.span.document);
            let strand = (self.strands == Strands::Both).then(|| hit.strand.as_str().as_bytes());
            if self.style.json {
                let place = [("document", Text(document.as_bytes())), ("document_start", Number(hit.span.start))];
                let strand = strand.map(|strand| ("strand", Text(strand)));
                row.clear();
                self.style.write_row(row, fields.iter().chain(&place).chain(&strand))?;
            } else {
                // A match in a pangenome has hundreds of rows, so the columns that they share are written once.
                let (document, mut digits) = (escaped(document.as_bytes()), itoa::Buffer::new());
                row.truncate(shared);
                for column in [&document[..], digits.format(hit.span.start).as_bytes()].into_iter().chain(strand) {
                    row.push(b'\t');
                    row.extend_from_slice(column);
                }
                row.push(b'\n');
            }
            out.write_all(row)
        })
    }
}

/// Each match, with the name of its query.
fn with_names<S>(queries: &[Query<S>], matches: Vec<Vec<Match>>) -> impl Iterator<Item = (&str, Match)> {
    queries.iter().zip(matches).flat_map(|(query, matches)| matches.into_iter().map(|found| (&query.name[..], found)))
}
