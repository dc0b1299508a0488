//! The runs from a parse, against those from a naive sort, with windows so short that every branch runs.

use super::{Parser, runs_of_parse};
use crate::{Collection, Resources, Text};
use quickcheck::Gen;
use wee_bits::Symbol;

/// The first row, the symbol before, the first and the last position, and the LCP value of each run.
fn naive_runs<S: Symbol>(text: &Text<'_, S>) -> Vec<(usize, Option<S>, usize, usize, usize)> {
    let mut positions = Vec::from_iter(0..text.documents().position_count());
    positions.sort_by_key(|&position| text.suffix(position));
    let (mut runs, mut row) = (Vec::new(), 0usize);
    for run in positions.chunk_by(|&a, &b| text.before(a).is_some() && text.before(a) == text.before(b)) {
        let above = row.checked_sub(1).map_or(&[][..], |above| text.suffix(positions[above]));
        let lcp = above.iter().zip(text.suffix(run[0])).take_while(|(a, b)| a == b).count();
        runs.push((row, text.before(run[0]), run[0], run[run.len() - 1], lcp));
        row += run.len();
    }
    runs
}

fn check<S: Symbol>(documents: &[Vec<S>], window: usize, spacing: u64, piece_len: usize) {
    let text = Text::from(Collection::from_iter(documents.iter().map(|symbols| ("", symbols))));
    let mut parser = Parser::new(window, spacing);
    for document in documents {
        document.chunks(piece_len).for_each(|piece| parser.extend(piece).unwrap());
        parser.end_document().unwrap();
    }
    let mut parse = parser.finish();
    let runs = runs_of_parse(&mut parse, text.documents().clone(), &Resources::new(), 0).unwrap();
    assert_eq!(parse.expand(0), [text.slots(), &[S::default()]].concat());

    let expected = naive_runs(&text);
    let Some(runs) = runs else {
        return assert!(expected.len() > crate::runs::BwtRuns::max_count(text.documents().position_count()));
    };
    let symbol = |code: u32| code.checked_sub(1).map(|code| S::truncate(runs.alphabet.symbols()[code as usize]));
    let found = runs
        .iter()
        .map(|run| (run.first_row(), symbol(run.code), run.first_position(), run.last_position(), run.lcp()));
    assert_eq!(Vec::from_iter(found), expected, "{documents:?}, window {window}, spacing {spacing}");
}

/// Copies of one string with runs in it, each cut and changed a little.
fn near_copies<S: Symbol>(g: &mut Gen, symbols: &[S]) -> Vec<Vec<S>> {
    let below = |g: &mut Gen, end: usize| *g.choose(&Vec::from_iter(0..end)).unwrap();
    let run = |g: &mut Gen| vec![*g.choose(symbols).unwrap(); *g.choose(&[1, 1, 1, 1, 2, 3, 4, 5, 9, 13]).unwrap()];
    let original = Vec::from_iter((0..below(g, 40)).flat_map(|_| run(g)));
    Vec::from_iter((0..=below(g, 7)).map(|_| {
        let mut copy = original.clone();
        for _ in 0..below(g, 4) {
            let start = below(g, copy.len() + 1);
            let end = copy.len().min(start + g.choose(&[0, 1, 2, 1000]).unwrap());
            copy.splice(start..end, if below(g, 3) > 0 { run(g) } else { Vec::new() });
        }
        copy
    }))
}

#[test]
fn a_parse_gives_the_runs_of_a_sort() {
    let g = &mut Gen::from_size_and_seed(1, 15);
    for _ in 0..400 {
        let (window, spacing) = (*g.choose(&[2, 3, 4, 11]).unwrap(), *g.choose(&[1, 2, 5, 100]).unwrap());
        let (piece_len, count) = (*g.choose(&[1, 3, 1000]).unwrap(), *g.choose(&[1, 2, 4]).unwrap());
        check(&near_copies(g, &[1u8, 0, 255, 7][..count]), window, spacing, piece_len);
        check(&near_copies(g, &[70_000, 0, u32::MAX, 3][..count]), window, spacing, piece_len);
    }
}

#[test]
fn too_many_runs_leave_the_parse_whole() {
    let g = &mut Gen::from_size_and_seed(1, 0);
    check(&[Vec::from_iter((0..2000).map(|_| *g.choose(b"ACGT").unwrap()))], 3, 4, 100);
}

#[test]
fn a_long_run_is_one_item() {
    let mut parser = Parser::default();
    [&b"GATTACA"[..], &[b'N'; 100_000], b"GATTACA"].iter().for_each(|piece| parser.extend(piece).unwrap());
    parser.end_document().unwrap();
    assert!(parser.finish().bytes() < 500);
}
