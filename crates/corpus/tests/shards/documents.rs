//! Documents, their files, markers and normalized text, against scans.

use crate::patterns::{BASES, answer, for_splits_of, reverse_complement, word};
use crate::{Letter, Split, below, builder_for, for_splits};
use quickcheck::Gen;
use std::collections::BTreeSet;
use std::fs;
use wee_corpus::{Builder, Dedup, Query, Search, Selection, Strands, wanted};
use wee_cst::{MarkerQuery, Profile};

fn holds(text: &[u8], pattern: &[u8], strands: Strands) -> bool {
    let has = |pattern: &[u8]| text.windows(pattern.len()).any(|window| window == pattern);
    has(pattern) || strands == Strands::Both && has(&reverse_complement(pattern))
}

#[test]
fn very_many_documents_that_are_empty_or_equal_are_listed() {
    for (seed, &profile) in (0..8).zip(Profile::ALL.iter().cycle()) {
        let g = &mut Gen::from_size_and_seed(100, seed);
        let kinds = [0, 0, 1, 3, 9, 30].map(|len| word(g, &BASES, len).into_bytes());
        let document = |_| match below(g, 10) {
            0 => word(g, &BASES, 6).into_bytes(),
            _ => g.choose(&kinds).unwrap().clone(),
        };
        let split = Split::by(builder_for(seed), (0..3000).map(document).collect(), profile, 15_000, 2999);
        for round in 0..8 {
            let strands = [Strands::Forward, Strands::Both][round % 2];
            let [held, absent] = [1 + round / 2, 1 + below(g, 4)].map(|len| word(g, &BASES, len).into_bytes());
            let has = |document: usize, pattern: &[u8]| holds(&split.documents[document], pattern, strands);
            let (search, all) = (Search::new().strands(strands), wanted::Documents::all());
            let holding = Vec::from_iter((0..3000).filter(|&it| has(it, &held)));
            assert_eq!(answer(&split, &Query::new(&[&held], all.count()).search(search)), [holding.len()]);
            assert_eq!(answer(&split, &Query::new(&[&held], all).search(search)), [&holding[..]]);
            let left = Vec::from_iter(holding.into_iter().filter(|&it| !has(it, &absent)));
            assert_eq!(answer(&split, &Query::new(&[&held, &absent], all.without_last(1)).search(search)), [left]);
        }
    }
}

#[test]
fn documents_know_their_files_across_shards() {
    for_splits::<u8>(4, |g, split| {
        let [first, second] = ["first.jsonl", "second.jsonl"].map(|name| split.path(name));
        let (all, in_first) = (split.documents.len(), fs::read_to_string(&first).unwrap().lines().count());
        let mut runs = vec![(first.display().to_string(), 0..in_first), (second.display().to_string(), in_first..all)];
        runs.retain(|(_, run)| !run.is_empty());
        assert_eq!(split.sharded.files().unwrap(), runs);
        assert_eq!(split.whole.files().unwrap(), [(split.path("all.jsonl").display().to_string(), 0..all)]);

        let some = Vec::from_iter((0..all).filter(|_| below(g, 2) == 0));
        let counts = runs.into_iter().map(|(file, run)| (file, run.filter(|it| some.contains(it)).count()));
        assert_eq!(split.sharded.count_by_file(&some).unwrap(), Vec::from_iter(counts));
        let select = |path| split.sharded.select(&Selection::new().files([path])).unwrap();
        assert_eq!((select(first), select(split.path(""))), (Vec::from_iter(0..in_first), Vec::from_iter(0..all)));
    });
}

#[test]
fn markers_are_the_shortest_strings_that_qualify() {
    const MAX_LEN: usize = 6;
    for_splits_of(&BASES, 8, |g, split| {
        for strands in [Strands::Forward, Strands::Both] {
            let group_of = Vec::from_iter((0..split.documents.len()).map(|it| if it < 2 { it } else { below(g, 3) }));
            let groups = [0, 1].map(|group| Vec::from_iter((0..group_of.len()).filter(|&it| group_of[it] == group)));
            let (min_share, max_share, min_len) = ([0.25, 1.0][below(g, 2)], [0.0, 0.5][below(g, 2)], 1 + below(g, 4));
            let canonical = |string: &[u8]| match strands {
                Strands::Both => string.to_vec().min(reverse_complement(string)),
                Strands::Forward => string.to_vec(),
            };
            let strings =
                Vec::from_iter(split.documents.iter().map(|text| {
                    BTreeSet::from_iter((min_len..=MAX_LEN).flat_map(|len| text.windows(len)).map(canonical))
                }));
            let count = |group: usize, it: &[u8]| groups[group].iter().filter(|&&k| strings[k].contains(it)).count();
            let share = |group: usize, it: &[u8]| count(group, it) as f64 / groups[group].len() as f64;
            let qualifies = |it: &[u8]| share(0, it) >= min_share && share(1, it) <= max_share;
            let is_marker = |it: &&Vec<u8>| {
                qualifies(it)
                    && !(min_len..it.len()).flat_map(|len| it.windows(len)).any(|it| qualifies(&canonical(it)))
            };
            let markers = BTreeSet::from_iter(strings.iter().flatten()).into_iter().filter(is_marker);
            let mut expected = Vec::from_iter(markers.map(|it| (it.clone(), count(0, it), count(1, it))));
            expected.sort_by_key(|(string, ..)| string.len());

            let query = MarkerQuery::new(groups[0].clone(), groups[1].clone()).min_len(min_len).max_len(MAX_LEN);
            for index in [&split.whole, &split.sharded] {
                let found = index.markers(&query.clone().min_share(min_share).max_share(max_share), strands).unwrap();
                assert_eq!(
                    Vec::from_iter(found.into_iter().map(|it| (it.symbols, it.in_first, it.in_second))),
                    expected
                );
            }
        }
    });
}

#[test]
fn a_normalized_corpus_is_written_without_the_documents_that_share_text() {
    let normalized = |text: &[u8]| {
        let mut kept =
            String::from_utf8_lossy(text).replace([',', '-'], "").replace(['\n', '\u{a0}'], " ").into_bytes();
        kept.dedup_by(|a, b| [*a, *b] == *b"  ");
        kept.to_ascii_lowercase()
    };
    for (seed, &profile) in (0..).zip(Profile::ALL) {
        let g = &mut Gen::from_size_and_seed(100, seed);
        let mut text = |len| word(g, &["a", "A", "b", "B", "É", " ", "\n", "\u{a0}", ",", "-"], len).into_bytes();
        let (documents, query) = (Vec::from_iter((0..30).map(|len| text(2 * len))), text(30));
        let split = Split::by(builder_for(seed).normalize(true), documents, profile, 300, 20);
        let (symbols, min_len) = (split.sharded.parse_pattern(&query).unwrap(), 7);
        assert_eq!(symbols, normalized(&query));
        let shares = |text: &[u8]| symbols.windows(min_len).any(|it| holds(&normalized(text), it, Strands::Forward));
        let (sharing, clean): (Vec<usize>, _) = (0..30).partition(|&it| shares(&split.documents[it]));
        assert_eq!(answer(&split, &Query::new(&[&symbols], wanted::SharingDocuments::new(min_len))), [&sharing[..]]);

        let dedup = Dedup::leaving_out(sharing).originals(u8::reader(), [split.path("all.jsonl")]);
        split.sharded.dedup(&dedup, split.path("clean.jsonl")).unwrap();
        let expected = String::from_iter(clean.iter().map(|&it| u8::record(&split.documents[it])));
        assert_eq!(fs::read_to_string(split.path("clean.jsonl")).unwrap(), expected);
    }
}

/// Saved indexes have these forms for good. The higher version keeps earlier releases from searching it as it is.
#[test]
fn the_metadata_of_a_normalized_index_is_as_documented() {
    let saved = r#"{"wee-cli":2,"format":"jsonl","upper_case":false,"utf8":true,"normalized":true,"files":[[0,"#;
    let split = Split::by(Builder::new().normalize(true), vec![b"Fig!".to_vec()], Profile::Fast, 1, 1);
    assert!(split.whole.tree().unwrap().metadata().starts_with(saved.as_bytes()));

    let tree = wee_cst::SuffixTree::builder().metadata(format!(r#"{saved}"a.jsonl",1]]}}"#)).build("fig").unwrap();
    let index = wee_corpus::Index::new(tree).unwrap();
    assert_eq!(
        (index.parse_pattern(b"F.I.G.").unwrap(), index.files().unwrap()),
        (b"fig".into(), vec![("a.jsonl".into(), 0..1)])
    );
}
