use crate::model::{Model, PROFILES, Property, below, check, patchwork, tree_of};
use quickcheck::Gen;
use std::cmp::Reverse;
use wee_cst::Symbol;

fn tally<T: Ord + Copy>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items.chunk_by(T::eq).map(|equal| (equal[0], equal.len())).collect()
}

struct Contexts;

impl Property for Contexts {
    fn check<S: Symbol>(g: &mut Gen, model: &Model<S>) {
        for max_len in [0, 1, 2, 3, 5, 10, 30, 200] {
            let (mut context, document) = (model.query(g, max_len), g.choose(&model.documents).unwrap());
            if below(g, 3) == 0 {
                context = document[document.len().saturating_sub(max_len)..].to_vec();
            }
            let mut suffixes = (0..=context.len()).map(|start| &context[start..]);
            let suffix = suffixes.find(|suffix| !model.occurrences(suffix).is_empty()).unwrap();
            for pattern in [&context[..], suffix] {
                let positions = model.occurrences(pattern);
                let documents = tally(positions.iter().map(|&position| model.document_of(position)));
                let next = tally(positions.iter().filter_map(|position| model.slots[position + pattern.len()]));
                let mut by_count = next.clone();
                by_count.sort_by_key(|&(_, count)| Reverse(count));
                let sorted = Vec::from_iter(next.iter().flat_map(|&(symbol, count)| vec![symbol; count]));
                let (k, fraction) = (below(g, next.len() + 2), below(g, 1000) as f64 / 1000.0);
                for tree in &model.trees {
                    assert_eq!(tree.most_frequent_next_symbols(pattern, k), by_count[..k.min(next.len())]);
                    let drawn = sorted.get((fraction * sorted.len() as f64) as usize);
                    assert_eq!(tree.draw_next_symbol(pattern, fraction), drawn.copied());
                    assert_eq!(tree.draw_next_symbol(pattern, 1f64.next_down()), sorted.last().copied());
                    assert_eq!(tree.longest_occurring_suffix(pattern), suffix);
                    assert_eq!(Vec::from_iter(tree.documents_containing(pattern)), documents);
                    assert_eq!(Vec::from_iter(tree.next_symbols(pattern)), next);
                }
            }
        }
    }
}

#[test]
fn contexts_agree_with_brute_force() {
    check::<Contexts>(200, 400);
}

#[test]
fn answers_may_span_several_batches() {
    let token = |k: usize| u32::MAX - 1_000_000 * (2500 - k as u32);
    let documents = Vec::from_iter((0..2500).map(|k| [7, token(k), 7]));
    for tree in PROFILES.map(|profile| tree_of(profile, &documents)) {
        assert!(tree.next_symbols(&[7]).eq((0..2500).map(|k| (token(k), 1))));
        assert_eq!(tree.most_frequent_next_symbols(&[7], 100), Vec::from_iter((0..100).map(|k| (token(k), 1))));
        assert!(tree.documents_containing(&[7]).eq((0..2500).map(|k| (k, 2))));
    }
}

#[test]
fn a_draw_needs_a_fraction() {
    let tree = tree_of(PROFILES[0], &["ab"]);
    for fraction in [1.0, -0.1, f64::NAN] {
        assert!(
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| tree.draw_next_symbol(b"a", fraction))).is_err()
        );
    }
}

/// Long patterns are searched in pieces, and these tokens are skewed enough for labels of several lengths.
#[test]
fn long_patterns_and_contexts_among_many_tokens() {
    let g = &mut Gen::from_size_and_seed(100, 1);
    let alphabet = Vec::from_iter((0..4000).map(|k| (below(g, 320) >> (k % 8)) as u16));
    let words = Vec::from_iter((0..45_000).map(|_| *g.choose(&alphabet).unwrap()));
    let text = [patchwork(g, &alphabet, &words, 8000), words, vec![0; 900], [1, 2].repeat(400)].concat();
    let trees = PROFILES.map(|profile| tree_of(profile, &[&text]));
    for round in 0..150 {
        let len = 1 + (below(g, 800) >> below(g, 8));
        let start = below(g, [8000, text.len() - len, 1700 - len][round % 3]);
        let start = if round % 3 == 2 { text.len() - len - start } else { start };
        let mut pattern = text[start..start + len].to_vec();
        if round % 4 == 0 {
            pattern[below(g, len)] = *g.choose(&[0, 1, 5000]).unwrap();
        }
        let starts = Vec::from_iter((0..=text.len() - len).filter(|&at| text[at..].starts_with(&pattern)));
        let next = tally(starts.iter().filter_map(|at| text.get(at + len).copied()));
        for tree in &trees {
            assert_eq!(tree.count(&pattern), starts.len());
            assert_eq!(Vec::from_iter(tree.next_symbols(&pattern)), next);
        }
    }
}

/// Long enough that the BWT is unpacked, with a run that fills a page of that table.
#[test]
fn a_long_text_is_decoded_whole() {
    let g = &mut Gen::from_size_and_seed(100, 1);
    let words = Vec::from_iter((0..30_000).map(|k| (below(g, 200) >> (k % 7)) as u8));
    let documents = [&words[..], &[], &[7; 140_000], &words[500..]];
    let text = documents.map(|document| [document, &[0]].concat()).concat();
    for profile in PROFILES {
        let tree = tree_of(profile, &documents);
        assert!(tree.par_extract(0..text.len()) == text && tree.par_extract(99..150_001) == text[99..150_001]);
    }
}
