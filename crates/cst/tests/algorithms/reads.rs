use crate::model::{Model, PROFILES, Property, below, check, patchwork, tree_of};
use quickcheck::Gen;
use std::ops::Range;
use wee_cst::{BothStrandsMatch, SuffixTree, Symbol};

/// The stretches of `0..len` that occur and lie in no longer one that does.
fn naive(len: usize, min_len: usize, occurs: impl Fn(Range<usize>) -> bool) -> Vec<Range<usize>> {
    let (mut matches, mut end) = (Vec::new(), 0);
    for start in 0..len {
        let known = end;
        end = end.max(start);
        while end < len && occurs(start..end + 1) {
            end += 1;
        }
        if end > known && end - start >= min_len.max(1) {
            matches.push(start..end);
        }
    }
    matches
}

/// Checks both kinds of batch, given a test for whether a string occurs.
fn check_batch<S: Symbol>(
    trees: &[SuffixTree<S>],
    queries: &[Vec<S>],
    min_len: usize,
    complement: impl Fn(S) -> S + Copy,
    occurs: impl Fn(&[S]) -> bool,
) {
    let reverse = |string: &[S]| Vec::from_iter(string.iter().rev().copied().map(complement));
    let both = Vec::from_iter(queries.iter().map(|query| {
        let found = naive(query.len(), min_len, |at| occurs(&query[at.clone()]) || occurs(&reverse(&query[at])));
        Vec::from_iter(found.into_iter().map(|at| BothStrandsMatch {
            query_offset: at.start,
            len: at.len(),
            forward: trees[0].find(&query[at.clone()]),
            reverse: trees[0].find(&reverse(&query[at])),
        }))
    }));
    let single = |query: &Vec<S>| Vec::from_iter(trees[2].super_maximal_matches(query, min_len));
    let forward = Vec::from_iter(queries.iter().map(single));
    for tree in trees {
        assert_eq!(tree.super_maximal_matches_batch(queries, min_len), forward);
        assert_eq!(tree.super_maximal_matches_on_both_strands(queries, min_len, complement), both);
    }
}

struct Batches;

impl Property for Batches {
    fn check<S: Symbol>(g: &mut Gen, model: &Model<S>) {
        let alphabet = &model.alphabet;
        let complement = |symbol| {
            let index = alphabet.iter().position(|&other| other == symbol).unwrap();
            *alphabet.get(index ^ 1).unwrap_or(&symbol)
        };
        let mut source = model.documents.concat();
        source.extend(Vec::from_iter(source.iter().rev().copied().map(complement)));
        let queries = Vec::from_iter((0..*g.choose(&[1, 4, 4, 70]).unwrap()).map(|_| {
            let len = below(g, 100);
            patchwork(g, alphabet, &source, len)
        }));
        let min_len = *g.choose(&[0, 1, 2, 3, 4, 6, 9, 14, 25, 49, usize::MAX]).unwrap();
        let occurs = |string: &[S]| (0..model.slots.len()).any(|at| model.matched(at, string) == string.len());
        check_batch(&model.trees, &queries, min_len, complement, occurs);
    }
}

#[test]
fn batches_agree_with_brute_force() {
    check::<Batches>(160, 400);
}

fn pair(base: u8) -> u8 {
    b"TGCAN"[b"ACGTN".iter().position(|&other| other == base).unwrap()]
}

/// The text is long enough for a table of prefixes, and has near copies on both strands.
#[test]
fn reads_with_errors_agree_with_searches_for_every_stretch() {
    let g = &mut Gen::from_size_and_seed(100, 1);
    let random = |g: &mut Gen, len| Vec::from_iter((0..len).map(|_| b"ACGT"[below(g, 4)]));
    let mutated = |g: &mut Gen, bases: &[u8], spacing| {
        let mut bases = bases.to_vec();
        (0..below(g, 2 * bases.len() / spacing + 1)).for_each(|_| {
            let at = below(g, bases.len());
            bases[at] = b"ACGTN"[below(g, 5)];
        });
        if below(g, 2) == 0 { bases } else { bases.into_iter().rev().map(pair).collect() }
    };
    let repeat = random(g, 300);
    let mut documents = Vec::from_iter((0..30).map(|_| mutated(g, &repeat, 30)));
    documents.push(random(g, 20_000));
    let text = documents.concat();
    let reads = Vec::from_iter((0..150).map(|_| {
        let start = below(g, text.len() - 150);
        mutated(g, &text[start..start + 150], 60)
    }));
    let trees = PROFILES.map(|profile| tree_of(profile, &documents));
    for min_len in [1, 5, 19, 31, 100] {
        check_batch(&trees, &reads, min_len, pair, |string| trees[2].count(string) > 0);
    }
}

#[test]
fn runs_and_long_queries_take_linear_time() {
    let tree = tree_of(PROFILES[2], &[[vec![b'A'; 20_000], vec![b'C'; 70_000]].concat()]);
    let queries = [vec![b'T'; 40_000], b"TAAC".to_vec(), vec![b'G'; 70_001]];
    let found = tree.super_maximal_matches_on_both_strands(&queries, 3, pair);
    let stretches = |query: usize| found[query].iter().map(|found| (found.query_offset, found.len, found.count()));
    assert!(stretches(0).eq((0..=20_000).map(|start| (start, 20_000, 1))));
    assert!(stretches(1).eq([(1, 3, 1)]) && stretches(2).eq([(0, 70_000, 1), (1, 70_000, 1)]));
}
