//! Compares each operation of a suffix array with the naive model's.

use crate::naive::{Letter, Naive};
use crate::texts::{Sample, below, narrow, skewed, some_of};
use quickcheck::Gen;
use std::collections::BTreeSet;
use wee_csa::{Anchor, Automaton, CompressedSuffixArray, Documents, Location, SuffixArray, Symbol};

/// More queries than advance together in a batch.
const BATCH: usize = 600;
const SINGLE: usize = 60;

pub fn check_suffix_array(g: &mut Gen, array: &impl SuffixArray, sample: &Sample, model: &Naive) {
    let len = model.row_count();
    assert_eq!(array.row_count(), len);
    check_documents(g, array.documents(), sample, model);

    for row in some_of(g, len, SINGLE) {
        let position = model.positions[row];
        assert_eq!((array.position(row), array.row(position)), (position, row));
        let span = position..position + skewed(g, model.remaining(position).min(500) + 1);
        assert_eq!(array.extract(span.clone()), narrow(&model.symbols(span)));
    }
    let document = below(g, sample.documents.len());
    assert_eq!(array.extract(array.documents().range(document)), narrow(&sample.documents[document]));

    let (rows, start) = (some_of(g, len, BATCH), below(g, len + 1));
    let positions = Vec::from_iter(rows.iter().map(|&row| model.positions[row]));
    assert_eq!([array.position_batch(&rows), array.par_position_batch(&rows)], [&positions[..]; 2]);
    assert_eq!(array.positions(start..len.min(start + BATCH)), model.positions[start..len.min(start + BATCH)]);

    let patterns = Vec::from_iter((0..len.min(BATCH)).map(|_| sample.pattern(g, 200)));
    let found = Vec::from_iter(patterns.iter().map(|pattern| model.find(pattern)));
    let counts = Vec::from_iter(found.iter().map(|rows| rows.as_ref().map_or(0, |rows| rows.len())));
    let narrowed = Vec::from_iter(patterns.iter().map(|pattern| narrow(pattern)));
    assert_eq!(array.find_batch(&narrowed), found);
    assert_eq!([array.count_batch(&narrowed), array.par_count_batch(&narrowed)], [&counts[..]; 2]);

    let (mut rare, mut places) = (Vec::new(), Vec::new());
    for (k, pattern) in narrowed.iter().enumerate().take(SINGLE) {
        assert_eq!((&array.find(pattern), array.count(pattern)), (&found[k], counts[k]), "for {pattern:?}");
        if counts[k] < 20 {
            rare.push(pattern.clone());
            places.push(model.locate(&patterns[k]));
            assert_eq!(Some(&array.locate(pattern)), places.last(), "for {pattern:?}");
        }
        let (lazily, rows) = (array.locate_iter(pattern), found[k].clone().unwrap_or_default());
        assert_eq!(lazily.len(), counts[k]);
        if k % 8 == 0 {
            assert!(lazily.take(40).eq(model.positions[rows].iter().copied().take(40)), "for {pattern:?}");
        }
    }
    assert_eq!([array.locate_batch(&rare), array.par_locate_batch(&rare)], [&places[..]; 2]);
}

fn check_documents(g: &mut Gen, documents: &Documents, sample: &Sample, model: &Naive) {
    let (count, len) = (sample.documents.len(), model.row_count());
    assert_eq!((documents.count(), documents.position_count(), documents.symbol_count()), (count, len, len - count));
    assert_eq!(documents.find("no number"), None);
    for position in some_of(g, len, SINGLE) {
        let end = position + model.remaining(position);
        let Letter::End(number) = model.letters[end] else { unreachable!() };
        let (document, name) = (number as usize, number.to_string());
        let start = end - sample.documents[document].len();
        let location = Location { document, offset: position - start };
        assert_eq!((documents.location(position), documents.position(location)), (location, position));
        assert_eq!(documents.range(document), start..end);
        assert_eq!((documents.name(document), documents.find(&name)), (&name[..], Some(document)));
    }
}

/// What only a compressed array has.
pub fn check_steps<S: Symbol>(g: &mut Gen, array: &CompressedSuffixArray<S>, sample: &Sample, model: &Naive) {
    let len = model.row_count();
    for row in some_of(g, len, BATCH) {
        let (before, after) = ((model.positions[row] + len - 1) % len, (model.positions[row] + 1) % len);
        assert_eq!((array.lf(row), array.psi(row)), (model.rows[before], model.rows[after]), "in row {row}");
        assert_eq!(array.preceding_symbol(row).map(Into::into), model.letters[before].symbol(), "in row {row}");
    }
    for pattern in (0..20).map(|_| sample.pattern(g, 30)) {
        let cursor =
            narrow(&pattern).into_iter().rev().try_fold(array.cursor(), |cursor, symbol| cursor.prepend(symbol));
        let expected = model.find(&pattern).map(|rows| (rows.len(), rows, pattern.len()));
        assert_eq!(cursor.map(|cursor| (cursor.count(), cursor.rows(), cursor.pattern_len())), expected);
        assert!(cursor.is_none_or(|cursor| cursor.pattern() == narrow(&pattern)));
    }
    check_anchors(g, array, sample, model);
    check_walks(g, array, sample, model);
}

/// Matches the strings of up to two symbols that do not start with this one.
struct Avoiding(u32);

impl<S: Symbol> Automaton<S> for Avoiding {
    type State = (usize, bool);

    fn start(&self) -> Self::State {
        (0, true)
    }

    fn prepend(&self, &(len, _): &Self::State, symbol: S) -> Option<Self::State> {
        (len < 2).then_some((len + 1, symbol.into() != self.0))
    }

    fn is_match(&self, state: &Self::State) -> bool {
        state.1
    }
}

fn check_walks<S: Symbol>(g: &mut Gen, array: &CompressedSuffixArray<S>, sample: &Sample, model: &Naive) {
    for max_len in [0, 1, 2, 6] {
        let (pattern, avoided) = (sample.pattern(g, max_len), sample.symbol(g));
        let found =
            narrow(&pattern).into_iter().rev().try_fold(array.cursor(), |cursor, symbol| cursor.prepend(symbol));
        let Some(cursor) = found.filter(|cursor| cursor.count() < 3000) else { continue };
        // The rows of each string of one or two symbols and then the pattern, with its first symbol.
        let mut expected = BTreeSet::from([(0, cursor.rows().start, cursor.rows().end, None)]);
        for position in model.locate(&pattern) {
            let before = (1..=position.min(2)).map_while(|len| Some((len, model.letters[position - len].symbol()?)));
            for (len, symbol) in before {
                let rows = model.find(&model.symbols(position - len..position + pattern.len())).unwrap();
                expected.insert((len, rows.start, rows.end, Some(symbol)));
            }
        }
        let extensions = cursor.extensions().into_iter();
        let extensions = extensions.map(|(symbol, it)| (1, it.rows().start, it.rows().end, Some(symbol.into())));
        assert!(extensions.eq(expected.iter().copied().filter(|it| it.0 == 1)), "before {pattern:?}");
        let automaton = Avoiding(avoided);
        let mut walked =
            Vec::from_iter(cursor.walk(&automaton).map(|(it, (len, _))| (len, it.rows().start, it.rows().end)));
        walked.sort_unstable();
        assert!(expected.iter().filter(|it| it.3 != Some(avoided)).map(|it| (it.0, it.1, it.2)).eq(walked));
    }
}

fn check_anchors<S: Symbol>(g: &mut Gen, array: &CompressedSuffixArray<S>, sample: &Sample, model: &Naive) {
    let document = &sample.documents[below(g, sample.documents.len())];
    let cut = skewed(g, document.len().min(50) + 1);
    for pattern in [
        &document[..cut],
        &document[document.len() - cut..],
        &document[..document.len().min(300)],
        &sample.pattern(g, 3),
    ] {
        let starts = |position: usize| position == 0 || model.remaining(position - 1) == 0;
        let ends = |position: usize| model.remaining(position) == pattern.len();
        for (anchor, at_start, at_end) in
            [(Anchor::Start, true, false), (Anchor::End, false, true), (Anchor::Both, true, true)]
        {
            let mut expected = model.locate(pattern);
            expected.retain(|&position| (!at_start || starts(position)) && (!at_end || ends(position)));
            assert_eq!(array.count_anchored(&narrow(pattern), anchor), expected.len(), "{anchor:?} {pattern:?}");
            let located = array.locate_anchored(&narrow(pattern), anchor).take(50);
            assert!(located.eq(expected.into_iter().take(50)), "{anchor:?} {pattern:?}");
        }
    }
}
