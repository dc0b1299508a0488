//! Decodes the text around candidates, or all of it, and aligns patterns with it.

use super::alignment::Alignment;
use super::picking::Picker;
use super::walks::Reached;
use super::{InexactMatch, InexactPattern, InexactPlace};
use crate::Resources;
use crate::fm::FmIndex;
use std::ops::Range;
use wee_bits::Result;

/// The symbols that are decoded at a time.
const CHUNK: usize = if cfg!(test) { 37 } else { 1 << 20 };
/// From this many starts on, ruling most of them out first pays for its table.
const MANY_STARTS: usize = if cfg!(test) { 12 } else { 1 << 10 };

/// Checks the starts of one pattern, from left to right.
pub struct Checker<'a> {
    number: usize,
    pattern: &'a InexactPattern,
    picker: Picker<Alignment>,
}

impl<'a> Checker<'a> {
    pub fn new(number: usize, pattern: &'a InexactPattern) -> Self {
        Self { number, pattern, picker: Picker::new(pattern) }
    }

    /// Those of `starts` at which a match fits into `document`, and the text that they need.
    fn window(&self, starts: Range<usize>, document: Range<usize>) -> Option<(Range<usize>, Range<usize>)> {
        let (pattern, max_len) = (self.pattern, self.pattern.len() + self.pattern.slack());
        let first = if pattern.ends_document() { document.end.saturating_sub(max_len) } else { 0 };
        let end = (document.end + 1).saturating_sub(pattern.min_len());
        let end = if pattern.starts_document() { end.min(document.start + 1) } else { end };
        let starts = starts.start.max(first).max(document.start)..starts.end.min(end);
        (!starts.is_empty()).then(|| (starts.clone(), starts.start..document.end.min(starts.end - 1 + max_len)))
    }

    /// `text` is that of the [`window`](Self::window).
    fn check(&mut self, starts: Range<usize>, text: &[u32], visit: &mut dyn FnMut(InexactMatch)) {
        let (pattern, max_len) = (self.pattern, self.pattern.len() + self.pattern.slack());
        let check_start = |offset: usize| {
            if let Some(found) = pattern.align(&text[offset..text.len().min(offset + max_len)]) {
                self.picker.push(starts.start + offset, found.distance, found, as_matches(self.number, visit));
            }
        };
        if starts.len() < MANY_STARTS {
            return (0..starts.len()).for_each(check_start);
        }
        let mut likely = Vec::new();
        pattern.for_each_likely_start(text, starts.len(), |offset| likely.push(offset));
        likely.into_iter().rev().for_each(check_start);
    }

    fn finish(&mut self, visit: &mut dyn FnMut(InexactMatch)) {
        self.picker.finish(as_matches(self.number, visit));
    }
}

fn as_matches(pattern: usize, visit: &mut dyn FnMut(InexactMatch)) -> impl FnMut(usize, Alignment) {
    move |start, Alignment { len, distance }| {
        visit(InexactMatch { pattern, place: InexactPlace::Position(start), len, distance });
    }
}

/// Checks each pattern around the strings that its filters have reached.
pub fn around(
    index: &FmIndex,
    mut candidates: Vec<(Checker<'_>, Vec<Reached>)>,
    resources: &Resources,
    visit: &mut dyn FnMut(InexactMatch),
) -> Result<()> {
    let all_reached = candidates.iter().flat_map(|(_, reached)| reached);
    let mut positions = Vec::from_iter(all_reached.flat_map(|it| it.rows.clone()));
    for rows in positions.chunks_mut(CHUNK / 16) {
        resources.check_cancelled()?;
        index.positions(rows);
    }

    // The index of a candidate's pattern, its starts, and their text.
    let (mut windows, mut positions, documents) = (Vec::new(), positions.into_iter(), index.documents());
    let mut own = Vec::new();
    for (slot, (checker, reached)) in candidates.iter().enumerate() {
        let slack = checker.pattern.slack() as isize;
        for it in reached {
            own.extend(positions.by_ref().take(it.rows.len()).map(|position| {
                let [start, end] = [-slack, slack + 1].map(|shift| position.saturating_add_signed(shift - it.unread));
                (documents.location(position).document, start, end)
            }));
        }
        own.sort_unstable();
        own.dedup_by(|next, kept| {
            let touches = next.0 == kept.0 && next.1 <= kept.2;
            kept.2 = if touches { kept.2.max(next.2) } else { kept.2 };
            touches
        });
        let fitting =
            own.drain(..).filter_map(|(document, start, end)| checker.window(start..end, documents.range(document)));
        windows.extend(fitting.map(|(starts, text)| (slot, starts, text)));
    }

    let mut windows = &windows[..];
    while !windows.is_empty() {
        resources.check_cancelled()?;
        let before = windows.iter().scan(0, |len, (.., text)| Some(std::mem::replace(len, *len + text.len())));
        let some = windows.split_off(..before.take_while(|&len| len < CHUNK).count()).expect("there are as many");
        let text = index.extract_windows::<u32>(&Vec::from_iter(some.iter().map(|it| it.2.clone())));
        let mut text = &text[..];
        for (slot, starts, positions) in some {
            let own = text.split_off(..positions.len()).expect("all windows were decoded");
            candidates[*slot].0.check(starts.clone(), own, visit);
        }
    }
    candidates.iter_mut().for_each(|(checker, _)| checker.finish(visit));
    Ok(())
}

/// Checks each pattern at every position, in one pass over the text.
pub fn everywhere(
    index: &FmIndex,
    checkers: &mut [Checker<'_>],
    resources: &Resources,
    visit: &mut dyn FnMut(InexactMatch),
) -> Result<()> {
    let Some(overlap) = checkers.iter().map(|it| it.pattern.len() + it.pattern.slack()).max() else { return Ok(()) };
    let (documents, len, chunk) = (index.documents(), index.rows() - 1, CHUNK.max(overlap));
    for start in (0..len).step_by(chunk) {
        let (starts, mut text) = (start..len.min(start + chunk), vec![0u32; (chunk + overlap).min(len - start)]);
        index.par_extract(start, &mut text);
        let [first, last] = [starts.start, starts.end - 1].map(|position| documents.location(position).document);
        for checker in &mut *checkers {
            resources.check_cancelled()?;
            for document in first..=last {
                if let Some((starts, positions)) = checker.window(starts.clone(), documents.range(document)) {
                    checker.check(starts, &text[positions.start - start..positions.end - start], visit);
                }
            }
        }
    }
    checkers.iter_mut().for_each(|checker| checker.finish(visit));
    Ok(())
}
