use crate::model::{Model, PROFILES, Property, below, check, patchwork, tree_of};
use quickcheck::Gen;
use std::collections::HashMap;
use wee_cst::{LcpCoding, MaximalMatch, Profile, SuffixTree, SuperMaximalMatch, Symbol};

/// Every pair of equal windows, if it cannot be lengthened to the left.
fn naive_maximal<S: Symbol>(model: &Model<S>, query: &[S], min_len: usize) -> Vec<MaximalMatch> {
    let mut positions_of: HashMap<&[Option<S>], Vec<usize>> = HashMap::new();
    for (position, window) in model.slots.windows(min_len).enumerate() {
        positions_of.entry(window).or_default().push(position);
    }
    let (slots, mut matches) = (Vec::from_iter(query.iter().copied().map(Some)), Vec::new());
    for (query_offset, window) in slots.windows(min_len).enumerate() {
        for &position in positions_of.get(window).into_iter().flatten() {
            if query_offset == 0 || position == 0 || slots[query_offset - 1] != model.slots[position - 1] {
                let len = model.matched(position, &query[query_offset..]);
                matches.push(MaximalMatch { query_offset, position, len });
            }
        }
    }
    matches
}

fn sorted(mut matches: Vec<MaximalMatch>) -> Vec<MaximalMatch> {
    assert!(matches.is_sorted_by_key(|found| found.query_offset));
    matches.sort_unstable();
    matches
}

struct AllKinds;

impl Property for AllKinds {
    fn check<S: Symbol>(g: &mut Gen, model: &Model<S>) {
        let (query, min_len) = (&model.query(g, 300), *g.choose(&[0, 1, 2, 3, 4, 6, 9, 14, 25, 49]).unwrap());
        let string = |found: &MaximalMatch| &query[found.query_offset..][..found.len];
        let longest = |offset| (0..model.slots.len()).map(|position| model.matched(position, &query[offset..])).max();
        let statistics: Vec<usize> = (0..query.len()).filter_map(longest).collect();
        let maximal = naive_maximal(model, query, min_len.max(1));
        let (mut in_text, mut super_maximal) = (maximal.clone(), Vec::new());
        in_text.retain(|found| model.occurrences(string(found)) == [found.position]);
        let mut in_both = in_text.clone();
        in_both.retain(|found| query.windows(found.len).filter(|&window| window == string(found)).count() == 1);
        for (query_offset, &len) in statistics.iter().enumerate() {
            let is_inside = |earlier: usize| earlier + statistics[earlier] >= query_offset + len;
            if len >= min_len.max(1) && !(0..query_offset).any(is_inside) {
                let node = model.trees[0].find(&query[query_offset..][..len]).unwrap();
                super_maximal.push(SuperMaximalMatch { query_offset, len, node });
            }
        }

        for tree in &model.trees {
            assert_eq!(sorted(tree.maximal_matches(query, min_len).collect()), maximal);
            assert_eq!(Vec::from_iter(tree.super_maximal_matches(query, min_len)), super_maximal);
            assert_eq!(Vec::from_iter(tree.matches_unique_in_text(query, min_len)), in_text);
            assert_eq!(Vec::from_iter(tree.matches_unique_in_both(query, min_len)), in_both);
            assert_eq!(tree.par_matching_statistics(query), statistics);
        }
    }
}

#[test]
fn every_kind_of_match_agrees_with_brute_force() {
    check::<AllKinds>(200, 300);
}

#[test]
fn a_query_of_many_tasks_gives_the_same_output_in_parallel() {
    let g = &mut Gen::from_size_and_seed(100, 1);
    let documents = Vec::from_iter((0..4).map(|_| Vec::from_iter((0..5000).map(|_| b"ACGT"[below(g, 4)]))));
    let model = Model::new(b"ACGTN".to_vec(), documents);
    let (query, tree) = (&patchwork(g, b"ACGT", &model.documents.concat(), 300_000), &model.trees[2]);
    let maximal = Vec::from_iter(tree.maximal_matches(query, 9));
    assert_eq!(sorted(maximal.clone()), naive_maximal(&model, query, 9));
    rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| {
        assert!(tree.par_maximal_matches(query, 9).eq(maximal));
        assert!(tree.par_super_maximal_matches(query, 9).eq(tree.super_maximal_matches(query, 9)));
        assert!(tree.par_matches_unique_in_text(query, 9).eq(tree.matches_unique_in_text(query, 9)));
        assert!(tree.par_matches_unique_in_both(query, 9).eq(tree.matches_unique_in_both(query, 9)));
        assert!(tree.par_matching_statistics(query) == tree.matching_statistics(query));
    });
}

#[test]
fn windows_may_be_far_longer_than_a_lookup_in_any_lcp_coding() {
    let g = &mut Gen::from_size_and_seed(100, 2);
    let text = patchwork(g, b"ab", &[], 600).repeat(3);
    let query = patchwork(g, b"ab", &text, 2500);
    let model = Model::new(b"ab".to_vec(), vec![text[..1500].to_vec(), text[700..1300].to_vec()]);
    let maximal = naive_maximal(&model, &query, 150);
    assert!(maximal.len() > 3);
    for coding in [LcpCoding::Sadakane, LcpCoding::Plain, LcpCoding::Direct] {
        for profile in [Profile::Small, Profile::Balanced] {
            let builder = SuffixTree::builder().profile(profile).sample_rate(2).lcp_coding(coding);
            let tree = builder.build_from(model.trees[2].suffix_array()).unwrap();
            assert_eq!(sorted(tree.maximal_matches(&query, 150).collect()), maximal);
        }
    }
}

#[test]
fn a_minimum_length_past_the_query_finds_nothing() {
    for tree in PROFILES.map(|profile| tree_of(profile, &["abc"])) {
        assert_eq!([3, 4, usize::MAX].map(|min_len| tree.maximal_matches(b"abc", min_len).count()), [1, 0, 0]);
    }
}

#[test]
fn the_first_of_billions_of_matches_come_at_once() {
    let (text, query) = ("ab".repeat(50_000), "ac".repeat(100_000));
    let tree = tree_of(Profile::Fast, &[text]);
    assert!(
        tree.par_maximal_matches(query.as_bytes(), 1).take(10).all(|found| (found.query_offset, found.len) == (0, 1))
    );
}
