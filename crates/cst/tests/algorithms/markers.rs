use crate::model::{Model, Property, below, check, tree_of};
use quickcheck::Gen;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use wee_cst::{Error, MarkerQuery, Profile, Resources, Symbol};

fn complement<S: Symbol>(symbol: S) -> S {
    S::truncate(!symbol.into())
}

fn other_strand<S: Symbol>(symbols: &[S]) -> Vec<S> {
    symbols.iter().rev().copied().map(complement).collect()
}

/// Every string of the groups, with the number of documents of each that have it.
fn census<S: Symbol>(documents: &[Vec<S>], groups: &[Vec<usize>; 2], both: bool) -> BTreeMap<Vec<S>, [usize; 2]> {
    let mut counts = BTreeMap::new();
    for (group, members) in groups.iter().enumerate() {
        for document in members.iter().map(|&member| &documents[member]) {
            let strings = (0..=document.len()).flat_map(|end| (0..end).map(move |start| &document[start..end]));
            let strands = strings.flat_map(|it| [it.to_vec()].into_iter().chain(both.then(|| other_strand(it))));
            BTreeSet::from_iter(strands).into_iter().for_each(|it| counts.entry(it).or_insert([0; 2])[group] += 1);
        }
    }
    counts
}

struct Markers;

impl Property for Markers {
    fn check<S: Symbol>(g: &mut Gen, model: &Model<S>) {
        for both in [false, true] {
            let (mut groups, kinds) = ([vec![0], Vec::new()], *g.choose(&[2, 3, 12]).unwrap());
            for document in 1..model.documents.len() {
                groups.get_mut(below(g, kinds)).into_iter().for_each(|group| group.push(document));
            }
            let (min_quarters, max_quarters) = (below(g, 5), *g.choose(&[0, 0, 1, 2, 4]).unwrap());
            let min_len = *g.choose(&[0, 1, 2, 5]).unwrap();
            let max_len = *g.choose(&[min_len + 1, min_len + 3, usize::MAX]).unwrap();
            let mut qualified = census(&model.documents, &groups, both);
            qualified.retain(|string, counts| {
                (min_len..=max_len).contains(&string.len())
                    && counts[0] > 0
                    && 4 * counts[0] >= min_quarters * groups[0].len()
                    && 4 * counts[1] <= max_quarters * groups[1].len()
            });
            let mut expected = Vec::from_iter(qualified.clone().into_iter().filter(|(string, _)| {
                let holds_another =
                    (1..string.len()).any(|len| string.windows(len).any(|it| qualified.contains_key(it)));
                !holds_another && (!both || *string <= other_strand(string))
            }));
            expected.sort_by_key(|(string, _)| string.len());

            let [first, second] = groups;
            let query = MarkerQuery::new(first, second).min_len(min_len).max_len(max_len);
            let query = query.min_share(min_quarters as f64 / 4.0).max_share(max_quarters as f64 / 4.0);
            for tree in &model.trees {
                let found = if both { tree.markers_on_both_strands(&query, complement) } else { tree.markers(&query) };
                let found = found.unwrap().into_iter().map(|it| (it.symbols, [it.in_first, it.in_second]));
                assert_eq!(Vec::from_iter(found), expected);
            }
        }
    }
}

#[test]
fn markers_agree_with_brute_force() {
    check::<Markers>(160, 100);
}

#[test]
fn a_share_is_met_exactly_among_many_near_copies() {
    let version =
        |number| format!("the quick {} fox jumps over the lazy dog", if number < 7 { "bro_n" } else { "brown" });
    let tree = tree_of::<u8>(Profile::Repetitive, &Vec::from_iter((0..2000).map(version)));
    for (second, share, expected) in
        [(100..2000, 0.07, &[(b'_', 7)][..]), (100..101, 0.07, &[(b'_', 7)]), (100..2000, 0.08, &[])]
    {
        let markers = tree.markers(&MarkerQuery::new(0..100, second).min_share(share)).unwrap();
        assert_eq!(Vec::from_iter(markers.iter().map(|marker| (marker.symbols[0], marker.in_first))), expected);
    }
}

#[test]
fn a_bad_query_is_refused_and_a_search_can_be_cancelled() {
    let (tree, good) = (tree_of::<u8>(Profile::Balanced, &["ab", "ac"]), || MarkerQuery::new([0], [1]));
    let groups = [MarkerQuery::new([], [1]), MarkerQuery::new([0], [0]), MarkerQuery::new([0], [2])];
    for bad in groups.into_iter().chain([good().min_share(1.5), good().max_share(f64::NAN), good().max_len(0)]) {
        assert!(matches!(tree.markers(&bad), Err(Error::InvalidParameter { .. })), "{bad:?}");
    }
    let cancelled = good().resources(Resources::new().cancel_flag(Arc::new(AtomicBool::new(true))));
    assert!(matches!(tree.markers(&cancelled), Err(Error::Cancelled)));
    assert!(matches!(tree.markers_on_both_strands(&cancelled, complement), Err(Error::Cancelled)));
}
