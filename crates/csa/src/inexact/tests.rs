//! Every plan against a naive scan.

use super::plan::{Costs, Planner};
use super::{InexactPattern, InexactPlace};
use crate::{Anchor, Collection, CompressedSuffixArray, Profile, Resources, SuffixArray, Text};
use quickcheck::{Arbitrary, Gen};
use std::cmp::Reverse;

fn below(g: &mut Gen, bound: usize) -> usize {
    usize::from(u16::arbitrary(g) ^ u16::arbitrary(g).rotate_left(5)) % bound
}

/// The distance of `pattern` and all of `text`, by the textbook's table.
fn distance(pattern: &InexactPattern, text: &[u16]) -> usize {
    const NEVER: usize = 1000;
    let (free, has_gaps) = (pattern.free_part(), pattern.slack() > 0);
    let mut table = vec![vec![NEVER; text.len() + 1]; pattern.len() + 1];
    table[0][0] = 0;
    for (i, j) in (0..=pattern.len()).flat_map(|i| (0..=text.len()).map(move |j| (i, j))) {
        let error = if i > 0 && free.contains(&(i - 1)) { 1 } else { NEVER };
        if i > 0 && j > 0 {
            table[i][j] = table[i - 1][j - 1] + if pattern.matches(i - 1, text[j - 1].into()) { 0 } else { error };
        }
        if has_gaps && i > 0 {
            table[i][j] = table[i][j].min(table[i - 1][j] + error);
        }
        if has_gaps && j > 0 && (free.start..=free.end).contains(&i) {
            table[i][j] = table[i][j].min(table[i][j - 1] + 1);
        }
    }
    table[pattern.len()][text.len()]
}

/// The position, length and distance of each match, by the stated rule.
fn naive(text: &Text<'_, u16>, pattern: &InexactPattern) -> Vec<[usize; 3]> {
    let mut all = Vec::new();
    for document in 0..text.documents().count() {
        let (symbols, first) = (text.document(document), text.documents().range(document).start);
        for start in (0..symbols.len()).filter(|&start| start == 0 || !pattern.starts_document()) {
            let ends = start + pattern.min_len()..=symbols.len().min(start + pattern.len() + pattern.slack());
            let ends = ends.filter(|&end| end == symbols.len() || !pattern.ends_document());
            all.extend(ends.map(|end| [first + start, end - start, distance(pattern, &symbols[start..end])]));
        }
    }
    all.retain(|&[.., distance]| distance <= pattern.errors());
    all.sort_by_key(|&[start, len, distance]| (start, distance, Reverse(len)));
    let (mut best, mut picked) = (all.clone(), Vec::<[usize; 3]>::new());
    best.dedup_by_key(|found| found[0]);
    best.sort_by_key(|&[start, _, distance]| (distance, start));
    for found in best {
        if picked.iter().all(|other| other[0].abs_diff(found[0]) > (2 * pattern.slack()).min(pattern.min_len() - 1)) {
            picked.push(found);
        }
    }
    for [start, len, distance] in all {
        assert!(picked.iter().any(|it| it[0] < start + len && start < it[0] + it[1] && it[2] <= distance));
    }
    picked.sort_unstable();
    picked
}

fn mutated(g: &mut Gen, symbols: &[u16], alphabet: usize, changes: usize) -> Vec<u16> {
    let mut symbols = symbols.to_vec();
    for _ in 0..changes {
        let start = below(g, symbols.len() + 1);
        let end = symbols.len().min(start + below(g, 2));
        symbols.splice(start..end, vec![300 * below(g, alphabet + 1) as u16; below(g, 2)]);
    }
    symbols
}

fn some_pattern(g: &mut Gen, source: &[u16], alphabet: usize) -> InexactPattern {
    let is_long = below(g, 12) == 0;
    let start = if below(g, 3) == 0 { 0 } else { below(g, source.len()) };
    let end = source.len().min(start + 1 + below(g, if is_long { 90 } else { 20 }));
    let changes = below(g, 4);
    let symbols = mutated(g, &source[start..end], alphabet, changes);
    let mut pattern = InexactPattern::new(&symbols);
    if below(g, 4) == 0 {
        let set = |&symbol: &u16| [symbol, 300, 0][..[1, 1, 1, 1, 2, 2, 3, 0][below(g, 8)]].to_vec();
        pattern = InexactPattern::from_sets(Vec::from_iter(symbols.iter().map(set)));
    }
    let errors = below(g, if is_long { 11 } else { 5 });
    pattern = if bool::arbitrary(g) { pattern.edits(errors) } else { pattern.mismatches(errors) };
    let [exact_start, exact_end] = [0; 2].map(|_| below(g, 12).saturating_sub(7));
    let anchor = [Anchor::Start, Anchor::End, Anchor::Both].get(below(g, 10)).copied();
    pattern.exact_start(exact_start).exact_end(exact_end).anchor(anchor)
}

#[test]
fn every_plan_finds_what_a_scan_does() {
    let (g, mut places) = (&mut Gen::from_size_and_seed(1, 0), [0; 2]);
    for case in 0..120 {
        let (alphabet, len) = ([1, 2, 4, 4, 20][case % 5], 1 + below(g, 80));
        let source = Vec::from_iter((0..len).map(|_| 300 * below(g, alphabet) as u16));
        let copies = (0..[1, 3, 4, 16][below(g, 4)]).map(|copy| match copy % 5 {
            2 => Vec::new(),
            _ => mutated(g, &source, alphabet, copy % 4),
        });
        let text = Text::from(Collection::from_iter(copies.map(|copy| ("", copy))));
        let index = CompressedSuffixArray::builder().profile(Profile::ALL[case % 4]).build(&text).unwrap();
        let mut patterns = Vec::from_iter((0..10).map(|_| some_pattern(g, &source, alphabet)));
        patterns.retain(|pattern| pattern.check().is_ok());
        let expected = Vec::from_iter(patterns.iter().map(|pattern| naive(&text, pattern)));
        for (chance_len, scan) in [(1000, 1 << 40), (0, 1 << 40), (2, 1 << 40), (5, 1 << 40), (3, 2000), (3, 0)] {
            let (costs, mut found) = (Costs { chance_len, scan, locates: case % 2 == 0 }, vec![vec![]; patterns.len()]);
            let planner = Planner { index: index.index(), costs, resources: &Resources::new() };
            let searched = planner.search(&patterns, &mut |it| {
                places[usize::from(matches!(it.place, InexactPlace::Rows(_)))] += 1;
                let positions = match it.place {
                    InexactPlace::Rows(rows) => index.positions(rows),
                    InexactPlace::Position(position) => vec![position],
                };
                found[it.pattern].extend(positions.into_iter().map(|position| [position, it.len, it.distance]));
            });
            searched.unwrap();
            for ((pattern, mut found), expected) in patterns.iter().zip(found).zip(&expected) {
                found.sort_unstable();
                assert_eq!(&found, expected, "{pattern:?} with {costs:?} in {:?}", text.slots());
            }
        }
    }
    assert!(places.iter().all(|&count| count > 5000), "{places:?}");
}

#[test]
fn hopeless_patterns_are_refused_and_a_search_can_be_cancelled() {
    let index = CompressedSuffixArray::new("abracadabra").unwrap();
    let error = |pattern, resources| index.find_inexact(&[pattern], &resources, |_| ()).unwrap_err().to_string();
    assert!(error(InexactPattern::new(b"ab").edits(2), Resources::new()).contains("everywhere"));
    assert!(error(InexactPattern::new(b""), Resources::new()).contains("everywhere"));
    assert!(error(InexactPattern::new(&[7u8; 99]).edits(32), Resources::new()).contains("limit of 31"));
    let cancelled = Resources::new().cancel_flag(std::sync::Arc::new(true.into()));
    assert_eq!(error(InexactPattern::new(b"ab"), cancelled), crate::Error::Cancelled.to_string());
}
