//! Kinds of input on which suffix libraries have gone wrong.

use crate::model::{PROFILES, below, spelled, tree_of};
use quickcheck::Gen;
use wee_cst::{MaximalMatch, SuffixTree};

fn trees(documents: &[impl AsRef<[u8]>]) -> [SuffixTree; 4] {
    PROFILES.map(|profile| tree_of(profile, documents))
}

#[test]
fn nothing_matches_across_documents() {
    for tree in trees(&["pq", "rs", "pq", "rs"]) {
        assert_eq!((tree.count(b"qr"), tree.documents_containing(b"qr").count()), (0, 0));
        assert_eq!((tree.maximal_repeats(3).count(), tree.repeated_ranges(3).count()), (0, 0));
        assert_eq!(spelled(&tree, tree.longest_repeats()), [b"pq", b"rs"]);
        assert_eq!(Vec::from_iter(tree.repeated_ranges(2)), [0..2, 3..5, 6..8, 9..11]);
        assert_eq!((tree.maximal_matches(b"pqrs", 3).count(), tree.maximal_matches(b"pq\0rs", 3).count()), (0, 0));
        assert_eq!((tree.next_symbols(b"q").count(), tree.longest_occurring_suffix(b"pqr")), (0, &b"r"[..]));
    }
}

#[test]
fn all_ties_are_reported() {
    for tree in trees(&["uvw123", "123uvw"]) {
        assert_eq!(spelled(&tree, tree.longest_common_substrings(2)), [b"123", b"uvw"]);
    }
}

#[test]
fn ranges_are_of_bytes_and_may_split_a_character() {
    for tree in trees(&["abéabè"]) {
        assert_eq!(Vec::from_iter(tree.repeated_ranges(3)), [0..3, 4..7]);
        assert!(tree.repeated_ranges_after_first(3).eq(std::iter::once(4..7)));
    }
}

#[test]
fn a_run_is_neither_quadratic_nor_recursive() {
    const N: usize = 100_000;
    for tree in trees(&[vec![b'a'; N], vec![b'a'; N / 2]]) {
        assert!(tree.maximal_repeats(1).map(|repeat| repeat.len).eq((1..N).rev()));
        assert!(tree.longest_repeats().map(|repeat| repeat.len).eq([N - 1]));
        assert!(tree.longest_common_substrings(2).map(|common| common.len).eq([N / 2]));
        assert!(tree.repeated_ranges_after_first(50).eq([1..N, N + 1..N + 1 + N / 2]));
        assert!(tree.next_symbols(b"aa").eq([(b'a', N + N / 2 - 4)]));
        assert!(tree.par_matching_statistics(&[b'a'; N]).into_iter().eq((1..=N).rev()));
        assert!(tree.matches_unique_in_both(&[b'a'; N], 20).eq([MaximalMatch {
            query_offset: 0,
            position: 0,
            len: N
        }]));
    }
}

#[test]
fn two_runs_match_once_on_each_diagonal() {
    const N: usize = 4500;
    let at_start = (0..=N - 20).map(|position| MaximalMatch { query_offset: 0, position, len: N - position });
    let later = (1..=N - 20).map(|query_offset| MaximalMatch { query_offset, position: 0, len: N - query_offset });
    for tree in trees(&[[b'a'; N]]) {
        assert!(tree.par_maximal_matches(&[b'a'; N], 20).eq(at_start.clone().rev().chain(later.clone())));
    }
}

#[test]
fn a_long_gap_in_a_genome_is_one_repeat() {
    const GAP: usize = 1_000_000;
    let g = &mut Gen::from_size_and_seed(100, 0);
    let mut genome = Vec::from_iter((0..2000).map(|_| b"ACGT"[below(g, 4)]));
    genome.splice(1000..1000, vec![b'N'; GAP]);
    for tree in trees(&[&genome]) {
        assert!(tree.repeated_ranges(30).eq(std::iter::once(1000..1000 + GAP)));
        let across = MaximalMatch { query_offset: 0, position: 900, len: GAP + 200 };
        assert!(tree.par_matches_unique_in_text(&genome[900..GAP + 1100], 30).eq([across]));
    }
}

#[test]
fn the_maximal_repeats_of_a_fibonacci_word_are_two_short_of_its_predecessors() {
    let words =
        std::iter::successors(Some(("a".to_owned(), "ab".to_owned())), |(a, b)| Some((b.clone(), b.clone() + a)));
    let words: Vec<String> = words.map(|(word, _)| word).take(25).collect();
    for tree in trees(&words[24..]) {
        let lens = Vec::from_iter(tree.maximal_repeats(1).map(|repeat| repeat.len));
        assert!(words[2..24].iter().all(|word| lens.contains(&(word.len() - 2))));
        assert!(tree.longest_repeats().map(|repeat| repeat.len).eq([words[23].len() - 2]));
    }
}

#[test]
fn threads_that_share_a_tree_get_the_answers_of_one() {
    let (text, query) = ("she sells sea shells by the sea shore ".repeat(9), "the shells she sees sell".repeat(9));
    for tree in trees(&[text]) {
        let ask =
            || (Vec::from_iter(tree.maximal_matches(query.as_bytes(), 5)), Vec::from_iter(tree.maximal_repeats(2)));
        let alone = ask();
        std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| assert_eq!(ask(), alone)))));
    }
}
