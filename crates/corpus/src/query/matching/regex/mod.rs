//! Regular expressions, matched by `regex-automata` in as little decoded text as will give the matches of the whole.
//!
//! A match cannot hold a byte that no part of the expression takes, such as a line feed for `a.*b`. Such a byte is a
//! *barrier*: the text on its two sides can be searched apart. So can places that are further apart than the longest
//! match.

mod analysis;
mod view;

use super::shown;
use crate::query::found::{Found, Unit, look_up};
use crate::query::search::Search;
use crate::query::strands::{Complement, Strand};
use analysis::Requirement;
use regex_automata::{Input, meta};
use regex_syntax::hir::{Hir, Look};
use std::ops::Range;
use view::View;
use wee_csa::internal::FmIndex;
use wee_cst::{Anchor, Resources};
use wee_input::{Error, Result};

/// What `\b` and `^` look at beside a match: one character.
const CONTEXT: usize = 4;
/// The text that is decoded on either side of a literal at first. It grows fourfold until it has a barrier.
const FIRST_MARGIN: usize = if cfg!(test) { 1 } else { 16 };
/// The symbols that a scan decodes at a time.
const CHUNK: usize = if cfg!(test) { 5 } else { 1 << 20 };
/// The most text around literals that is held.
const MOST_HELD: usize = 1 << 25;

/// An expression on one strand.
pub struct Expression<'a> {
    regex: meta::Regex,
    requirement: Requirement,
    max_len: usize,
    is_barrier: [bool; 256],
    /// Present on the reverse strand.
    complement: Option<&'a Complement>,
}

impl<'a> Expression<'a> {
    pub fn new(pattern: &[u8], search: Search, complement: Option<&'a Complement>) -> Result<Self> {
        let refusal = |reason: &dyn std::fmt::Display| Error::invalid(format_args!("{} {reason}", shown(pattern)));
        let written =
            str::from_utf8(pattern).map_err(|_| refusal(&"is not UTF-8: write such a byte as (?-u:\\xFF)"))?;
        let mut parser = regex_syntax::ParserBuilder::new().utf8(false).case_insensitive(search.ignores_case).build();
        let tree = parser.parse(written).map_err(|error| {
            let (fault, offset) = match &error {
                regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span().start.offset),
                regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span().start.offset),
                _ => (error.to_string(), 0),
            };
            refusal(&format_args!("is no regular expression: {fault}, at offset {offset}"))
        })?;
        if tree.properties().minimum_len() == Some(0) {
            return Err(refusal(
                &"can match the empty string, and so would match everywhere: make it take a character",
            ));
        }
        let (requirement, is_barrier) = (Requirement::of(&tree), analysis::barriers(&tree));
        let max_len = tree.properties().maximum_len().unwrap_or(usize::MAX);

        let mut ends = [Anchor::Start, Anchor::End].map(|end| [Some(end), Some(Anchor::Both)].contains(&search.anchor));
        ends.rotate_left(usize::from(complement.is_some()));
        let [start, end] =
            [(ends[0], Look::Start), (ends[1], Look::End)].map(|(is_set, it)| is_set.then(|| Hir::look(it)));
        let anchored = Hir::concat([start, Some(tree), end].into_iter().flatten().collect());
        let built = meta::Builder::new().configure(meta::Config::new().utf8_empty(false)).build_from_hir(&anchored);
        let regex = built.map_err(|_| refusal(&"is too large: repeat less, or use smaller classes of characters"))?;
        Ok(Self { regex, requirement, max_len, is_barrier, complement })
    }

    pub fn find(&self, index: &FmIndex, resources: &Resources, visit: &mut dyn FnMut(Found)) -> Result<()> {
        let view = View { index, complement: self.complement };
        let mut visit = |matched: Range<usize>| {
            let Range { start, end } = view.mirrored(matched);
            visit(Found::new(Strand::Forward, Unit::Position, start..start + 1, end - start));
        };
        let Some(matches) = self.around_literals(view, resources)? else {
            return self.scan(view, resources, &mut visit);
        };
        matches.into_iter().for_each(visit);
        Ok(())
    }

    /// All matches, unless finding them from the rarest literals would take more steps than a scan.
    fn around_literals(&self, view: View<'_>, resources: &Resources) -> Result<Option<Vec<Range<usize>>>> {
        let index = view.index;
        let Some(literals) = self.requirement.rarest(&|literals| view.find_each(literals)) else { return Ok(None) };
        let lookups: usize = literals.iter().map(|(rows, _)| index.locating_steps(rows.len())).sum();
        let count: usize = literals.iter().map(|(rows, _)| rows.len()).sum();
        let window_steps = index.inverse_lookup_steps() + 2 * (FIRST_MARGIN + CONTEXT);
        // In tests, texts are so short that a scan would always win.
        let mut budget = if cfg!(test) { 16 * index.rows() } else { index.rows() };
        if lookups + count * window_steps > budget || count * window_steps > MOST_HELD {
            return Ok(None);
        }
        budget -= lookups;
        let mut positions = Vec::from_iter(literals.iter().flat_map(|(rows, _)| rows.clone()));
        look_up(index, &mut positions, resources);
        let lens = literals.iter().flat_map(|(rows, len)| std::iter::repeat_n(*len, rows.len()));
        let mut cores = Vec::from_iter(positions.into_iter().zip(lens).map(|(at, len)| view.mirrored(at..at + len)));
        cores.sort_unstable_by_key(|core| core.start);

        let reach = self.max_len - literals.iter().map(|&(_, len)| len).min().unwrap_or(0).min(self.max_len);
        let (mut margin, mut matches) = (FIRST_MARGIN.min(reach), Vec::new());
        while !cores.is_empty() {
            resources.check_cancelled()?;
            cores.dedup_by(|next, kept| {
                let joins = next.start <= kept.end + 2 * margin && next.start < view.document_at(kept.start).end;
                kept.end = if joins { kept.end.max(next.end) } else { kept.end };
                joins
            });
            let widened = |core: &Range<usize>, by: usize| {
                let document = view.document_at(core.start);
                core.start.saturating_sub(by).max(document.start)..(core.end + by).min(document.end)
            };
            let windows = Vec::from_iter(cores.iter().map(|core| widened(core, margin + CONTEXT)));
            let steps = windows.iter().map(|window| window.len() + index.inverse_lookup_steps()).sum();
            let Some(left) = budget.checked_sub(steps).filter(|_| steps <= MOST_HELD) else { return Ok(None) };
            let texts = view.read_each(&windows);
            let mut read = windows.iter().zip(&texts);
            cores.retain(|core| {
                let ((window, text), near) = (read.next().expect("each has a window"), widened(core, margin));
                let is_barrier = |&at: &usize| self.is_barrier[usize::from(text[at - window.start])];
                let (document, is_far) = (view.document_at(core.start), margin == reach);
                let start = (near.start..core.start).rev().find(is_barrier);
                let start = start.or((is_far || near.start == document.start).then_some(near.start));
                let end =
                    (core.end..near.end).find(is_barrier).or((is_far || near.end == document.end).then_some(near.end));
                let Some((start, end)) = start.zip(end) else { return true };
                matches.extend(self.matches(text, window.start, start..end));
                false
            });
            (budget, margin) = (left, (4 * margin).min(reach));
        }
        // A window that has grown may take in one that was done.
        matches.sort_unstable_by_key(|matched| matched.start);
        matches.dedup();
        Ok(Some(matches))
    }

    /// The matches within `span` of a `text` that starts at `first`.
    fn matches(&self, text: &[u8], first: usize, span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let input = Input::new(text).span(span.start - first..span.end - first);
        self.regex.find_iter(input).map(move |matched| first + matched.start()..first + matched.end())
    }

    /// Decodes all text. It holds a chunk, or as much as lies between two barriers if a match can be that long.
    fn scan(&self, view: View<'_>, resources: &Resources, visit: &mut dyn FnMut(Range<usize>)) -> Result<()> {
        // `held` starts at `first`, and all matches that start before `next` are found.
        let (mut held, mut first, mut next) = (Vec::new(), 0, 0);
        while next < view.len() {
            let end = view.len().min(first + held.len() + CHUNK.max(held.len()));
            for start in (first + held.len()..end).step_by(CHUNK) {
                resources.check_cancelled()?;
                held.extend(view.read(start..end.min(start + CHUNK)));
            }
            while next < end {
                let document = view.document_at(next);
                let start = document.start.max(first);
                let text = &held[start - first..document.end.min(end) - first];
                if document.end <= end {
                    self.matches(text, start, next..document.end).for_each(&mut *visit);
                    next = document.end + 1;
                    continue;
                }
                // A match that starts before `settled` ends before what is still to be decoded.
                let span = next..next.max(end.saturating_sub(CONTEXT));
                let barrier = span.clone().rev().find(|&at| self.is_barrier[usize::from(held[at - first])]);
                let settled = barrier.map_or(0, |at| at + 1).max(span.end.saturating_sub(self.max_len));
                for matched in self.matches(text, start, span).take_while(|matched| matched.start < settled) {
                    next = matched.end;
                    visit(matched);
                }
                next = next.max(settled);
                break;
            }
            let done = (next.min(end) - first).saturating_sub(CONTEXT);
            held.drain(..done);
            first += done;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
